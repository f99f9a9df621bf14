"""A condition in a designer's words."""

from collections.abc import Iterable
from typing import NamedTuple

from ...sketch.model import Kind
from .chord_names import ChordNames
from .conditions import Condition
from .pose import Pose
from .terms import Force, Sense

_JOINTS = (Kind.Coincident, Kind.InternalAlignment)


class Phrase(NamedTuple):
    kind: str
    #: Such as "Edge1 and Edge2 are parallel".
    clause: str
    #: A word or two to write beside the drawing.
    label: str


def phrase(
    names: ChordNames, pose: Pose, condition: Condition, constraints: tuple[int, ...]
) -> Phrase:
    say, join = names.words.say, names.words.join
    if condition.shape == "aligned":
        return _alignment(names, pose, *condition.forces)
    if condition.shape in ("level", "plumb"):
        return _on_axis(names, pose, condition.forces[0], condition.shape == "level")
    if condition.shape == "touching":
        (tangent,) = pose.tangents(condition.rows)
        return _touching(names, *map(names.words.element, tangent.refs))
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


def _on_axis(names: ChordNames, pose: Pose, force: Force, is_level: bool) -> Phrase:
    say, radius = names.words.say, pose.radii.get(force.chord)
    if radius and force.sense is Sense.ALONG:
        curve, point = names.words.element(radius.curve), names.point(radius.rim)
        outwards = pose.at(radius.rim) - pose.at(sum(force.chord) - radius.rim)
        said = {"point": point, "curve": curve}
        if is_level and outwards.real > 0:
            clause = say("{point} is the rightmost point of the circle of {curve}", **said)
        elif is_level:
            clause = say("{point} is the leftmost point of the circle of {curve}", **said)
        elif outwards.imag > 0:
            clause = say("{point} is the highest point of the circle of {curve}", **said)
        else:
            clause = say("{point} is the lowest point of the circle of {curve}", **said)
        return Phrase("tangent", clause, say("tangent"))
    name = names.chord(force.chord)
    if is_level == (force.sense is Sense.ALONG):
        return Phrase("parallel", say("{line} is horizontal", line=name), say("horizontal"))
    return Phrase("parallel", say("{line} is vertical", line=name), say("vertical"))


def _alignment(names: ChordNames, pose: Pose, one: Force, other: Force) -> Phrase:
    say, element = names.words.say, names.words.element
    radius, other_radius = pose.radii.get(one.chord), pose.radii.get(other.chord)
    if one.sense is not other.sense:
        if radius and other.chord in names.lines:
            return _touching(names, element(radius.curve), names.chord(other.chord))
        if other_radius and one.chord == names.ends_of(other_radius.curve):
            clause = say("{arc} is straight", arc=element(other_radius.curve))
            return Phrase("collinear", clause, say("straight"))
        a, b = names.chord(one.chord), names.chord(other.chord)
        clause = say("{a} is perpendicular to {b}", a=a, b=b)
        return Phrase("perpendicular", clause, say("perpendicular"))
    shared = set(one.chord).intersection(other.chord)
    if one.sense is Sense.ALONG and shared:
        if radius and other_radius and radius.rim == other_radius.rim:
            return _touching(names, element(radius.curve), element(other_radius.curve))
        (middle,) = shared
        first, last = _in_order(names.point(sum(force.chord) - middle) for force in (one, other))
        points = names.words.join([first, names.point(middle), last])
        return Phrase("collinear", say("{points} are in line", points=points), say("in line"))
    a, b = _in_order(names.chord(force.chord) for force in (one, other))
    return Phrase("parallel", say("{a} and {b} are parallel", a=a, b=b), say("parallel"))


def _in_order(names: Iterable[str]) -> list[str]:
    """Edge9 before Edge10."""
    return sorted(names, key=lambda name: (len(name), name))


def _touching(names: ChordNames, a: str, b: str) -> Phrase:
    say = names.words.say
    return Phrase("tangent", say("{a} just touches {b}", a=a, b=b), say("tangent"))
