"""Read sketches from a running FreeCAD, without changing them."""

import io
import zipfile
from typing import Any

from ..core.sketch.formulas import Variable
from ..core.sketch.geometry import Circle, Geometry
from ..core.sketch.model import END, FIRST_EXTERNAL, START, Sketch
from ..core.sketch.versions import Version, parse_version
from .changed_entries import Entries, parse_dump
from .constraints import read_constraint
from .curves import arc_between
from .errors import ReadError, Unreadable, quoted
from .expressions import Expressions, cell_formulas, with_formulas
from .external_arcs import with_arcs_that_fit
from .live_formulas import live_formulas
from .projection import projected_links, vertex
from .sketches import (
    assembled,
    read_flagged_curve,
    stored_external,
    unreadable_sketch,
    with_defining,
    with_external,
)
from .uses_live import with_live_uses
from .variables import cell_variables

_SKETCH = "Sketcher::SketchObject"


class Memory:
    """The entries of the sketch that was read last. Reading it after an edit is then quick."""

    def __init__(self) -> None:
        self.curves = Entries("Geometry", "geometry", read_flagged_curve)
        self.constraints = Entries("Constrain", "constraints", read_constraint)


def read_live(source: Any, memory: Memory | None = None) -> list[Sketch]:
    try:
        derives_from = source.isDerivedFrom
    except AttributeError:
        raise TypeError(
            f"read() takes a path, a FreeCAD document or a sketch, not {type(source).__name__}"
        ) from None
    except ReferenceError:
        raise ReadError("the sketch or its document has been deleted or closed") from None
    if derives_from("App::Document"):
        document = source
        sketches = [item for item in source.Objects if item.isDerivedFrom(_SKETCH)]
    elif derives_from(_SKETCH):
        document, sketches = source.Document, [source]
    else:
        raise ReadError(f"{quoted(getattr(source, 'Label', source.TypeId))} is not a sketch")
    expressions = _expressions(document)
    found = [
        with_live_uses(_sketch(live, expressions, memory or Memory()), live) for live in sketches
    ]
    return with_formulas(found, lambda: live_formulas(document, _cells(document), expressions))


def _running_version() -> Version:
    import FreeCAD

    major, minor = FreeCAD.Version()[:2]
    # A release has all the changes of its number, whatever revision its packager gave it.
    is_release = FreeCAD.ConfigGet("BuildVersionSuffix") != "dev"
    revision = "" if is_release else FreeCAD.ConfigGet("BuildRevision")
    return parse_version(f"{major}.{minor}R{revision}")


def _stored(holder: Any, property_name: str) -> bytes:
    """A property's XML as a file would hold it. ``Content`` would round to six digits."""
    dump = holder.dumpPropertyContent(property_name, Compression=0)
    with zipfile.ZipFile(io.BytesIO(dump)) as archive:
        return archive.read(archive.namelist()[0])


def _expressions(document: Any) -> Expressions:
    expressions = Expressions()
    # Every object, as href() reads a constraint without showing up in the sketch's InList.
    for item in document.Objects:
        formulas = []
        if item.isDerivedFrom("Spreadsheet::Sheet") and "Constraints" in item.cells.Content:
            formulas = cell_formulas(parse_dump(_stored(item, "cells")))
        expressions.add(item.Name, item.ExpressionEngine, formulas)
    return expressions


def _cells(document: Any) -> list[Variable]:
    sheets = [item for item in document.Objects if item.isDerivedFrom("Spreadsheet::Sheet")]
    dumps = {sheet.Name: parse_dump(_stored(sheet, "cells")) for sheet in sheets}
    return [cell for name, dump in dumps.items() for cell in cell_variables(name, dump)]


def _sketch(live: Any, expressions: Expressions, memory: Memory) -> Sketch:
    try:
        geometry = memory.curves.read(_stored(live, "Geometry"))
        constraints = memory.constraints.read(_stored(live, "Constraints"))
        sketch = assembled(
            live.Name, live.Label, geometry, constraints, expressions, _running_version()
        )
        if not hasattr(live, "ExternalGeo"):
            return with_external(sketch, projected_links(live))
        external = parse_dump(_stored(live, "ExternalGeo"))
        curves, notes = stored_external(external)
        sketch = with_defining(sketch, external)
    except Unreadable as cause:
        return unreadable_sketch(live.Name, live.Label, cause)
    curves = [_true_ends(live, FIRST_EXTERNAL - index, curve) for index, curve in enumerate(curves)]
    # Until its first recompute, a loaded sketch holds the arcs as its file stored them.
    return with_arcs_that_fit(with_external(sketch, curves, notes))


def _true_ends(live: Any, geo: int, curve: Geometry) -> Geometry:
    """A projected arc's angles count from an axis that hangs on digits which the XML drops."""
    if isinstance(curve, Circle) and curve.span:
        return arc_between(curve, vertex(live, geo, START), vertex(live, geo, END))
    return curve
