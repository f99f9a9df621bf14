"""Runs inside FreeCAD for test_applying.py."""

import FreeCAD
import Part
import Sketcher

from freecad_rigidity import read
from freecad_rigidity.core.diagnosis.report import Repair
from freecad_rigidity.core.trials import RepairError
from freecad_rigidity.workbench.applying import apply_repair

MEND = Repair("Mend", ((11, 12.5),), (10,), (5, 7), (("Vertical", 1), ("Vertical", 3)))
UNFIT = {
    "missing": Repair("", remove=(5, 99)),
    "driven": Repair("", make_reference=(9,)),
    "read": Repair("", make_reference=(12,)),
    "read and deleted": Repair("", remove=(12,)),
    "no dimension": Repair("", make_reference=(1,)),
    "no element": Repair("", remove=(5,), add=(("Horizontal", 7),)),
    "bad arguments": Repair("", remove=(5,), add=(("Coincident", 0),)),
    # FreeCAD objects to this one only after constraint 5 has gone.
    "late": Repair("", remove=(5,), make_reference=(13,), add=(("Equal", 0, -2000),)),
}


def build():
    document = FreeCAD.newDocument()
    sketch = document.addObject("Sketcher::SketchObject", "Sketch")
    corners = [FreeCAD.Vector(x, y) for x, y in ((1, 2), (41, 2), (41, 12), (1, 12))]
    sketch.addGeometry([Part.LineSegment(corners[i], corners[(i + 1) % 4]) for i in range(4)])
    constraints = [("Coincident", i, 2, (i + 1) % 4, 1) for i in range(4)]
    constraints += [("Parallel", 0, 2), ("Horizontal", 0), ("Parallel", 1, 3), ("Horizontal", 2)]
    constraints += [("Distance", 0, 40.0), ("Distance", 2, 45.0), ("Distance", 1, 10.0)]
    constraints += [("DistanceX", 0, 1, 1.0), ("DistanceY", 0, 1, 2.0)]
    sketch.addConstraint([Sketcher.Constraint(*arguments) for arguments in constraints])
    sketch.renameConstraint(6, "upright")
    sketch.renameConstraint(10, "height <&> ä")
    sketch.setExpression("Constraints[8]", "20 mm * 2")
    box = document.addObject("Part::Box", "Box")
    box.setExpression("Length", "Sketch.Constraints[11]")
    return document, sketch


def state(document, sketch):
    return {
        "constraints": [
            [c.Type, c.Name, c.Driving, round(c.Value, 6)] for c in sketch.Constraints[4:]
        ],
        "top": round(sketch.Geometry[2].StartPoint.y, 6),
        "sets": [path.lstrip(".") for path, _ in sketch.ExpressionEngine],
        "reads": document.Box.ExpressionEngine[0][1],
        "undo": document.UndoNames,
    }


def refusals(document, sketch):
    before, messages = read(sketch), {}
    for name, repair in UNFIT.items():
        try:
            apply_repair(sketch, repair)
        except RepairError as error:
            messages[name] = [str(error), read(sketch) == before]
    return messages


def past_a_name(repair):
    """The constraints that are set and read come to stand where a named one stood."""
    document, sketch = build()
    sketch.setExpression("Constraints[11]", "3 mm")
    sketch.setExpression("Constraints[12]", ".Constraints[11] + 1 mm")
    sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
    sheet.set("A1", "=Sketch.Constraints[11]")
    sheet.set("A2", "=Sketch.Constraints[12] + Sketch.Constraints[10]")
    document.UndoMode = 1
    before = state(document, sketch), sheet.getContents("A1")
    apply_repair(sketch, repair)
    for item in (sketch, document.Box, sheet):
        item.recompute()
    values = [document.Box.Length.Value, sheet.A1.Value, sheet.A2.Value]
    values += [each.Value for each in sketch.Constraints if each.Type.startswith("Distance")]
    document.undo()
    undone = state(document, sketch), sheet.getContents("A1")
    keys = "sets", "reads"
    return values, [[[each[key] for key in keys], cell] for each, cell in (before, undone)]


def main(editing):
    signed = ("DistanceY", 1, 1, 1, 2, 10.0), ("DistanceX", 0, 1, 0, 2, 40.0), *MEND.add
    shifted = {
        "deleted": past_a_name(Repair("x", remove=(5, 7, 10), add=MEND.add)),
        "one deleted": past_a_name(Repair("x", remove=(10,))),
        "replaced": past_a_name(
            Repair("x", remove=(5, 7, 9, 10, 11), add=signed, replaces=((11, 0), (9, 1)))
        ),
    }
    document, sketch = build()
    result = {"editing": editing, "refusals": refusals(document, sketch), "shifted": shifted}
    document.UndoMode = 1
    if editing:
        import FreeCADGui

        FreeCADGui.ActiveDocument.setEdit(sketch)
        FreeCADGui.updateGui()
    result["before"] = state(document, sketch)
    apply_repair(sketch, MEND, recompute=not editing)
    result["drawn height"] = None if editing else sketch.Shape.BoundBox.YLength
    result["after"] = state(document, sketch)
    result["solve"] = sketch.solve()
    document.undo()
    result["undone"] = state(document, sketch)
    document.redo()
    result["redone"] = state(document, sketch)
    apply_repair(sketch, Repair("Drop", remove=(7,)), recompute=not editing)
    result["dropped"] = state(document, sketch)
    document.undo()
    result["restored"] = state(document, sketch)
    return result
