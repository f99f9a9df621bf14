"""Which chords the relations hold horizontal or vertical, whatever the dimensions are.

Only deduction counts. A chord that is upright in this position, or by an Angle, or beside
external geometry, may turn at the next edit.
"""

import math
from collections.abc import Iterable

from ...basics.classes import Classes
from ...numerics.tolerances import STILL
from ...sketch import forms
from ...sketch.equations import Equation
from ...sketch.model import H_AXIS, V_AXIS
from ...sketch.system import SketchAnalysis

#: Stands for every coordinate that is zero.
_ZERO = -1
Chord = tuple[int, ...]


class Uprights:
    def __init__(self, analysis: SketchAnalysis) -> None:
        system = analysis.system
        self._position, self._tolerance = analysis.position, 10 * system.tolerance
        self._same = Classes[int]()
        self._is_growing = True
        for axis in (H_AXIS, V_AXIS):
            slots = system.variables.shapes.get(axis, ())
            self._same.merge([_ZERO, *(slot for slot in slots if not self._position[slot])])
        relations = [each for each in system.equations if not each.gain]
        while self._is_growing:
            self._is_growing = False
            self._sums: dict[tuple[int, ...], int] = {}
            for relation in relations:
                self._deduce(relation)

    def axis_of(self, chord: Chord) -> int | None:
        """0 for a chord that runs along X, and 1 along Y. It is given by its four slots."""
        is_level = [self._are_same(chord[axis], chord[axis + 2]) for axis in (1, 0)]
        return is_level.index(True) if sum(is_level) == 1 else None

    def is_level_with(self, slot: int, others: Iterable[int]) -> bool:
        """Whether the relations hold a coordinate equal to one of some others."""
        return any(self._are_same(slot, other) for other in others)

    def _are_same(self, a: int, b: int) -> bool:
        return self._same.find(a) == self._same.find(b)

    def _join(self, a: int, b: int) -> None:
        self._is_growing |= self._same.union(a, b)

    def _hold(self, chord: Chord, axis: int) -> None:
        self._join(chord[1 - axis], chord[3 - axis])

    def _deduce(self, relation: Equation) -> None:
        form, slots, value = relation[:3]
        quarters = value / (math.pi / 2)
        if form is forms.DIFFERENCE:
            self._join(*slots)
        elif form is forms.COORDINATE and not value:
            self._join(_ZERO, slots[0])
        elif form is forms.MIDWAY:
            self._from_midpoint(*slots)
        elif form is forms.OFFSET:
            self._from_points_in_line(slots[:2], slots[2:4], slots[4:])
        elif form is forms.SHIFT_ALONG:
            self._from_turn(slots[:4], slots[4:], 1)
        elif form is forms.ANGLE and abs(quarters - round(quarters)) < STILL:
            self._from_turn(slots[:4], slots[4:], round(quarters))

    def _from_turn(self, first: Chord, second: Chord, quarters: int) -> None:
        for known, other in ((first, second), (second, first)):
            if (axis := self.axis_of(known)) is not None:
                self._hold(other, (axis + quarters) % 2)

    def _from_points_in_line(self, a: Chord, b: Chord, c: Chord) -> None:
        for chord, third in ((a + b, c), (a + c, b), (b + c, a)):
            ax, ay, bx, by = self._position[list(chord)]
            axis = self.axis_of(chord)
            if axis is not None and math.hypot(bx - ax, by - ay) > self._tolerance:
                self._hold(chord[:2] + third, axis)

    def _from_midpoint(self, a: int, b: int, middle: int) -> None:
        """Any two of the three give the third."""
        if any(self._are_same(*pair) for pair in ((a, b), (a, middle), (b, middle))):
            self._join(a, b)
            self._join(a, middle)
        find = self._same.find
        for end, other in ((a, b), (b, a)):
            self._join(other, self._sums.setdefault((find(end), find(middle)), other))
