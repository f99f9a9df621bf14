"""FreeCAD's ``Constrain`` elements as constraints."""

import re
from functools import lru_cache
from typing import cast
from xml.etree.ElementTree import Element

from ..core.sketch.model import NOTHING, UNUSED, Alignment, Constraint, Kind, Ref
from .errors import Unreadable
from .parsing import integer, integers, number

_KINDS = {kind.value: kind for kind in Kind if kind is not Kind.Unknown}
_ALIGNMENTS = {role.value: role for role in Alignment if role is not Alignment.Unknown}
_PLACES = ("First", "Second", "Third")
_OLDER_SPELLING = [(place, f"{place}Pos") for place in _PLACES]
_SHORT_NUMBER = re.compile(r"-?[0-9]{1,9}").fullmatch


def read_constraint(element: Element) -> tuple[Constraint, str]:
    """A constraint and an empty string, or one of Kind.Unknown and the reason."""
    name = element.get("Name", "")
    driving, active = element.get("IsDriving") != "0", element.get("IsActive") != "0"
    try:
        code = integer(element, "Type")
        if code not in _KINDS:
            raise Unreadable(f"its type ({code}) is unknown")
        kind = _KINDS[code]
        first, second, third = _refs(element)
        constraint = Constraint(
            kind,
            first,
            second,
            third,
            value=number(element, "Value"),
            name=name,
            driving=driving,
            active=active,
            alignment=_alignment(element) if kind is Kind.InternalAlignment else Alignment.Unknown,
            alignment_index=integer(element, "InternalAlignmentIndex", -1),
            orientation=integer(element, "Orientation", 0),
        )
    except Unreadable as cause:
        return Constraint(Kind.Unknown, name=name, driving=driving, active=active), str(cause)
    return constraint, ""


def _alignment(element: Element) -> Alignment:
    code = integer(element, "InternalAlignmentType")
    if code not in _ALIGNMENTS:
        raise Unreadable(f"its kind of internal alignment ({code}) is unknown")
    return _ALIGNMENTS[code]


def _refs(element: Element) -> list[Ref]:
    get = element.attrib.get
    # Nearly all have three elements in the older spelling, and a large sketch has hundreds.
    if get("ElementIds", "  ").count(" ") == 2 == get("ElementPositions", "  ").count(" "):
        refs = [_plain_ref(get(geo, ""), get(pos, "")) for geo, pos in _OLDER_SPELLING]
        if None not in refs:
            return cast("list[Ref]", refs)
    return _checked_refs(element)


@lru_cache(maxsize=4096)
def _plain_ref(geo: str, pos: str) -> Ref | None:
    if not (_SHORT_NUMBER(geo) and _SHORT_NUMBER(pos)):
        return None
    return NOTHING if int(geo) == UNUSED else Ref(int(geo), int(pos))


def _checked_refs(element: Element) -> list[Ref]:
    ids, positions = integers(element, "ElementIds"), integers(element, "ElementPositions")
    if len(ids) != len(positions):
        raise Unreadable("its ElementIds and ElementPositions differ in length")
    if any(geo != UNUSED for geo in ids[len(_PLACES) :]):
        raise Unreadable("its form, with more than three elements, is unknown")
    if not ids and "First" not in element.attrib:
        raise Unreadable("it names no element")
    refs = [*map(Ref, ids, positions), NOTHING, NOTHING, NOTHING][: len(_PLACES)]
    # Where a file has both spellings, FreeCAD lets the older one win.
    for index, place in enumerate(_PLACES):
        if place in element.attrib:
            refs[index] = Ref(integer(element, place), integer(element, place + "Pos"))
    return [NOTHING if ref.geo == UNUSED else ref for ref in refs]
