"""Explain a dependency among incidences that is a theorem of projective geometry."""

from collections.abc import Hashable, Sequence

from ...incidence.peeling import apart_in
from ...incidence.witness import first_theorem
from ...sketch.incidences import DIRECTION, GUIDE, HORIZON, Incidences, incidences_of
from ...sketch.kinds import record
from ...sketch.model import Kind, Ref
from ..words.incidence_names import object_name
from ..words.wording import Wording


def explain_theorem(words: Wording, constraints: Sequence[int]) -> str | None:
    """A sentence on the incidence that the rest of a dependent set implies, or None.

    An incidence that is merely stated twice is no theorem: the configuration holds it once.
    """
    sketch = words.sketch
    if any(not record(sketch.constraints[number - 1]).is_incidence for number in constraints):
        return None
    found = incidences_of(sketch, constraints)
    if found.others or found.ambiguous:
        return None

    def interest_to_user(pair: tuple[Hashable, Hashable]) -> tuple[bool, int]:
        # The newest constraint on a drawn line is most likely the one that the user wonders about.
        return found.members[pair[1]][0].pos != GUIDE, max(found.constraints[pair], default=0)

    candidates = sorted(
        (p for p in found.constraints if p[1] != HORIZON), key=interest_to_user, reverse=True
    )
    theorem = first_theorem(found.configuration, candidates, apart_in(found.positions))
    return None if theorem is None else _sentence(words, found, *theorem)


def _sentence(words: Wording, found: Incidences, point: Hashable, line: Hashable) -> str:
    """The sentence that a theorem keeps a point on a line, or two lines parallel."""
    point_name, line_name = object_name(words, found, point), object_name(words, found, line)
    if found.members[point][0].pos == DIRECTION:
        parallels = (Ref(ref.geo) for ref in found.members[point])
        other = next((ref for ref in parallels if found.object_of[ref] != line), None)
        if other is not None:
            return words.say(
                "{line} stays parallel to {other} wherever you drag the rest. That is a theorem of "
                "geometry: the other constraints imply it, so it needs no constraint of its own.",
                line=line_name,
                other=words.element(other),
            )
    for number in found.constraints[point, line]:
        constraint = words.sketch.constraints[number - 1]
        if constraint.kind == Kind.PointOnObject:
            point_name, line_name = map(words.element, constraint.refs)
    return words.say(
        "{point} lies on {line} wherever you drag the rest. That is a theorem of "
        "geometry: the other constraints imply it, so it needs no constraint of its own.",
        point=point_name,
        line=line_name,
    )
