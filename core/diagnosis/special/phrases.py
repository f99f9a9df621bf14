"""A condition in a designer's words."""

from typing import NamedTuple

from .conditions import Condition
from .names import Names
from .scene import Scene
from .terms import Force, Sense


class Phrase(NamedTuple):
    kind: str
    #: Such as "Edge1 and Edge2 are parallel".
    clause: str
    #: A word or two to write beside the drawing.
    label: str


def phrase(
    names: Names, scene: Scene, condition: Condition, constraints: tuple[int, ...]
) -> Phrase:
    say, join = names.words.say, names.words.join
    if condition.shape == "aligned":
        return _alignment(names, scene, *condition.forces)
    if condition.shape in ("level", "plumb"):
        (force,) = condition.forces
        name = names.chord(force.chord)
        if (condition.shape == "level") == (force.sense is Sense.ALONG):
            return Phrase("parallel", say("{line} is horizontal", line=name), say("horizontal"))
        return Phrase("parallel", say("{line} is vertical", line=name), say("vertical"))
    if condition.shape == "coincident":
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
    clause = say(
        "{constraints} stop bracing each other", constraints=names.words.constraints(constraints)
    )
    return Phrase("other", clause, say("dead point"))


def _alignment(names: Names, scene: Scene, one: Force, other: Force) -> Phrase:
    say, element = names.words.say, names.words.element
    radius, other_radius = scene.radii.get(one.chord), scene.radii.get(other.chord)
    if one.sense is not other.sense:
        if radius and other.chord in names.lines:
            return _touching(names, element(radius.curve), names.chord(other.chord))
        a, b = names.chord(one.chord), names.chord(other.chord)
        clause = say("{a} is perpendicular to {b}", a=a, b=b)
        return Phrase("perpendicular", clause, say("perpendicular"))
    shared = set(one.chord).intersection(other.chord)
    if one.sense is Sense.ALONG and shared:
        if radius and other_radius and radius.rim == other_radius.rim:
            return _touching(names, element(radius.curve), element(other_radius.curve))
        (middle,) = shared
        points = sum(one.chord) - middle, middle, sum(other.chord) - middle
        clause = say(
            "{points} are in line", points=names.words.join(list(map(names.point, points)))
        )
        return Phrase("collinear", clause, say("in line"))
    clause = say("{a} and {b} are parallel", a=names.chord(one.chord), b=names.chord(other.chord))
    return Phrase("parallel", clause, say("parallel"))


def _touching(names: Names, a: str, b: str) -> Phrase:
    say = names.words.say
    return Phrase("tangent", say("{a} just touches {b}", a=a, b=b), say("tangent"))
