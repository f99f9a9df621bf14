"""Names for the objects of a sketch's configuration, the unseen ones included."""

from collections.abc import Hashable

from ...sketch.incidences import DIRECTION, GUIDE, HORIZON, HORIZONTAL, VERTICAL, Incidences
from ...sketch.model import Kind, Ref
from .wording import Wording


def object_name(words: Wording, found: Incidences, item: Hashable) -> str:
    """The name of a point or line of a configuration, such as "the direction of Edge3"."""
    ref = found.members[item][0]
    if ref == HORIZON:
        return words.say("the line at infinity")
    if ref == HORIZONTAL:
        return words.say("the horizontal direction")
    if ref == VERTICAL:
        return words.say("the vertical direction")
    if ref.pos == DIRECTION:
        return words.say("the direction of {line}", line=words.element(Ref(ref.geo)))
    if ref.pos != GUIDE:
        return words.element(ref)
    constraint = words.sketch.constraints[ref.geo - 1]
    if constraint.kind == Kind.Horizontal:
        return words.say("the horizontal through {point}", point=words.element(constraint.first))
    return words.say("the vertical through {point}", point=words.element(constraint.first))


def element_names(words: Wording, found: Incidences, *items: Hashable) -> tuple[str, ...]:
    """Sketcher's names for all that can be selected of the objects."""
    refs = (ref for item in items for ref in found.members[item])
    return tuple(words.element(ref) for ref in refs if ref.pos >= 0 and ref != HORIZON)
