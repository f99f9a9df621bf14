"""Runs inside FreeCAD 1.0: diagnose live sketches, apply their repairs, and ask the solver."""

import FreeCAD

from freecad_rigidity import diagnose, read
from freecad_rigidity.core.sketch.outline import outline
from freecad_rigidity.workbench.applying import apply_repair


def drift(before, after):
    pairs = zip(before.geometry, after.geometry, strict=True)
    ends = ((outline(a)[end], outline(b)[end]) for a, b in pairs for end in (0, -1))
    return max(abs(complex(*p) - complex(*q)) for p, q in ends)


def mend(sketch):
    sketch.solve()
    (before,) = read(sketch)
    report = diagnose(before)
    result = {"status": report.status, "dof": report.dof, "repair": None}
    if report.repair:
        apply_repair(sketch, report.repair)
        flagged = sketch.RedundantConstraints + sketch.PartiallyRedundantConstraints
        flagged += sketch.ConflictingConstraints + sketch.MalformedConstraints
        result |= {"repair": report.repair.text, "solve": sketch.solve(), "flagged": flagged}
        result |= {"freecad_dof": sketch.DoF, "drift": drift(before, read(sketch)[0])}
    return result


def main(files):
    results = []
    for path, names in files.items():
        document = FreeCAD.openDocument(path)
        results += [{"file": path, "name": n, **mend(document.getObject(n))} for n in names]
        FreeCAD.closeDocument(document.Name)
    return results
