"""How the largest damage follows the size of a load.

Usage: python sweep.py RESULTS
"""

import sys
import tempfile

import weldscreen

with tempfile.TemporaryDirectory() as folder:
    # Read the solver's results once; the sweep then starts from that run's folder.
    earlier = weldscreen.screen(sys.argv[1]).save(folder)
    for factor in (0.25, 0.5, 1.0):
        job = {
            "results": earlier,
            "load": [{"step": 1, "min": 0, "max": factor, "cycles": 1e6}],
            "method": {"energy": {"preset": "code"}},
        }
        worst = weldscreen.screen(job).locations[0]
        print(f"{factor:5} {worst['damage']:.6g} {worst['location']}")
