"""Runs inside FreeCAD for test_sketches.py."""

import sys
import zipfile
from dataclasses import asdict
from pathlib import Path

import FreeCAD
import Sketcher

from freecad_rigidity import diagnose, read
from freecad_rigidity.core.diagnosis.report import Repair
from freecad_rigidity.core.trials import RepairError
from freecad_rigidity.editing import apply_repair, outcome_text
from freecad_rigidity.editing.constraints import set_attribute

sys.path.append(str(Path(__file__).resolve().parents[1] / "workbench" / "checks"))
import parts

LAST = len(parts.RECTANGLE)
WIDEN = Repair("Widen", set_value=((parts.WIDTH, 90.0),))


def block():
    document = FreeCAD.newDocument()
    return document, parts.padded_rectangle(document, "Block")


def applied(sketch, repair):
    outcome = apply_repair(sketch, repair, recompute=True)
    states = {each.name: each.state for each in outcome.effects or ()}
    touched = [item.Name for item in sketch.Document.Objects if "Touched" in item.State]
    return asdict(outcome) | {"states": states, "touched": touched, "text": outcome_text(outcome)}


def with_stale_neighbours():
    """One shares a group with the block, and one is a further input of what is built on it."""
    document, sketch = block()
    grouped, tool = (document.addObject("Part::Box", name) for name in ("Grouped", "Tool"))
    document.addObject("App::DocumentObjectGroup", "Group").Group = [document.Block, grouped]
    cut = document.addObject("Part::Cut", "Cut")
    cut.Base, cut.Tool = document.Block, tool
    document.recompute()
    for box in (grouped, tool):
        box.setExpression("Length", "20")
    result = applied(sketch, WIDEN)
    lengths = [round(box.Shape.BoundBox.XLength) for box in (grouped, tool)]
    volumes = [round(cut.Shape.Volume)]
    document.recompute()
    return result | {"lengths": lengths, "volumes": [*volumes, round(cut.Shape.Volume)]}


def shifted():
    document = FreeCAD.newDocument()
    placed = [each for each in parts.RECTANGLE if -1 not in each] + [("DistanceX", 0, 1, 0.0)]
    sketch = parts.padded_rectangle(document, "Block", placed)
    return applied(sketch, Repair("Shift", set_value=((LAST, 0.01),)))


def with_failures():
    def fails_if(condition):
        def hook():
            if condition():
                raise ValueError("too wide")

        return hook

    def is_wide():
        return sketch.Shape.BoundBox.XLength > 70

    document, sketch = block()
    parts.Feature(document.Block, "New", fails_if(is_wide))
    parts.Feature(document.New, "After", lambda: None)
    parts.Feature(document.Block, "Old", fails_if(lambda: True))
    parts.Feature(document.Block, "Cured", fails_if(lambda: not is_wide()))
    document.Block.touch()
    document.recompute()
    return applied(sketch, WIDEN)


def with_same_shape():
    """A repeated constraint goes. Then a reference that a box reads gets its value."""
    document, sketch = block()
    runs = []
    parts.Feature(document.Block, "Counted", lambda: runs.append(None))
    document.recompute()
    runs.clear()
    parts.add(sketch, ("Parallel", 0, 2))
    result = applied(sketch, Repair("Delete", remove=(LAST + 1,))) | {"runs": len(runs)}
    parts.add(sketch, ("Distance", 2, 7.0))
    box = document.addObject("Part::Box", "Box")
    apply_repair(sketch, Repair("Reference", make_reference=(LAST + 1,)))
    constraints = sketch.Constraints
    set_attribute(constraints[LAST], "Value", "7")
    sketch.Constraints = constraints
    box.setExpression("Length", f"BlockSketch.Constraints[{LAST}]")
    box.recompute()
    lengths = [box.Shape.BoundBox.XLength]
    applied(sketch, Repair("Nothing"))
    return result | {"lengths": [*lengths, box.Shape.BoundBox.XLength]}


def unsolvable():
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Block", parts.RECTANGLE[:-1])
    parts.add(sketch, ("Distance", 0, 1, 1, 2, 80.0))
    return applied(sketch, Repair("Too short a diagonal", set_value=((LAST, 30.0),)))


def frozen():
    document, sketch = block()
    document.RecomputesFrozen = True
    return applied(sketch, WIDEN) | {"volume": round(document.Block.Shape.Volume)}


def unblocked():
    document = FreeCAD.newDocument()
    sketch = parts.padded_rectangle(document, "Block", [("Block", 0), *parts.RECTANGLE[:4]])
    parts.add(sketch, ("Block", 2), ("Distance", 1, 40.0))
    apply_repair(sketch, Repair("Unblock", remove=(1, 2, 6)))
    blocked = [each.Blocked for each in sketch.GeometryFacadeList]
    return {"blocked": blocked, "types": [each.Type for each in sketch.Constraints]}


def twice_damaged():
    """Sketcher hides its list from its own methods for as long as one of the two is left."""
    _, sketch = block()
    sketch.setExpression("Constraints[9]", "30 * 2")
    missing = [Sketcher.Constraint("Horizontal", geo) for geo in (17, 18)]
    sketch.Constraints = sketch.Constraints + missing
    try:
        apply_repair(sketch, Repair("Block", remove=(LAST + 1,), add=(("Block", 0),)))
    except RepairError as error:
        refusal = str(error)
    apply_repair(sketch, Repair("Attach anew", remove=(LAST + 1,), add=(("Parallel", 0, 2),)))
    types = [each.Type for each in sketch.Constraints]
    return {"types": types, "sets": sketch.ExpressionEngine, "refusal": refusal}


def damaged(folder, old, new):
    """The Parallel (10) of a saved sketch is damaged, and expressions set and read later ones."""
    document = FreeCAD.newDocument()
    constraints = [*parts.RECTANGLE[:9], ("Parallel", 1, 3), *parts.RECTANGLE[9:]]
    sketch = parts.padded_rectangle(document, "Block", constraints)
    sketch.setExpression("Constraints[10]", "30 * 2")
    document.addObject("Part::Box", "Box").setExpression("Length", "BlockSketch.Constraints[11]")
    sound, spoiled = Path(folder, "sound.FCStd"), Path(folder, "spoiled.FCStd")
    document.saveAs(str(sound))
    FreeCAD.closeDocument(document.Name)
    with zipfile.ZipFile(sound) as source, zipfile.ZipFile(spoiled, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == "Document.xml":
                head, mark, tail = content.partition(b' Type="4"')
                content = head + (mark + tail).replace(old.encode(), new.encode(), 1)
            target.writestr(name, content)
    document = FreeCAD.openDocument(str(spoiled))
    sketch, before = document.BlockSketch, read(document.BlockSketch)
    document.UndoMode = 1
    result = applied(sketch, Repair("Delete", remove=(10,)))
    result["sets"] = [[path.lstrip("."), formula] for path, formula in sketch.ExpressionEngine]
    result["reads"] = document.Box.ExpressionEngine[0][1]
    result["sizes"] = [round(document.Block.Shape.Volume), document.Box.Length.Value]
    document.undo()
    result["is_undone"] = read(sketch) == before
    FreeCAD.closeDocument(document.Name)
    return result


def real(path, label):
    document = FreeCAD.openDocument(path)
    (sketch,) = document.getObjectsByLabel(label)
    built_on_it = {item.Name for item in [sketch, *sketch.InListRecursive]}
    others = [
        item
        for item in document.Objects
        if item.Name not in built_on_it and item.isDerivedFrom("Part::Feature")
    ]
    before = [item.Shape for item in others]
    result = applied(sketch, diagnose(read(sketch)[0]).repair)
    result["others_kept"] = [
        item.Shape.isSame(old) for item, old in zip(others, before, strict=True)
    ]
    result["status"] = diagnose(read(sketch)[0]).status
    return result


def main(folder, corpus=None):
    if corpus:
        folder = f"{corpus}/Obijuan+3D-parts"
        return {
            "pin": real(f"{folder}/Servo-pin.FCStd", "pin2-body-sketch"),
            "holder": real(f"{folder}/glass-holder-beach-chair.FCStd", "Sketch001"),
        }
    scenes = [with_stale_neighbours, shifted, with_failures, unsolvable, frozen]
    scenes += [unblocked, twice_damaged, with_same_shape]
    return {scene.__name__: scene() for scene in scenes} | {
        "missing element": damaged(folder, 'Second="3"', 'Second="17"'),
        "missing external": damaged(folder, 'Second="3"', 'Second="-7"'),
        "no type": damaged(folder, 'Type="4"', 'Type="0"'),
    }
