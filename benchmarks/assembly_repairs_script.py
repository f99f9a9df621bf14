"""Runs in FreeCAD: apply, judge and undo each repair of the assemblies in some files."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import FreeCAD

from freecad_rigidity import RepairError, apply_repair, diagnose_assembly, read_assemblies
from freecad_rigidity.core.assembly.report import AssemblyRepair, AssemblyReport
from freecad_rigidity.editing.comparing import is_same_assembly
from freecad_rigidity.reading import is_assembly


def main(paths: list[str]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for path in paths:
        document = FreeCAD.openDocument(path)
        document.UndoMode = 1
        for live in filter(is_assembly, document.Objects):
            counts.update(_trials(live))
        for name in FreeCAD.listDocuments():
            FreeCAD.closeDocument(name)
    return counts


def _trials(live: Any) -> Iterator[str]:
    (assembly,) = read_assemblies(live)
    before = diagnose_assembly(assembly)
    findings = (*before.dependencies, *before.broken, *before.unmet)
    repairs = list(dict.fromkeys(repair for each in findings for repair in each.repairs))
    if any(each.closes for each in before.unmet):
        repairs.append(AssemblyRepair("Solve", basis=assembly))
    for repair in repairs:
        yield "offered"
        try:
            outcome = apply_repair(live, repair)
        except RepairError:
            yield "refused"
            continue
        yield "applied"
        after = diagnose_assembly(read_assemblies(live)[0])
        if not outcome.solver_code and _holds(repair, before, after):
            yield "hold"
        live.Document.undo()
        if is_same_assembly(assembly, read_assemblies(live)[0]):
            yield "undone exactly"


def _holds(repair: AssemblyRepair, before: AssemblyReport, after: AssemblyReport) -> bool:
    may_stay = {e.joint for e in before.unmet if not e.closes and repair not in e.repairs}
    if not may_stay.issuperset(each.joint for each in after.unmet):
        return False
    if any(each.kind == "redundant" and repair in each.repairs for each in before.dependencies):
        spare = after.redundant_equations or 0
        return after.dof == before.dof and spare < (before.redundant_equations or 0)
    return True
