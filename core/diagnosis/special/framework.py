"""The Jacobian written as a point-line framework, in which it falls into far smaller blocks.

Every chord gets its own length and angle as variables, and every line its offset. Most rows then
only say that two variables change alike, and vanish by merging them. What is left says how chords
act on points. A line whose direction is set is thus known before its ends are.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...numerics.arrays import Row
from ...numerics.tolerances import TOLERANCE
from ...sketch import forms
from .chords import Chord, Force, Sense, Terms, terms_of
from .pose import Pose

#: The class of all variables that cannot change.
FIXED = -1
#: Stands for an entry that is 0 only by chance, and so belongs to its row.
_ACCIDENTAL_ZERO = 1e-20
_LENGTH, _ANGLE, _OFFSET = range(3)


class Equation(NamedTuple):
    """One linear equation of the framework. ``force`` acts on each of ``loads`` by its share."""

    entries: Row
    force: Force | None = None
    loads: tuple[tuple[int, float], ...] = ()
    #: The sketch's row, unless the equation only defines a chord's variables.
    row: int | None = None


class Framework:
    """Some rows of a sketch, in the coordinates of points and the variables of chords."""

    def __init__(self, pose: Pose, rows: Iterable[int]) -> None:
        self.pose = pose
        layout = pose.layout
        self._parent = [slot if free else FIXED for slot, free in enumerate(layout.free)]
        for slot in pose.held:
            self._parent[slot] = FIXED
        #: The first of each chord's three variables.
        self._variables: dict[Chord, int] = {}
        #: The rows that mention each force.
        self.rows_of: defaultdict[Force, list[int]] = defaultdict(list)
        #: The points that rows hold on or near each line.
        self.points_on: dict[Chord, list[int]] = {}
        self._dimensions: list[tuple[int, int]] = []
        self._unmerged: list[tuple[int, Terms | None]] = []
        for row in rows:
            self._read(row)

    def find(self, variable: int) -> int:
        """The variable that stands for all that are merged with one. ``FIXED`` if it is known."""
        parent = self._parent
        while variable != FIXED and (above := parent[variable]) != variable:
            if above != FIXED:
                parent[variable] = parent[above]
            variable = above
        return variable

    def _merge(self, a: int, b: int) -> None:
        a, b = self.find(a), self.find(b)
        if a != b:
            self._parent[max(a, b)] = min(a, b)

    def _variable(self, chord: Chord, which: int) -> int:
        """The number of a chord's length, angle or offset, which it gets when first asked."""
        first = self._variables.get(chord)
        if first is None:
            first = self._variables[chord] = len(self._parent)
            self._parent += first, first + 1, first + 2
        return first + which

    def length(self, chord: Chord) -> int:
        """The variable for a chord's length, after merging."""
        return self.find(self._variable(chord, _LENGTH))

    def angle(self, chord: Chord) -> int:
        """The variable for a chord's direction, after merging."""
        return self.find(self._variable(chord, _ANGLE))

    def offset(self, chord: Chord) -> int:
        """The variable for how far a chord's line moves across itself."""
        return self._variable(chord, _OFFSET)

    def _read(self, row: int) -> None:
        """Take in one row: merge the two variables that it ties, or keep it for ``equations``."""
        equation = self.pose.layout.equations[row]
        if equation.form is forms.DIFFERENCE:
            self._merge(*equation.slots)
            return
        terms = terms_of(self.pose.joints, row)
        if terms is None:
            self._unmerged.append((row, None))
            return
        variables = [slot for slot, _ in terms.slots]
        for chord, _ in terms.lengths:
            self.rows_of[Force(Sense.ALONG, chord)].append(row)
            variables.append(self._variable(chord, _LENGTH))
        for chord, _ in terms.turns:
            self.rows_of[Force(Sense.ACROSS, chord)].append(row)
            variables.append(self._variable(chord, _ANGLE))
        if terms.line is not None:
            self.rows_of.setdefault(Force(Sense.ACROSS, terms.line), [])
            self.points_on.setdefault(terms.line, []).extend(point for point, _ in terms.offsets)
        if terms.line is not None or len(variables) > 2:
            self._unmerged.append((row, terms))
        elif len(variables) == 2:
            self._merge(*variables)
        else:
            self._dimensions.append((variables[0], row))

    def equations(self) -> list[Equation]:
        """The equations that merging leaves. Call this once, as it fixes what dimensions set."""
        setters = {self.find(variable): row for variable, row in reversed(self._dimensions)}
        for (sense, chord), rows in self.rows_of.items():
            if sense is Sense.ALONG and (row := setters.get(self.length(chord))) is not None:
                is_direct = row in rows
                rows[:] = [row] if is_direct else [*rows[:2], row]
        for variable in setters:
            self._merge(variable, FIXED)
        equations = [
            equation for force in self.rows_of for equation in self._chord_equations(force)
        ]
        equations += [self._row_equation(row, terms) for row, terms in self._unmerged]
        for equation in equations:
            equation.entries.pop(FIXED, None)
        return [equation for equation in equations if equation.entries]

    def _merged_entries(self, terms: Iterable[tuple[int, float]]) -> Row:
        """The sum of some terms by merged variable, without the fixed ones."""
        entries: Row = {}
        for variable, value in terms:
            if (leader := self.find(variable)) != FIXED:
                entries[leader] = entries.get(leader, 0.0) + value
        return {variable: value for variable, value in entries.items() if value}

    def force_entries(self, direction: complex, loads: Sequence[tuple[int, float]]) -> Row:
        """The coefficients, by variable, of a force that acts on some points in a direction."""
        entries: Row = {}
        for axis, component in enumerate((direction.real, direction.imag)):
            for point, share in loads if component else ():
                if (variable := self.find(point + axis)) == FIXED:
                    continue
                if value := entries.pop(variable, 0.0) + share * component:
                    entries[variable] = value
        return entries

    def _direction(self, force: Force) -> complex:
        """A force's direction, in which a component is exactly 0 only if it must stay so."""
        direction = self.pose.direction(force)
        x, y = direction.real, direction.imag
        if min(abs(x), abs(y)) > TOLERANCE:
            return direction
        if self.pose.edit.turns(force.chord):
            return complex(x or _ACCIDENTAL_ZERO, y or _ACCIDENTAL_ZERO)
        return complex(round(x), round(y))

    def _chord_equations(self, force: Force) -> list[Equation]:
        """The equations that tie a chord's length, or its angle and offset, to its ends."""
        chord = force.chord
        loads = (chord[0], -1.0), (chord[1], 1.0)
        entries = self.force_entries(self._direction(force), loads)
        if force.sense is Sense.ALONG:
            return [Equation({**entries, self.length(chord): -1.0}, force, loads)]
        if chord in self.points_on and entries:
            return [self._offset_equation(force, ((end, 1.0),)) for end in chord]
        # Angles count as the arcs that they sweep over the sketch's size, so entries are alike.
        entries[self.angle(chord)] = -abs(self.pose.span(chord)) / self.pose.layout.system.size
        equations = [Equation(entries, force, loads)]
        if chord in self.points_on:
            equations.append(self._offset_equation(force, ((chord[0], 1.0),)))
        return equations

    def _offset_equation(self, force: Force, loads: tuple[tuple[int, float], ...]) -> Equation:
        """The equation that some points move across a line as its offset and angle do."""
        pose, chord = self.pose, force.chord
        entries, span = self.force_entries(self._direction(force), loads), pose.span(chord)
        lever = sum(share * ((pose.at(p) - pose.at(chord[0])) / span).real for p, share in loads)
        entries[self.offset(chord)] = -sum(share for _, share in loads)
        if loads[0][0] != chord[0]:
            entries[self.angle(chord)] = (
                -lever * abs(span) / pose.layout.system.size or _ACCIDENTAL_ZERO
            )
        return Equation(entries, force, loads)

    def _row_equation(self, row: int, terms: Terms | None) -> Equation:
        """The equation of a row that does more than merge or fix variables."""
        if terms is None:
            given, layout = self.pose.here.rows[row], self.pose.layout
            slots = dict.fromkeys(layout.equations[row].slots)
            return Equation(
                self._merged_entries((s, given.get(s, _ACCIDENTAL_ZERO)) for s in slots), row=row
            )
        lengths = [(self.length(chord), share) for chord, share in terms.lengths]
        entries = self._merged_entries([*terms.slots, *lengths])
        if terms.line is None:
            return Equation(entries, row=row)
        equation = self._offset_equation(Force(Sense.ACROSS, terms.line), terms.offsets)
        return equation._replace(entries={**equation.entries, **entries}, row=row)
