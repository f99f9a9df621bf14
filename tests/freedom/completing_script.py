"""Runs inside FreeCAD 1.0: complete live sketches, and ask FreeCAD's own solver about them."""

import FreeCAD

from freecad_rigidity import read
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis.completion import complete
from freecad_rigidity.core.diagnosis.report import Repair
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.system import System
from freecad_rigidity.workbench.applying import apply_repair


def verdict(sketch):
    solved = sketch.solve()
    flagged = sketch.RedundantConstraints + sketch.PartiallyRedundantConstraints
    flagged += sketch.ConflictingConstraints + sketch.MalformedConstraints
    return {"solve": solved, "flagged": flagged, "dof": sketch.DoF}


def drift(before, after):
    """The furthest that a point or size has moved, as a share of the sketch's size."""
    old, new = System(before), System(after)
    slots = [slot for geo in range(len(before.geometry)) for slot in old.variables.slots_of(geo)]
    return float(abs(old.drawn[slots] - new.drawn[slots]).max()) / old.size


def completed(sketch, every):
    was = verdict(sketch)
    (before,) = read(sketch)
    analysis = analyse(System(before))
    proposals = complete(Wording(before), analysis)[::every]
    apply_repair(sketch, Repair("Complete", add=tuple(each.constraint for each in proposals)))
    return {
        "was": was,
        "left": analysis.dof - sum(each.removes for each in proposals),
        "added": [each.constraint for each in proposals],
        **verdict(sketch),
        "drift": drift(before, read(sketch)[0]),
    }


def main(files, every=1):
    results = []
    for path, names in files.items():
        document = FreeCAD.openDocument(path)
        for name in names:
            results.append(
                {"file": path, "name": name, **completed(document.getObject(name), every)}
            )
        FreeCAD.closeDocument(document.Name)
    return results
