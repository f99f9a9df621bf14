"""Read the condition that holds at a singular position off its stress.

A stress is a set of forces in balance. Two forces balance only in line, and three only if they meet
in a point. The condition is such a balance that the constraints do not enforce anyway.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, filterfalse, islice

from ...numerics.tolerances import COLLAPSED
from ...sketch import forms
from ...sketch.variables import SIZE
from .conditions import Condition, acute, aligned, bar, coincident, concurrent, on_axis
from .pose import Pose
from .terms import Force, Sense, terms_of

#: Pairs and triples are sought among this many forces.
_MOST_FORCES = 24


class Loads:
    """The forces of a stress. Those below the share ``slack`` of the largest do not count."""

    def __init__(self, pose: Pose, stress: Mapping[int, float], slack: float) -> None:
        self.pose, self.slack = pose, slack
        top = max(map(abs, stress.values()))
        self.rows = tuple(
            row
            for row, share in sorted(stress.items())
            if abs(share) > slack * top and row < len(pose.layout.equations)
        )
        self._net: defaultdict[tuple[Force, int], float] = defaultdict(float)
        self._ties: defaultdict[int, float] = defaultdict(float)
        self.rows_of: defaultdict[Force, list[int]] = defaultdict(list)
        for row in self.rows:
            self._add(row, stress[row] * float(pose.here.weights[row]))
        least = slack * max(map(abs, [*self._net.values(), *self._ties.values()]), default=0.0)
        #: How hard each force pushes each of its points.
        self.pushes: dict[Force, dict[int, float]] = {}
        self._at: defaultdict[int, list[Force]] = defaultdict(list)
        for (force, point), push in sorted(self._net.items()):
            if abs(push) > max(least, COLLAPSED * top):
                self.pushes.setdefault(force, {})[point] = push
                self._at[point].append(force)
        #: The coordinates that rows in x or y alone push.
        self._tied = {slot for slot, push in self._ties.items() if abs(push) > least}

    def _add(self, row: int, share: float) -> None:
        pose, terms = self.pose, terms_of(self.pose.joints, row)
        if terms is None:
            return
        for slot, value in terms.slots:
            if (axis := pose.layout.roles[slot]) < SIZE:
                self._ties[pose.joints.find(slot - axis) + axis] += share * value
        pairs = [(Force(Sense.ALONG, chord), value) for chord, value in terms.lengths]
        pairs += [(Force(Sense.ACROSS, c), value / abs(pose.span(c))) for c, value in terms.turns]
        for force, value in pairs:
            self._net[force, force.chord[0]] -= share * value
            self._net[force, force.chord[1]] += share * value
            self.rows_of[force].append(row)
        if terms.line is not None:
            force, (a, b) = Force(Sense.ACROSS, terms.line), terms.line
            self.rows_of[force].append(row)
            for point, value in terms.offsets:
                along = ((pose.at(point) - pose.at(a)) / pose.span(terms.line)).real
                for loaded, part in ((point, 1.0), (a, along - 1), (b, -along)):
                    self._net[force, loaded] += share * value * part

    def condition(self) -> Condition:
        """The plainest reading."""
        readings = (
            self._meetings,
            self._pairs_at_a_point,
            self._pairs_apart,
            self._triples,
            self._between_supports,
            self._through_pivots,
            self._along_axes,
            self._touchings,
        )
        for reading in readings:
            for condition in reading():
                return condition._replace(margin=0.0, rows=self.rows)
        return Condition("other", tuple(self.pushes), 0.0, rows=self.rows)

    def _are_aligned(self, one: Force, other: Force) -> bool:
        pose = self.pose
        is_parallel = acute(pose.direction(one), pose.direction(other)) < self.slack
        return is_parallel and pose.edit.turns(one.chord, other.chord)

    def _strength(self, force: Force) -> float:
        return max(map(abs, self.pushes[force].values()))

    def _meetings(self) -> Iterator[Condition]:
        for row in self.rows:
            equation = self.pose.layout.equations[row]
            if equation.form in (forms.ZERO_DISTANCE, forms.CONCENTRIC_TOUCH):
                a, b = map(self.pose.joints.find, self.pose.layout.points_of(row)[:2])
                yield coincident(self.pose, a, b)

    def _pairs_at_a_point(self) -> Iterator[Condition]:
        free = self.pose.layout.free
        pairs = [
            forces
            for point, forces in self._at.items()
            if len(forces) == 2 and free[point] and self._tied.isdisjoint((point, point + 1))
        ]
        # Where circles touch, their radii to that point say so better than the line of centres.
        for one, other in sorted(pairs, key=lambda pair: -sum(map(self._is_radius, pair))):
            if self._are_aligned(one, other):
                yield aligned(self.pose, one, other)

    def _is_radius(self, force: Force) -> bool:
        return force.sense is Sense.ALONG and force.chord in self.pose.radii

    def _pairs_apart(self) -> Iterator[Condition]:
        """Two equal forces, which may be all that acts between two bodies."""
        # A radius that lies along an axis says more than that it is parallel to another.
        on_axes = {f for each in self._along_axes() for f in each.forces if self._is_radius(f)}
        forces = (force for force in self.pushes if force not in on_axes)
        for one, other in combinations(islice(forces, _MOST_FORCES), 2):
            ratio = self._strength(one) / self._strength(other)
            if abs(ratio - 1) < 10 * self.slack and self._are_aligned(one, other):
                yield aligned(self.pose, one, other)

    def _along_axes(self) -> Iterator[Condition]:
        pose = self.pose
        for force, pushes in self.pushes.items():
            direction = pose.direction(force)
            axis = int(abs(direction.imag) > abs(direction.real))
            is_alone = any(self._at[p] == [force] and p + axis in self._tied for p in pushes)
            is_on_axis = acute(direction, 1j**axis) < self.slack
            if is_alone and is_on_axis and pose.edit.turns(force.chord):
                yield on_axis(pose, force, direction)

    def _triples(self) -> Iterator[Condition]:
        """Three bars with no end in common, in balance by themselves."""
        pose = self.pose
        bars = [force for force in self.pushes if force.sense is Sense.ALONG][:_MOST_FORCES]
        for forces in combinations(bars, 3):
            if len({point for force in forces for point in force.chord}) < 6:
                continue
            a, b, c = (pose.direction(force) * self._strength(force) for force in forces)
            miss = min(abs(a + b + c), abs(a + b - c), abs(a - b + c), abs(a - b - c))
            if miss < 10 * self.slack * abs(a):
                condition = concurrent(pose, forces, tuple(force.chord[0] for force in forces))
                if condition.margin < 10 * self.slack * pose.layout.system.size:
                    yield condition

    def _between_supports(self) -> Iterator[Condition]:
        """A stress that rests on only two points runs along their line, and over a hinge on it."""
        pose = self.pose
        least = 10 * self.slack * max(map(self._strength, self.pushes), default=0.0)
        supports = [
            point
            for point, forces in self._at.items()
            if abs(sum(self.pushes[f][point] * pose.direction(f) for f in forces)) > least
        ]
        for hinge in self._at if len(supports) == 2 else ():
            if all(pose.layout.are_apart(hinge, support) for support in supports):
                one, other = (bar(hinge, support) for support in supports)
                if self._are_aligned(one, other):
                    yield aligned(pose, one, other)

    def _touchings(self) -> Iterator[Condition]:
        if len(self.pose.tangents(self.rows)) == 1:
            yield Condition("touching", tuple(self.pushes), 0.0)

    def _through_pivots(self) -> Iterator[Condition]:
        """A bar whose line runs through the point that a body turns about."""
        pose = self.pose
        bars = [force for force in self.pushes if force.sense is Sense.ALONG][:_MOST_FORCES]
        # A hinge carries forces in more than one direction.
        hinges = [
            point
            for point, (first, *others) in islice(self._at.items(), _MOST_FORCES)
            if any(acute(pose.direction(first), pose.direction(f)) > self.slack for f in others)
        ]
        for force in filterfalse(self._is_radius, bars):
            end = max(force.chord, key=lambda point: len(self._at[point]))
            for pivot in hinges if end in hinges else ():
                is_apart = all(pose.layout.are_apart(pivot, point) for point in force.chord)
                if is_apart and self._are_aligned(force, bar(pivot, end)):
                    yield aligned(pose, force, bar(pivot, end))
