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
from .chords import Force, Sense, terms_of
from .conditions import Condition, acute, aligned, bar, coincident, concurrent, on_axis
from .pose import Pose

#: Pairs and triples are sought among this many forces.
_MOST_FORCES = 24
#: A balance sums the errors of several forces, so it may miss by this many times that of one.
_BALANCE_ERROR = 10


class StressForces:
    """The forces of a stress. Those below the share ``slack`` of the largest do not count."""

    def __init__(self, pose: Pose, stress: Mapping[int, float], slack: float) -> None:
        self.pose, self.slack = pose, slack
        self._balance_slack = _BALANCE_ERROR * slack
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
        self._bars = [force for force in self.pushes if force.sense is Sense.ALONG][:_MOST_FORCES]
        #: The coordinates that rows in x or y alone push.
        self._tied = {slot for slot, push in self._ties.items() if abs(push) > least}

    def _add(self, row: int, share: float) -> None:
        """Add the forces of one row, times its share in the stress, to the sums at its points."""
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
        """The plainest condition that explains the balance of the forces."""
        readings = (
            self._coincidences,
            self._pairs_at_a_point,
            self._pairs_apart,
            self._triples,
            self._between_supports,
            self._through_pivots,
            self._along_axes,
            self._tangencies,
        )
        for reading in readings:
            for condition in reading():
                return condition._replace(margin=0.0, rows=self.rows)
        return Condition("other", tuple(self.pushes), 0.0, rows=self.rows)

    def _are_aligned(self, one: Force, other: Force) -> bool:
        """Whether two forces are parallel now, and an edit could change that."""
        pose = self.pose
        is_parallel = acute(pose.direction(one), pose.direction(other)) < self.slack
        return is_parallel and pose.edit.turns(one.chord, other.chord)

    def _strength(self, force: Force) -> float:
        """The largest amount with which a force pushes on any point."""
        return max(map(abs, self.pushes[force].values()))

    def _coincidences(self) -> Iterator[Condition]:
        """The conditions that two points meet, from rows that hold a distance of zero."""
        for row in self.rows:
            equation = self.pose.layout.equations[row]
            if equation.form in (forms.ZERO_DISTANCE, forms.CONCENTRIC_TOUCH):
                a, b = map(self.pose.joints.find, self.pose.layout.points_of(row)[:2])
                yield coincident(self.pose, a, b)

    def _pairs_at_a_point(self) -> Iterator[Condition]:
        """The conditions that the only two forces on a free point are in line."""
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
        """Whether a force acts along the radius of a circle or arc."""
        return force.sense is Sense.ALONG and force.chord in self.pose.radii

    def _pairs_apart(self) -> Iterator[Condition]:
        """The conditions that two equal forces are parallel, as if alone between two bodies."""
        # A radius that lies along an axis says more than that it is parallel to another.
        on_axes = {f for each in self._along_axes() for f in each.forces if self._is_radius(f)}
        forces = (force for force in self.pushes if force not in on_axes)
        for one, other in combinations(islice(forces, _MOST_FORCES), 2):
            ratio = self._strength(one) / self._strength(other)
            if abs(ratio - 1) < self._balance_slack and self._are_aligned(one, other):
                yield aligned(self.pose, one, other)

    def _along_axes(self) -> Iterator[Condition]:
        """The conditions that a force lies along an axis, as only a row in x or y opposes it."""
        pose = self.pose
        for force, pushes in self.pushes.items():
            direction = pose.direction(force)
            axis = int(abs(direction.imag) > abs(direction.real))
            is_alone = any(self._at[p] == [force] and p + axis in self._tied for p in pushes)
            is_on_axis = acute(direction, 1j**axis) < self.slack
            if is_alone and is_on_axis and pose.edit.turns(force.chord):
                yield on_axis(pose, force, direction)

    def _triples(self) -> Iterator[Condition]:
        """The conditions that three bars, which share no end and balance, aim at one point."""
        pose = self.pose
        for forces in combinations(self._bars, 3):
            if len({point for force in forces for point in force.chord}) < 6:
                continue
            a, b, c = (pose.direction(force) * self._strength(force) for force in forces)
            miss = min(abs(a + b + c), abs(a + b - c), abs(a - b + c), abs(a - b - c))
            if miss < self._balance_slack * abs(a):
                condition = concurrent(pose, forces, tuple(force.chord[0] for force in forces))
                if condition.margin < self._balance_slack * pose.layout.system.size:
                    yield condition

    def _between_supports(self) -> Iterator[Condition]:
        """The conditions that a hinge is in line with the only two points that bear the stress."""
        pose = self.pose
        least = self._balance_slack * max(map(self._strength, self.pushes), default=0.0)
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

    def _tangencies(self) -> Iterator[Condition]:
        """The condition that two curves just touch, if the stress has exactly one Tangent."""
        if len(self.pose.tangents(self.rows)) == 1:
            yield Condition("touching", tuple(self.pushes), 0.0)

    def _through_pivots(self) -> Iterator[Condition]:
        """The conditions that a bar's line runs through the point that a body turns about."""
        pose = self.pose
        # A hinge carries forces in more than one direction.
        hinges = [
            point
            for point, (first, *others) in islice(self._at.items(), _MOST_FORCES)
            if any(acute(pose.direction(first), pose.direction(f)) > self.slack for f in others)
        ]
        for force in filterfalse(self._is_radius, self._bars):
            end = max(force.chord, key=lambda point: len(self._at[point]))
            for pivot in hinges if end in hinges else ():
                is_apart = all(pose.layout.are_apart(pivot, point) for point in force.chord)
                if is_apart and self._are_aligned(force, bar(pivot, end)):
                    yield aligned(pose, force, bar(pivot, end))
