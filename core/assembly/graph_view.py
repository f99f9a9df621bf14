"""An assembly's primitive cad graph as plain values, to draw or to export."""

import math
from collections.abc import Iterable, Sequence

from ..diagnosis import EdgeGroup, GraphView, ViewEdge, ViewVertex
from .analysis import AssemblyAnalysis
from .examination import AssemblyDiagnosis
from .linkage import GROUND
from .primitive_graph import PrimitiveEdge, cad_game


def assembly_graph(diagnosis: AssemblyDiagnosis) -> GraphView:
    """A vertex for each body, and an edge for each equation, with circuits and factors marked.

    An edge's ``constraints`` hold its joint's place in the assembly's list, counted from 1.
    """
    analysis = diagnosis.analysis
    members: dict[str, list[str]] = {}
    for part, body in sorted(analysis.linkage.body_of.items(), key=lambda pair: pair[1] != GROUND):
        members.setdefault(body, []).append(part)
    index_of = {body: index for index, body in enumerate(members)}
    ends = {mate: analysis.linkage.ends(mate) for mate in analysis.linkage.mates}
    game, edges = cad_game(ends, members)
    circuits = tuple(_group("circuit", each, edges) for each in game.circuits())
    found = game.factors(root=next(iter(members))) if ends else ()
    factors = tuple(_group(each.kind, each.edges, edges) for each in found)
    factor_of = {edge: index for index, factor in enumerate(factors) for edge in factor.edges}
    circuits_of: list[list[int]] = [[] for _ in edges]
    for index, circuit in enumerate(circuits):
        for edge in circuit.edges:
            circuits_of[edge].append(index)
    shown = tuple(
        ViewEdge(
            (index_of[ends[edge.mate][0]], index_of[ends[edge.mate][1]]),
            "angle" if edge.is_angular else "distance" if edge.mate.distance else "incidence",
            "red" if edge.is_angular else "black",
            (edge.mate.number,),
            tuple(circuits_of[index]),
            factor_of.get(index),
        )
        for index, edge in enumerate(edges)
    )
    vertices = tuple(_vertex(analysis, body, parts) for body, parts in members.items())
    return GraphView("body-cad", vertices, shown, circuits, factors)


def _group(kind: str, indices: Iterable[int], edges: Sequence[PrimitiveEdge]) -> EdgeGroup:
    """Some edges as a circuit or factor of the view, with the numbers of their joints."""
    own = tuple(indices)
    return EdgeGroup(kind, own, tuple(sorted({edges[index].mate.number for index in own})))


def _vertex(analysis: AssemblyAnalysis, body: str, parts: list[str]) -> ViewVertex:
    """A body as a vertex of the view, placed by an isometric projection."""
    x, y, z = analysis.place_of(parts)
    isometric = (x + y) / math.sqrt(2), (y - x + 2 * z) / math.sqrt(6)
    return ViewVertex(parts[0], "body", isometric, tuple(parts), body == GROUND)
