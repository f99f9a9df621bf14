"""The rigid bodies at the real geometry, what makes each rigid, and what would tie it down.

A body is a set of elements that share a twist in a random motion.
"""

from collections import defaultdict

import numpy as np

from ...numerics.arrays import Array, Row
from ...numerics.echelon import Echelon
from ...numerics.grouping import close_groups, distinct
from ...numerics.null_space import RandomMotions
from ...numerics.sparse import merged_places
from ...numerics.tolerances import SIGNIFICANT, STILL
from ...sketch.layout import Layout
from ...sketch.model import CENTRE, H_AXIS, ORIGIN, V_AXIS, Alignment, Ref
from ...sketch.variables import PARAMETER, SIZE, X, Y
from ..report import NewConstraint
from .kinematics import Kinematics

#: Beyond this many pairs, a point or circle is paired only with the points in its constraints.
_MOST_PAIRS = 10_000
#: A twist is folded into one number: the speed in this direction, and the spin times this share
#: of the sketch's size. Any values that no designer would choose will do.
_KEY_DIRECTION, _KEY_ARM = 0.5403 + 0.8415j, 0.37
_SPLINE_MARKS = Alignment.BSplineControlPoint, Alignment.BSplineKnotPoint
#: A body flexes if it departs from a rigid motion by more than this, which is well above noise.
_LEAST_FLEX = 100 * STILL


class RigidBodies:
    """Finds the sets of elements that move as one.

    A *single* is an element with one point: a point, or a full circle.
    """

    def __init__(self, kinematics: Kinematics) -> None:
        self.kinematics, self.layout = kinematics, kinematics.layout
        self.moving = kinematics.moving_elements()

    def rigid(self) -> list[list[int]]:
        """The largest sets that move as one. A lone element counts if nothing else moves."""
        layout = self.layout
        is_steady = np.zeros(len(layout.points), dtype=bool)
        is_steady[self.moving] = True
        is_steady[layout.owner_array[self.kinematics.moves & (layout.role_array == SIZE)]] = False
        # A point or a full circle does not show how it turns, so it needs a second point for that.
        singles = np.flatnonzero(is_steady & (layout.element_points.counts == 1))
        pairs = self._chords_of_edges(
            np.flatnonzero(is_steady & (layout.element_points.counts > 1))
        )
        if len(self.moving) == 1:
            return [self.moving] if len(singles) or pairs.size else []
        geos, starts, ends = (
            np.hstack([pairs, self._chords_of_singles(singles)]) if len(singles) else pairs
        )
        if len(geos) < 2:
            return []
        spins, keeps = self._spins(starts, ends)
        geos, starts, spins = geos[keeps], starts[keeps], spins[:, keeps]
        arms = layout.places[starts] - layout.places[0]
        shifts = self.kinematics.of_points(starts) - spins * arms
        keys = (shifts * _KEY_DIRECTION).real + _KEY_ARM * layout.size * spins.imag
        count = 2 + self.kinematics.is_second_order
        groups = close_groups(keys[:count], self.kinematics.noise[:count])
        found = {tuple(sorted(set(geos[group].tolist()))) for group in groups}
        # The marks of a spline's control points and knots alone are no part of a design.
        ties = layout.sketch.constraints if layout.variables.bases else ()
        marks = {tie.first.geo for tie in ties if tie.alignment in _SPLINE_MARKS}
        bodies = [body for body in found if len(body) > 1 and not marks.issuperset(body)]
        return _maximal(bodies, set(singles.tolist()))

    def _chords_of_edges(self, geos: Array) -> Array:
        """For each edge that keeps its shape, a column: its id, its first point and a far one."""
        layout, kinematics = self.layout, self.kinematics
        if not len(geos):
            return np.zeros((3, 0), dtype=int)
        points, counts = layout.element_points.of(geos), layout.element_points.counts[geos]
        firsts, edge = counts.cumsum() - counts, np.arange(len(geos)).repeat(counts)
        starts, ends = points[firsts], points[firsts + 1]
        # Only curves have more than two points.
        points, edge = points[counts[edge] > 2], edge[counts[edge] > 2]
        arms = layout.places[points] - layout.places[starts[edge]]
        reaches = np.zeros(len(geos))
        np.maximum.at(reaches, edge, np.abs(arms))
        is_far = np.abs(arms) == reaches[edge]
        ends[edge[is_far]] = points[is_far]

        spins, keeps = self._spins(starts, ends)
        rates = kinematics.of_points(points) - kinematics.of_points(starts[edge])
        slips = np.abs(rates - spins[:, edge] * arms) > kinematics.noise[:, None]
        keeps[edge[slips[: 2 + kinematics.is_second_order].any(axis=0)]] = False
        return np.array([geos, starts, ends])[:, keeps]

    def _chords_of_singles(self, singles: Array) -> Array:
        """Pair each single (an element with one point) with the points that it may be rigid with.

        Each pair is a column: the single's id, its point, and the other point.
        """
        layout = self.layout
        joints, roles = layout.joint_array, layout.role_array
        centres = joints[layout.element_points.of(singles)]
        all_points = distinct(joints[(roles == X) & layout.system.free], len(roles))
        if len(singles) * len(all_points) <= _MOST_PAIRS:
            single, partners = np.indices((len(singles), len(all_points))).reshape(2, -1)
            return np.array([singles[single], centres[single], all_points[partners]])
        single, slots = np.tile(np.arange(len(singles)), 2), np.append(centres, centres + 1)
        for groups in (layout.merged_into, layout.rows_with, layout.slots_in):
            single, slots = single.repeat(groups.counts[slots]), groups.of(slots)
        single, slots = single[roles[slots] <= Y], slots[roles[slots] <= Y]
        single, partners = (
            np.append(single, range(len(singles))),
            np.append(slots - roles[slots], centres),
        )
        single, partners, _ = merged_places(single, joints[partners], len(roles))
        return np.array([singles[single], centres[single], partners])

    def _spins(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        """How fast the chords between points grow and turn, and whether each keeps its length.

        Two points in one place count as not turning.
        """
        kinematics, places = self.kinematics, self.layout.places
        chords = places[ends] - places[starts]
        changes = kinematics.of_points(ends) - kinematics.of_points(starts)
        lengths = np.abs(chords)
        is_apart = lengths > STILL * self.layout.size
        spins = changes / np.where(is_apart, chords, 1.0) * is_apart
        stretch = spins.real.copy()
        stretch[2] = (stretch[2] + spins[0].imag ** 2) * kinematics.is_second_order
        slips = np.where(is_apart, np.abs(stretch) * lengths, np.abs(changes))
        return spins, (slips <= kinematics.noise[:, None]).all(axis=0)

    def neighbours(self, body: list[int]) -> set[int]:
        """The other elements that share an equation with a body."""
        layout = self.layout
        owners = layout.owner_array[
            layout.slots_in.of(layout.rows_at(layout.element_slots.of(body)))
        ]
        return set(distinct(owners[owners >= 0], len(layout.points)).tolist()).difference(body)


def _maximal(bodies: list[tuple[int, ...]], singles: set[int]) -> list[list[int]]:
    """The bodies, largest first, without those of singles that lie within another.

    Singles in one place fit many twists, so they turn up again inside larger bodies.
    """
    kept: list[list[int]] = []
    holding: defaultdict[int, list[set[int]]] = defaultdict(list)
    for body in sorted(bodies, key=lambda body: (-len(body), body)):
        members = set(body)
        if not (members <= singles and any(members <= other for other in holding[body[0]])):
            kept.append(list(body))
            for geo in members & singles:
                holding[geo].append(members)
    return kept


def flexes_alone(kinematics: Kinematics, body: list[int]) -> bool:
    """Whether a body would flex with only the constraints among its own elements."""
    analysis, layout = kinematics.analysis, kinematics.layout
    slots = distinct(layout.joint_array[layout.element_slots.of(body)], len(layout.role_array))
    rows, held = _rows_within(kinematics, slots)
    # What a singular position holds, first derivatives cannot judge.
    singular = [stress.shares.keys() for stress in analysis.stresses if stress.hidden_rows]
    if singular and not all(map(set(rows).isdisjoint, singular)):
        return False
    joints, jacobian, merged = layout.joints, analysis.here.rows, list[Row]()
    for row in rows:
        sums: defaultdict[int, float] = defaultdict(float)
        for slot, value in jacobian[row].items():
            if slot not in held:
                sums[joints[slot]] += value
        merged.append({slot: value for slot, value in sums.items() if value})
    motions = RandomMotions(Echelon(merged), sorted(set(slots.tolist()).union(*merged)), 2)
    return _flex(layout, slots, motions.of(slots.tolist())) > _LEAST_FLEX


def _rows_within(kinematics: Kinematics, own: Array) -> tuple[list[int], set[int]]:
    """The rows that read only a body's slots and fixed sizes of other elements, and those sizes."""
    layout = kinematics.layout
    joints, roles = layout.joint_array, layout.role_array
    is_inside = np.zeros(len(roles), dtype=bool)
    is_inside[own] = True
    rows = layout.rows_at(layout.merged_into.of(own))
    slots = layout.slots_in.of(rows)
    places = np.arange(len(rows)).repeat(layout.slots_in.counts[rows])
    is_outside = ~is_inside[joints[slots]] & (roles[slots] != PARAMETER)
    is_held = is_outside & (roles[slots] == SIZE) & ~kinematics.moves[slots]
    is_among = np.bincount(places[is_outside & ~is_held], minlength=len(rows)) == 0
    return rows[is_among].tolist(), set(slots[is_held & is_among[places]].tolist())


def _flex(layout: Layout, slots: Array, speeds: Array) -> float:
    """By how much some motions, with a row for each slot, differ from the nearest rigid ones."""
    roles = layout.role_array[slots]
    xs = np.flatnonzero(roles == X)
    velocities, places = speeds[xs] + 1j * speeds[xs + 1], layout.places[slots[xs]]
    arms, velocities = places - places[0], velocities - velocities[0]
    spins = (arms.conj() @ velocities).imag / (np.abs(arms) @ np.abs(arms) or 1.0)
    slips = np.append(velocities - 1j * np.outer(arms, spins), speeds[roles == SIZE])
    return float(np.abs(slips).max(initial=0.0))


def at_coordinate(ref: Ref, axis: int, value: float, tolerance: float) -> NewConstraint:
    """The constraint that keeps a vertex at its x (axis 0) or its y (axis 1)."""
    if abs(value) <= tolerance:
        return ("PointOnObject", *ref, H_AXIS if axis else V_AXIS)
    return ("DistanceY" if axis else "DistanceX", *ref, value)


def fewest_pins(kinematics: Kinematics, body: list[int]) -> tuple[NewConstraint, ...]:
    """The fewest constraints that remove all of a body's freedom. Empty with too few vertices."""
    layout = kinematics.layout
    anchors = _anchors(kinematics, body)
    taken = Echelon([])

    def takes_a_freedom(slot: int) -> bool:
        speed, _ = kinematics.analysis.echelon.reduce({slot: 1.0})
        return taken.add(speed, SIGNIFICANT)

    slots = list(filter(takes_a_freedom, _candidate_slots(kinematics, anchors)))
    points = (point + axis for geo in body for point in layout.points[geo] for axis in (0, 1))
    # With one vertex, an ellipse could still turn.
    if len(anchors) < 2 and any(map(takes_a_freedom, points)):
        return ()
    return _pin_constraints(layout, anchors, slots)


def _anchors(kinematics: Kinematics, body: list[int]) -> list[int]:
    """The vertex to place, and a far one to stop the body turning about it."""
    layout, moves = kinematics.layout, kinematics.moves
    points = layout.element_points.of(body)
    points = points[layout.is_vertex[points]]
    places, tolerance = layout.places[points], layout.system.tolerance
    freedoms = moves[points].astype(int) + moves[points + 1]
    costs = 2 * freedoms + (np.abs(places) > tolerance)
    best = points[costs == costs.min()]
    # The centre of a full circle is better than any other vertex.
    centres = best[layout.element_points.counts[layout.owner_array[best]] == 1].tolist()
    first = next((point for point in centres if layout.ref(point).pos == CENTRE), best.item(0))

    arms = places - layout.places[first]
    lengths = np.abs(arms)
    is_square = (np.minimum(abs(arms.real), abs(arms.imag)) <= tolerance) & (tolerance < lengths)
    reaches = (lengths / layout.size).round(6) * (is_square | ~is_square.any())
    second = reaches.argmax()
    return [first, points.item(second)] if reaches[second] else [first]


def _candidate_slots(kinematics: Kinematics, anchors: list[int]) -> list[int]:
    """The slots that could be held, best first. The Jacobian tells which are needed."""
    first, last = anchors[0], anchors[-1]
    arm = kinematics.layout.places[last] - kinematics.layout.places[first]
    # A slider across the bar has more leverage than one along it.
    is_level = abs(arm.real) > (1 - STILL) * abs(arm.imag)
    return list(dict.fromkeys((first, first + 1, last + int(is_level), last + int(not is_level))))


def _pin_constraints(
    layout: Layout, anchors: list[int], slots: list[int]
) -> tuple[NewConstraint, ...]:
    """The constraints that hold some coordinates of the anchors where they are."""
    position, tolerance = layout.position, layout.system.tolerance
    first, origin = anchors[0], layout.ref(anchors[0])
    pins: list[NewConstraint] = []
    if slots[:2] == [first, first + 1] and abs(layout.places[first]) <= tolerance:
        pins, slots = [("Coincident", *origin, *ORIGIN)], slots[2:]
    for slot in slots:
        axis, ref = layout.roles[slot], layout.ref(slot)
        if ref == origin or abs(position[slot] - position[first + axis]) > tolerance:
            pins.append(at_coordinate(ref, axis, float(position[slot]), tolerance))
        else:
            is_edge = ref.geo == origin.geo and layout.is_line(ref.geo)
            ends = (ref.geo,) if is_edge else (*origin, *ref)
            pins.append(("Horizontal" if axis else "Vertical", *ends))
    return tuple(pins)
