"""The rigid bodies at the real geometry: elements that share a twist in a random motion."""

from collections import defaultdict

import numpy as np

from ...numerics.arrays import Array
from ...numerics.grouping import close_groups, distinct
from ...numerics.sparse import merged_places
from ...numerics.tolerances import STILL
from ...sketch.model import Alignment
from ...sketch.variables import SIZE, X, Y
from .kinematics import Kinematics

#: Beyond this many pairs, a point or circle is paired only with the points in its constraints.
_MOST_PAIRS = 10_000
#: Folds a velocity into one number. Any direction that no designer would choose will do.
_SLANT = 0.5403 + 0.8415j
_SPLINE_MARKS = Alignment.BSplineControlPoint, Alignment.BSplineKnotPoint


class RigidBodies:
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
        dots = np.flatnonzero(is_steady & (layout.element_points.counts == 1))
        pairs = self._of_edges(np.flatnonzero(is_steady & (layout.element_points.counts > 1)))
        if len(self.moving) == 1:
            return [self.moving] if len(dots) or pairs.size else []
        geos, starts, ends = np.hstack([pairs, self._of_dots(dots)]) if len(dots) else pairs
        if len(geos) < 2:
            return []
        spins, keeps = self._spins(starts, ends)
        geos, starts, spins = geos[keeps], starts[keeps], spins[:, keeps]
        arms = layout.places[starts] - layout.places[0]
        shifts = self.kinematics.of_points(starts) - spins * arms
        keys = (shifts * _SLANT).real + 0.37 * layout.size * spins.imag
        count = 2 + self.kinematics.is_second_order
        groups = close_groups(keys[:count], self.kinematics.noise[:count])
        found = {tuple(sorted(set(geos[group].tolist()))) for group in groups}
        # The marks of a spline's control points and knots alone are no part of a design.
        ties = layout.sketch.constraints if layout.variables.bases else ()
        marks = {tie.first.geo for tie in ties if tie.alignment in _SPLINE_MARKS}
        bodies = [body for body in found if len(body) > 1 and not marks.issuperset(body)]
        return _largest(bodies, set(dots.tolist()))

    def _of_edges(self, geos: Array) -> Array:
        """A column for each edge whose points move alike: its id, its first point and a far one."""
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

    def _of_dots(self, dots: Array) -> Array:
        """The same for each dot, with its own point and every other that it may be rigid with."""
        layout = self.layout
        joints, roles = layout.joint_array, layout.role_array
        centres = joints[layout.element_points.of(dots)]
        everyone = distinct(joints[(roles == X) & layout.system.free], len(roles))
        if len(dots) * len(everyone) <= _MOST_PAIRS:
            dot, partners = np.indices((len(dots), len(everyone))).reshape(2, -1)
            return np.array([dots[dot], centres[dot], everyone[partners]])
        dot, slots = np.tile(np.arange(len(dots)), 2), np.append(centres, centres + 1)
        for groups in (layout.merged_into, layout.rows_with, layout.slots_in):
            dot, slots = dot.repeat(groups.counts[slots]), groups.of(slots)
        dot, slots = dot[roles[slots] <= Y], slots[roles[slots] <= Y]
        dot, partners = np.append(dot, range(len(dots))), np.append(slots - roles[slots], centres)
        dot, partners, _ = merged_places(dot, joints[partners], len(roles))
        return np.array([dots[dot], centres[dot], partners])

    def _spins(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        """For pairs of points: the chord's rates over the chord, and whether it keeps its length.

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


def _largest(bodies: list[tuple[int, ...]], dots: set[int]) -> list[list[int]]:
    """Dots in one place fit many twists, so they turn up again inside larger bodies."""
    kept: list[list[int]] = []
    holding: defaultdict[int, list[set[int]]] = defaultdict(list)
    for body in sorted(bodies, key=lambda body: (-len(body), body)):
        members = set(body)
        if not (members <= dots and any(members <= other for other in holding[body[0]])):
            kept.append(list(body))
            for geo in members & dots:
                holding[geo].append(members)
    return kept
