"""The panel's job in the background FreeCAD: rehearse, and mesh the solids that change.

Meshing may take seconds, which the GUI must not spend.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import Part

from ...core.assembly.model import Triple
from ...editing import Edit, Outcome
from ...rehearsal import judging
from ...rehearsal.worker import Copy

#: How far a mesh may stray from its solid, as a share of the solid's size.
_DEFLECTION = 0.002


class Mesh(NamedTuple):
    """A solid's faces and edges, in global coordinates."""

    points: list[Triple]
    #: Indices of points, with -1 after each triangle and after each edge, as Coin takes them.
    triangles: list[int]
    edges: list[int]


def rehearse(copy: Copy, edits: Sequence[Edit]) -> tuple[Outcome, list[Mesh]]:
    """The outcome of edits, and a mesh of each finished solid that they change."""
    outcome = judging.rehearse(copy, edits, preview=True)
    copy.tell("")
    meshes = [mesh for _, brep in outcome.previews if (mesh := _mesh(brep))]
    return replace(outcome, previews=()), meshes


def _mesh(brep: str) -> Mesh | None:
    """The mesh of a shape, or None if it is too damaged for one."""
    shape = Part.Shape()
    try:
        shape.importBrepFromString(brep, False)
        deflection = _DEFLECTION * shape.BoundBox.DiagonalLength
        points, corners = shape.tessellate(deflection)
        edges: list[int] = []
        for edge in (each for each in shape.Edges if not each.Degenerated):
            line = edge.discretize(Deflection=deflection)
            edges += [*range(len(points), len(points) + len(line)), -1]
            points += line
    except Part.OCCError:
        return None
    triangles = [index for triangle in corners for index in (*triangle, -1)]
    return Mesh([(at.x, at.y, at.z) for at in points], triangles, edges)
