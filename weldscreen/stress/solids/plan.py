"""The points at which each site in solids is read."""

from dataclasses import replace

import numpy as np

from weldscreen.mesh.chains import preceding
from weldscreen.mesh.shapes import Patches, area_vectors, is_linear
from weldscreen.mesh.sides import SIDES_PER_ELEMENT
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.walk import Arrivals
from weldscreen.model import Model
from weldscreen.stress.fillets import ROOT2
from weldscreen.stress.rules import RULES, SLACK, Rule
from weldscreen.stress.solids.along import MeanAlong
from weldscreen.stress.solids.overhangs import Overhangs
from weldscreen.stress.solids.points import Points, Sums
from weldscreen.stress.solids.stations import Stations, stations_of, toe_depths
from weldscreen.stress.solids.uncertainty import of_a_short_foot
from weldscreen.support.arrays import TINY, Array, dot, mask_of, norm, stack, take, unit
from weldscreen.welds.flags import Flag
from weldscreen.welds.sites import MakeUp, Reading, Sites

SECTION_POINTS, POINTS_FOR_FORCES, POINTS_OF_A_FOOT = 16, 6, 32
SHORTER = 3  # times that a walk which the plate's end stops is tried at two thirds of its length

SMOOTH = 0.3  # cosine; a weld that turns by over 72 degrees in two elements has a corner
TIGHTEST = 1.5  # thicknesses of a disc, per radius of its shaft; more would only raise the noise

# In plate thicknesses.
INSIDE = 1e-3  # how far under the surface its stress is read
RAY_START = 0.05  # how far under it a ray starts, clear of a curved face
FURTHEST_BACK = 1.5  # a back face that is further off is a rib's, not the plate's
FOR_FORCES = (0.5, 1.5)  # from the toe, where a plate's forces are taken


class SolidPlan:
    """`rule` is by site. Where `fitted`, its points may move to suit the mesh and the plate."""

    def __init__(
        self, model: Model, skin: Skin, sites: Sites, rule: Array, fitted: Array, scale: float
    ) -> None:
        self._skin, self._sites, self._depth = skin, sites, toe_depths(skin, sites)
        linear = is_linear(skin.mesh.cell_types[sites.element])
        self.flags: Array = sites.flags | np.where(linear, Flag.LINEAR, 0)
        self.size = self._depth.copy()  # of the longest element that a site is read in
        self.lever = np.zeros(len(sites))  # 6 delta / t of Yanchukovich (2021), Eq. 3.2
        toe, root = sites.reading == Reading.SOLID_TOE, sites.reading == Reading.SOLID_ROOT
        foot = sites.make_up >= MakeUp.ALL_OF_A_FOOT
        self._mean = MeanAlong(sites, root)
        self._overhangs = Overhangs(model, skin, sites, self._mean, self._depth)
        points, sectioned = self._forces(np.flatnonzero(root & ~foot)), ~root
        self._throat = sites.make_up == MakeUp.THROAT
        points += self._through_the_foot(np.flatnonzero(foot & ~self._throat))
        points += self._through_the_throat(np.flatnonzero(self._throat))
        for name in np.unique(rule[toe]):
            own = RULES[name]
            moves = (fitted & own.is_linear) | (linear & bool(own.points))
            for read, chosen in ((self._fitted, moves), (self._as_given, ~moves)):
                on_surface, rows = read(np.flatnonzero(toe & (rule == name) & chosen), own, scale)
                points += on_surface
                sectioned[rows] = False
        rows = np.flatnonzero(sectioned)
        points += self._at_the_toe(rows, toe[rows] & (rule[rows] == "section_forces"))
        stand_in = skin.owner[np.r_[sites.element, sites.element[self._overhangs.sums]]]
        self._sums = Sums(model.mesh, stack(points), stand_in, self._on_toes())
        self.lost, self.elements = self._sums.lost[: len(sites)], self._sums.elements
        across = np.sqrt(2 * norm(area_vectors(skin.mesh, sites.element)))
        blurred = foot * of_a_short_foot(across, self._overhangs.weld_length)
        self.too_low = sites.too_low + self._overhangs.left_out + blurred

    def apply(self, stress: Array) -> tuple[Array, Array]:
        """Membrane (sites, 4) and bending (sites, 3) from `Model.solid_stress`.

        At a root they are those of the plate whose force it takes.
        """
        own, beyond = np.split(np.hstack(self._sums.apply(stress)), [len(self._sites)])
        own = self._mean.of(own)
        whole = own + self._overhangs.added(own, beyond)
        normal, shear = whole[self._throat, 0], whole[self._throat, 3]
        whole[self._throat, 0] = (normal - shear) / ROOT2  # as a plate's forces, at 45 degrees
        whole[self._throat, 3] = -(normal + shear) / ROOT2
        return whole[:, :4], whole[:, 4:]

    def _on_toes(self) -> Array:
        """By node, and once more for an element's padding."""
        sites, mesh = self._sites, self._skin.mesh
        side = sites.side[(sites.edge >= 0) & (sites.reading == Reading.SOLID_TOE)]
        face, edge = np.divmod(side, SIDES_PER_ELEMENT)
        middle = mesh.cells[face, self._skin.edges.corners[face] + edge]
        marked = mask_of(
            np.r_[np.ravel(self._skin.edges.nodes(side)), middle], len(mesh.points) + 1
        )
        marked[-1] = False
        return marked

    def _as_given(self, rows: Array, rule: Rule, scale: float) -> tuple[list[Points], Array]:
        """A rule's points on the surface, and the sites that reach them all."""
        sites = take(self._sites, rows)
        length = rule.unit(sites.thickness, scale)
        self.flags[rows[self._depth[rows] > SLACK * rule.longest * length]] |= Flag.COARSE
        if not rule.points:
            return [], rows[:0]
        arrivals = [self._skin.walk(sites.away_from_weld, at * length) for at in rule.points]
        whole = np.all([arrival.reached for arrival in arrivals], axis=0)
        whole &= rule.points[-1] * length <= sites.room
        self.flags[rows[~whole]] |= Flag.SHORT
        rows, points = rows[whole], []
        for arrival, weight in zip(arrivals, rule.weights):
            points += self._on_both_faces(rows, take(arrival, whole), np.full(len(rows), weight))
        return points, rows

    def _fitted(self, rows: Array, rule: Rule, scale: float) -> tuple[list[Points], Array]:
        """The same by the rule's first and last point, which are moved as need be."""
        if not len(rows):
            return [], rows
        sites = take(self._sites, rows)
        length = rule.unit(sites.thickness, scale)
        self.flags[rows[self._depth[rows] > SLACK * rule.longest * length]] |= Flag.COARSE
        near = rule.points[0] * length
        far = rule.points[-1] * length if len(rule.points) > 1 else near + length
        stations, arrivals = self._reached(sites, near, far)
        self._note(rows, stations, arrivals[1])
        each = zip(arrivals, stations.weights())
        return [p for at, weight in each for p in self._on_both_faces(rows, at, weight)], rows

    def _reached(self, sites: Sites, near: Array, far: Array) -> tuple[Stations, list[Arrivals]]:
        """Stations that the plate has room for, also where it ends askew."""
        for _ in range(SHORTER + 1):
            stations = stations_of(self._skin, sites, near, far)
            arrivals = [self._skin.walk(sites.away_from_weld, s) for s in vars(stations).values()]
            if (reached := arrivals[0].reached & arrivals[1].reached).all():
                break
            tried = np.minimum(sites.room, stations.near + stations.far)
            sites = replace(sites, room=np.where(reached, sites.room, tried * 2 / 3))
        return stations, arrivals

    def _note(self, rows: Array, stations: Stations, furthest: Arrivals) -> None:
        self.flags[rows[stations.single]] |= Flag.SHORT
        depth = Patches.of(self._skin.mesh, furthest.element).depth(furthest.heading)
        self.size[rows] = np.maximum(self.size[rows], depth)

    def _wall(self, rows: Array, at: Arrivals) -> tuple[Array, Array]:
        """The depth of the metal at some points, and whether that is to the plate's other face."""
        sites = take(self._sites, rows)
        t = sites.thickness
        start = at.position - RAY_START * t[:, None] * at.normal
        back = self._skin.through_metal(start, -at.normal, FURTHEST_BACK * t).distance
        has_a_back = np.isfinite(back) & ~sites.on_plate_edge
        depth = np.where(has_a_back, back + RAY_START * t, np.where(sites.mirrored, t / 2, t))
        return depth, has_a_back & ~sites.mirrored

    def _on_both_faces(self, rows: Array, at: Arrivals, weight: Array) -> list[Points]:
        """Without a back face, as over a rib, the surface stress counts as membrane."""
        back, has_a_back = self._wall(rows, at)
        half, under = has_a_back / 2, INSIDE * self._sites.thickness[rows]
        along = np.cross(at.normal, at.heading)
        faces = (under, 1 - half, half), (np.where(has_a_back, back - under, under), half, -half)
        return [
            Points.of(
                rows,
                (at.position - deep[:, None] * at.normal, at.normal, along),
                weight * membrane,
                weight * bending,
            )
            for deep, membrane, bending in faces
        ]

    def _forces(self, rows: Array) -> list[Points]:
        """A root's plate is linearised at two stations, and its forces are carried to the root.

        The transverse shear is the moment's gradient, which tetrahedra give far better than the
        stress itself. A lapping plate brings no moment, and its pull is read where it is whole.
        Round a shaft, a torque's shear falls with the square of the radius.
        """
        sites = take(self._sites, rows)
        sites, t, lap = (
            replace(sites, position=sites.start),
            sites.thickness,
            sites.make_up == MakeUp.LAP,
        )
        far = np.maximum(FOR_FORCES[1] * t, sites.whole_at)
        stations, arrivals = self._reached(sites, FOR_FORCES[0] * t, far)
        self._note(rows, stations, arrivals[1])
        to_root = dot(self._sites.position[rows] - sites.start, sites.across)
        self._overhangs.lift(rows, np.where(stations.single & ~lap, stations.near - to_root, 0.0))
        points, spread = [], _spread(sites)
        for k, at in enumerate(arrivals):
            weight, at_root = stations.weights()[k], stations.weights(to_root)[k]
            pull, shear = np.where(lap, k, weight), lap / 2 * ~sites.mirrored
            radii = (1 + spread * (stations.near, stations.far)[k]) / (1 + spread * to_root)
            along = np.where(sites.spliced, k, weight * radii**2)
            membrane = np.column_stack([pull, weight, along, shear])
            bends = ~lap & ~sites.mirrored
            gradient = (2 * k - 1) * stations.slope * t / 6
            depth = np.where(lap, np.minimum(self._wall(rows, at)[0], t), self._wall(rows, at)[0])
            scale = np.where(sites.mirrored, 1.0, depth / t)  # of the section's area
            section = []
            for share, area, moment in _by_gauss(POINTS_FOR_FORCES):
                position = at.position - (share * depth)[:, None] * at.normal
                place = position, at.normal, np.cross(at.normal, at.heading)
                flexure = moment * bends * scale**2
                mean = membrane * (scale * area)[:, None]
                section.append(Points.of(rows, place, mean, flexure * at_root, flexure * gradient))
            face = at.position, at.normal
            points += section + self._overhangs.points(rows, face, RAY_START * t, stack(section))
        return points

    def _through_the_foot(self, rows: Array) -> list[Points]:
        """The traction on a cut, summed to a line force. Gauss's points crowd toward the welds.

        The stress along the weld is left to the root's own location.
        """
        sites = take(self._sites, rows)
        end, sector = (
            sites.make_up == own for own in (MakeUp.END_OF_A_FOOT, MakeUp.SECTOR_OF_A_FOOT)
        )
        falls = np.select([sites.mirrored, end, sector], [sector, 1, 2])  # the share of this weld
        length = np.where(sites.mirrored, sites.room / 2, sites.room)
        # The beads of a rib are sheared against each other by its base's strain, and pass no load.
        halved = end & ~sites.mirrored & (sites.counts_from > 0)
        bends, points = (sites.make_up == MakeUp.SINGLE_AT_ITS_FOOT) & ~sites.mirrored, []
        for share, area, _ in _by_gauss(POINTS_OF_A_FOOT):
            position = sites.start - (share * length)[:, None] * sites.normal
            whole = area * length / sites.thickness
            weight = whole * np.maximum(1 - falls * share, 0)
            shear = np.where(halved, whole / 2, weight)
            place = position, sites.normal, sites.along[:, 0]
            membrane = np.column_stack([weight, 0 * weight, shear, shear])
            flexure = bends * weight * 6 * (0.5 - share) * length / sites.thickness
            points.append(Points.of(rows, place, membrane, flexure, clear=False, spare=True))
        face = sites.start, sites.normal
        self._overhangs.lift(rows, dot(sites.start - sites.position, sites.across))
        return points + self._overhangs.points(rows, face, length / 2, stack(points))

    def _through_the_throat(self, rows: Array) -> list[Points]:
        """The traction on a cut through the bead, summed to a line force."""
        sites, points = take(self._sites, rows), []
        for share, area, _ in _by_gauss(POINTS_FOR_FORCES):
            position = sites.start + (share * sites.room)[:, None] * sites.normal
            weight = area * sites.room / sites.thickness
            place = position, sites.normal, sites.along.sum(axis=1)
            membrane = np.column_stack([weight, 0 * weight, weight, weight])
            points.append(Points.of(rows, place, membrane, 0 * weight, clear=False, spare=True))
        return points

    def _at_the_toe(self, rows: Array, one_element_away: Array) -> list[Points]:
        """Linearisation through the thickness (Pedersen 2018, Eq. 9.2.1 and 9.2.2).

        Eq. 3.2 of Yanchukovich (2021) takes the section one element away, clear of the notch.
        """
        sites, delta = take(self._sites, rows), np.where(one_element_away, self._depth[rows], 0.0)
        away = self._skin.walk(sites.away_from_weld, delta)
        moved = away.reached & (delta > 0)
        self.flags[rows[~away.reached & (delta > 0)]] |= Flag.SHORT
        self.lever[rows] = moved * 6 * delta / sites.thickness * ~sites.mirrored
        surface = np.where(moved[:, None], away.position, sites.position)
        normal = np.where(moved[:, None], away.normal, sites.normal)
        along, depth = unit(sites.along.sum(axis=1)), sites.thickness / (1 + sites.mirrored)
        return [
            Points.of(
                rows,
                (surface - (share * depth)[:, None] * normal, normal, along),
                np.full(len(rows), 1 / SECTION_POINTS),
                moment * ~sites.mirrored,
                clear=False,
            )
            for share, moment in through_the_thickness(SECTION_POINTS)
        ]


def _spread(sites: Sites) -> Array:
    """One over the radius of a weld from which its plate widens, as a disc does; else 0."""
    rows, following = np.arange(len(sites)), sites.following
    a, b = (np.where(own < 0, rows, own) for own in (preceding(following), following))
    chord, turn = sites.position[b] - sites.position[a], sites.across[b] - sites.across[a]
    curvature = dot(turn, chord) / np.maximum(dot(chord, chord), TINY)
    smooth = (dot(sites.across[a], sites.across[b]) > SMOOTH) & (sites.make_up != MakeUp.LAP)
    return np.clip(curvature * smooth, 0, TIGHTEST / sites.thickness)


def through_the_thickness(count: int) -> list[tuple[float, float]]:
    """Each point's share of the depth, and its weight in the bending stress at the surface.

    The weights are exact for a linear stress.
    """
    shares = (np.arange(count) + 0.5) / count
    return list(zip(shares, 3 * (1 - 2 * shares) / (1 - count**-2.0) / count))


def _by_gauss(count: int) -> list[tuple[float, float, float]]:
    """The same with fewer points, and each one's weight in the membrane stress between the two."""
    x, weight = np.polynomial.legendre.leggauss(count)
    return list(zip((1 + x) / 2, weight / 2, -1.5 * x * weight))
