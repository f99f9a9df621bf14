"""Play the point-line, body-cad and hypergraph games on a sketch or on some of its rows."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from ...bodycad import ab_pebble_game
from ...bodycad.game import ABGame
from ...dependence.dependent_sets import DependentSet
from ...pointline import point_line_matroid
from ...sketch.graphs.cad import CadGraph, Tie
from ...sketch.graphs.hypergraph import Hypergraph, coordinate_hypergraph, point_hypergraph
from ...sketch.graphs.lengths import LengthGraph, LengthVertex
from ...sketch.graphs.merged_points import Joints
from ...sketch.graphs.point_line import PointLineGraph
from ...sketch.layout import Layout
from ...sketch.system import SketchAnalysis
from ...sparsity import PebbleGame
from ..report import Evidence


class Circuit(NamedTuple):
    """Rows that a count proves dependent, and the edges of that game's graph which show it."""

    evidence: Evidence
    edges: tuple[int, ...]
    rows: set[int]


class Games:
    """The graphs of some rows and the games on them. Each is played when first asked for."""

    def __init__(self, analysis: SketchAnalysis, layout: Layout, rows: Sequence[int]) -> None:
        self._analysis, self.layout, self._rows = analysis, layout, rows
        #: Both the special positions and the explanation ask for a set's evidence.
        self._evidence: dict[tuple[int, ...], Evidence] = {}

    @cached_property
    def joints(self) -> Joints:
        """The points that the rows make coincident."""
        return Joints(self.layout, self._rows)

    @cached_property
    def graph(self) -> PointLineGraph:
        """The point-line graph of the rows."""
        return PointLineGraph(self.joints)

    @cached_property
    def cad_graph(self) -> CadGraph:
        """The primitive cad graph, made by gathering the point-line graph into bodies."""
        graph = self.graph
        ground = {n: Tie() for n, vertex in enumerate(graph.vertices) if vertex.is_ground}
        for edge, (ends, row) in enumerate(graph.edges):
            if row is None and all(end in ground for end in ends):
                anchors, edges, _ = ground[max(ends)]
                ground[max(ends)] = Tie((*anchors, min(ends)), (*edges, edge))
        return CadGraph(graph.is_line, [edge.ends for edge in graph.edges], ground, graph.mirrors)

    @cached_property
    def cad_game(self) -> ABGame:
        return play_cad_game(self.cad_graph)

    def point_line_circuits(self) -> Iterator[Circuit]:
        """The circuits of the point-line matroid."""
        graph = self.graph
        # The edges without a row are independent, so every circuit is closed by a constraint.
        order = sorted(range(len(graph.edges)), key=lambda e: graph.edges[e].row is not None)
        lines = [vertex for vertex, is_line in enumerate(graph.is_line) if is_line]
        for edges in point_line_matroid({e: graph.edges[e].ends for e in order}, lines).circuits():
            yield Circuit("point-line", edges, graph.rows_of(edges))

    def cad_circuits(self) -> Iterator[Circuit]:
        """The circuits that the [1,2]-game finds in the cad graph."""
        for edges in self.cad_game.circuits():
            yield Circuit("body-cad", edges, self.graph.rows_of(*self.cad_graph.support(edges)))

    def count_circuits(self) -> Iterator[Circuit]:
        """The circuits of the plain counts: of coordinates, of points, and of lengths."""
        layout, joints = self.layout, self.joints
        for rows in _overcounted(coordinate_hypergraph(layout, self._rows)):
            yield Circuit("count", rows, set(rows))
        for rows in _overcounted(point_hypergraph(joints)):
            points = [point for row in rows for point in layout.points_of(row)]
            fixed = [leader for leader in map(joints.find, points) if not layout.free[leader]]
            yield Circuit("count", rows, {*rows, *joints.joining(points + fixed)})
        yield from self.length_circuits()

    def length_circuits(self) -> Iterator[Circuit]:
        """The rows that level two points twice over, and the cycles in the graph of lengths."""
        graph = LengthGraph(self.layout, self._rows)
        for row, slots, premise in graph.levels.repeats:
            rows = {row, *graph.levels.joining(slots), *graph.levels.joining(premise)}
            yield Circuit("count", (), rows)
        numbers: dict[LengthVertex, int] = {}
        edges = {
            number: tuple({numbers.setdefault(end.vertex, len(numbers)) for end in edge.ends})
            for number, edge in enumerate(graph.edges)
        }
        for cycle in _overcounted(Hypergraph([1] * len(numbers), 1, edges)):
            if behind := graph.rows_of(cycle):
                yield Circuit("count", cycle, behind)

    def evidence(self, dependent: DependentSet) -> Evidence:
        """The first game that proves this very set dependent for any dimensions, or "position".

        The games are played on the set alone: among other edges, its circuit need not be one that
        a rejected edge closes.
        """
        if dependent.constraints not in self._evidence:
            self._evidence[dependent.constraints] = self._first_proof(dependent.constraints)
        return self._evidence[dependent.constraints]

    def _first_proof(self, constraints: tuple[int, ...]) -> Evidence:
        """The first game on some constraints that has a circuit of just these, or "position"."""
        rows = self._analysis.system.rows_under(constraints)
        games = Games(self._analysis, self.layout, rows)
        # Only mirrors let the cad graph prove more than the point-line graph that it comes from.
        by_bodies = games.cad_circuits() if games.graph.mirrors else ()
        for circuit in chain(games.point_line_circuits(), by_bodies, games.count_circuits()):
            if self.layout.constraints_of(circuit.rows) == constraints:
                return circuit.evidence
        return "position"


def play(analysis: SketchAnalysis) -> Games:
    """The games on all rows of a sketch. None is played until it is asked for."""
    layout = Layout(analysis.system, analysis.position)
    return Games(analysis, layout, range(len(layout.equations)))


def play_cad_game(graph: CadGraph) -> ABGame:
    """The [1,2]-pebble game on a cad graph, played to its end."""
    red = [number for number, edge in enumerate(graph.edges) if edge.is_red]
    ends = [edge.bodies for edge in graph.edges]
    return ab_pebble_game(ends, 1, 2, red, vertices=range(len(graph.bodies)))


def _overcounted(hypergraph: Hypergraph) -> Iterator[tuple[int, ...]]:
    """Play a hypergraph's pebble game, and yield the rows of each rejected edge's circuit."""
    game: PebbleGame[int] = PebbleGame(hypergraph.capacities, hypergraph.trivial)
    for row, ends in hypergraph.edges.items():
        if not game.try_insert(row, ends):
            yield (row, *(game.circuit(ends) or ()))
