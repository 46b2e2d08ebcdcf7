"""Step 3: the signs of the loads that give the largest combined amplitude (section 4.3.2).

Both criteria are the length of a sum of vectors, once the amplitudes are mapped by `embed`. The
longest signed sum is a vertex of the zonotope that the vectors span, and each vertex belongs to a
cell of the arrangement of the planes normal to them. Every cell touches some plane, so it is
enough to visit each plane in turn, down to two dimensions, where the cells follow each other by
angle. That costs p^2 log p for p loads at a toe and p^3 log p at a root, and is exact.
"""

from math import sqrt

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen.support.jit import inlined, kernel

Vector = tuple[float, float, float, float]
ZERO = (0.0, 0.0, 0.0, 0.0)
PARALLEL = 1e-18  # squared sine below which a vector lies in the span of others
FEW = 8  # up to so many loads, trying every sign is quicker


@inlined
def _row(vectors: Array, i: int) -> Vector:
    return vectors[i, 0], vectors[i, 1], vectors[i, 2], vectors[i, 3]


@inlined
def _add(a: Vector, f: float, b: Vector) -> Vector:
    return a[0] + f * b[0], a[1] + f * b[1], a[2] + f * b[2], a[3] + f * b[3]


@inlined
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]


@inlined
def _longer(best: Vector, other: Vector) -> Vector:
    """A tie goes to the earlier sum, so that rounding does not choose between equal ones."""
    return other if _dot(other, other) > _dot(best, best) * (1 + 1e-13) else best


@inlined
def embed(amplitudes: Array, total_energy: bool, poisson: float, out: Array) -> None:
    """Vectors whose squared length is vm^2 + tau_perp^2, or 2 E W + tau_perp^2 (Eq. 4.7)."""
    coupling = poisson if total_energy else 0.5
    lateral, shear = sqrt(1 - coupling**2), sqrt(2 * (1 + coupling))
    for i in range(len(amplitudes)):
        out[i, 0] = amplitudes[i, 0] - coupling * amplitudes[i, 1]
        out[i, 1] = lateral * amplitudes[i, 1]
        out[i, 2] = shear * amplitudes[i, 2]
        out[i, 3] = amplitudes[i, 3]


@inlined
def _enumerate(vectors: Array) -> Vector:
    """The longest sum of all, flipping one sign at a time in Gray's order."""
    total = ZERO
    for i in range(len(vectors)):
        total = _add(total, 1.0, _row(vectors, i))
    best = total
    for count in range(1, 1 << (len(vectors) - 1)):
        bit = 0
        while not count >> bit & 1:
            bit += 1
        total = _add(total, 2.0 if count >> (bit + 1) & 1 else -2.0, _row(vectors, bit + 1))
        best = _longer(best, total)
    return best


@inlined
def _restrict(vectors: Array, rest: Array, pivot: int, out: Array) -> Vector:
    """Project `rest` on the plane normal to its row `pivot`.

    Vectors that vanish there keep their sign relative to the pivot; their sum is returned.
    """
    axis = _row(rest, pivot)
    tied = ZERO
    for i in range(len(vectors)):
        whole, part = _row(vectors, i), _row(rest, i)
        along = _dot(part, axis) / _dot(axis, axis)
        left = _add(part, -along, axis)
        if _dot(left, left) <= PARALLEL * _dot(whole, whole):
            left = ZERO
            if along != 0:
                tied = _add(tied, 1.0 if along > 0 else -1.0, whole)
        out[i, 0], out[i, 1], out[i, 2], out[i, 3] = left
    return tied


@kernel
def _sweep(vectors: Array, flat: Array, first: Vector, second: Vector, best: Vector) -> Vector:
    """The longest sum over the cells of a plane; `flat` holds the vectors projected on it."""
    p = len(vectors)
    x = y = ZERO
    for i in range(p):
        x = _longer(x, _row(flat, i))
    size = _dot(x, x)
    for i in range(p if size > 0 else 0):
        y = _longer(y, _add(_row(flat, i), -_dot(_row(flat, i), x) / size, x))
    if _dot(y, y) > 0:
        y = _add(y, -_dot(y, x) / size, x)
        y = _add(ZERO, sqrt(size / _dot(y, y)), y) if _dot(y, y) > 0 else ZERO
    # Turn each vector into the upper half plane, and insert it by angle.
    keys, signs, order = np.empty(p), np.empty(p), np.empty(p, np.int64)
    total, count = ZERO, 0
    for i in range(p):
        u, v = _dot(_row(flat, i), x), _dot(_row(flat, i), y)
        if u == 0 and v == 0:
            continue
        signs[i] = 1.0 if v > 0 or (v == 0 and u > 0) else -1.0
        keys[i] = -signs[i] * u / (abs(u) + abs(v))
        total = _add(total, signs[i], _row(vectors, i))
        at = count
        while at and keys[order[at - 1]] > keys[i]:
            order[at] = order[at - 1]
            at -= 1
        order[at] = i
        count += 1
    both, apart = _add(first, 1.0, second), _add(first, -1.0, second)
    for k in range(count + 1):
        for sign in (1.0, -1.0):
            best = _longer(_longer(best, _add(total, sign, both)), _add(total, sign, apart))
        if k < count:
            total = _add(total, -2 * signs[order[k]], _row(vectors, order[k]))
    return best


@kernel
def _search(vectors: Array) -> Vector:
    p = len(vectors)
    once, twice = np.empty((p, 4)), np.empty((p, 4))
    four_dimensions = False
    for i in range(p):
        four_dimensions |= vectors[i, 3] != 0
    best = ZERO
    for i in range(p):
        if _dot(_row(vectors, i), _row(vectors, i)) == 0:
            continue
        first = _restrict(vectors, vectors, i, once)
        if not four_dimensions:
            best = _sweep(vectors, once, first, ZERO, best)
            continue
        best = _longer(best, first)
        for j in range(i + 1, p):
            if _dot(_row(once, j), _row(once, j)) > 0:
                best = _sweep(vectors, twice, first, _restrict(vectors, once, j, twice), best)
    return best


@inlined
def critical_signs(vectors: Array, signs: Array, many: bool | None = True) -> None:
    """Fill `signs` with the +-1 that make the sum of the rows, shape (loads, 4), longest.

    With `many` None, the search for more than FEW loads is not even compiled.
    """
    if many is None:
        best = _enumerate(vectors)
    else:
        best = _enumerate(vectors) if len(vectors) <= FEW else _search(vectors)
    for i in range(len(vectors)):  # each term of a longest sum points its way
        signs[i] = 1.0 if _dot(_row(vectors, i), best) >= 0 else -1.0


@inlined
def resultant_direction(
    amplitudes: Array, signs: Array, mean_shear: float = 0.0
) -> tuple[float, float]:
    """Unit vector of the critical sum's (perp, tau_perp), with perp not negative (Eq. 4.10).

    With no perp to give it a sign, it makes a mean tau_perp tension, or else it opposes par, which
    holds the more energy.
    """
    perp = par = shear = 0.0
    for i in range(len(amplitudes)):
        perp += signs[i] * amplitudes[i, 0]
        par += signs[i] * amplitudes[i, 1]
        shear += signs[i] * amplitudes[i, 3]
    if shear == 0:
        return 1.0, 0.0
    size = sqrt(perp * perp + shear * shear)
    turned = (perp or mean_shear * shear or -par) < 0
    return (abs(perp) / size, -shear / size if turned else shear / size)
