"""The rigid bodies at the real geometry: elements that share a twist in a random motion."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from ...sketch.evaluation import Row
from ...sketch.forms import Array
from ...sketch.model import Alignment
from ..echelon import Echelon
from ..grouping import close_groups
from ..linearisation import Motions
from .kinematics import STILL, Kinematics
from .layout import PARAMETER, SIZE, X, Y

#: Beyond this many pairs, a point or circle is paired only with the points in its constraints.
_MOST_PAIRS = 10_000
#: Folds a velocity into one number. Any direction that no designer would choose will do.
_SLANT = 0.5403 + 0.8415j
_SPLINE_MARKS = Alignment.BSplineControlPoint, Alignment.BSplineKnotPoint


class Bodies:
    def __init__(self, kinematics: Kinematics) -> None:
        self.kinematics, self.layout = kinematics, kinematics.layout
        self.moving = kinematics.moving_elements()

    def rigid(self) -> list[list[int]]:
        """The largest sets that move as one. A lone element counts if nothing else moves."""
        layout, moves = self.layout, self.kinematics.moves.tolist()
        steady = [g for g in self.moving if not any(moves[slot] for slot in layout.sizes[g])]
        # A point or a full circle does not show how it turns, so it needs a second point for that.
        dots = [geo for geo in steady if len(layout.points[geo]) == 1]
        pairs = self._of_edges([geo for geo in steady if len(layout.points[geo]) > 1])
        if len(self.moving) == 1:
            return [steady] if dots or pairs else []
        pairs += self._of_dots(dots)
        if len(pairs) < 2:
            return []
        geos, starts, ends = np.array(pairs).T
        spins, keeps = self._spins(starts, ends)
        geos, starts, spins = geos[keeps], starts[keeps], spins[:, keeps]
        arms = layout.places[starts] - layout.places[0]
        shifts = self.kinematics.of_points(starts) - spins * arms
        keys = (shifts * _SLANT).real + 0.37 * layout.size * spins.imag
        count = 2 + self.kinematics.is_second_order
        groups = close_groups(keys[:count], self.kinematics.noise[:count])
        found = {tuple(sorted(set(geos[group].tolist()))) for group in groups}
        # The marks of a spline's control points and knots alone are no part of a design.
        marks = {c.first.geo for c in layout.sketch.constraints if c.alignment in _SPLINE_MARKS}
        return _largest([b for b in found if len(b) > 1 and not marks.issuperset(b)], set(dots))

    def _of_edges(self, geos: list[int]) -> list[tuple[int, int, int]]:
        """Each edge whose points move alike, with two of them."""
        layout = self.layout
        pairs: list[tuple[int, int, int]] = []
        others: list[tuple[int, int]] = []
        for geo in geos:
            first, second, *rest = layout.points[geo]
            if rest:
                second = max(
                    second, *rest, key=lambda p: abs(layout.places[p] - layout.places[first])
                )
                others += [(len(pairs), point) for point in layout.points[geo]]
            pairs.append((geo, first, second))
        if not pairs:
            return []
        _, starts, ends = np.array(pairs).T
        spins, keeps = self._spins(starts, ends)
        if others:
            edge, points = np.array(others).T
            arms = layout.places[points] - layout.places[starts[edge]]
            rates = self.kinematics.of_points(points) - self.kinematics.of_points(starts[edge])
            slips = np.abs(rates - spins[:, edge] * arms) > self.kinematics.noise[:, None]
            keeps[edge[slips[: 2 + self.kinematics.is_second_order].any(axis=0)]] = False
        return [pair for pair, is_kept in zip(pairs, keeps.tolist(), strict=True) if is_kept]

    def _of_dots(self, dots: list[int]) -> list[tuple[int, int, int]]:
        """Each dot with its own point and every other that it may be rigid with."""
        if not dots:
            return []
        layout = self.layout
        joints, roles = layout.joints, layout.roles
        centres = {geo: joints[layout.points[geo][0]] for geo in dots}
        if len(dots) * len(layout.at_joint) <= _MOST_PAIRS:
            return [
                (geo, centre, other) for geo, centre in centres.items() for other in layout.at_joint
            ]
        partners = {centre: {centre} for centre in centres.values()}
        for equation in layout.equations:
            points = {joints[s - roles[s]] for s in equation.slots if roles[s] in (X, Y)}
            for centre in points & partners.keys():
                partners[centre] |= points
        return [
            (geo, centre, other) for geo, centre in centres.items() for other in partners[centre]
        ]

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

    @cached_property
    def _rows_at(self) -> dict[int, list[int]]:
        """The rows in which each element's slots stand."""
        rows, owners = defaultdict(list), self.layout.owners
        for row, equation in enumerate(self.layout.equations):
            for geo in {owners[slot] for slot in equation.slots}:
                rows[geo].append(row)
        return rows

    def neighbours(self, body: list[int]) -> set[int]:
        """The other elements that share an equation with a body."""
        equations, owners = self.layout.equations, self.layout.owners
        rows = {row for geo in body for row in self._rows_at[geo]}
        return {owners[slot] for row in rows for slot in equations[row].slots} - {-1, *body}

    def is_contextual(self, body: list[int]) -> bool:
        """Whether a body would flex with only the constraints among its own elements."""
        layout = self.layout
        joints = layout.joints
        points = sorted({joints[point] for geo in body for point in layout.points[geo]})
        sizes = [slot for geo in body for slot in layout.sizes[geo]]
        rows = self._rows_among({*points, *(point + 1 for point in points), *sizes}, body)
        # What a singular position holds, first derivatives cannot judge.
        if any(
            s.hidden_rows and not rows.keys().isdisjoint(s.shares) for s in layout.analysis.stresses
        ):
            return False
        slots = {*sizes, *points, *(point + 1 for point in points)}.union(*rows.values())
        motions = Motions(Echelon(list(rows.values())), sorted(slots), 2)
        velocities = motions.of(points) + 1j * motions.of(point + 1 for point in points)
        arms = layout.places[points] - layout.places[points[0]]
        velocities -= velocities[0]
        spins = (arms.conj() @ velocities).imag / (np.abs(arms) @ np.abs(arms) or 1.0)
        slips = np.append(velocities - 1j * np.outer(arms, spins), motions.of(sizes))
        return bool(np.abs(slips).max(initial=0.0) > 100 * STILL)

    def _rows_among(self, slots: set[int], body: list[int]) -> dict[int, Row]:
        """The rows, by joint, that read nothing but these slots and sizes that are fixed."""
        layout, moves = self.layout, self.kinematics.moves
        joints, roles, here = layout.joints, layout.roles, layout.analysis.here
        met = (layout.at_joint[joints[point]] for geo in body for point in layout.points[geo])
        geos = {layout.owners[point] for points in met for point in points}
        rows: dict[int, Row] = {}
        for row in sorted({row for geo in geos for row in self._rows_at[geo]}):
            outside = [s for s in layout.equations[row].slots if joints[s] not in slots]
            if all(roles[s] == PARAMETER or (roles[s] == SIZE and not moves[s]) for s in outside):
                sums: defaultdict[int, float] = defaultdict(float)
                for slot, value in here.rows[row].items():
                    if joints[slot] in slots or roles[slot] == PARAMETER:
                        sums[joints[slot]] += value
                rows[row] = {slot: value for slot, value in sums.items() if value}
        return rows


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
