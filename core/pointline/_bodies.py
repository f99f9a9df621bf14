"""The rigid components of an independent point-line graph.

A *cluster* is a maximal set of edges that turn at one rate in every motion. Its bodies can only
slide against each other, so they are the components of the translation count within it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from ..basics import Classes
from ..sparsity import PebbleGame
from ._game import Pair, PointLineGame, translation_game
from ._peeling import Peeling


class Bodies:
    """The maximal rigid vertex sets that span an edge of the graph."""

    def __init__(
        self,
        is_line: Sequence[bool],
        ends: Sequence[Pair],
        basis: Sequence[int],
        game: PointLineGame | None,
    ) -> None:
        """Find the bodies, given a game that holds the basis but for edges that can be peeled."""
        self.members: list[set[int]] = []
        self._is_line = is_line
        self._ends = ends
        self._at: list[set[int]] = [set() for _ in is_line]
        self._cluster_of_body: list[int] = []
        self._cluster_of_line: dict[int, int] = {}
        # Within a cluster, bodies that share a point are one.
        self._body_at_point: dict[tuple[int, int], int] = {}
        self._new_cluster = count()

        peeling = Peeling(is_line, ends, basis)
        if game is not None and peeling.core:
            self._add_core(peeling.core, game)
        for vertex, neighbours in reversed(peeling.peeled):
            self._extend(vertex, neighbours)
        for u, v in ends:
            # Only an angle can be left over, and its two lines are rigid by themselves.
            if u != v and self.shared(u, v) is None:
                self._add_body((u, v), self._cluster_of_line[u])

    def shared(self, u: int, v: int) -> int | None:
        """Return the body that holds two distinct vertices; there is at most one."""
        return min(self._at[u] & self._at[v], default=None)

    def _add_body(self, vertices: Iterable[int], cluster: int) -> None:
        self.members.append(set())
        self._cluster_of_body.append(cluster)
        for vertex in vertices:
            self._join(vertex, len(self.members) - 1)

    def _join(self, vertex: int, body: int) -> None:
        self.members[body].add(vertex)
        self._at[vertex].add(body)
        if self._is_line[vertex]:
            self._cluster_of_line[vertex] = self._cluster_of_body[body]
        else:
            self._body_at_point[vertex, self._cluster_of_body[body]] = body

    def _extend(self, vertex: int, neighbours: list[int]) -> None:
        """Put a peeled vertex back, which changes no motion of the others."""
        if len(neighbours) == 2 and (body := self.shared(*neighbours)) is not None:
            self._join(vertex, body)
            return
        cluster_of = self._cluster_of_line
        clusters = [cluster_of[other] for other in neighbours if self._is_line[other]]
        if self._is_line[vertex]:
            cluster_of[vertex] = clusters[0] if clusters else next(self._new_cluster)
            for point in (other for other in neighbours if not self._is_line[other]):
                body = self._body_at_point.get((point, cluster_of[vertex]))
                if body is None:
                    self._add_body((vertex, point), cluster_of[vertex])
                else:
                    self._join(vertex, body)
        elif len(clusters) == 2 and clusters[0] == clusters[1]:
            self._add_body((vertex, *neighbours), clusters[0])
        else:
            for other in neighbours:
                cluster = cluster_of[other] if self._is_line[other] else next(self._new_cluster)
                self._add_body((vertex, other), cluster)

    def _add_core(self, core: list[int], game: PointLineGame) -> None:
        for edges in self._clusters(core, game):
            cluster = next(self._new_cluster)
            vertices = list({vertex for edge in edges for vertex in self._ends[edge]})
            if len(edges) == 2 * len(vertices) - 3:
                self._add_body(vertices, cluster)
                continue
            lines = [vertex for vertex in vertices if self._is_line[vertex]]
            self._cluster_of_line.update(dict.fromkeys(lines, cluster))
            for body in self._sliding_bodies(vertices, edges):
                self._add_body(body, cluster)

    def _sliding_bodies(self, vertices: list[int], edges: list[int]) -> list[list[int]]:
        number = {vertex: index for index, vertex in enumerate(vertices)}
        game = translation_game(self._is_line[vertex] for vertex in vertices)
        for edge in edges:
            u, v = self._ends[edge]
            game.try_insert(edge, (number[u], number[v]))
        return [[vertices[index] for index in component] for component in game.components()]

    def _clusters(self, core: list[int], game: PointLineGame) -> list[list[int]]:
        edge_to: dict[int, dict[int, int]] = defaultdict(dict)
        for edge in core:
            u, v = self._ends[edge]
            edge_to[u][v] = edge_to[v][u] = edge
        clusters = Classes[int](len(self._ends))
        # Edges turn together if they share a line or a triangle, which settles most with no search.
        lines = [vertex for vertex in edge_to if self._is_line[vertex]]
        for line in lines:
            clusters.merge(edge_to[line].values())
        for edge in core:
            u, v = self._ends[edge]
            for apex in edge_to[u].keys() & edge_to[v].keys():
                clusters.merge((edge, edge_to[u][apex], edge_to[v][apex]))
        stars = (list(edges.values()) for edges in edge_to.values())
        hinges = [edges for edges in stars if len(clusters.groups(edges)) > 1]
        if hinges:
            self._merge_counted(core, hinges, clusters)
        for edges in hinges if lines else ():
            waiting = {clusters.find(edge): edge for edge in edges}
            while len(waiting) > 1:
                _, edge = waiting.popitem()
                clusters.merge(game.turning_with(edge, waiting.values()))
                waiting = {clusters.find(other): other for other in waiting.values()}
                waiting.pop(clusters.find(edge), None)
        return clusters.groups(core)

    def _merge_counted(
        self, core: list[int], hinges: list[list[int]], clusters: Classes[int]
    ) -> None:
        """Merge sets with 2n - 3 edges. They are cheap to find, and leave few pairs to try."""
        laman: PebbleGame[int] = PebbleGame([2] * len(self._is_line), 3)
        for edge in core:
            laman.try_insert(edge, self._ends[edge])
        covered: set[int] = set()
        for hinge in hinges:
            for edge, *_ in clusters.groups(hinge):
                if edge not in covered:
                    component = laman.component(self._ends[edge]) or ()
                    edges = [other for vertex in component for other in laman.out_edges(vertex)]
                    covered.update(edges)
                    clusters.merge(edges)
