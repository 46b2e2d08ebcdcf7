"""The search for a critical plane, which one angle describes, and the criteria that use it."""

from math import atan, cos, pi, sin, sqrt, tan

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen.support.jit import in_blocks, inlined, kernel

FINDLEY, SHEAR, NORMAL = range(3)
PLANES = (17, 32, 64)  # that are scanned for one group of loads
GRIDS = (64, 28, 64)  # for several: planes in each period, whose peaks are then climbed
HOPELESS = 0.85  # of the best of those planes: no peak that is lower can overtake it
TIE = 1e-7  # of the normal stress, added to the shear to choose between planes of equal shear
CHUNK = 512
Terms = tuple[float, float, float, float]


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
    count = GRIDS[criterion]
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
                tc, ts = _turned(c, s, _vertex(left, middle, right) * width)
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


@inlined
def _terms(criterion: int, swing: Array, extra: float) -> Terms:
    """What `_of_terms` needs of one group, whose `swing` is (3, 2)."""
    t0 = t1 = t2 = t3 = 0.0
    for part in range(2):
        perp, par, tau = swing[0, part], swing[1, part], swing[2, part]
        centre, half = 0.5 * (perp + par), 0.5 * (perp - par)
        if criterion == FINDLEY:
            t0, t1, t2, t3 = t0 + perp * perp, t1 + tau * tau, t2 + perp * tau, extra
        else:
            t0, t1 = t0 + centre * half, t1 + centre * tau
            t2, t3 = t2 + 0.25 * (half * half - tau * tau), t3 + half * tau
    return t0, t1, t2, t3


@inlined
def _of_terms(criterion: int, t: Terms, c: float, s: float) -> float:
    """Findley's value; or the part of half the squared amplitude that varies with the plane."""
    if criterion != FINDLEY:
        once, twice = t[0] * c + t[1] * s, t[2] * (c * c - s * s) + t[3] * (c * s)
        return once + twice if criterion == NORMAL else TIE * abs(once) - twice
    u, v = 0.5 + 0.5 * c, 0.5 - 0.5 * c
    radius = sqrt(0.25 * (v * t[0] - t[1]) ** 2 + v * t[2] * t[2])
    return 2 * sqrt(u * (0.5 * (v * t[0] + t[1]) + radius)) + t[3] * u


@kernel
def _scan(criterion: int, swings: Array, extra: Array, out: Array) -> None:
    """`_search` for one group. Locations go side by side, for the vector instructions.

    The planes are so close that a peak which is passed over is at most 0.12 % higher.
    """
    step = pi / 32
    angles = np.arange(-1, 65) * step
    c, s, work = np.cos(angles), np.sin(angles), np.empty((6, CHUNK))
    t0, t1, t2, t3, highest, top = work[0], work[1], work[2], work[3], work[4], work[5]
    for start in range(0, len(swings), CHUNK):
        count, planes = min(CHUNK, len(swings) - start), PLANES[criterion]
        for n in range(count):
            t0[n], t1[n], t2[n], t3[n] = _terms(criterion, swings[start + n, 0], extra[start + n])
            highest[n], top[n] = -np.inf, 1.0
            if extra[start + n] < 0:  # only then can a plane past 45 degrees be the worst
                planes = max(planes, 33)
        for k in range(1, planes + 1):
            cosine, sine = c[k], s[k]
            for n in range(count):
                value = _of_terms(criterion, (t0[n], t1[n], t2[n], t3[n]), cosine, sine)
                top[n] = k if value > highest[n] else top[n]
                highest[n] = max(value, highest[n])
        for n in range(count):
            t, k, row = (t0[n], t1[n], t2[n], t3[n]), int(top[n]), start + n
            left = _of_terms(criterion, t, c[k - 1], s[k - 1])
            right = _of_terms(criterion, t, c[k + 1], s[k + 1])
            shift = _vertex(left, highest[n], right)
            if criterion == SHEAR:  # a sine, whose exact peak the normal term needs
                shift = atan(2 * shift * tan(step)) / (2 * step)
            out[row, 2], out[row, 3] = _turned(c[k], s[k], shift * step)
        for row in range(start, start + count):
            found = on_plane(criterion, swings[row], extra[row], out[row, 2], out[row, 3])
            out[row, 0], out[row, 1] = found[1:]


@inlined
def _vertex(left: float, middle: float, right: float) -> float:
    """Where the parabola through values at -1, 0 and 1 has its peak."""
    bend = 2 * middle - left - right
    return min(max(0.5 * (right - left) / bend, -1.0), 1.0) if bend > 0 else 0.0


@inlined
def _turned(c: float, s: float, angle: float) -> tuple[float, float]:
    """Turn a unit vector by about a small angle, with no trigonometry."""
    t = 0.5 * angle * (1 + angle * angle / 12)
    dc, ds = (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)
    return c * dc - s * ds, s * dc + c * ds


def as_pairs(swings: Array) -> Array:
    """Complex swings (locations, groups, 3 or more) as (locations, groups, 3, 2)."""
    return np.require(swings[..., :3, None], complex, ["C", "W"]).view(float)


def critical_plane(
    criterion: int, swings: Array, extra: Array | float = 0.0
) -> tuple[Array, Array, Array]:
    """The shear range, the normal term and the angle in degrees of each location's worst plane."""
    out = np.empty((len(swings), 4))
    terms = np.broadcast_to(extra, len(swings))
    search = _scan if swings.shape[1] == 1 else _search

    def work(rows: slice) -> None:
        search(criterion, as_pairs(swings[rows]), terms[rows].astype(float), out[rows])
        out[rows, 2] = np.degrees(np.arctan2(out[rows, 3], out[rows, 2])) / 2

    in_blocks(work, len(out), "Critical planes")
    return out[:, 0], out[:, 1], out[:, 2]
