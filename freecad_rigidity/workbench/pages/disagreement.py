"""Where Sketcher's verdict differs from ours, and why, in a line."""

from ...core.diagnosis import Diagnosis, Report
from ..language import say
from ..session.sketcher_verdict import SketcherVerdict


def disagreement(diagnosis: Diagnosis, theirs: SketcherVerdict) -> str:
    """A line on how Sketcher's verdict differs from ours, or "" if it agrees or is unknown."""
    report = diagnosis.report
    if report.dof is None:
        return ""
    if theirs.objections:
        numbers = diagnosis.words.join([f"({number})" for number in sorted(theirs.objections)])
        if line := _on_objections(report, theirs, numbers):
            return line
    if theirs.dof not in (None, report.dof):
        return _on_counts(report, report.dof, theirs.dof or 0)
    if theirs.dof is None or theirs.objections:
        return ""
    kinds = {each.kind for each in report.dependencies}
    if "conflicting" in kinds:
        return say("Sketcher names no conflict, but no nearby geometry meets every constraint.")
    if "redundant" in kinds and not theirs.partly_redundant and not theirs.is_dated:
        return say("Sketcher names no redundancy, and builds on the sketch as it is.")
    return ""


def _on_objections(report: Report, theirs: SketcherVerdict, numbers: str) -> str:
    """Why Sketcher rejects the constraints ``numbers`` although we judge otherwise, or ""."""
    kinds = {each.kind for each in report.dependencies if theirs.objections & {*each.constraints}}
    if kinds == {"singular"}:
        return say(
            "Sketcher rejects {numbers}, yet deleting would free the sketch: it only looks "
            "redundant in this position.",
            numbers=numbers,
        )
    if theirs.is_dated:
        return ""
    if not report.dependencies:
        return say(
            "Sketcher rejects {numbers}, but where the sketch is solved all constraints are needed "
            "and agree.",
            numbers=numbers,
        )
    if theirs.conflicting and kinds and "conflicting" not in kinds:
        return say("Sketcher calls it a conflict, but the constraints agree: one only repeats.")
    if not theirs.conflicting and kinds == {"conflicting"}:
        return say("Sketcher calls it redundant, but the values differ by a little.")
    return ""


def _on_counts(report: Report, ours: int, theirs: int) -> str:
    """Why Sketcher counts other degrees of freedom than we do."""
    kinds = {each.kind for each in report.dependencies}
    if theirs < ours and "redundant" in kinds:
        return say(
            "Sketcher’s count of freedoms is {theirs}, not {ours}: it overlooks a redundancy, and "
            "counts a constraint that adds nothing.",
            theirs=theirs,
            ours=ours,
        )
    if ours < theirs <= (report.first_order_dof or 0):
        return say(
            "Sketcher’s count of freedoms is {theirs}, not {ours}: it includes the play at a "
            "fragile place, which leads nowhere.",
            theirs=theirs,
            ours=ours,
        )
    return say(
        "Sketcher’s count of freedoms is {theirs}, not {ours}, for a reason that was not found. "
        "Drag the sketch to check.",
        theirs=theirs,
        ours=ours,
    )
