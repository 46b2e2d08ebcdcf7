"""Solve a deck with ccx, screen it, and fail unless the verdict is a pass.

Usage: python gate.py DECK.inp JOB.toml MAX_DAMAGE
"""

import subprocess
import sys
from pathlib import Path

deck, job, limit = Path(sys.argv[1]), sys.argv[2], sys.argv[3]
deck.with_suffix(".frd").unlink(missing_ok=True)  # never screen an earlier run's results
solver = subprocess.run(["ccx", deck.stem], cwd=deck.parent, capture_output=True, check=False)
if solver.returncode or b"*ERROR" in solver.stdout:  # ccx can end with status 0 after an error
    print(solver.stdout[-2000:].decode(errors="replace"), file=sys.stderr)
    sys.exit(2)
command = [sys.executable, "-m", "weldscreen", "run", job, "--strict", "--max-damage", limit]
sys.exit(subprocess.call(command))
