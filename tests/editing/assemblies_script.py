"""Runs in FreeCAD 1.0 or later: apply each kind of an assembly's repair, as a script would."""

import sys
from pathlib import Path

import FreeCAD

import freecad_rigidity as rigidity
from freecad_rigidity.core.assembly.report import AssemblyRepair

sys.path.append(str(Path(__file__).resolve().parents[1] / "assembly"))
import making


def _report(maker):
    return rigidity.diagnose_assembly(rigidity.read_assemblies(maker.assembly)[0])


def _offered(maker, edit):
    repairs = (each for found in _report(maker).dependencies for each in found.repairs)
    return next(each for each in repairs if getattr(each, edit))


def _applied(maker, repair):
    document = maker.document
    document.UndoMode = 1
    before = _report(maker)
    outcome = rigidity.apply_repair(maker.assembly, repair, recompute=True)
    steps = document.UndoCount
    document.recompute()
    after = _report(maker)
    seen = {
        "steps": steps,
        "code": outcome.solver_code,
        "unmet": [*outcome.unmet, *(each.joint for each in after.unmet)],
        "dof": after.dof,
        "spare": after.redundant_equations,
        "has_less_spare": after.redundant_equations < before.redundant_equations,
        "moved": round(outcome.moved, 6),
        "turned": round(outcome.turned, 6),
    }
    document.undo()
    misses = [[round(each.distance, 6) for each in r.unmet] for r in (before, _report(maker))]
    return seen | {"is_undone": misses[0] == misses[1]}


def _refusal(subject, repair):
    subject.Document.UndoMode = 1
    before = [each.Content for each in subject.Document.Objects]
    try:
        rigidity.apply_repair(subject, repair)
    except (rigidity.RepairError, TypeError) as error:
        is_same = before == [each.Content for each in subject.Document.Objects]
        return str(error) if is_same and not subject.Document.UndoCount else "changed"
    return "applied"


def _pair(kind, second, **values):
    maker = making.Maker()
    maker.ground(maker.box("Base"))
    maker.box("Lid", placement=second)
    maker.joint(kind, ("Base.Face6", making.at()), ("Lid.Face5", making.at()), **values)
    maker.recompute()
    return maker


def _repairs():
    seen = {}
    for edit, on_door in (("set_offset", 52), ("suppress", 52), ("set_type", 50)):
        maker = making.hinged_door(50, on_door)
        seen[edit] = _applied(maker, _offered(maker, edit))
    maker = making.hinged_door(50, 52)
    for joint in (maker.document.Joint, maker.document.Joint001):
        joint.Detach1 = joint.Detach2 = True
    seen["detached"] = _applied(maker, _offered(maker, "set_offset"))
    maker = _pair("Distance", making.at(z=5), Distance=5)
    seen["distance"] = _applied(maker, AssemblyRepair("Part", set_value=(("Joint", 8.0),)))
    maker = _pair("Angle", making.at(axis=(1, 0, 0), degrees=30), Angle=30)
    seen["angle"] = _applied(maker, AssemblyRepair("Open", set_value=(("Joint", 40.0),)))
    return seen


def _door_with_a_lost_face():
    """A knob is fixed by its bore, which is then no longer drilled."""
    maker = making.hinged_door(50, 50)
    blank = maker.document.addObject("Part::Box", "Blank")
    drill = maker.document.addObject("Part::Cylinder", "Drill")
    drill.Placement = making.at(5, 5, 0)
    knob = maker.add("Part::Cut", "Knob", Base=blank, Tool=drill)
    maker.joint("Fixed", "Door.Face1", f"Knob.Face{len(knob.Shape.Faces)}", "Stud")
    drill.Placement = making.at(50, 5, 0)
    maker.recompute()
    return maker


def _refusals():
    seen = {}
    maker = making.hinged_door(50, 52)
    repair = _offered(maker, "set_offset")
    (edit,) = repair.set_offset
    joint = maker.document.getObject(edit.joint)
    seen["part"] = _refusal(maker.document.Door, repair)
    seen["unknown"] = _refusal(maker.assembly, AssemblyRepair("Go", suppress=("Nowhere",)))
    joint.setExpression(f".Offset{edit.side}.Base.z", "0 mm")
    seen["expression"] = _refusal(maker.assembly, repair)
    maker.document.Door.Placement.Base += FreeCAD.Vector(0, 0, 1)
    seen["stale"] = _refusal(maker.assembly, repair)
    maker = _door_with_a_lost_face()
    seen["adrift"] = _refusal(maker.assembly, AssemblyRepair("Go", suppress=("Joint001",)))
    return seen


def _refusal_without_a_file(folder):
    inner = making.hinged_door(50, 50)
    inner.document.saveAs(f"{folder}/Inner.FCStd")
    maker = making.hinged_door(50, 52)
    maker.document.saveAs(f"{folder}/Outer.FCStd")
    maker.sub_assembly("Hatch", inner.assembly, rigid=False)
    maker.document.save()
    for name in FreeCAD.listDocuments():
        FreeCAD.closeDocument(name)
    Path(folder, "Inner.FCStd").unlink()
    document = FreeCAD.openDocument(f"{folder}/Outer.FCStd")
    return _refusal(document.Assembly, AssemblyRepair("Go", suppress=("Joint001",)))


def main(folder):
    seen = {"repairs": _repairs(), "refusals": _refusals()}
    seen["refusals"]["missing"] = _refusal_without_a_file(folder)
    return seen
