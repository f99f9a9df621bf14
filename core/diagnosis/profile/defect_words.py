"""The sentences about a profile's defects."""

import cmath
import math
from collections.abc import Sequence

from ...numerics.tolerances import SIGNIFICANT
from ...sketch.model import Ref
from ...sketch.sentences import strung
from ...sketch.versions import Change
from ..words.wording import Wording
from .defects import Defect
from .unjoined import Separation
from .wiring import Wiring, box_around


def edge_names(words: Wording, geos: Sequence[int]) -> str:
    return words.elements(map(Ref, geos))


def _end(words: Wording, end: Ref) -> str:
    edge = words.element(Ref(end.geo))
    return words.say("{vertex} of {edge}", vertex=words.element(end), edge=edge)


def describe_defect(words: Wording, wiring: Wiring, defect: Defect) -> str:
    """The sentence for one defect of the drawing."""
    names = [words.element(Ref(geo)) for geo in defect.edges[:2]]
    a, b, last = names[0], names[-1], words.element(Ref(defect.edges[-1]))
    size = words.length(defect.size)
    if defect.cause == "gap":
        a, b = (_end(words, end) for end in defect.ends)
        return words.say("There is a gap of {size} between {a} and {b}.", size=size, a=a, b=b)
    if defect.cause in ("stray", "open end"):
        return _open_end(words, wiring, defect)
    if defect.cause == "duplicate":
        return words.say("{copy} repeats {original}.", copy=a, original=b)
    if defect.cause == "overlap":
        return words.say("{a} and {b} lie on each other for {size}.", a=a, b=b, size=size)
    if defect.cause == "fork":
        return words.say(
            "The outline branches at {vertex}, where {edges} meet.",
            vertex=words.element(defect.ends[0]),
            edges=edge_names(words, defect.edges),
        )
    if defect.cause == "tee":
        return words.say(
            "The outline branches where {end} lies in the middle of {edge}.",
            end=_end(words, defect.ends[0]),
            edge=last,
        )
    if defect.cause == "axis":
        return words.say(
            "The profile crosses the axis of revolution: {edge} reaches {size} past it.",
            edge=a,
            size=size,
        )
    if defect.cause == "tiny":
        if defect.edges[0] in wiring.collapsed:
            return words.say("{edge} has no length.", edge=a)
        return words.say("{edge} is only {size} long, too short to see.", edge=a, size=size)
    return _crossing(words, defect, a, last)


def _crossing(words: Wording, defect: Defect, a: str, b: str) -> str:
    """The sentence for a crossing or a touch of the edges named ``a`` and ``b``."""
    is_touch = defect.cause == "touch"
    if len(defect.ends) > 2:
        return words.say(
            "Loops touch at {vertex}, where {edges} meet.",
            vertex=words.element(defect.ends[0]),
            edges=edge_names(words, defect.edges),
        )
    if defect.ends:
        vertex = _end(words, defect.ends[0])
        if is_touch:
            return words.say("The outline touches {edge} at {vertex}.", edge=b, vertex=vertex)
        return words.say("The outline crosses {edge} at {vertex}.", edge=b, vertex=vertex)
    if a == b:
        if is_touch:
            return words.say("{edge} touches itself.", edge=a)
        return words.say("{edge} crosses itself.", edge=a)
    if is_touch:
        return words.say("{a} touches {b}.", a=a, b=b)
    return words.say("{a} crosses {b}.", a=a, b=b)


def _open_end(words: Wording, wiring: Wiring, defect: Defect) -> str:
    """The sentence for an open end that has no partner, with the end that is nearest to it."""
    if defect.cause == "open end":
        text = words.say("{end} is an open end.", end=_end(words, defect.ends[0]))
    elif len(defect.edges) == 1:
        text = words.say("{edge} is open at both ends.", edge=edge_names(words, defect.edges))
    else:
        edges = edge_names(words, defect.edges)
        text = words.say("The run of {edges} is open at both ends.", edges=edges)
    own = set(defect.edges)
    others = (ends[0] for ends in wiring.ends_at.values() if ends[0].geo not in own)
    ways = ((abs(wiring.place(b) - wiring.place(a)), a, b) for b in others for a in defect.ends)
    if not (nearest := min(ways, default=None)):
        return text
    hint = words.say(
        "The end nearest to {vertex} is {other}, {distance} away.",
        vertex=words.element(nearest[1]),
        other=_end(words, nearest[2]),
        distance=words.length(nearest[0]),
    )
    return strung([text, hint])


def describe_unjoined(words: Wording, separation: Separation) -> str:
    """The sentences for two ends that meet without a joint, and for what would part them."""
    a, b = _end(words, separation.mover), _end(words, separation.other)
    meeting = words.say("{a} and {b} meet, but are not joined.", a=a, b=b)
    return strung([meeting, _what_separates(words, separation)])


def _what_separates(words: Wording, separation: Separation) -> str:
    """The sentence for the dimensions or the motion that would part two unjoined ends."""
    if len(separation.dimensions) == 1:
        dimension = words.constraints(separation.dimensions)
        return words.say("A change of {dimension} parts them.", dimension=dimension)
    if separation.dimensions:
        dimensions = words.constraints(separation.dimensions)
        return words.say("A change of any of {dimensions} parts them.", dimensions=dimensions)
    vertex, way = words.element(separation.mover), separation.direction
    if way is None:
        return words.say("{vertex} can move away in any direction.", vertex=vertex)
    if abs(way.imag) < SIGNIFICANT:
        return words.say("{vertex} can slide away horizontally.", vertex=vertex)
    if abs(way.real) < SIGNIFICANT:
        return words.say("{vertex} can slide away vertically.", vertex=vertex)
    angle = words.angle(cmath.phase(way) % math.pi)
    return words.say(
        "{vertex} can slide away at {angle} to the X axis.", vertex=vertex, angle=angle
    )


def describe_many(words: Wording, defects: Sequence[Defect], example: str) -> str:
    """One sentence for defects of one kind that are too many to list."""
    kind, count = defects[0].kind, len(defects)
    if kind == "unjoined":
        text = words.say("In {count} places, ends meet but are not joined.", count=count)
    elif kind == "gap":
        text = words.say("The outline is open in {count} more places.", count=count)
    elif kind == "duplicate":
        text = words.say("{count} more edges are drawn twice.", count=count)
    elif kind == "overlap":
        text = words.say("Edges lie on each other in {count} more places.", count=count)
    elif kind == "branch":
        text = words.say("The outline branches in {count} more places.", count=count)
    elif kind == "crossing":
        text = words.say("Edges cross or touch in {count} more places.", count=count)
    else:
        text = words.say("{count} more edges are too short to see.", count=count)
    return words.say("{summary} For example: {example}", summary=text, example=example)


def would_pad(words: Wording, wiring: Wiring, defects: Sequence[Defect]) -> str:
    """The sentence that says whether a sketch which nothing uses would pad. Empty if unknown."""
    if not wiring.is_whole:
        return ""
    if not wiring.curves:
        return words.say("It has no edges to pad.")
    if opening := next((each for each in defects if each.opens), None):
        reason = describe_defect(words, wiring, opening)
        return words.say("It would not pad. {reason}", reason=reason)
    if spoiling := next((each for each in defects if each.kind not in ("tiny", "unjoined")), None):
        reason = describe_defect(words, wiring, spoiling)
        return words.say("It is closed, but may not pad as drawn. {reason}", reason=reason)
    if not wiring.sketch.version.has(Change.SEVERAL_SOLIDS) and _has_separate_loops(wiring):
        return words.say("Its profile would pad, if its separate loops all join one solid.")
    # Of the profile alone, as FreeCAD also refuses a sketch whose constraints are at fault.
    return words.say("Its profile is closed, and fit to pad.")


def _has_separate_loops(wiring: Wiring) -> bool:
    """Whether some loop lies outside the box of the leftmost, and so is no hole in it."""
    curves = wiring.curves
    leftmost = min(curves, key=lambda geo: curves[geo].box[0])
    outer = {leftmost, *(end.geo for end in wiring.walk(leftmost))}
    if len(outer) == len(curves):
        return False
    left, bottom, right, top = box_around(map(curves.__getitem__, outer))
    others = (curve.start for geo, curve in curves.items() if geo not in outer)
    return not all(left <= at.real <= right and bottom <= at.imag <= top for at in others)
