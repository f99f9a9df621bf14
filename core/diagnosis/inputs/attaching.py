"""Guess what a malformed constraint was meant to hold, from where the geometry stands."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ...numerics.echelon import Echelon
from ...numerics.tolerances import NEW_ROW
from ...sketch.kinds import record
from ...sketch.model import (
    FIRST_EXTERNAL,
    H_AXIS,
    ORIGIN,
    UNUSED,
    V_AXIS,
    Constraint,
    Kind,
    Ref,
    Sketch,
    vertex_positions,
)
from ..repairs.trial import Trial

_MOST_CANDIDATES = 2000
_PLACES = ("first", "second", "third")


def attachments(trial: Trial, malformed: Constraint, taken: Echelon) -> list[Constraint]:
    """The constraint on other elements, where it holds and says something that ``taken`` does not.

    Of those that say the same, only the first is given.
    """
    candidates = list(
        islice(_candidates(trial.analysis.system.sketch, malformed), _MOST_CANDIDATES)
    )
    trial.prepare(candidates)
    found: list[Constraint] = []
    known = taken.fork()
    for candidate in candidates:
        rows = trial.rows(candidate)
        if rows and takes(taken.fork(), trial, candidate) and takes(known, trial, candidate):
            found.append(candidate)
    return found


def takes(echelon: Echelon, trial: Trial, constraint: Constraint) -> bool:
    """Add a constraint's rows, and tell whether all of them were new."""
    are_new = [echelon.add(row, NEW_ROW) for row in trial.rows(constraint)]
    return all(are_new)


def _candidates(sketch: Sketch, malformed: Constraint) -> Iterator[Constraint]:
    """The constraint with one reference changed; first to another part of the same element."""
    if not record(malformed).takes:
        return
    plain = Constraint(
        malformed.kind, malformed.first, malformed.second, malformed.third, malformed.value
    )
    used = [place for place in _PLACES if getattr(plain, place).geo != UNUSED]
    places = used if len(used) > 1 else _PLACES[:2]
    geos = [*range(len(sketch.geometry)), H_AXIS, V_AXIS]
    geos += range(FIRST_EXTERNAL, FIRST_EXTERNAL - len(sketch.external), -1)
    changes = [(place, getattr(plain, place).geo) for place in used]
    changes += [(place, geo) for geo in geos for place in places if (place, geo) not in changes]
    for place, geo in changes:
        for ref in _parts_of(sketch, geo):
            candidate = replace(plain, **{place: ref})  # type: ignore[arg-type]
            if candidate != plain and _is_well_formed(candidate):
                yield candidate
    if plain.kind == Kind.Coincident:
        for point, edge in ((plain.first, plain.second), (plain.second, plain.first)):
            if point.pos and not edge.pos:
                yield Constraint(Kind.PointOnObject, point, edge)


def _parts_of(sketch: Sketch, geo: int) -> list[Ref]:
    if geo in (H_AXIS, V_AXIS):
        return [Ref(geo), ORIGIN]
    element = sketch.element(geo)
    return [Ref(geo, pos) for pos in (0, *vertex_positions(element))] if element else []


def _is_well_formed(constraint: Constraint) -> bool:
    """Whether Sketcher makes this very constraint of its arguments, on something of the sketch."""
    refs = constraint.refs
    if len(set(refs)) < len(refs) or all(ref.geo < 0 for ref in refs):
        return False
    shape = "".join("p" if ref.pos else "e" for ref in refs)
    return constraint.first.geo != UNUSED and shape in record(constraint).takes.split()
