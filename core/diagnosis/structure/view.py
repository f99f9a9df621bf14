"""The point-line graph and the cad graph as plain values, to draw or to export."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ...sketch.geometry import Line, Vec
from ...sketch.graphs.cad import GROUND, CadEdge
from ...sketch.graphs.point_line import H_LINE, ORIGIN, V_LINE, Edge, Vertex
from ...sketch.model import H_AXIS, START, V_AXIS, Ref
from ...sketch.system import SketchAnalysis
from ...sketch.variables import X
from ..words.wording import Wording
from .games import Circuit, Games, play

#: How far a line with no two points to stand between is drawn from its point, as a share of size.
_ASIDE = 0.08


@dataclass(frozen=True)
class ViewVertex:
    """A point, line or body, with where to draw it and the elements that it stands for."""

    #: Unique within its graph.
    name: str
    kind: Literal["point", "line", "body"]
    at: Vec
    elements: tuple[str, ...]
    ground: bool


@dataclass(frozen=True)
class ViewEdge:
    """An edge with its constraints, and the indices of the circuits and factor that it is in."""

    ends: tuple[int, int]
    #: A joint is a point or line that two bodies share. An own edge is true of the geometry itself.
    kind: Literal["distance", "incidence", "angle", "joint", "own"]
    colour: Literal["red", "black"]
    constraints: tuple[int, ...]
    circuits: tuple[int, ...] = ()
    factor: int | None = None


@dataclass(frozen=True)
class EdgeGroup:
    """A circuit, or a factor of the kind rigid, angular, translational or improper."""

    kind: str
    edges: tuple[int, ...]
    constraints: tuple[int, ...]


@dataclass(frozen=True)
class GraphView:
    """One graph of a sketch, with its circuits and factors."""

    name: Literal["point-line", "body-cad"]
    vertices: tuple[ViewVertex, ...]
    edges: tuple[ViewEdge, ...]
    circuits: tuple[EdgeGroup, ...]
    factors: tuple[EdgeGroup, ...] = ()


def graph_views(words: Wording, analysis: SketchAnalysis) -> tuple[GraphView, GraphView]:
    """A sketch's point-line graph and its primitive cad graph, with circuits and factors marked."""
    games = play(analysis)
    vertices = _unique(_Namer(words, games).vertices())
    edges = [_point_line_edge(games, edge) for edge in games.graph.edges]
    circuits = _groups(games, games.point_line_circuits())
    point_line = GraphView("point-line", vertices, _marked(edges, circuits, ()), circuits)

    bodies = _unique(
        _body(words, number, [vertices[vertex] for vertex in body])
        for number, body in enumerate(games.cad_graph.bodies)
    )
    links = [_cad_edge(games, edges, edge) for edge in games.cad_graph.edges]
    factors = tuple(
        EdgeGroup(
            f.kind, f.edges, tuple(sorted({n for e in f.edges for n in links[e].constraints}))
        )
        for f in games.cad_game.factors(root=GROUND)
    )
    circuits = _groups(games, games.cad_circuits())
    cad = GraphView("body-cad", bodies, _marked(links, circuits, factors), circuits, factors)
    return point_line, cad


class _Namer:
    """Names and places the vertices of the point-line graph."""

    def __init__(self, words: Wording, games: Games) -> None:
        self._words, self._games = words, games
        variables, find = games.layout.system.variables, games.joints.find
        self._names: defaultdict[tuple[int, ...], list[str]] = defaultdict(list)
        for slot, ref in enumerate(variables.refs):
            if ref is not None and games.layout.roles[slot] == X:
                self._names[(find(slot),)].append(words.element(ref))
        for geo, shape in variables.shapes.items():
            if isinstance(words.sketch.element(geo), Line):
                self._names[tuple(sorted(map(find, shape[::2])))].append(words.element(Ref(geo)))

    def vertices(self) -> list[ViewVertex]:
        return [self._vertex(*each) for each in enumerate(self._games.graph.vertices)]

    def _vertex(self, number: int, vertex: Vertex) -> ViewVertex:
        """A vertex with the name of its first element, or else named by the points it is on."""
        words, layout = self._words, self._games.layout
        elements = self._names[vertex.points]
        first, last = (self._names[(point,)][:1] for point in (vertex.points[0], vertex.points[-1]))
        if number == ORIGIN:
            elements = [words.element(Ref(H_AXIS, START)), *elements]
        elif number in (H_LINE, V_LINE):
            elements = [words.element(Ref(H_AXIS if number == H_LINE else V_AXIS))]
        elif vertex.kind in ("horizontal", "vertical"):
            elements = []
        if elements:
            name = elements[0]
        elif vertex.kind == "line":
            name = words.say("line through {points}", points=words.join(first + last))
        elif vertex.kind == "horizontal":
            name = words.say("horizontal through {point}", point=words.join(first))
        else:
            name = words.say("vertical through {point}", point=words.join(first))
        at = sum(map(layout.at, vertex.points)) / len(vertex.points)
        at += {"horizontal": 1, "vertical": 1j}.get(vertex.kind, 0) * _ASIDE * layout.system.size
        kind: Literal["point", "line"] = "point" if vertex.kind == "point" else "line"
        place = at.real, at.imag
        return ViewVertex(name, kind, place, tuple(dict.fromkeys(elements)), vertex.is_ground)


def _unique(vertices: Iterable[ViewVertex]) -> tuple[ViewVertex, ...]:
    """The vertices, with a count added to each name that has come before."""
    seen: Counter[str] = Counter()
    named = []
    for vertex in vertices:
        seen[vertex.name] += 1
        count = seen[vertex.name]
        named.append(vertex if count == 1 else replace(vertex, name=f"{vertex.name} ({count})"))
    return tuple(named)


def _body(words: Wording, number: int, members: list[ViewVertex]) -> ViewVertex:
    """The vertex for a body of the cad graph, at the middle of its points and lines."""
    name = words.say("Body {number}", number=number) if number != GROUND else words.say("Ground")
    xs, ys = zip(*(member.at for member in members), strict=True)
    elements = tuple(dict.fromkeys(element for member in members for element in member.elements))
    at = sum(xs) / len(xs), sum(ys) / len(ys)
    return ViewVertex(name, "body", at, elements, number == GROUND)


def _point_line_edge(games: Games, edge: Edge) -> ViewEdge:
    """An edge of the point-line graph, with its kind, colour and constraints."""
    lines = sum(games.graph.vertices[end].kind != "point" for end in edge.ends)
    colour: Literal["red", "black"] = "red" if lines == 2 else "black"
    if edge.row is None:
        return ViewEdge(edge.ends, "own", colour, ())
    equation = games.layout.equations[edge.row]
    constraints = games.layout.constraints_of(games.graph.sources(edge.row))
    if lines == 2:
        return ViewEdge(edge.ends, "angle", colour, constraints)
    is_alone = constraints == (games.layout.system.owners[edge.row],)
    is_incidence = lines == 1 and not equation.gain and is_alone
    return ViewEdge(edge.ends, "incidence" if is_incidence else "distance", colour, constraints)


def _cad_edge(games: Games, edges: list[ViewEdge], edge: CadEdge) -> ViewEdge:
    """An edge of the cad graph, with the constraints of the point-line ``edges`` behind it."""
    colour: Literal["red", "black"] = "red" if edge.is_red else "black"
    numbers = {number for each in edge.edges for number in edges[each].constraints}
    numbers.update(games.layout.constraints_of(edge.rows))
    kind = edges[edge.edges[0]].kind if edge.edges else "incidence" if edge.rows else "joint"
    vertex = edge.vertices[1][0] if edge.vertices[1] else ORIGIN
    if kind in ("own", "joint") and games.graph.vertices[vertex].kind != "point":
        # A line lies on its own ends, so what counts is what holds it in its first body.
        ties = games.cad_graph.edges_at(edge.bodies[kind == "own"], vertex)
        numbers.update(number for each in ties for number in edges[each].constraints)
    elif kind == "joint":
        # The joint is what the two bodies' own edges at this point need to be one there.
        one, other = (games.cad_graph.edges_at(body, vertex) for body in edge.bodies)
        rows = games.graph.rows_of(one + other)
        rows -= games.graph.rows_of(one) | games.graph.rows_of(other)
        numbers.update(games.layout.constraints_of(rows))
    return ViewEdge(edge.bodies, kind, colour, tuple(sorted(numbers)))


def _groups(games: Games, circuits: Iterable[Circuit]) -> tuple[EdgeGroup, ...]:
    """The edges and constraints of each circuit."""
    return tuple(
        EdgeGroup("circuit", tuple(sorted(each.edges)), games.layout.constraints_of(each.rows))
        for each in circuits
    )


def _marked(
    edges: list[ViewEdge], circuits: Sequence[EdgeGroup], factors: Sequence[EdgeGroup]
) -> tuple[ViewEdge, ...]:
    """The edges, each with the indices of the circuits and of the factor that it is in."""
    within = defaultdict(list)
    for number, circuit in enumerate(circuits):
        for edge in circuit.edges:
            within[edge].append(number)
    factor_of = {edge: number for number, factor in enumerate(factors) for edge in factor.edges}
    return tuple(
        replace(edge, circuits=tuple(within[number]), factor=factor_of.get(number))
        for number, edge in enumerate(edges)
    )
