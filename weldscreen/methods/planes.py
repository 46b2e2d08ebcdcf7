"""The search for a critical plane, which one angle describes, and the criteria that use it."""

from math import cos, pi, sin, sqrt

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen.support.jit import in_blocks, inlined, kernel

FINDLEY, SHEAR, NORMAL = range(3)
GRIDS = (16, 7, 16)  # planes in each criterion's period; the peaks among them are then climbed
HOPELESS = 0.85  # of the best of those planes: no peak that is lower can overtake it
TIE = 1e-7  # of the normal stress, added to the shear to choose between planes of equal shear


@inlined
def _amplitude(swings: Array, perp: float, par: float, tau: float) -> float:
    """Of a weighted sum of components. Rows of `swings` are the groups' real and imaginary
    parts.
    """
    total = 0.0
    for g in range(len(swings)):
        a = perp * swings[g, 0, 0] + par * swings[g, 1, 0] + tau * swings[g, 2, 0]
        b = perp * swings[g, 0, 1] + par * swings[g, 1, 1] + tau * swings[g, 2, 1]
        total += sqrt(a * a + b * b)
    return total


@inlined
def _longest(swings: Array, across: float, along: float) -> float:
    """Half the longest chord of the path of the shear stress (across perp, along tau)."""
    if len(swings) == 1:  # an ellipse
        xx = across * across * (swings[0, 0, 0] ** 2 + swings[0, 0, 1] ** 2)
        yy = along * along * (swings[0, 2, 0] ** 2 + swings[0, 2, 1] ** 2)
        xy = (
            across * along * (swings[0, 0, 0] * swings[0, 2, 0] + swings[0, 0, 1] * swings[0, 2, 1])
        )
        return sqrt(0.5 * (xx + yy) + sqrt(0.25 * (xx - yy) ** 2 + xy * xy))
    best = 0.0
    for k in range(36):  # every 5 degrees, which is within 0.1 %
        best = max(
            best, _amplitude(swings, across * cos(k * pi / 36), 0.0, along * sin(k * pi / 36))
        )
    return best


@inlined
def on_plane(
    criterion: int, swings: Array, extra: float, c: float, s: float
) -> tuple[float, float, float]:
    """The criterion's value, the shear range and the normal term, at twice the plane's angle.

    `c` and `s` are the cosine and sine of that. For FINDLEY, the plane holds the toe line and
    `extra` is 2 k times the largest sigma_perp. The others' planes are normal to the surface.
    """
    if criterion == FINDLEY:
        shear, normal = (
            2 * _longest(swings, 0.5 * s, sqrt(max(0.5 + 0.5 * c, 0.0))),
            extra * (0.5 + 0.5 * c),
        )
        return shear + normal, shear, normal
    if criterion == NORMAL:
        normal = 2 * _amplitude(swings, 0.5 + 0.5 * c, 0.5 - 0.5 * c, s)
        return normal, 0.0, normal
    shear = 2 * _amplitude(swings, -0.5 * s, 0.5 * s, c)
    normal = 2 * max(
        _amplitude(swings, 0.5 + 0.5 * c, 0.5 - 0.5 * c, s),
        _amplitude(swings, 0.5 - 0.5 * c, 0.5 + 0.5 * c, -s),
    )
    return shear + TIE * normal, shear, normal


@kernel
def _search(criterion: int, swings: Array, extra: Array, out: Array) -> None:
    """Rows of `out` are the shear range, the normal term, and the cosine and sine."""
    period = 2 * pi if criterion == NORMAL else pi
    count = GRIDS[criterion] * (1 if swings.shape[1] == 1 else 4)
    step = period / count
    angles = np.arange(-1, count + 1) * step
    cosines, sines, values = np.cos(angles), np.sin(angles), np.empty(count + 2)
    for n in range(len(swings)):
        own, best, at, highest = swings[n], -np.inf, (1.0, 0.0), -np.inf
        # Under tension, a plane tilted past 45 degrees is never worse than its mirror image.
        last = count // 2 + 1 if criterion == FINDLEY and extra[n] >= 0 else count
        for k in range(1, last + 1):
            values[k] = on_plane(criterion, own, extra[n], cosines[k], sines[k])[0]
            highest = max(highest, values[k])
        values[0] = values[2] if criterion == FINDLEY else values[count]  # even, or periodic
        values[count + 1] = 0.0 if criterion == FINDLEY else values[1]
        if last < count:
            values[last + 1] = on_plane(
                criterion, own, extra[n], cosines[last + 1], sines[last + 1]
            )[0]
        for k in range(1, last + 1):
            left, middle, right = values[k - 1], values[k], values[k + 1]
            if middle < left or middle < right or middle < HOPELESS * highest:
                continue
            # Parabolas through three planes, each time closer together.
            c, s, width = cosines[k], sines[k], step
            for _ in range(2):
                bend = 2 * middle - left - right
                shift = (
                    min(max(0.5 * (right - left) / bend, -1.0), 1.0) * width if bend > 0 else 0.0
                )
                tc, ts = _turned(c, s, shift)
                trial = on_plane(criterion, own, extra[n], tc, ts)[0]
                if trial > middle:
                    c, s, middle = tc, ts, trial
                if width < step:
                    break
                width *= 0.2
                left = on_plane(criterion, own, extra[n], *_turned(c, s, -width))[0]
                right = on_plane(criterion, own, extra[n], *_turned(c, s, width))[0]
            if middle > best:
                best, at = middle, (c, s)
        _, out[n, 0], out[n, 1] = on_plane(criterion, own, extra[n], at[0], at[1])
        out[n, 2], out[n, 3] = at


@kernel
def _normal_of_one_group(swings: Array, out: Array) -> None:
    """The squared amplitude is then a short Fourier series, which costs little to scan."""
    step = 2 * pi / 90
    angles = np.arange(-1, 91) * step
    c, s, cc, ss, values = (
        np.cos(angles),
        np.sin(angles),
        np.cos(2 * angles),
        np.sin(2 * angles),
        np.empty(92),
    )
    for n in range(len(swings)):
        a = b = aa = bb = 0.0
        for part in range(2):
            perp, par, tau = swings[n, 0, 0, part], swings[n, 0, 1, part], swings[n, 0, 2, part]
            centre, half = 0.5 * (perp + par), 0.5 * (perp - par)
            a, b = a + 2 * centre * half, b + 2 * centre * tau
            aa, bb = aa + 0.5 * (half * half - tau * tau), bb + half * tau
        for k in range(92):
            values[k] = a * c[k] + b * s[k] + aa * cc[k] + bb * ss[k]
        top, highest = 1, values[1]
        for k in range(2, 91):
            if values[k] > highest:
                top, highest = k, values[k]
        bend = 2 * highest - values[top - 1] - values[top + 1]
        shift = 0.5 * (values[top + 1] - values[top - 1]) / bend * step if bend > 0 else 0.0
        out[n, 2], out[n, 3] = _turned(c[top], s[top], shift)
        _, out[n, 0], out[n, 1] = on_plane(NORMAL, swings[n], 0.0, out[n, 2], out[n, 3])


@inlined
def _turned(c: float, s: float, angle: float) -> tuple[float, float]:
    """Turn a unit vector by about a small angle, with no trigonometry."""
    t = 0.5 * angle * (1 + angle * angle / 12)
    dc, ds = (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)
    return c * dc - s * ds, s * dc + c * ds


def as_pairs(swings: Array) -> Array:
    """Complex swings (locations, groups, 3 or more) as (locations, groups, 3, 2)."""
    return np.stack([swings.real[..., :3], swings.imag[..., :3]], axis=3)


def critical_plane(
    criterion: int, swings: Array, extra: Array | float = 0.0
) -> tuple[Array, Array, Array]:
    """The shear range, the normal term and the angle in degrees of each location's worst plane."""
    out = np.empty((len(swings), 4))
    terms = np.broadcast_to(extra, len(swings)).astype(float)

    def work(rows: slice) -> None:
        pairs = as_pairs(swings[rows])
        if criterion == NORMAL and swings.shape[1] == 1:
            _normal_of_one_group(pairs, out[rows])
        else:
            _search(criterion, pairs, terms[rows], out[rows])
        out[rows, 2] = np.degrees(np.arctan2(out[rows, 3], out[rows, 2])) / 2

    in_blocks(work, len(out), "Critical planes")
    return out[:, 0], out[:, 1], out[:, 2]
