"""Read conditions off a block's determinant.

The determinant is linear in the direction of a force, so its derivatives give the direction at
which it vanishes. If that is the direction of another force or of an axis, we have a name for it.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from ...numerics.tolerances import COLLAPSED, STILL
from ...sketch.variables import X, Y
from .chords import Force, Sense
from .conditions import Condition, aligned, bar, on_axis, through_pivot
from .framework import Equation, Framework

#: In radians: the trial edit that tells a lasting alignment from a chance one turns by this much.
_TRIAL_TURN = 1e-2
#: The rows named for each force. A line that many others are parallel to is not held by them all.
_MOST_ROWS = 3


class FrameworkBlock:
    """A square block of the framework: equations that determine as many variables."""

    def __init__(
        self, framework: Framework, equations: Sequence[Equation], variables: Sequence[int]
    ) -> None:
        self.framework, self.pose = framework, framework.pose
        self.equations = list(equations)
        self.variables = dict.fromkeys(variables)
        self._direction: Callable[[Force], complex] = self.pose.direction

    def settles(self, point: int) -> bool:
        """Whether a coordinate of a point is among the block's variables."""
        find = self.framework.find
        return find(point) in self.variables or find(point + 1) in self.variables

    def equations_of(self, force: Force) -> list[Equation]:
        """The block's equations in which a force acts."""
        return self._by_force.get(force, [])

    def rows_of(self, forces: Iterable[Force]) -> tuple[int, ...]:
        """The sketch's rows through which some forces act here."""
        rows: list[int] = []
        for force in forces:
            rows += self.framework.rows_of.get(force, [])[:_MOST_ROWS]
            rows += [
                equation.row for equation in self.equations_of(force) if equation.row is not None
            ]
        return tuple(rows)

    @cached_property
    def _by_force(self) -> dict[Force, list[Equation]]:
        equations = defaultdict(list)
        for equation in self.equations:
            if equation.force is not None:
                equations[equation.force].append(equation)
        return dict(equations)

    def with_bisectors(self) -> "FrameworkBlock":
        """This block, with any point that is equally far from known ones on their bisectors."""
        framework, spokes = self.framework, defaultdict(list)
        for equation in self.equations:
            if equation.force is None or equation.force.sense is Sense.ACROSS:
                continue
            if (length := framework.length(equation.force.chord)) in self.variables:
                spokes[length].append(equation)
        kept, variables = self.equations, list(self.variables)
        for length, equations in spokes.items():
            ends = [[point for point, _ in equation.loads] for equation in equations]
            hubs = {point for pair in ends for point in pair if self.settles(point)}
            if len(hubs) != 1 or len(equations) < 2:
                continue
            (hub,) = hubs
            first, *rim = (sum(pair) - hub for pair in ends)
            is_alone = sum(length in equation.entries for equation in self.equations) == len(
                equations
            )
            is_star = all(hub in pair for pair in ends)
            if is_alone and is_star and all(self.pose.layout.are_apart(first, p) for p in rim):
                variables.remove(length)
                kept = [equation for equation in kept if length not in equation.entries]
                for point, equation in zip(rim, equations[1:], strict=True):
                    force, loads = bar(first, point), ((hub, 1.0),)
                    entries = framework.force_entries(self.pose.direction(force), loads)
                    row = framework.rows_of[equation.force or force][0]
                    kept.append(Equation(entries, force, loads, row))
        return self if kept is self.equations else FrameworkBlock(framework, kept, variables)

    @cached_property
    def sensitivities(self) -> dict[Force, complex]:
        """For each force, how the determinant's logarithm changes as it grows and as it turns.

        Empty if the determinant is zero.
        """
        variables, sensitivities = list(self.variables), defaultdict[Force, complex](complex)
        inverse = _inverse(
            [[equation.entries.get(v, 0.0) for v in variables] for equation in self.equations]
        )
        if inverse is None:
            return {}
        place, find = {v: index for index, v in enumerate(variables)}, self.framework.find
        for index, (_, force, loads, _) in enumerate(self.equations):
            shifts = [
                share * unit * inverse[place[variable]][index]
                for point, share in loads
                for variable, unit in ((find(point), 1), (find(point + 1), 1j))
                if variable in place
            ]
            if force is not None and shifts:
                sensitivities[force] += sum(shifts) / self._direction(force)
        return dict(sensitivities)

    def turn_to_singular(self, force: Force) -> float:
        """The least turn of a force, in radians, at which the determinant vanishes; or infinity."""
        # Turned by t, the determinant is multiplied by 1 - Re r + Re(r exp(-it)).
        sensitivity = self.sensitivities[force]
        if not abs(sensitivity.real - 1) <= abs(sensitivity) > COLLAPSED:
            return math.inf
        spread = math.acos((sensitivity.real - 1) / abs(sensitivity))
        turns = (cmath.phase(sensitivity) + side * spread for side in (1, -1))
        return min((math.remainder(turn, math.tau) for turn in turns), key=abs)

    def intersecting_pair(self) -> tuple[Force, Force] | None:
        """The two forces, if the block only places a point where two curves cross."""
        axis = self.pose.layout.roles
        if len(self.equations) != 2 or max(self.variables) >= len(axis):
            return None
        x, y = sorted(self.variables, key=axis.__getitem__)
        forces = [
            force
            for entries, force, _, _ in self.equations
            if force is not None
            and abs((complex(entries.get(x, 0), entries.get(y, 0)) / self._direction(force)).imag)
            < COLLAPSED
        ]
        is_plain = (axis[x], axis[y]) == (X, Y) and len(set(forces)) == 2
        return (forces[0], forces[1]) if is_plain else None

    def alignments(self) -> Iterator[Condition]:
        """The conditions that two forces, or a force and an axis, are parallel."""
        matches = self._matches()
        if matches and len(self.equations) > 2:
            # Round dimensions make directions agree by chance. A factor survives an edit.
            lasting = self._edited()._matches()
            matches = [match for match in matches if match in lasting]
        paired = set()
        for force, other in matches:
            # A bar of unknown length may have to turn by more than a right angle: too far to tell.
            if force not in paired and abs(self.turn_to_singular(force)) <= math.pi / 2 + STILL:
                paired.add(force)
                if not isinstance(other, Force):
                    yield on_axis(self.pose, force, other)
                else:
                    yield aligned(self.pose, force, other)

    def _matches(self) -> list[tuple[Force, Force | complex]]:
        """Pair each force with the forces and axes along which it makes the block singular.

        The likeliest pairs come first.
        """
        singular = {}
        for force in self.sensitivities:
            # A line that turns with several points on it changes their levers as well.
            is_exact = (
                len(self.equations_of(force)) == 1
                or self.framework.angle(force.chord) not in self.variables
            )
            if is_exact and math.isfinite(turn := self.turn_to_singular(force)):
                singular[force] = self._direction(force) * cmath.rect(1.0, turn)

        def is_singular(force: Force, direction: complex) -> bool:
            return abs((direction / singular[force]).imag) < STILL

        pairs = [
            (one, other)
            for one in singular
            for other in singular
            if one != other
            and is_singular(one, self._direction(other))
            and is_singular(other, self._direction(one))
        ]
        pairs.sort(key=lambda pair: set(pair[0].chord).isdisjoint(pair[1].chord))
        return [
            *pairs,
            *((f, axis) for f in singular for axis in (1 + 0j, 1j) if is_singular(f, axis)),
        ]

    def _edited(self) -> "FrameworkBlock":
        """This block with its forces turned a little, as an edit would."""
        rates = {force: self.pose.edit.rate(force.chord)[0].imag for force in self._by_force}
        step = _TRIAL_TURN / (max(map(abs, rates.values())) or 1.0)
        turned = {f: self._direction(f) * cmath.rect(1.0, step * rate) for f, rate in rates.items()}
        equations = []
        for equation in self.equations:
            entries = dict(equation.entries)
            if equation.force is not None:
                change = turned[equation.force] - self._direction(equation.force)
                for variable, value in self.framework.force_entries(change, equation.loads).items():
                    entries[variable] = entries.get(variable, 0.0) + value
            equations.append(equation._replace(entries=entries))
        edited = FrameworkBlock(self.framework, equations, list(self.variables))
        edited._direction = turned.__getitem__
        return edited

    @property
    def places_a_line(self) -> bool:
        """Whether the block only places one line."""
        force, *others = self._by_force
        own = {self.framework.angle(force.chord), self.framework.offset(force.chord)}
        return not others and force.sense is Sense.ACROSS and own.issuperset(self.variables)

    def line_condition(self) -> Condition | None:
        """The condition of a line that is laid through two known points."""
        (force,) = self._by_force
        points = [equation.loads[0][0] for equation in self.equations if len(equation.loads) == 1]
        if (
            len(points) < len(self.equations)
            or self.framework.angle(force.chord) not in self.variables
        ):
            return None
        a, b = (*points, force.chord[0])[:2]
        return self.through_pivot(a, force, b)

    def through_pivot(self, pivot: int, force: Force, point: int) -> Condition | None:
        """The condition that a force which acts at ``point`` passes through a pivot."""
        points_on = self.framework.points_on.get(force.chord, [])
        return through_pivot(self.pose, pivot, force, point, points_on)

    def can_change(self, forces: Iterable[Force]) -> bool:
        """Whether an edit changes the part of the determinant that some forces make up."""
        first, *others = (force.chord for force in self._by_force)
        if not any(self.pose.edit.turns(chord, first) for chord in others):
            return False
        change = noise = 0.0
        for force in forces:
            rate, rate_noise = self.pose.edit.rate(force.chord)
            change += self.sensitivities[force].imag * rate.imag
            noise += (abs(self.sensitivities[force]) + 1) * (rate_noise + STILL * abs(rate))
        return abs(change) > noise

    def other(self, forces: Sequence[Force]) -> Condition:
        """The condition of a factor with no simple reading."""
        margin = min(abs(self.turn_to_singular(force)) for force in forces)
        rows = tuple(
            equation.row
            for equation in self.equations
            if equation.force is None and equation.row is not None
        )
        return Condition("other", tuple(sorted(forces)), margin, rows=rows)


def _inverse(matrix: list[list[float]]) -> list[list[float]] | None:
    """The inverse of a matrix, or None if it is singular. Tiny ones are quicker without NumPy."""
    if len(matrix) == 1:
        return [[1 / matrix[0][0]]] if abs(matrix[0][0]) > COLLAPSED else None
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        det = a * d - b * c
        return [[d / det, -b / det], [-c / det, a / det]] if abs(det) > COLLAPSED else None
    try:
        inverse = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return None
    return inverse.tolist() if np.abs(inverse).max() < 1 / COLLAPSED else None
