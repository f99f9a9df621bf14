"""The documents that are rehearsed. This runs in FreeCAD."""

import sys
from pathlib import Path

import FreeCAD
import Part

sys.path.append(str(Path(__file__).resolve().parents[1] / "workbench" / "checks"))
import parts


def holed_block(name="Holed"):
    """A block of 60 by 40 by 10 with a hole in the middle, whose diameter is Constraints[1]."""
    document = FreeCAD.newDocument(name)
    parts.padded_rectangle(document, "Body")
    hole = document.addObject("Sketcher::SketchObject", "Hole")
    hole.addGeometry(Part.Circle(FreeCAD.Vector(30, 20), FreeCAD.Vector(0, 0, 1), 5))
    parts.add(hole, ("DistanceX", 0, 3, 30.0), ("Diameter", 0, 10.0), ("DistanceY", 0, 3, 20.0))
    tool = document.addObject("Part::Extrusion", "Tool")
    tool.Base, tool.LengthFwd, tool.Solid = hole, 100, True
    cut = document.addObject("Part::Cut", "Cut")
    cut.Base, cut.Tool = document.Body, tool
    document.recompute()
    return document


def hole_edge(document):
    """The name of an edge of the hole."""
    edges = enumerate(document.Cut.Shape.Edges, 1)
    return next(f"Edge{number}" for number, edge in edges if isinstance(edge.Curve, Part.Circle))


def with_sheet(document):
    """Let the cell A1 set the hole's diameter, and A2 the size of a cube."""
    sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
    sheet.set("A1", "10")
    sheet.set("A2", "3")
    document.recompute()
    document.Hole.setExpression("Constraints[1]", "Sheet.A1")
    document.addObject("Part::Box", "Cube").setExpression("Length", "Sheet.A2")
    document.recompute()
    return document
