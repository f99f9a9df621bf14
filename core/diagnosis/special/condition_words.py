"""A condition in a designer's words, with the user's names for its points and chords."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from ...sketch import forms
from ...sketch.geometry import Line
from ...sketch.model import END, ORIGIN, START, Kind, Ref
from ...sketch.variables import X
from ..words.wording import Wording
from .chords import Chord, Force, Sense
from .conditions import Condition
from .pose import Pose

_JOINTS = (Kind.Coincident, Kind.InternalAlignment)


class ChordNames:
    """The user's names for merged points and for chords."""

    def __init__(self, words: Wording, pose: Pose) -> None:
        self.words, self._pose = words, pose
        self._variables = pose.layout.system.variables

    @cached_property
    def _refs(self) -> dict[int, Ref]:
        """The vertex that names each merged point: the first of its own in Sketcher's list."""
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
        """The number of the constraint that sets the length of each chord that has one."""
        system = self._pose.layout.system
        return {
            self._pose.chord(equation.slots[0], equation.slots[2]): owner
            for equation, owner in zip(system.equations, system.owners, strict=True)
            if equation.form is forms.DISTANCE
        }

    def ends_of(self, curve: Ref) -> Chord | None:
        """The chord between a curve's two ends. None if it has no ends."""
        ends = [self._variables.vertices.get(Ref(curve.geo, pos)) for pos in (START, END)]
        return self._pose.chord(ends[0][0], ends[1][0]) if ends[0] and ends[1] else None

    def vertex(self, point: int) -> str:
        """Sketcher's name of a merged point, to select it by."""
        return self.words.element(self._refs[point])

    def point(self, point: int) -> str:
        """A merged point as a sentence calls it."""
        return self.words.point(self._refs[point])

    def chord(self, chord: Chord) -> str:
        """A chord as a sentence calls it: by its line, radius or dimension, or by its ends."""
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


class Phrase(NamedTuple):
    """A condition in words, with the report's ``kind`` for it."""

    kind: str
    #: Such as "Edge1 and Edge2 are parallel".
    clause: str
    #: A word or two to write beside the drawing.
    label: str


def phrase(
    names: ChordNames, pose: Pose, condition: Condition, constraints: tuple[int, ...]
) -> Phrase:
    """Put a condition into words. One with no simple reading is named by its ``constraints``."""
    say, join = names.words.say, names.words.join
    if condition.shape == "aligned":
        return _alignment_phrase(names, pose, *condition.forces)
    if condition.shape in ("horizontal", "vertical"):
        return _axis_phrase(names, pose, condition.forces[0], condition.shape == "horizontal")
    if condition.shape == "touching":
        (tangent,) = pose.tangents(condition.rows)
        return _touching_phrase(names, *map(names.words.element, tangent.refs))
    if condition.shape == "coincident" and len(set(condition.points)) == 1:
        edges = (ref for tangent in pose.tangents(condition.rows) for ref in tangent.refs)
        if circles := names.words.elements(edges):
            clause = say("{circles} lie on one circle", circles=circles)
            return Phrase("coincident", clause, say("one circle"))
    elif condition.shape == "coincident":
        points = join(list(map(names.point, condition.points)))
        return Phrase("coincident", say("{points} coincide", points=points), say("coincident"))
    if condition.shape == "concurrent":
        lines = [
            names.chord(force.chord)
            if force.sense is Sense.ALONG
            else say(
                "the normal to {line} at {point}",
                line=names.chord(force.chord),
                point=names.point(point),
            )
            for force, point in zip(condition.forces, condition.points, strict=True)
        ]
        clause = say("{lines} aim at one point", lines=join(lines))
        return Phrase("concurrent", clause, say("one point"))
    sketch = names.words.sketch
    telling = [n for n in constraints if sketch.constraints[n - 1].kind not in _JOINTS]
    named = names.words.constraints(telling or constraints)
    clause = say("{constraints} can no longer hold the shape", constraints=named)
    return Phrase("other", clause, say("dead point"))


def _axis_phrase(names: ChordNames, pose: Pose, force: Force, is_horizontal: bool) -> Phrase:
    """Say that a line is horizontal or vertical, or that a point is at an extreme of its circle."""
    say, radius = names.words.say, pose.radii.get(force.chord)
    if radius and force.sense is Sense.ALONG:
        curve, point = names.words.element(radius.curve), names.point(radius.rim)
        outwards = pose.at(radius.rim) - pose.at(sum(force.chord) - radius.rim)
        said = {"point": point, "curve": curve}
        if is_horizontal and outwards.real > 0:
            clause = say("{point} is the rightmost point of the circle of {curve}", **said)
        elif is_horizontal:
            clause = say("{point} is the leftmost point of the circle of {curve}", **said)
        elif outwards.imag > 0:
            clause = say("{point} is the highest point of the circle of {curve}", **said)
        else:
            clause = say("{point} is the lowest point of the circle of {curve}", **said)
        return Phrase("tangent", clause, say("tangent"))
    name = names.chord(force.chord)
    if is_horizontal == (force.sense is Sense.ALONG):
        return Phrase("parallel", say("{line} is horizontal", line=name), say("horizontal"))
    return Phrase("parallel", say("{line} is vertical", line=name), say("vertical"))


def _alignment_phrase(names: ChordNames, pose: Pose, one: Force, other: Force) -> Phrase:
    """Say that two forces are parallel, as one sees it: in line, tangent, square or parallel."""
    say, element = names.words.say, names.words.element
    radius, other_radius = pose.radii.get(one.chord), pose.radii.get(other.chord)
    if one.sense is not other.sense:
        if radius and other.chord in names.lines:
            return _touching_phrase(names, element(radius.curve), names.chord(other.chord))
        if other_radius and one.chord == names.ends_of(other_radius.curve):
            clause = say("{arc} is straight", arc=element(other_radius.curve))
            return Phrase("collinear", clause, say("straight"))
        a, b = names.chord(one.chord), names.chord(other.chord)
        clause = say("{a} is perpendicular to {b}", a=a, b=b)
        return Phrase("perpendicular", clause, say("perpendicular"))
    shared = set(one.chord).intersection(other.chord)
    if one.sense is Sense.ALONG and shared:
        if radius and other_radius and radius.rim == other_radius.rim:
            return _touching_phrase(names, element(radius.curve), element(other_radius.curve))
        (middle,) = shared
        first, last = _in_order(names.point(sum(force.chord) - middle) for force in (one, other))
        points = names.words.join([first, names.point(middle), last])
        return Phrase("collinear", say("{points} are in line", points=points), say("in line"))
    a, b = _in_order(names.chord(force.chord) for force in (one, other))
    return Phrase("parallel", say("{a} and {b} are parallel", a=a, b=b), say("parallel"))


def _in_order(names: Iterable[str]) -> list[str]:
    """Names sorted by their numbers, so that Edge9 comes before Edge10."""
    return sorted(names, key=lambda name: (len(name), name))


def _touching_phrase(names: ChordNames, a: str, b: str) -> Phrase:
    say = names.words.say
    return Phrase("tangent", say("{a} just touches {b}", a=a, b=b), say("tangent"))
