"""The way from an assembly to its report."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..diagnosis import Options, Status
from .analysis import AssemblyAnalysis
from .conflicts import conflicts
from .dead_points import dead_points
from .faulty_joints import broken_findings, remarks, unheld_findings, unmet_findings
from .model import Assembly
from .motions import DrivenMotion, driven_motions, free_motion, named_motion, part_groups
from .primitive_graph import GenericCounts
from .redundancy import redundancies
from .report import AssemblyReport, DeadPoint, JointDependency
from .wording import Wording

#: Rough shares of the time, for the progress bar.
_SOLVING_SHARE = _EXPLAINING_SHARE = 0.4


@dataclass(frozen=True)
class AssemblyDiagnosis:
    """A report, with what a front end needs to ask further questions about the same assembly."""

    report: AssemblyReport
    analysis: AssemblyAnalysis
    #: For each of the report's motions, what it is made of. A list is of parts that nothing holds.
    motions: Sequence[DrivenMotion | list[str]] = ()

    @property
    def assembly(self) -> Assembly:
        return self.analysis.assembly


def diagnose_assembly(assembly: Assembly) -> AssemblyReport:
    """Find an assembly's unmet and conflicting joints, its true freedom and its rigid groups."""
    if not isinstance(assembly, Assembly):
        raise TypeError(
            "diagnose_assembly() takes one assembly from read_assemblies(), "
            f"not a {type(assembly).__name__}"
        )
    return examine_assembly(assembly, Options()).report


def examine_assembly(assembly: Assembly, options: Options) -> AssemblyDiagnosis:
    """Diagnose an assembly, and keep the analysis. Of the options, style and progress count."""
    if assembly.problems:
        notes = assembly.problems + assembly.notes
        report = AssemblyReport(assembly.name, assembly.label, "incomplete", notes=notes)
        return AssemblyDiagnosis(report, AssemblyAnalysis(replace(assembly, joints=())))
    # A solver that is led astray overflows on the way, and its result is then refused.
    with np.errstate(all="ignore"):
        return _examine(Wording(assembly, options.style), AssemblyAnalysis(assembly), options)


def _examine(words: Wording, analysis: AssemblyAnalysis, options: Options) -> AssemblyDiagnosis:
    """Ask each question in turn, and gather the findings in a report."""
    assembly, mobilities = analysis.assembly, analysis.mobilities
    options.progress(_SOLVING_SHARE)
    found: list[JointDependency] = []
    counts = GenericCounts()
    for done, mobility in enumerate(mobilities):
        # Beside a conflict, what else the same loops repeat is only noise.
        if mobility.conflicts:
            found += conflicts(words, mobility)
        else:
            found += redundancies(words, mobility, counts)
        options.progress(_SOLVING_SHARE + _EXPLAINING_SHARE * done / len(mobilities))
    sound = [each for each in mobilities if analysis.is_complete and not each.conflicts]
    dead = tuple(point for mobility in sound for point in dead_points(words, mobility))
    dependencies = tuple(_in_order(assembly, [*found, *map(_as_dependency, dead)]))
    report = AssemblyReport(
        assembly.name,
        assembly.label,
        "incomplete",
        unmet=tuple(unmet_findings(words, analysis, dependencies)),
        broken=tuple(broken_findings(words, analysis)),
        dependencies=dependencies,
        notes=(*assembly.notes, *remarks(words, analysis)),
    )
    if not analysis.is_complete:
        # The joints that we do not know could take any freedom away, and hold any part.
        return AssemblyDiagnosis(report, analysis)

    islands = analysis.linkage.islands
    carriers = {each.block.root for each in mobilities if each.dof}
    driven = [motion for mobility in mobilities for motion in driven_motions(mobility, carriers)]
    motions = [named_motion(words, analysis, each) for each in driven]
    motions += [free_motion(words, analysis, island) for island in islands]
    report = replace(
        report,
        status=_status(dependencies, analysis.dof),
        dof=analysis.dof,
        first_order_dof=sum(each.first_order_dof for each in mobilities) + 6 * len(islands),
        redundant_equations=sum(each.spare_equations for each in mobilities),
        unheld=tuple(unheld_findings(words, analysis)),
        motions=tuple(motions),
        clusters=tuple(part_groups(words, analysis)),
        special_positions=dead,
    )
    return AssemblyDiagnosis(report, analysis, [*driven, *islands])


def _as_dependency(point: DeadPoint) -> JointDependency:
    """A dead point as the singular dependency that the report lists too."""
    return JointDependency(
        "singular",
        point.joints,
        point.text,
        point.parts,
        point.at,
        spare_equations=1,
        lines=point.lines,
    )


def _in_order(assembly: Assembly, found: list[JointDependency]) -> list[JointDependency]:
    """Sort findings: the gravest first, then the alignments, then by the document's order."""
    place = {joint.name: index for index, joint in enumerate(assembly.joints)}
    severity = ("conflicting", "singular", "redundant").index
    return sorted(
        found,
        key=lambda each: (
            severity(each.kind),
            bool(each.kind == "redundant" and each.generic),
            [place[name] for name in each.joints],
        ),
    )


def _status(dependencies: Sequence[JointDependency], dof: int) -> Status:
    """The assembly's status, from its sorted dependencies. Spare equations are no fault."""
    if dependencies and dependencies[0].kind != "redundant":
        return dependencies[0].kind
    return "under-constrained" if dof else "fully-constrained"
