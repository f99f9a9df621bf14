"""The quantities that a derivation speaks of, and the names that a designer has for their sums.

They are coordinates, radii, and the lengths and directions of chords. A *chord* is the segment
between two points, drawn or not, and a *functional* is a linear combination of quantities. Most
constraints are exactly linear in these, so a sum of them holds at any position and not just to
first order. A quantity that is constant has no variable.
"""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

from ...numerics.arrays import Row
from ...numerics.measures import Form
from ...numerics.tolerances import NEW_ROW, TOLERANCE
from ...sketch import forms
from ...sketch.equations import Equation
from ...sketch.geometry import Line
from ...sketch.graphs.merged_points import Joints
from ...sketch.model import Ref
from ...sketch.variables import SIZE

#: Two merged points, the lower first.
Chord = tuple[int, int]
#: For each sort of equation on a chord's length: the places of its two ends among the slots, the
#: sign of the length, and the place and sign of each radius.
_LENGTHS: dict[Form, tuple[int, int, int, tuple[tuple[int, int], ...]]] = {
    forms.DISTANCE: (0, 2, 1, ()),
    forms.OFF_CIRCLE: (0, 2, 1, ((4, -1),)),
    forms.OUTER_GAP: (0, 3, 1, ((2, -1), (5, -1))),
    forms.INNER_GAP: (0, 3, -1, ((2, 1), (5, -1))),
}
#: An axis is rounded to so many decimals, and is plumb if it has no X to fewer of them.
_AXIS_DECIMALS, _PLUMB_DECIMALS = 9, 6
#: What a sum costs a reader besides 1 for each term: for each further kind of measure, for whole
#: multiples such as "twice", and for fractional ones.
_MIXED_EFFORT, _MULTIPLE_EFFORT, _FRACTION_EFFORT = 0.5, 0.5, 3
#: Two spans have four points, and nothing with more has a name. Loose coordinates may be three.
_MOST_POINTS, _MOST_COORDINATES = 4, 3
#: A multiple above this is nearer to "twice" than to "once".
_NEARER_TWICE = 1.5


def combined(*terms: tuple[float, Row]) -> Row:
    """The sum of some multiples of functionals, without the entries that cancel."""
    total: Row = {}
    for factor, row in terms:
        for variable, value in row.items():
            total[variable] = total.get(variable, 0.0) + factor * value
    return {variable: value for variable, value in total.items() if abs(value) > TOLERANCE}


class Quantities:
    """Numbers the quantities as variables, and writes equations as functionals in them.

    Coordinates and radii go by their slots, and each chord adds a length and a direction. A
    direction is an angle times the sketch's size, so that all variables are lengths.
    """

    def __init__(self, joints: Joints) -> None:
        self.joints = joints
        self.layout = joints.layout
        #: Each chord's ends as a constraint first named them.
        self.ends: dict[Chord, tuple[int, int]] = {}
        #: The chord of each variable that is a length or a direction.
        self.chord_of: dict[int, Chord] = {}
        self._lengths: dict[Chord, int] = {}
        self._components: dict[tuple[Chord, complex], Row] = {}

    def chord(self, a: int, b: int) -> Chord | None:
        """The chord between two points, or None if they coincide. A new one gets its variables."""
        first, second = sorted(map(self.joints.find, (a, b)))
        chord = first, second
        if chord not in self.ends:
            if not self.layout.are_apart(a, b):
                return None
            self.ends[chord] = a, b
            if self.layout.free[first] or self.layout.free[second]:
                variable = self._lengths[chord] = self.layout.origin + 2 + len(self.chord_of)
                self.chord_of[variable] = self.chord_of[variable + 1] = chord
        return chord

    @property
    def movable_chords(self) -> list[Chord]:
        """The chords met so far that have a free end, and so have variables."""
        return list(self._lengths)

    def vector(self, chord: Chord) -> complex:
        """From a chord's first point to its second, where the sketch stands."""
        return self.layout.at(chord[1]) - self.layout.at(chord[0])

    def edge_of(self, chord: Chord) -> Ref | None:
        """The line that is drawn along a chord, where a constraint has named it so."""
        variables = self.layout.variables
        a, b = (variables.refs[end] for end in self.ends[chord])
        is_line = a and b and a.geo == b.geo and isinstance(variables.sketch.element(a.geo), Line)
        return Ref(a.geo) if a and is_line else None

    def length(self, chord: Chord) -> Row:
        """The functional for a chord's length. It is empty if both ends are fixed."""
        return {self._lengths[chord]: 1.0} if chord in self._lengths else {}

    def direction(self, chord: Chord) -> Row:
        """The functional for a chord's direction. It is empty if both ends are fixed."""
        return {self._lengths[chord] + 1: 1.0} if chord in self._lengths else {}

    def angle(self, chord: Chord, other: Chord) -> Row:
        """The functional for the angle between two chords."""
        return combined((1, self.direction(chord)), (-1, self.direction(other)))

    def is_direction(self, variable: int) -> bool:
        return variable in self.chord_of and variable != self._lengths[self.chord_of[variable]]

    def component(self, chord: Chord, axis: complex) -> Row:
        """The functional for how far a chord runs along an axis."""
        if (chord, axis) not in self._components:
            a, b = chord
            terms = [(b, axis.real), (b + 1, axis.imag), (a, -axis.real), (a + 1, -axis.imag)]
            self._components[chord, axis] = self.functional_of(terms)
        return self._components[chord, axis]

    def across(self, chord: Chord) -> Row:
        """The functional for a chord's sideways component, which is zero while it does not turn."""
        vector = self.vector(chord)
        return self.component(chord, 1j * vector / abs(vector))

    def polar_functionals(self, chord: Chord) -> tuple[Row, Row]:
        """Two functionals that tie a chord's length and direction to its ends, to first order."""
        vector = self.vector(chord)
        along = self.component(chord, vector / abs(vector))
        lever = abs(vector) / self.layout.size
        return (
            combined((1, self.length(chord)), (-1, along)),
            combined((1, self.direction(chord)), (-1 / lever, self.across(chord))),
        )

    def span_functionals(self, chord: Chord) -> tuple[Row, ...]:
        """Two functionals that tie a chord's spans in X and Y to its length, if it cannot turn."""
        vector = self.vector(chord)
        return tuple(
            combined((1, self.component(chord, axis)), (-share / abs(vector), self.length(chord)))
            for axis, share in ((1, vector.real), (1j, vector.imag))
        )

    def functional_of(self, terms: Iterable[tuple[int, float]]) -> Row:
        """The functional for (slot, factor) terms, with joined points merged and no constants."""
        roles, find = self.layout.roles, self.joints.find
        row: Row = {}
        for slot, value in terms:
            leader = slot if roles[slot] >= SIZE else find(slot - roles[slot]) + roles[slot]
            if self.layout.free[leader]:
                row[leader] = row.get(leader, 0.0) + value
        return combined((1, row))

    def exact_functional(self, equation: Equation) -> Row | None:
        """The functional that an equation keeps constant at any position, if it has one."""
        form, slots = equation.form, equation.slots
        if form.coefficients:
            return self.functional_of(zip(slots, form.coefficients, strict=True))
        if form in (forms.ANGLE, forms.SHIFT_ALONG, forms.EQUAL_LENGTH):
            one, other = self.chord(slots[0], slots[2]), self.chord(slots[4], slots[6])
            measure = self.length if form is forms.EQUAL_LENGTH else self.direction
            return combined((1, measure(one)), (-1, measure(other))) if one and other else None
        if form not in _LENGTHS:
            return None
        a, b, sign, radii = _LENGTHS[form]
        chord = self.chord(slots[a], slots[b])
        sizes = self.functional_of((slots[place], factor) for place, factor in radii)
        return chord and combined((sign, self.length(chord)), (1, sizes))

    def line_of(self, equation: Equation) -> Chord | None:
        """The line from which an equation measures a distance, or None.

        Such an equation is linear while that line does not turn.
        """
        is_offset = equation.form in (forms.OFFSET, forms.LINE_GAP, forms.MIDPOINT_OFFSET)
        return self.chord(equation.slots[-4], equation.slots[-2]) if is_offset else None

    def collinear_functionals(self, equation: Equation) -> list[Row]:
        """Functionals saying that the chords from a point on a line to its ends run along it."""
        line = self.line_of(equation)
        if equation.form is not forms.OFFSET or equation.value or line is None:
            return []
        arms = (self.chord(equation.slots[0], end) for end in equation.slots[2::2])
        return [self.angle(arm, line) for arm in arms if arm]


def unit_axis(vector: complex) -> complex:
    """The unit vector along a line that points right, or else up, rounded so as to be a key."""
    unit = vector / abs(vector)
    unit = -unit if (round(unit.real, _PLUMB_DECIMALS), unit.imag) < (0, 0) else unit
    return complex(round(unit.real, _AXIS_DECIMALS), round(unit.imag, _AXIS_DECIMALS))


class Measure(NamedTuple):
    """A multiple of one thing that can be measured in a sketch."""

    kind: Literal["coordinate", "span", "midway", "length", "radius", "direction"]
    factor: float
    #: Merged points, or the slot of a radius.
    slots: tuple[int, ...]
    #: The way in which points are measured.
    axis: complex = 1


def measures_in(quantities: Quantities, functional: Row) -> list[Measure]:
    """Split a functional into measures that a designer can name. Empty if that is impossible."""
    roles = quantities.layout.roles
    found = []
    gradients: dict[int, complex] = {}
    for variable, factor in functional.items():
        if variable in quantities.chord_of:
            chord = quantities.chord_of[variable]
            found.append(
                Measure(
                    "direction" if quantities.is_direction(variable) else "length", factor, chord
                )
            )
        elif roles[variable] >= SIZE:
            found.append(Measure("radius", factor, (variable,)))
        else:
            point = variable - roles[variable]
            gradients[point] = gradients.get(point, 0) + factor * 1j ** roles[variable]
    if gradients:
        of_points = _along_one_axis(quantities, gradients) or _along_x_and_y(quantities, gradients)
        if not of_points:
            return []
        found = of_points + found
    kinds = {each.kind for each in found}
    if len(found) < 2:
        return found
    if "direction" in kinds:
        is_angle = len(found) == 2 and abs(abs(found[0].factor / found[1].factor) - 1) < NEW_ROW
        return found if is_angle and len(kinds) == 1 else []
    return found if "midway" not in kinds else []


def effort_to_read(measures: list[Measure]) -> float:
    """A score of how hard a sum of measures is to read, infinite if it has no name.

    Each measure counts one. Mixed kinds and whole multiples add a little, and fractions much.
    """
    if not measures:
        return math.inf
    least = min(abs(each.factor) for each in measures)
    multiples = [abs(each.factor) / least for each in measures]
    is_odd = any(abs(each - round(each)) > NEW_ROW for each in multiples)
    kinds = {"size" if each.kind in ("length", "radius") else each.kind for each in measures}
    effort = len(measures) + _MIXED_EFFORT * (len(kinds) - 1) + _FRACTION_EFFORT * is_odd
    return effort + _MULTIPLE_EFFORT * (max(multiples) > _NEARER_TWICE)


def _along_x_and_y(quantities: Quantities, gradients: dict[int, complex]) -> list[Measure]:
    """The measures of weighted points, in X and in Y apart. Empty if they have no name."""
    found = []
    for axis in (1, 1j):
        parts = {point: axis * (gradient / axis).real for point, gradient in gradients.items()}
        if own := {point: part for point, part in parts.items() if abs(part) > NEW_ROW}:
            named = _along_one_axis(quantities, own)
            if not named and len(own) > _MOST_COORDINATES:
                return []
            found += named or [
                Measure("coordinate", (v / axis).real, (p,), axis) for p, v in own.items()
            ]
    return found


def _along_one_axis(quantities: Quantities, gradients: dict[int, complex]) -> list[Measure]:
    """The coordinates, spans or midpoint that weighted points make along one direction.

    Each point's gradient says in which direction and how much it counts. The result is empty if the
    directions differ, or the sum has no name.
    """
    first = next(iter(gradients.values()))
    axis = unit_axis(first)
    if len(gradients) > _MOST_POINTS or any(
        abs((gradient / axis).imag) > NEW_ROW for gradient in gradients.values()
    ):
        return []
    factors = {point: (gradient / axis).real for point, gradient in gradients.items()}
    points = sorted(factors, key=factors.__getitem__)
    low, high = factors[points[0]], factors[points[-1]]
    if len(points) == 1 or (len(points) == 2 and abs(low + high) > NEW_ROW):
        return [Measure("coordinate", factors[point], (point,), axis) for point in points]
    if abs(sum(factors.values())) > NEW_ROW:
        return []
    if len(points) == 2:
        return [Measure("span", high, tuple(points), axis)]
    if len(points) == 3:
        ends, middle = (points[1:], points[0]) if -low > high else (points[:2], points[2])
        is_midway = abs(factors[ends[0]] - factors[ends[1]]) < NEW_ROW
        return [Measure("midway", factors[middle], (middle, *ends), axis)] if is_midway else []
    if abs(factors[points[1]] - low) > NEW_ROW or abs(factors[points[2]] - high) > NEW_ROW:
        return []
    # Of the two ways to pair them, prefer the one that follows known chords.
    a, b, c, d = points
    pairings = ((a, c), (b, d)), ((a, d), (b, c))
    pairs = max(pairings, key=lambda both: sum((min(p), max(p)) in quantities.ends for p in both))
    return [Measure("span", high, pair, axis) for pair in pairs]
