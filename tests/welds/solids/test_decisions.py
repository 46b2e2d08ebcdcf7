"""Single geometric decisions, on either side of their thresholds."""

import numpy as np

from weldscreen.mesh.rays import Rays
from weldscreen.welds.solids.survey import faces_a_gap


def test_only_a_narrow_space_between_parallel_faces_is_a_gap():
    ahead = Rays(distance=np.array([0.5, 8.0, 0.5, np.inf]), cosine=np.array([1, 1, 0.7, 0]))
    assert faces_a_gap(ahead, depth=np.full(4, 10.0)).tolist() == [True, False, False, False]
