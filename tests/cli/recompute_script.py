"""Make the documents for test_recompute.py. This runs in FreeCAD."""

import sys
from pathlib import Path

import FreeCAD
import Part

sys.path.append(str(Path(__file__).resolve().parents[1] / "rehearsal"))
import jobs
import models
from models import parts


def main(folder):
    for make in (holed, failing, mirrored, pocketed, scripted):
        document = make()
        document.recompute()
        document.saveAs(str(Path(folder, f"{make.__name__}.FCStd")))


def holed():
    """A cell sets the hole's diameter, and its place in X has a name."""
    document = models.with_sheet(models.holed_block())
    document.Sheet.setAlias("A1", "bore")
    document.Hole.renameConstraint(0, "across")
    return document


def failing():
    """The hole's sketch, a box and a fillet fail as they are, but the block builds."""
    document = models.holed_block()
    parts.add(document.Hole, ("Radius", 0, 5.0))
    document.addObject("Part::Box", "Flat").Height = 0
    fillet = document.addObject("Part::Fillet", "Fillet")
    fillet.Base, fillet.Edges = document.Body, [(1, 500.0, 500.0)]
    return document


def mirrored():
    """A later sketch has a point 5 mm to the right of the block, with no word on the side."""
    document = FreeCAD.newDocument()
    block = parts.padded_rectangle(document, "Body")
    later = document.Body.newObject("Sketcher::SketchObject", "Later")
    later.addExternal(block.Name, "Edge2")
    later.addGeometry(Part.Circle(FreeCAD.Vector(65, 20), FreeCAD.Vector(0, 0, 1), 1))
    parts.add(later, ("Distance", 0, 3, -3, 5.0), ("DistanceY", 0, 3, 20.0), ("Radius", 0, 1.0))
    return document


def pocketed():
    """A pocket and a boss on a block. No expression sets a dimension, but a cell sets a height."""
    document = FreeCAD.newDocument()
    parts.padded_rectangle(document, "Body")
    sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
    cells = {"height": "=14 mm", "double": "=2 * height", "spare": "3", "title": "Block"}
    for row, (alias, content) in enumerate(cells.items(), 1):
        sheet.set(f"A{row}", content)
        sheet.setAlias(f"A{row}", alias)
    document.recompute()
    for name, kind, x in (("Pocket", "Pocket", 30.0), ("Boss", "Pad", 10.0)):
        circle = document.Body.newObject("Sketcher::SketchObject", f"{name}Sketch")
        circle.addGeometry(Part.Circle(FreeCAD.Vector(x, 20), FreeCAD.Vector(0, 0, 1), 2))
        parts.add(circle, ("DistanceX", 0, 3, x), ("Radius", 0, 2.0), ("DistanceY", 0, 3, 20.0))
        document.Body.newObject(f"PartDesign::{kind}", name).Profile = circle
    document.Pocket.Reversed = True
    document.Boss.setExpression("Length", "Sheet.height")
    return document


def scripted():
    """A scripted feature that crashes FreeCAD if the block gets 90 mm wide."""
    document = FreeCAD.newDocument()
    block = parts.padded_rectangle(document, "Body")
    item = document.addObject("Part::FeaturePython", "Script")
    item.addProperty("App::PropertyLink", "Base").Base = block
    item.Proxy = jobs.Witness()
    return document
