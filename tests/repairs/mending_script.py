"""Runs inside FreeCAD: diagnose live sketches, apply their repairs, and ask the solver."""

import FreeCAD
from judging import drift, verdict

from freecad_rigidity import diagnose, read
from freecad_rigidity.workbench.applying import apply_repair


def mend(sketch):
    sketch.solve()
    (before,) = read(sketch)
    report = diagnose(before)
    result = {"status": report.status, "dof": report.dof, "repair": None}
    if report.repair:
        apply_repair(sketch, report.repair)
        result |= {"repair": report.repair.text, "moves": report.repair.moves, **verdict(sketch)}
        (after,) = read(sketch)
        result |= {"drift": drift(before, after), "dof_after": diagnose(after).dof}
    return result


def main(files):
    results = []
    for path, names in files.items():
        document = FreeCAD.openDocument(path)
        results += [{"file": path, "name": n, **mend(document.getObject(n))} for n in names]
        FreeCAD.closeDocument(document.Name)
    return results
