"""Runs inside FreeCAD: add seeded faults to sound sketches, and apply the whole repair."""

from pathlib import Path
from random import Random

import FreeCAD
import Sketcher
from judging import drift, verdict

from benchmarks.faults import repeated_dimension, wrong_dimension, wrong_relation
from freecad_rigidity import diagnose, read
from freecad_rigidity.core.sketch.arguments import to_arguments
from freecad_rigidity.workbench.applying import apply_repair

DAMAGES = {
    "repeated dimension": [repeated_dimension],
    "wrong dimension": [wrong_dimension],
    "wrong relation": [wrong_relation],
    "all three": [repeated_dimension, wrong_dimension, wrong_relation],
}
SOUND = "under-constrained", "fully-constrained"


def in_force(sketch):
    return [to_arguments(each) for each in sketch.constraints if each.in_force]


def damage_and_mend(sketch, sound, faults):
    sketch.Document.openTransaction("Damage")
    for fault in faults:
        sketch.addConstraint(Sketcher.Constraint(*to_arguments(fault)))
    is_accepted = verdict(sketch)["is_clean"]
    sketch.Document.commitTransaction()
    (damaged,) = read(sketch)
    # FreeCAD has reshaped the sketch to meet the new constraint, before any repair could help.
    if is_accepted or drift(sound, damaged) > 1e-4:
        return {"is_fault": False}
    report = diagnose(damaged)
    if report.status in SOUND:
        return {"is_fault": False, "is_unsolved": True}
    repair = report.repair
    if repair is None:
        return {"is_fault": True, "repair": None}
    apply_repair(sketch, repair)
    result = {"is_fault": True, "repair": repair.text, "moves": repair.moves, **verdict(sketch)}
    (mended,) = read(sketch)
    return result | {"drift": drift(sound, mended), "is_back": in_force(mended) == in_force(sound)}


def trials(sketch, rng):
    # The first solve may still move a sketch that another version has saved.
    if not verdict(sketch)["is_clean"]:
        return
    (sound,) = read(sketch)
    if diagnose(sound).status not in SOUND:
        return
    document = sketch.Document
    for name, kinds in DAMAGES.items():
        worse = [kind(sound, rng) for kind in kinds]
        if all(worse):
            faults = [each.constraints[-1] for each in worse]
            result = damage_and_mend(sketch, sound, faults)
            yield {"damage": name, "faults": list(map(to_arguments, faults)), **result}
            while document.UndoCount:
                document.undo()


def main(files, seed):
    results = []
    for path, names in files.items():
        document = FreeCAD.openDocument(path)
        for name in names:
            document.UndoMode = 1
            rng = Random(f"{seed} {Path(path).name} {name}")
            found = trials(document.getObject(name), rng)
            results += [{"file": path, "name": name, **each} for each in found]
        FreeCAD.closeDocument(document.Name)
    return results
