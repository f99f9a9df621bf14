"""The user's names for merged points and for chords."""

from collections.abc import Iterable
from functools import cached_property

from ...sketch import forms
from ...sketch.geometry import Line
from ...sketch.model import END, ORIGIN, START, Ref
from ...sketch.variables import X
from ..words.wording import Wording
from .pose import Pose
from .terms import Chord


class ChordNames:
    def __init__(self, words: Wording, pose: Pose) -> None:
        self.words, self._pose = words, pose
        self._variables = pose.layout.system.variables

    @cached_property
    def _refs(self) -> dict[int, Ref]:
        """Of the vertices that are one point, the first in Sketcher's list."""
        layout, find = self._pose.layout, self._pose.joints.find
        refs = {layout.origin: ORIGIN}
        for ref, (slot, _) in self._variables.vertices.items():
            refs.setdefault(find(slot), ref)
        for slot, owner in enumerate(self._variables.refs):
            if owner is not None and layout.roles[slot] == X:
                refs.setdefault(find(slot), owner)
        return refs

    @cached_property
    def lines(self) -> dict[Chord, Ref]:
        """The line that is drawn along each chord that has one."""
        lines: dict[Chord, Ref] = {}
        for geo, shape in self._variables.shapes.items():
            if isinstance(self.words.sketch.element(geo), Line):
                lines.setdefault(self._pose.chord(shape[0], shape[2]), Ref(geo))
        return lines

    @cached_property
    def _distances(self) -> dict[Chord, int]:
        system = self._pose.layout.system
        return {
            self._pose.chord(equation.slots[0], equation.slots[2]): owner
            for equation, owner in zip(system.equations, system.owners, strict=True)
            if equation.form is forms.DISTANCE
        }

    def ends_of(self, curve: Ref) -> Chord | None:
        ends = [self._variables.vertices.get(Ref(curve.geo, pos)) for pos in (START, END)]
        return self._pose.chord(ends[0][0], ends[1][0]) if ends[0] and ends[1] else None

    def vertex(self, point: int) -> str:
        return self.words.element(self._refs[point])

    def point(self, point: int) -> str:
        return self.words.point(self._refs[point])

    def chord(self, chord: Chord) -> str:
        words = self.words
        if chord in self.lines:
            return words.element(self.lines[chord])
        if radius := self._pose.radii.get(chord):
            curve, point = words.element(radius.curve), self.point(radius.rim)
            return words.say("the radius of {curve} at {point}", curve=curve, point=point)
        if chord in self._distances:
            return words.constraint(self._distances[chord])
        return words.say("the line from {a} to {b}", a=self.point(chord[0]), b=self.point(chord[1]))

    def under(self, rows: Iterable[int]) -> list[str]:
        """The elements that the constraints of some rows name."""
        constraints = self.words.sketch.constraints
        numbers = self._pose.layout.constraints_of(rows)
        return [self.words.element(ref) for n in numbers for ref in constraints[n - 1].refs]

    def elements(self, chord: Chord, *, with_ends: bool) -> list[str]:
        """What to select for a chord."""
        radius = self._pose.radii.get(chord)
        edge = self.lines.get(chord, radius.curve if radius else None)
        ends = list(map(self.vertex, chord)) if with_ends or chord not in self.lines else []
        return ends if edge is None else [self.words.element(edge), *ends]
