"""The program as a process of its own. It must be ready for Ctrl-C before it imports anything."""

import atexit
import gc
import os
import signal
import sys
from typing import Any

INTERRUPTED = 130


def main() -> int:
    signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))  # there is nothing to tidy yet
    from weldscreen import cli
    from weldscreen.support.streams import Forgiving

    gc.set_threshold(200_000)  # searching the libraries for garbage costs a second
    atexit.register(gc.freeze)
    out: Any = Forgiving(sys.stdout or open(os.devnull, "w"))  # noqa: SIM115
    errors: Any = Forgiving(sys.stderr or open(os.devnull, "w"))  # noqa: SIM115
    sys.stdout, sys.stderr = out, errors
    interrupted = []

    def interrupt(*_: object) -> None:
        # A library that is being imported may turn this into another error, or swallow it.
        interrupted.append(True)
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
        raise KeyboardInterrupt

    try:
        signal.signal(signal.SIGINT, interrupt)
        status = cli.main()
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    except KeyboardInterrupt:
        return INTERRUPTED
    out.flush()
    if out.failure and not isinstance(out.failure, BrokenPipeError):
        print(f"The output could not be printed ({out.failure.strerror}).", file=errors)
        status = status if sys.argv[1:2] == ["run"] else status or cli.BAD_INPUT
    return INTERRUPTED if interrupted else status


if __name__ == "__main__":
    raise SystemExit(main())
