"""FreeCAD's selection, in the names that Sketcher gives to elements and constraints."""

from collections.abc import Iterable
from typing import Any

import FreeCAD
import FreeCADGui

from ...core.diagnosis import Sketch, location
from ..documents import Address, address_of, edited_sketch
from ..scene.marks import own_refs

#: Coordinates are matched to so many decimals of a millimetre.
_KEY_DECIMALS = 4
#: They are shifted first, so that no round dimension falls on the border between two keys.
_KEY_SHIFT = 3.14e-6


def select_constraint(address: Address, number: int | None) -> None:
    """Select that constraint alone, or nothing.

    Outside edit mode, Delete removes the whole sketch if any part of it is selected.
    """
    FreeCADGui.Selection.clearSelection()
    if number and address == edited_sketch():
        FreeCADGui.Selection.addSelection(address.document, address.name, f"Constraint{number}")


def selected_names(address: Address) -> tuple[str, ...]:
    """What is selected of a sketch, in FreeCAD's words, which depend on the edit mode."""
    chosen = FreeCADGui.Selection.getSelectionEx("*")
    return tuple(
        name.rpartition(".")[2]
        for each in chosen
        if address_of(each.Object) == address
        for name in each.SubElementNames
    )


def selected_elements(address: Address, sketch: Sketch) -> list[str]:
    """The selected edges and vertices of a sketch, by the names that Sketcher gives them."""
    names = selected_names(address)
    if not names or address == edited_sketch():
        return [name for name in names if sketch.ref_of(name)]
    in_shape = _shape_names(address.live, sketch, map(sketch.name_of, own_refs(sketch)))
    in_sketch = {shape_name: name for name, shape_name in reversed(in_shape.items())}
    return [in_sketch[name] for name in names if name in in_sketch]


def _shape_names(live: Any, sketch: Sketch, names: Iterable[str]) -> dict[str, str]:
    """For each of Sketcher's names, that of the same edge or vertex in the sketch's shape.

    Outside edit mode a sketch is selected as a shape, which numbers its elements anew.
    """
    shape = live.Shape.copy()
    if shape.isNull():
        return {}
    shape.Placement = FreeCAD.Placement()
    found = {_key(v.X, v.Y): f"Vertex{n}" for n, v in enumerate(shape.Vertexes, 1)}
    found |= {_edge_key(edge): f"Edge{n}" for n, edge in enumerate(shape.Edges, 1)}
    geometry, result = live.Geometry, {}
    for name in names:
        ref = sketch.ref_of(name)
        at = location(sketch, ref) if ref else None
        if ref is None or at is None or not 0 <= ref.geo < len(geometry):
            continue
        key = _key(*at) if ref.pos else _edge_key(geometry[ref.geo].toShape())
        if key in found:
            result[name] = found[key]
    return result


def _edge_key(edge: Any) -> tuple[float, ...]:
    return _key(edge.CenterOfMass.x, edge.CenterOfMass.y, edge.Length)


def _key(*values: float) -> tuple[float, ...]:
    """Rounded values, by which an element of a sketch is matched with one of its shape."""
    return tuple(round(value + _KEY_SHIFT, _KEY_DECIMALS) for value in values)
