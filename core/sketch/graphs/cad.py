"""The primitive cad graph of a point-line graph: rigid bodies, and the edges between them.

A body is a rigid component that can be built one point or line at a time. Larger rigid sets stay
apart, since how their bodies lock each other is what the factors of the cad graph tell.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .point_line import Mirror

#: A vertex with more edges is searched from only once, which keeps the cost linear.
_HUB = 24
GROUND = 0


class Tie(NamedTuple):
    """What holds a vertex in its body: earlier vertices, through edges or a mirror."""

    anchors: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()
    rows: tuple[int, ...] = ()


class CadEdge(NamedTuple):
    bodies: tuple[int, int]
    #: Red edges are angular, and black ones blind.
    is_red: bool
    #: The point-line vertices that it joins in either body. In a joint they are the same.
    vertices: tuple[tuple[int, ...], tuple[int, ...]]
    #: The point-line edges that it stands for; none in a joint.
    edges: tuple[int, ...] = ()
    #: The rows of a mirror that it stands for.
    rows: tuple[int, ...] = ()


class CadGraph:
    """``ground`` has the tie of each vertex that is fixed from the start."""

    def __init__(
        self,
        is_line: Sequence[bool],
        ends: Sequence[tuple[int, int]],
        ground: dict[int, Tie],
        mirrors: Sequence[Mirror] = (),
    ) -> None:
        self._is_line, self._ends = is_line, ends
        #: The vertices of each body, in the order in which they were added.
        self.bodies: list[dict[int, Tie]] = []
        self.edges: list[CadEdge] = []
        self._holders: list[list[int]] = [[] for _ in is_line]
        self._around: list[list[tuple[int, int]]] = [[] for _ in is_line]
        self._mirrors_at: dict[int, list[Mirror]] = {}
        self._used_edges = {edge for tie in ground.values() for edge in tie.edges}
        self._used_rows: set[int] = set()
        self._searched_hubs: set[int] = set()
        for edge, (u, v) in enumerate(ends):
            self._around[u].append((edge, v))
            self._around[v].append((edge, u))
        for mirror in mirrors:
            for vertex in mirror.vertices:
                self._mirrors_at.setdefault(vertex, []).append(mirror)

        self._keep(self._grown(dict(ground)))
        self._find_bodies()
        self._add_joints()
        self._add_edges()
        self._add_spare_mirrors(mirrors)

    def support(self, edges: Iterable[int]) -> tuple[set[int], set[int]]:
        """The point-line edges and mirror rows behind some edges and the bodies that carry them."""
        found, rows, pending = set[int](), set[int](), []
        for edge in map(self.edges.__getitem__, edges):
            found.update(edge.edges)
            rows.update(edge.rows)
            for body, vertices in zip(edge.bodies, edge.vertices, strict=True):
                pending += [(body, vertex) for vertex in vertices]
        seen = set(pending)
        for body, vertex in pending:
            tie = self.bodies[body][vertex]
            found.update(tie.edges)
            rows.update(tie.rows)
            fresh = {(body, anchor) for anchor in tie.anchors} - seen
            seen |= fresh
            pending += fresh
        return found, rows

    def edges_at(self, body: int, vertex: int) -> list[int]:
        """A few point-line edges through which a body holds one of its vertices."""
        ties = self.bodies[body]
        own = list(ties[vertex].edges)
        around = self._around[vertex][:_HUB]
        return own or [
            edge for edge, other in around if other in ties and edge in ties[other].edges
        ]

    def _find_bodies(self) -> None:
        is_line, holders = self._is_line, self._holders
        # Two lines at an angle are no body, since they may be parallel.
        seeds = [
            (edge, u, v)
            for edge, (u, v) in enumerate(self._ends)
            if u != v and not (is_line[u] and is_line[v])
        ]
        for edge, u, v in seeds:
            if edge not in self._used_edges:
                body = self._grown({u: Tie(), v: Tie((u,), (edge,))})
                if len(body) > 2:
                    self._keep(body)
        for least_new in (2, 1):
            for edge, u, v in seeds:
                if (not holders[u]) + (not holders[v]) >= least_new:
                    self._keep({u: Tie(), v: Tie((u,), (edge,))})
        for vertex, bodies in enumerate(holders):
            if not bodies:
                self._keep({vertex: Tie()})

    def _grown(self, body: dict[int, Tie]) -> dict[int, Tie]:
        """Add to a body every vertex that two unused edges or a mirror fix on it."""
        is_line, used = self._is_line, self._used_edges
        first: dict[int, tuple[int, int]] = {}
        queue = list(body)
        for vertex in queue:
            if len(self._around[vertex]) + len(self._mirrors_at.get(vertex, ())) > _HUB:
                if vertex in self._searched_hubs:
                    continue
                self._searched_hubs.add(vertex)
            for edge, other in self._around[vertex]:
                if other in body or edge in used:
                    continue
                earlier, anchor = first.setdefault(other, (edge, vertex))
                only_angles = is_line[other] and is_line[vertex] and is_line[anchor]
                if anchor != vertex and not only_angles and earlier not in used:
                    body[other] = Tie((anchor, vertex), (earlier, edge))
                    used.update((earlier, edge))
                    queue.append(other)
            for mirror in self._mirrors_at.get(vertex, ()):
                missing = [other for other in mirror.vertices if other not in body]
                if len(missing) == 1 and self._take(mirror):
                    anchors = tuple(other for other in mirror.vertices if other in body)
                    body[missing[0]] = Tie(anchors, rows=mirror.rows)
                    queue += missing
        return body

    def _take(self, mirror: Mirror) -> bool:
        """Claim a mirror's rows, unless one of them is in use."""
        if mirror.rows[0] in self._used_rows or mirror.edge in self._used_edges:
            return False
        self._used_rows.update(mirror.rows)
        if mirror.edge is not None:
            self._used_edges.add(mirror.edge)
        return True

    def _keep(self, body: dict[int, Tie]) -> None:
        for vertex, tie in body.items():
            self._holders[vertex].append(len(self.bodies))
            self._used_edges.update(tie.edges)
        self.bodies.append(body)

    def _common_body(self, vertices: Sequence[int]) -> int | None:
        fewest = min(map(self._holders.__getitem__, vertices), key=len)
        return next((b for b in fewest if all(v in self.bodies[b] for v in vertices)), None)

    def _add_joints(self) -> None:
        for vertex, (home, *others) in enumerate(self._holders):
            for other in others:
                for is_red in (self._is_line[vertex], False):
                    self.edges.append(CadEdge((home, other), is_red, ((vertex,), (vertex,))))

    def _add_edges(self) -> None:
        is_line = self._is_line
        first_at_line: dict[tuple[int, int], tuple[int, int]] = {}
        for edge, (u, v) in enumerate(self._ends):
            if edge in self._used_edges:
                continue
            if is_line[u]:
                u, v = v, u
            common = self._common_body((u, v))
            bodies = self._holders[u][0], self._holders[v][0]
            if common is not None:
                bodies = common, common
            elif is_line[v] and not is_line[u]:
                # A second point of one body on the same line only keeps the body from turning.
                earlier, point = first_at_line.setdefault((bodies[0], v), (edge, u))
                if point != u:
                    self.edges.append(CadEdge(bodies, True, ((point, u), (v,)), (earlier, edge)))
                    continue
            self.edges.append(CadEdge(bodies, is_line[u], ((u,), (v,)), (edge,)))

    def _add_spare_mirrors(self, mirrors: Sequence[Mirror]) -> None:
        """A mirror within a body that is rigid without it is a loop."""
        for vertices, rows, _ in mirrors:
            body = self._common_body(vertices)
            if body is not None and rows[1] not in self._used_rows:
                self.edges.append(CadEdge((body, body), False, (vertices, ()), rows=rows[1:]))
