"""The bracket sample in the form of Code_Aster's results, in m and Pa.

Code_Aster did not produce it: ccx solves the bracket, and medcoupling writes its first two steps.
Run this file, with ccx on the path, to write bracket.rmed.gz again.
"""

import gzip
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
import to_med
from bracket.generate import build, shells
from meshing import solve

VECTORS = dict.fromkeys(["BASE", "GUSSET", "WELD_FOOT"], (1, 0, 0))
VECTORS |= dict.fromkeys(["UPRIGHT", "WELD_UPRIGHT", "WELD_BACK"], (0, 0, 1))

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        deck, results = Path(scratch, "bracket.inp"), Path(scratch, "bracket.rmed")
        deck.write_text(build(to_med.PRINTED))
        steps = to_med.read_dat(solve(deck).with_suffix(".dat"))
        to_med.write(results, shells(), steps[:2], VECTORS)
        packed = gzip.compress(results.read_bytes(), mtime=0)
        Path(__file__).with_name("bracket.rmed.gz").write_bytes(packed)
