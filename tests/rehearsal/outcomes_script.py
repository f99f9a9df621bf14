"""Runs inside FreeCAD for test_outcomes.py, with one background FreeCAD for all scenes."""

import doctest
import re
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import FreeCAD
import models
import Part
from models import parts

from freecad_rigidity import diagnose, diagnose_assembly, read, read_assemblies, rehearsal
from freecad_rigidity.core.diagnosis import Repair
from freecad_rigidity.editing import (
    ApplyRepair,
    MoveSketch,
    SetValue,
    Solve,
    apply_edits,
    breakage_text,
    outcome_text,
)
from freecad_rigidity.rehearsal import Rehearser, snapshot

sys.path.append(str(Path(__file__).resolve().parents[1] / "assembly"))


def told(outcome):
    answers = ("is_harmless", "breaks_model", "leaves_failing", "rank", "moved", "shifted")
    text = outcome_text(outcome).replace("\N{NO-BREAK SPACE}", " ")
    return {name: getattr(outcome, name) for name in answers} | {"text": text}


def facts(document):
    # The first writing of any kind numbers the names of a shape's elements.
    unnumbered = partial(re.sub, r"(?s)<!\[CDATA\[.*?]]>", "")
    objects = [(item.Name, item.State, unnumbered(item.Content)) for item in document.Objects]
    flags = document.FileName, document.UndoNames, document.RedoNames, document.isTouched()
    return objects, flags, document.LastModifiedDate


def repairs(rehearser):
    document = models.holed_block()
    sketch = document.BodySketch
    parts.add(sketch, ("Horizontal", 0), ("Vertical", 1))
    parts.add(document.Hole, ("Radius", 0, 5.0))
    document.recompute()
    copy = snapshot(document)
    mends = [ApplyRepair(each.name, diagnose(each).repair) for each in read(document)]
    edits = {
        "mend": mends,
        "half": [ApplyRepair("BodySketch", Repair("", remove=(12,)))],
        "free": [ApplyRepair("BodySketch", Repair("", remove=(10, 12, 13)))],
        "widen": [ApplyRepair("BodySketch", Repair("", ((10, 90.0),), remove=(12, 13))), mends[1]],
        "split": [mends[0], ApplyRepair("Hole", Repair("", ((2, 50.0),), remove=(4,)))],
        "refused": [ApplyRepair("Hole", Repair("", remove=(99,)))],
        "twice": [mends[0], mends[0]],
    }
    outcomes = {name: rehearser.rehearse(copy, each, preview=True) for name, each in edits.items()}
    seen = {name: told(outcome) for name, outcome in outcomes.items()}
    seen["previews"] = {}
    for name, brep in outcomes["widen"].previews:
        shape = Part.Shape()
        shape.importBrepFromString(brep)
        seen["previews"][name] = shape.Volume
    document.UndoMode, recomputed = 1, []
    applied = apply_edits(document, edits["widen"], "Mend all", recomputed.append)
    seen["applied"] = {
        "steps": document.UndoNames,
        "cuts": recomputed.count(document.Cut),
        "volume": document.Cut.Shape.Volume,
        "is_as_rehearsed": applied.effects == outcomes["widen"].effects,
    }
    return seen


def moved_drawing(rehearser):
    document = FreeCAD.newDocument()
    (before,) = read(parts.padded_rectangle(document, "Block", parts.RECTANGLE[:8]))
    lines = [
        replace(line, start=(line.start[0] + 7, line.start[1]), end=(line.end[0] + 7, line.end[1]))
        for line in before.geometry
    ]
    edit = MoveSketch(before.name, before, replace(before, geometry=tuple(lines)))
    return told(rehearser.rehearse(snapshot(document), [edit]))


def stale(rehearser):
    """The pad waits for a recompute that will double it."""
    document = models.holed_block()
    document.BodyPad.Length = 20
    copy = snapshot(document)
    parts.add(document.BodySketch, ("Horizontal", 0))
    mend = ApplyRepair("BodySketch", Repair("", remove=(12,)))
    return {
        "left": told(rehearser.rehearse(copy, [Solve("BodySketch")])),
        "recomputed": told(rehearser.rehearse(copy, [SetValue("BodyPad", "Length", 20)])),
        "set_free": told(rehearser.rehearse(snapshot(document), [mend])),
    }


def probes(rehearser):
    document = models.with_sheet(models.holed_block())
    copy, labels = snapshot(document), set()
    values = [20, 50, 30, 100, 0, 10.01, 50, 20]

    edits = [SetValue("Sheet", "A1", value) for value in values]
    found = [breakage_text(rehearser.probe(copy, edit)) for edit in edits]
    apply_edits(document, edits[:1], "Set", lambda item: item and labels.add(item.Label))
    seen = {"found": found, "recomputed": sorted(labels)}
    fresh = (rehearser.rehearse(copy, [SetValue("Sheet", "A1", value)]) for value in values[:5])
    return seen | {"fresh": list(map(breakage_text, fresh))}


def references(rehearser):
    """The hole leaves the block, and takes the edge that each of these names with it."""
    seen = {}
    for kind in ("fillet", "external", "attachment"):
        document = models.holed_block()
        edge = models.hole_edge(document)
        if kind == "fillet":
            user = document.addObject("Part::Fillet", "User")
            user.Base, user.Edges = document.Cut, [(int(edge[4:]), 1.0, 1.0)]
        elif kind == "external":
            document.addObject("Sketcher::SketchObject", "User").addExternal("Cut", edge)
        else:
            user = document.addObject("Part::Box", "User")
            support = "AttachmentSupport" if hasattr(user, "AttachmentSupport") else "Support"
            setattr(user, support, [(document.Cut, edge)])
            user.MapMode = "Concentric"
        document.recompute()
        copy = snapshot(document)
        edits = (SetValue("Hole", "Constraints[0]", x) for x in (31, 200, 32))
        seen[kind] = [breakage_text(rehearser.probe(copy, edit)) for edit in edits]
    return seen


def flip(rehearser):
    document = FreeCAD.newDocument()
    signed = [*parts.RECTANGLE[:9], ("DistanceX", 0, 1, 0, 2, 60.0), parts.RECTANGLE[10]]
    parts.padded_rectangle(document, "Block", signed)
    edit = SetValue("BlockSketch", "Constraints[9]", -60)
    return breakage_text(rehearser.probe(snapshot(document), edit))


def linked(rehearser, folder):
    """A box is cut by one that lies in another file. Both have unsaved changes."""
    tools, main = FreeCAD.newDocument("Tools"), FreeCAD.newDocument("Main")
    tools.addObject("Part::Box", "Box").Length = 2
    tools.recompute()
    paths = folder / "Zoë & co" / "tools.FCStd", folder / "work" / "main.FCStd"
    for document, path in zip((tools, main), paths, strict=True):
        path.parent.mkdir()
        document.saveAs(str(path))
    main.addObject("App::Link", "Link").LinkedObject = tools.Box
    cut = main.addObject("Part::Cut", "Cut")
    cut.Base, cut.Tool = main.addObject("Part::Box", "Box"), main.Link
    main.recompute()
    main.save()
    main.UndoMode = 1
    main.openTransaction("Unsaved")
    tools.Box.Length = 6
    tools.recompute()
    main.recompute()
    main.commitTransaction()
    main.addObject("Part::Box", "Touched")

    def everything():
        files = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        return facts(main), facts(tools), files

    before = everything()
    edits = [SetValue("Box", "Length", 12)]
    texts = [told(rehearser.rehearse(snapshot(each), edits))["text"] for each in (main, paths[1])]
    return {"open": texts[0], "file": texts[1], "is_untouched": before == everything()}


def assembly(rehearser):
    import making

    maker = making.hinged_door(50, 52)
    report = diagnose_assembly(read_assemblies(maker.assembly)[0])
    repair = next(
        each for found in report.dependencies for each in found.repairs if each.set_offset
    )
    edits = [ApplyRepair("Assembly", repair)]
    seen = {"mend": told(rehearser.rehearse(snapshot(maker.document), edits))}
    maker = making.Maker()
    maker.ground(maker.box("Base"))
    lid = maker.box("Lid")
    joint = maker.joint("Fixed", ("Base.Face6", making.at()), ("Lid.Face5", making.at()))
    maker.assembly.solve()
    maker.recompute()
    copy = snapshot(maker.document)
    seen["still"] = told(rehearser.rehearse(copy, [Solve("Assembly")]))
    edits = [ApplyRepair("Assembly", type(repair)("", suppress=(joint.Name,)))]
    seen["free"] = told(rehearser.rehearse(copy, edits))
    with making.unsolved():
        lid.Placement.Base.x += 159
    seen["thrown"] = told(rehearser.rehearse(snapshot(maker.document), [Solve("Assembly")]))
    return seen


def main(folder):
    FreeCAD.ParamGet("User parameter:BaseApp/Trial").SetInt("Number", 7)
    with Rehearser() as rehearser:
        scenes = repairs, moved_drawing, stale, probes, references, flip
        seen = {scene.__name__: scene(rehearser) for scene in scenes}
        seen["linked"] = linked(rehearser, Path(folder))
        if FreeCAD.Version()[0] != "0":
            seen["assembly"] = assembly(rehearser)
        document = models.holed_block()
        seen["inside"] = rehearser.run(snapshot(document), "jobs:surroundings")
    seen["version"] = FreeCAD.Version()[:3]
    seen["tour"] = doctest.testmod(rehearsal, extraglobs={"document": document})
    return seen
