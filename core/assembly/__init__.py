"""Assemblies: parts, joints, their equations and their report. Private to freecad-rigidity.

>>> from freecad_rigidity.core.assembly import diagnose_assembly
>>> from freecad_rigidity.core.assembly.model import (
...     Assembly, AssemblyJoint, Component, Connector, JointType)
>>> parts = Component("Frame", "Frame", grounded=True), Component("Door", "Door")
>>> ends = Connector("Frame"), Connector("Door")
>>> hinge = AssemblyJoint("Joint", "Hinge", JointType.Revolute, *ends)
>>> report = diagnose_assembly(Assembly("Assembly", "Assembly", parts, (hinge,)))
>>> report.dof, report.motions[0].text
(1, 'Door turns about Hinge.')

Front ends take the values from ``model`` and ``report``, and the functions from here. Those load
when they are first used, so that reading a file needs no numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .analysis import unmet_joints
    from .examination import AssemblyDiagnosis, diagnose_assembly, examine_assembly
    from .graph_view import assembly_graph
    from .posing import motion_poses, solved_poses
    from .repairs import repaired_assembly

__all__ = [
    "AssemblyDiagnosis",
    "assembly_graph",
    "diagnose_assembly",
    "examine_assembly",
    "motion_poses",
    "repaired_assembly",
    "solved_poses",
    "unmet_joints",
]

_HOMES = {
    "AssemblyDiagnosis": ".examination",
    "assembly_graph": ".graph_view",
    "diagnose_assembly": ".examination",
    "examine_assembly": ".examination",
    "motion_poses": ".posing",
    "repaired_assembly": ".repairs",
    "solved_poses": ".posing",
    "unmet_joints": ".analysis",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
