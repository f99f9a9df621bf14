"""Runs inside FreeCAD: break a sketch through each kind of input, and apply the first repair."""

import FreeCAD
import Sketcher

from freecad_rigidity import RepairError, apply_repair, diagnose, read
from tests.harness.drawing import draw


def main(kinds, triangle, plate):
    return {kind: _mended(kind, triangle, plate) for kind in kinds}


def _input(document, kind, plate):
    """The name of an input, and how to set it."""
    if "cell" in kind:
        sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
        form = "{}" if kind == "plain cell" else "={} mm"
        sheet.set("A1", form.format(50))
        sheet.setAlias("A1", "reach")
        sheet.set("A2", "=reach * 1")
        return "Sheet.A2", lambda value: sheet.set("A1", form.format(value))
    if kind == "constant dimension":
        master = draw(document, "Master", plate)
        master.renameConstraint(9, "reach")
        document.addObject("Spreadsheet::Sheet", "Sheet").set("A1", "30")
        master.renameConstraint(10, "height")
        master.setExpression("Constraints.height", "Sheet.A1")

        def type_in(value):
            master.setExpression("Constraints.reach", None)
            master.setDatum(9, float(value))
            master.setExpression("Constraints.reach", f"{value} mm")

        return "Master.Constraints.reach", type_in
    if kind == "dimension":
        master = draw(document, "Master", plate)
        master.renameConstraint(9, "reach")
        return "Master.Constraints.reach", lambda value: master.setDatum(9, float(value))
    holder = document.addObject("App::FeaturePython", "Sizes")
    holder.addProperty("App::PropertyLength", "Reach")
    if kind == "constant":
        return "Sizes.Reach", lambda value: holder.setExpression("Reach", f"{value} mm")
    return "Sizes.Reach", lambda value: setattr(holder, "Reach", value)


def _mended(kind, triangle, plate):
    document = FreeCAD.newDocument()
    document.UndoMode = 1
    name, type_in = _input(document, kind, plate)
    type_in(50)
    document.recompute()
    brace, window = draw(document, "Brace", triangle), draw(document, "Window", plate)
    brace.setExpression("Constraints[7]", name)
    window.setExpression("Constraints[10]", name)
    document.recompute()
    type_in(90)
    document.recompute()

    def state():
        return [brace.isValid(), brace.Constraints[7].Value, window.Constraints[10].Value]

    found = {"broken": state()}
    repair = diagnose(read(brace)[0]).dependencies[0].repairs[0]
    steps = document.UndoCount
    outcome = apply_repair(brace, repair, recompute=True)
    found |= {
        "text": repair.text,
        "code": outcome.solver_code,
        "changed": [each.name for each in outcome.effects if each.state == "changed"],
        "mended": state(),
        "steps": document.UndoCount - steps,
    }
    try:
        apply_repair(brace, repair)
    except RepairError as error:
        found["again"] = str(error)
    document.undo()
    document.recompute()
    found["undone"] = state()[1:]
    brace.addConstraint(Sketcher.Constraint("Horizontal", 0))
    whole = diagnose(read(brace)[0]).repair
    found["with a deletion"] = [apply_repair(brace, whole).solver_code, state()[1]]
    return found
