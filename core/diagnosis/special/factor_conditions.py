"""Read conditions off the factors of a block's cad graph, with all that is known as ground."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...bodycad.factors import Factor
from ...sketch.graphs.cad import GROUND, CadEdge, CadGraph, Tie
from ...sketch.variables import X, Y
from ..structure.games import play_cad_game
from .chords import Force, Sense
from .conditions import Condition, aligned, bar, concurrent, on_axis
from .determinants import FrameworkBlock


def is_expressible(block: FrameworkBlock) -> bool:
    """Whether a block is a point-line graph: of known distances from points to points or lines."""
    framework = block.framework
    for entries, force, loads, row in block.equations:
        if force is None:
            return False
        if force.sense is Sense.ALONG:
            if len(loads) < 2 or framework.length(force.chord) in block.variables:
                return False
        elif row is not None:
            own = {framework.angle(force.chord), framework.offset(force.chord)}
            own.update(framework.find(loads[0][0] + axis) for axis in (X, Y))
            if len(loads) > 1 or any(v in block.variables and v not in own for v in entries):
                return False
    return True


class _BlockGraph:
    """A block's point-line graph."""

    def __init__(self, block: FrameworkBlock) -> None:
        self._block, self._framework = block, block.framework
        #: What each vertex is: a point, the force of a line, or None for a helper line.
        self.vertices: list[int | Force | None] = []
        self.ground: dict[int, Tie] = {}
        self.ends: list[tuple[int, int]] = []
        #: None where an edge says what is known, or what merged variables share.
        self.forces: list[Force | None] = []
        self._numbers: dict[int | Force, int] = {}
        self._axes = [self._add(None, is_ground=True) for _ in (X, Y)]
        #: The direction in which each helper line pushes.
        self.pushes = {self._axes[X]: 1j, self._axes[Y]: 1 + 0j}
        self._first_at_angle: dict[int, int] = {}
        self._sharers: defaultdict[int, list[int]] = defaultdict(list)
        for _, force, loads, _ in block.equations:
            points = [self._point(point) for point, _ in loads]
            if force is not None and force.sense is Sense.ACROSS:
                for point in points:
                    self._join(point, self._line(force), force)
            else:
                self._join(points[0], points[1], force)
        for variable, points in self._sharers.items():
            if len(points) > 1:
                line = self._add(None)
                self.pushes[line] = 1j ** block.pose.layout.roles[variable]
                for vertex in (self._axes[X], *points):
                    self._join(vertex, line)

    def _add(self, vertex: int | Force | None, *, is_ground: bool = False) -> int:
        """Add a vertex, and return its number."""
        number = len(self.vertices)
        self.vertices.append(vertex)
        if vertex is not None:
            self._numbers[vertex] = number
        if is_ground:
            self.ground[number] = Tie()
        return number

    def _join(self, u: int, v: int, force: Force | None = None) -> None:
        """Add an edge between two vertices, with the force that it stands for, if any."""
        self.ends.append((u, v))
        self.forces.append(force)

    def _point(self, point: int) -> int:
        """The vertex of a point. A new one is tied to the ground as far as it is known."""
        if point not in self._numbers:
            variables = [self._framework.find(point + axis) for axis in (X, Y)]
            unknown = [variable for variable in variables if variable in self._block.variables]
            number = self._add(point, is_ground=not unknown)
            for variable in unknown:
                self._sharers[variable].append(number)
            if len(unknown) == 1:
                self._join(number, self._axes[variables.index(unknown[0])])
        return self._numbers[point]

    def _line(self, force: Force) -> int:
        """The vertex of a force's line. A new one is tied to the ground as far as it is known."""
        if force not in self._numbers:
            framework, variables = self._framework, self._block.variables
            angle = framework.angle(force.chord)
            is_placed = force.chord in framework.points_on
            is_placed = is_placed and framework.offset(force.chord) not in variables
            number = self._add(force, is_ground=is_placed and angle not in variables)
            if angle in variables:
                if self._first_at_angle.setdefault(angle, number) != number:
                    self._join(self._first_at_angle[angle], number)
                if is_placed:
                    self._join(self._point(force.chord[0]), number, force)
            elif not is_placed:
                self._join(self._axes[X], number)
        return self._numbers[force]


class FactorCondition(NamedTuple):
    """A factor's forces, and its condition if it has a simple one."""

    forces: list[Force]
    condition: Condition | None


def read_factors(block: FrameworkBlock) -> Iterator[FactorCondition]:
    """The forces and condition of each factor that can vanish, in an expressible block."""
    graph = _BlockGraph(block)
    cad = CadGraph([not isinstance(each, int) for each in graph.vertices], graph.ends, graph.ground)
    for factor in play_cad_game(cad).factors(root=GROUND):
        edges = [cad.edges[edge] for edge in factor.edges]
        pins = [graph.vertices[edge.vertices[0][0]] for edge in edges if not edge.edges]
        pivots = sorted({pin for pin in pins if isinstance(pin, int)})
        acting = [each for edge in edges if (each := _force_of_edge(block, graph, edge))]
        condition = None
        if len(acting) + 2 * len(pivots) == len(edges):
            condition = _condition(block, factor, pivots, acting)
        elif factor.kind == "rigid" and len(pivots) == 1 and len(edges) == 3:
            condition = _slider_condition(block, graph, pivots[0], edges)
        if condition is not None and not pivots:
            yield FactorCondition([force for force, _ in acting], condition)
        elif len(edges) > 2 and factor.kind != "angular":
            # What makes its bodies rigid takes part as well.
            forces = [
                f for edge in sorted(cad.support(factor.edges)[0]) if (f := graph.forces[edge])
            ]
            yield FactorCondition(
                forces, condition and condition._replace(rows=block.rows_of(forces))
            )


def _force_of_edge(
    block: FrameworkBlock, graph: _BlockGraph, edge: CadEdge
) -> tuple[Force, int] | None:
    """The force of a black edge, and a point at which it acts."""
    ends = [graph.vertices[vertices[0]] for vertices in edge.vertices]
    force = graph.forces[edge.edges[0]] if edge.edges else ends[0]
    if edge.is_red or not isinstance(force, Force):
        return None
    points = [end for end in ends if isinstance(end, int)] or force.chord
    return force, max(points, key=block.settles)


def _condition(
    block: FrameworkBlock, factor: Factor, pivots: list[int], acting: list[tuple[Force, int]]
) -> Condition | None:
    """The condition of a factor of a known pattern, from its hinges and its other forces."""
    pose, counts = block.pose, (factor.kind, len(pivots), len(acting))
    if counts == ("translational", 0, 2):
        return aligned(pose, acting[0][0], acting[1][0])
    if counts == ("rigid", 0, 3):
        forces, points = zip(*sorted(acting), strict=True)
        return concurrent(pose, forces, points)
    if counts == ("rigid", 1, 1):
        return block.through_pivot(pivots[0], *acting[0])
    if counts == ("rigid", 3, 0):
        *feet, crown = sorted(pivots, key=block.settles)
        if all(pose.layout.are_apart(foot, crown) for foot in feet):
            return aligned(pose, bar(feet[0], crown), bar(feet[1], crown))
    return None


def _slider_condition(
    block: FrameworkBlock, graph: _BlockGraph, pivot: int, edges: list[CadEdge]
) -> Condition | None:
    """The condition of a hinged body with a point that slides in x or in y."""
    for (*_, start), (end, *_) in (edge.vertices for edge in edges if edge.edges):
        point = graph.vertices[start]
        if (
            end in graph.pushes
            and isinstance(point, int)
            and block.pose.layout.are_apart(pivot, point)
        ):
            return on_axis(block.pose, bar(pivot, point), graph.pushes[end])
    return None
