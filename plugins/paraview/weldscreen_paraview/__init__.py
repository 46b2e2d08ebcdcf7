"""The ParaView plugin. Its other modules run in ParaView's own Python, not in ours."""

from pathlib import Path

PLUGIN = Path(__file__).with_name("weldscreen_reader.py")


def script(folder: Path) -> str:
    """A ParaView script that shows a result folder, and leaves its `view` for further lines."""
    launch, arguments = str(PLUGIN.with_name("launch.py")), (str(PLUGIN), str(folder.resolve()))
    return f"import runpy\nview = runpy.run_path({launch!a})['show']{arguments!a}\n"
