"""Read sketches from a running FreeCAD, without changing them."""

from typing import Any

from ..core.sketch.formulas import Variable
from ..core.sketch.geometry import Circle, Geometry
from ..core.sketch.model import END, FIRST_EXTERNAL, START, Sketch
from ..core.sketch.versions import Version, parse_version
from .curves import arc_between
from .errors import ReadError, Unreadable, quoted
from .expressions import Expressions, cell_formulas, with_formulas
from .external_arcs import with_arcs_that_fit
from .live_entries import dump, live_constraints, live_curves
from .live_formulas import live_formulas
from .projection import projected_links, vertex
from .sketches import assembled, stored_external, unreadable_sketch, with_defining, with_external
from .uses_live import with_live_uses
from .variables import cell_variables

_SKETCH = "Sketcher::SketchObject"


def read_live(source: Any) -> list[Sketch]:
    """A sketch that is read alone gets the document's formulas only if its diagnosis reads them."""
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
    found = [with_live_uses(_sketch(live, expressions), live) for live in sketches]
    if source is not document and not _needs_formulas(found[0]):
        return found
    return with_formulas(found, lambda: live_formulas(document, _cells(document), expressions))


def _needs_formulas(sketch: Sketch) -> bool:
    if not any(row.expression for row in sketch.constraints):
        return False
    # Imported late, so that other sketches are read without loading numpy.
    from ..core.diagnosis import may_blame_formulas

    return may_blame_formulas(sketch)


def _running_version() -> Version:
    import FreeCAD

    major, minor = FreeCAD.Version()[:2]
    # A release has all the changes of its number, whatever revision its packager gave it.
    is_release = FreeCAD.ConfigGet("BuildVersionSuffix") != "dev"
    revision = "" if is_release else FreeCAD.ConfigGet("BuildRevision")
    return parse_version(f"{major}.{minor}R{revision}")


def _expressions(document: Any) -> Expressions:
    expressions = Expressions()
    # Every object, as href() reads a constraint without showing up in the sketch's InList.
    for item in document.Objects:
        formulas = []
        if item.isDerivedFrom("Spreadsheet::Sheet") and "Constraints" in item.cells.Content:
            formulas = cell_formulas(dump(item, "cells"))
        expressions.add(item.Name, item.ExpressionEngine, formulas)
    return expressions


def _cells(document: Any) -> list[Variable]:
    sheets = [item for item in document.Objects if item.isDerivedFrom("Spreadsheet::Sheet")]
    return [cell for sheet in sheets for cell in cell_variables(sheet.Name, dump(sheet, "cells"))]


def _sketch(live: Any, expressions: Expressions) -> Sketch:
    version = _running_version()
    try:
        rows = live_constraints(live, version)
        sketch = assembled(live.Name, live.Label, live_curves(live), rows, expressions, version)
        if not hasattr(live, "ExternalGeo"):
            return with_external(sketch, projected_links(live))
        external = dump(live, "ExternalGeo")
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
