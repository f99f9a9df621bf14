"""The way from an assembly to its report."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..diagnosis import Options, Status
from .assembly_wording import AssemblyWording
from .conflict_reasons import conflicts
from .dead_points import dead_points
from .drivers import DrivenMotion, driven_motions
from .faulty_joints import broken, remarks, unheld, unmet
from .model import Assembly
from .part_groups import part_groups
from .part_motions import free_motion, named_motion
from .primitive_graph import GenericCounts
from .redundancy import redundancies
from .report import AssemblyReport, DeadPoint, JointDependency
from .survey import JointSurvey


@dataclass(frozen=True)
class AssemblyDiagnosis:
    """A report, with what a front end needs to ask further questions about the same assembly."""

    report: AssemblyReport
    survey: JointSurvey
    #: For each of the report's motions, what it is made of. A list is of parts that nothing holds.
    movers: Sequence[DrivenMotion | list[str]] = ()

    @property
    def assembly(self) -> Assembly:
        return self.survey.assembly


def diagnose_assembly(assembly: Assembly) -> AssemblyReport:
    """Find an assembly's unmet and conflicting joints, its true freedom and its rigid groups."""
    if not isinstance(assembly, Assembly):
        raise TypeError(
            "diagnose_assembly() takes one assembly from read_assemblies(), "
            f"not a {type(assembly).__name__}"
        )
    return examine_assembly(assembly, Options()).report


def examine_assembly(assembly: Assembly, options: Options) -> AssemblyDiagnosis:
    """A diagnosis that can be asked further questions. Of the options, style and progress count."""
    if assembly.problems:
        notes = assembly.problems + assembly.notes
        report = AssemblyReport(assembly.name, assembly.label, "incomplete", notes=notes)
        return AssemblyDiagnosis(report, JointSurvey(replace(assembly, joints=())))
    # A solver that is led astray overflows on the way, and its result is then refused.
    with np.errstate(all="ignore"):
        return _examine(AssemblyWording(assembly, options.style), JointSurvey(assembly), options)


def _examine(words: AssemblyWording, survey: JointSurvey, options: Options) -> AssemblyDiagnosis:
    assembly, mobilities = survey.assembly, survey.mobilities
    options.progress(0.4)
    found: list[JointDependency] = []
    counts = GenericCounts()
    for done, mobility in enumerate(mobilities):
        # Beside a conflict, what else the same loops repeat is only noise.
        if mobility.conflicts:
            found += conflicts(words, mobility)
        else:
            found += redundancies(words, mobility, counts)
        options.progress(0.4 + 0.4 * done / len(mobilities))
    sound = [each for each in mobilities if survey.is_complete and not each.conflicts]
    dead = tuple(point for mobility in sound for point in dead_points(words, mobility))
    dependencies = tuple(_in_order(assembly, [*found, *map(_as_dependency, dead)]))
    report = AssemblyReport(
        assembly.name,
        assembly.label,
        "incomplete",
        unmet=tuple(unmet(words, survey, dependencies)),
        broken=tuple(broken(words, survey)),
        dependencies=dependencies,
        notes=(*assembly.notes, *remarks(words, survey)),
    )
    if not survey.is_complete:
        # The joints that we do not know could take any freedom away, and hold any part.
        return AssemblyDiagnosis(report, survey)

    islands = survey.linkage.islands
    carriers = {each.block.root for each in mobilities if each.dof}
    driven = [motion for mobility in mobilities for motion in driven_motions(mobility, carriers)]
    motions = [named_motion(words, survey, each) for each in driven]
    motions += [free_motion(words, survey, island) for island in islands]
    dof = sum(each.dof for each in mobilities) + 6 * len(islands)
    report = replace(
        report,
        status=_status(dependencies, dof),
        dof=dof,
        first_order_dof=sum(each.first_order_dof for each in mobilities) + 6 * len(islands),
        redundant_equations=sum(each.spare_equations for each in mobilities),
        unheld=tuple(unheld(words, survey)),
        motions=tuple(motions),
        clusters=tuple(part_groups(words, survey)),
        special_positions=dead,
    )
    return AssemblyDiagnosis(report, survey, [*driven, *islands])


def _as_dependency(point: DeadPoint) -> JointDependency:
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
    """The gravest first, then the alignments, and then as the document lists their joints."""
    place = {joint.name: index for index, joint in enumerate(assembly.joints)}
    gravity = ("conflicting", "singular", "redundant").index
    return sorted(
        found,
        key=lambda each: (
            gravity(each.kind),
            bool(each.kind == "redundant" and each.generic),
            [place[name] for name in each.joints],
        ),
    )


def _status(dependencies: Sequence[JointDependency], dof: int) -> Status:
    if dependencies and dependencies[0].kind != "redundant":
        return dependencies[0].kind
    return "under-constrained" if dof else "fully-constrained"
