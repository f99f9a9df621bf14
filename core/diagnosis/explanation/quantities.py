"""The quantities that a derivation speaks of: coordinates, radii, lengths and directions.

Most constraints are exactly linear in these, so a sum of their rows holds at any position and not
just to first order. A quantity that is constant has no variable.
"""

import cmath
from collections.abc import Iterable

from ...numerics.arrays import Row
from ...numerics.measures import Form
from ...numerics.tolerances import TOLERANCE
from ...sketch import forms
from ...sketch.equations import Equation
from ...sketch.geometry import Line
from ...sketch.graphs.merged_points import Joints
from ...sketch.model import Ref
from ...sketch.variables import SIZE

#: Two merged points, the lower first.
Chord = tuple[int, int]


def combined(*terms: tuple[float, Row]) -> Row:
    """A sum of multiples of rows, without what cancels."""
    total: Row = {}
    for factor, row in terms:
        for variable, value in row.items():
            total[variable] = total.get(variable, 0.0) + factor * value
    return {variable: value for variable, value in total.items() if abs(value) > TOLERANCE}


class Quantities:
    """Coordinates and radii go by their slots, and each chord adds a length and a direction.

    A direction is an angle times the sketch's size, so that all variables are lengths.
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
        """None where the points lie on each other."""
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
        return list(self._lengths)

    def vector(self, chord: Chord) -> complex:
        return self.layout.at(chord[1]) - self.layout.at(chord[0])

    def edge_of(self, chord: Chord) -> Ref | None:
        """The line that is drawn along a chord, where a constraint has named it so."""
        variables = self.layout.variables
        a, b = (variables.refs[end] for end in self.ends[chord])
        is_line = a and b and a.geo == b.geo and isinstance(variables.sketch.element(a.geo), Line)
        return Ref(a.geo) if a and is_line else None

    def length(self, chord: Chord) -> Row:
        return {self._lengths[chord]: 1.0} if chord in self._lengths else {}

    def direction(self, chord: Chord) -> Row:
        return {self._lengths[chord] + 1: 1.0} if chord in self._lengths else {}

    def is_direction(self, variable: int) -> bool:
        return variable in self.chord_of and variable != self._lengths[self.chord_of[variable]]

    def component(self, chord: Chord, axis: complex) -> Row:
        """How far a chord runs along an axis."""
        if (chord, axis) not in self._components:
            a, b = chord
            terms = [(b, axis.real), (b + 1, axis.imag), (a, -axis.real), (a + 1, -axis.imag)]
            self._components[chord, axis] = self.merged(terms)
        return self._components[chord, axis]

    def across(self, chord: Chord) -> Row:
        """The component that is zero for as long as the chord does not turn."""
        vector = self.vector(chord)
        return self.component(chord, 1j * vector / abs(vector))

    def polar(self, chord: Chord) -> tuple[Row, Row]:
        """What ties a chord's length and direction to its ends, to first order."""
        vector = self.vector(chord)
        along = self.component(chord, vector / abs(vector))
        lever = abs(vector) / self.layout.size
        return (
            combined((1, self.length(chord)), (-1, along)),
            combined((1, self.direction(chord)), (-1 / lever, self.across(chord))),
        )

    def slanted(self, chord: Chord) -> tuple[Row, ...]:
        """The same for a chord that cannot turn: its spans in X and Y are shares of its length."""
        vector = self.vector(chord)
        return tuple(
            combined((1, self.component(chord, axis)), (-share / abs(vector), self.length(chord)))
            for axis, share in ((1, vector.real), (1j, vector.imag))
        )

    def merged(self, terms: Iterable[tuple[int, float]]) -> Row:
        """Terms in slots as a row in the variables."""
        roles, find = self.layout.roles, self.joints.find
        row: Row = {}
        for slot, value in terms:
            leader = slot if roles[slot] >= SIZE else find(slot - roles[slot]) + roles[slot]
            if self.layout.free[leader]:
                row[leader] = row.get(leader, 0.0) + value
        return combined((1, row))

    def exact(self, equation: Equation) -> Row | None:
        """An equation as a row that holds at any position, if it has one."""
        form, slots = equation.form, equation.slots
        if form.coefficients:
            return self.merged(zip(slots, form.coefficients, strict=True))
        if form in (forms.ANGLE, forms.SHIFT_ALONG, forms.EQUAL_LENGTH):
            one, other = self.chord(slots[0], slots[2]), self.chord(slots[4], slots[6])
            measure = self.length if form is forms.EQUAL_LENGTH else self.direction
            return combined((1, measure(one)), (-1, measure(other))) if one and other else None
        if form not in _LENGTHS:
            return None
        a, b, sign, radii = _LENGTHS[form]
        chord = self.chord(slots[a], slots[b])
        sizes = self.merged((slots[place], factor) for place, factor in radii)
        return chord and combined((sign, self.length(chord)), (1, sizes))

    def line_of(self, equation: Equation) -> Chord | None:
        """The line from which an equation measures. It is linear while that does not turn."""
        is_offset = equation.form in (forms.OFFSET, forms.LINE_GAP, forms.MIDPOINT_OFFSET)
        return self.chord(equation.slots[-4], equation.slots[-2]) if is_offset else None

    def in_line(self, equation: Equation) -> list[Row]:
        """For a point on a line: that the chords to the line's ends run along it."""
        line = self.line_of(equation)
        if equation.form is not forms.OFFSET or equation.value or line is None:
            return []
        arms = (self.chord(equation.slots[0], end) for end in equation.slots[2::2])
        return [
            combined((1, self.direction(arm)), (-1, self.direction(line))) for arm in arms if arm
        ]

    def value(self, row: Row) -> float:
        """What a row comes to where the sketch stands."""
        return sum(factor * self._value(variable) for variable, factor in row.items())

    def _value(self, variable: int) -> float:
        if variable not in self.chord_of:
            return self.layout.values[variable]
        vector = self.vector(self.chord_of[variable])
        return (
            cmath.phase(vector) * self.layout.size if self.is_direction(variable) else abs(vector)
        )


#: For the forms that measure a chord: the places of its ends, its sign, and those of the radii.
_LENGTHS: dict[Form, tuple[int, int, int, tuple[tuple[int, int], ...]]] = {
    forms.DISTANCE: (0, 2, 1, ()),
    forms.OFF_CIRCLE: (0, 2, 1, ((4, -1),)),
    forms.OUTER_GAP: (0, 3, 1, ((2, -1), (5, -1))),
    forms.INNER_GAP: (0, 3, -1, ((2, 1), (5, -1))),
}


def forwards(vector: complex) -> complex:
    """The unit vector along a line that points right, or else up."""
    unit = vector / abs(vector)
    unit = -unit if (round(unit.real, 6), unit.imag) < (0, 0) else unit
    return complex(round(unit.real, 9), round(unit.imag, 9))
