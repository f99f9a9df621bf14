"""The curves and constraints of a live sketch.

Common entries are read from their attributes, which is several times quicker than XML. All others
come from the property's XML, through the same code as those of a file.
"""

import io
import math
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeVar
from xml.etree.ElementTree import Element, ParseError, fromstring

from ..core.sketch.geometry import Circle, Geometry, Line, Point
from ..core.sketch.model import NOTHING, UNUSED, Constraint, Kind, Ref
from ..core.sketch.versions import Version
from . import limits
from .constraints import read_constraint
from .curves import anticlockwise_span, read_curve
from .parsing import items, parse

_Entry = TypeVar("_Entry")
#: A live name or cell may hold these, though XML cannot.
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
#: The attributes of an internal alignment do not say what it aligns.
_PLAIN_KINDS = {
    kind.name: kind for kind in Kind if kind not in (Kind.Unknown, Kind.InternalAlignment)
}
_ref = lru_cache(maxsize=4096)(Ref)


def dump(holder: Any, property_name: str) -> Element:
    """A property's XML as a file would hold it. ``Content`` would round to six digits."""
    zipped = holder.dumpPropertyContent(property_name, Compression=0)
    with zipfile.ZipFile(io.BytesIO(zipped)) as archive:
        xml = archive.read(archive.namelist()[0])
    # The running FreeCAD wrote it, so it needs none of the limits that slow down a file's parser.
    with suppress(ParseError):
        return fromstring(xml)[0]
    return parse(_NOT_XML.sub(b" ", xml))[0]


def live_curves(live: Any) -> list[Geometry]:
    is_construction = live.getConstruction
    plain = [_plain_curve(each, is_construction(geo)) for geo, each in enumerate(live.Geometry)]
    return _completed(
        plain, lambda: items(dump(live, "Geometry"), "Geometry", "geometry"), read_curve
    )


def live_constraints(live: Any, version: Version) -> list[tuple[Constraint, str]]:
    """As ``read_constraint`` gives them. A newer FreeCAD may store more than its attributes say."""
    found = [None if version.is_newer_than_known else plain_constraint(c) for c in live.Constraints]
    return _completed(
        [(each, "") if each else None for each in found],
        lambda: items(dump(live, "Constraints"), "Constrain", "constraints"),
        read_constraint,
    )


def plain_constraint(row: Any) -> Constraint | None:
    kind = _PLAIN_KINDS.get(row.Type)
    name = row.Name
    if kind is None or (name and _NOT_XML.search(name.encode())):
        return None
    first, second, third = row.First, row.Second, row.Third
    return Constraint(
        kind,
        NOTHING if first == UNUSED else _ref(first, row.FirstPos),
        NOTHING if second == UNUSED else _ref(second, row.SecondPos),
        NOTHING if third == UNUSED else _ref(third, row.ThirdPos),
        row.Value,
        name,
        row.Driving,
        row.IsActive,
    )


def _plain_curve(curve: Any, construction: bool) -> Geometry | None:
    type_id = curve.TypeId
    if type_id == "Part::GeomLineSegment":
        start, end = curve.StartPoint, curve.EndPoint
        return Line((start.x, start.y), (end.x, end.y), construction=construction)
    if type_id == "Part::GeomPoint":
        return Point((curve.X, curve.Y), construction=construction)
    if type_id == "Part::GeomCircle":
        span = None
    elif type_id == "Part::GeomArcOfCircle" and tuple(curve.Axis) == (0, 0, 1):
        angles = curve.FirstParameter, curve.LastParameter, curve.AngleXU
        if not math.isfinite(sum(angles)):
            return None
        span = anticlockwise_span(*angles)
    else:
        return None
    centre = curve.Center
    return Circle((centre.x, centre.y), curve.Radius, span, construction=construction)


def _completed(
    plain: list[_Entry | None],
    stored: Callable[[], list[Element]],
    read_entry: Callable[[Element], _Entry],
) -> list[_Entry]:
    found = [each for each in plain if each]
    if len(found) == len(plain) <= limits.SKETCH_ITEMS:
        return found
    return [each or read_entry(xml) for each, xml in zip(plain, stored(), strict=True)]
