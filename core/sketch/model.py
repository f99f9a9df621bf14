"""The immutable sketch: geometry and constraints, numbered as Sketcher numbers them."""

from dataclasses import dataclass, field
from enum import IntEnum, IntFlag
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from .formulas import Formulas
from .geometry import BSpline, Geometry, Line, Point, Unknown
from .uses import Use
from .versions import DEFAULT_VERSION, Version

H_AXIS, V_AXIS, FIRST_EXTERNAL, UNUSED = -1, -2, -3, -2000
EDGE, START, END, CENTRE = 0, 1, 2, 3


class Ref(NamedTuple):
    """An edge or one of its vertices: a geometry id and a position."""

    geo: int
    pos: int = EDGE


NOTHING = Ref(UNUSED)
ORIGIN = Ref(H_AXIS, START)


class Kind(IntEnum):
    """Constraint types, with FreeCAD's names and numbers."""

    Unknown = 0
    Coincident = 1
    Horizontal = 2
    Vertical = 3
    Parallel = 4
    Tangent = 5
    Distance = 6
    DistanceX = 7
    DistanceY = 8
    Angle = 9
    Perpendicular = 10
    Radius = 11
    Equal = 12
    PointOnObject = 13
    Symmetric = 14
    InternalAlignment = 15
    SnellsLaw = 16
    Block = 17
    Diameter = 18
    Weight = 19


class Alignment(IntEnum):
    """What an InternalAlignment constraint ties its first element to, with FreeCAD's numbers."""

    Unknown = 0
    EllipseMajorDiameter = 1
    EllipseMinorDiameter = 2
    EllipseFocus1 = 3
    EllipseFocus2 = 4
    HyperbolaMajor = 5
    HyperbolaMinor = 6
    HyperbolaFocus = 7
    ParabolaFocus = 8
    BSplineControlPoint = 9
    BSplineKnotPoint = 10
    ParabolaFocalAxis = 11


class Orientation(IntFlag):
    """The side that FreeCAD after 1.1 stores for a Distance or Tangent, with its numbers."""

    #: The point or centre lies to the left of the line, seen from its start.
    CounterClockwise = 1
    Clockwise = 2
    #: The line cuts the circle; of two circles, the first lies within the second.
    Internal = 4
    #: The line misses the circle; of two circles, the second lies within the first.
    External = 8


@dataclass(frozen=True)
class Constraint:
    """One row of Sketcher's constraint list. ``value`` is in millimetres or radians."""

    kind: Kind
    first: Ref = NOTHING
    second: Ref = NOTHING
    third: Ref = NOTHING
    value: float = 0.0
    name: str = ""
    driving: bool = True
    active: bool = True
    alignment: Alignment = Alignment.Unknown
    alignment_index: int = -1
    #: The flags of ``Orientation``; 0 where the drawing gives the side.
    orientation: int = 0
    #: The expression that sets the value, if any.
    expression: str = ""
    #: Whether an expression anywhere in the document reads the value.
    referenced: bool = False

    @property
    def refs(self) -> tuple[Ref, ...]:
        return tuple([ref for ref in (self.first, self.second, self.third) if ref.geo != UNUSED])

    @property
    def in_force(self) -> bool:
        return self.driving and self.active

    @property
    def stores_side_of_line(self) -> bool:
        return bool(self.orientation & (Orientation.CounterClockwise | Orientation.Clockwise))


_AXES = {H_AXIS: Line((0.0, 0.0), (1.0, 0.0)), V_AXIS: Line((0.0, 0.0), (0.0, 1.0))}


def vertex_positions(element: Geometry) -> tuple[int, ...]:
    """The positions at which an element has a vertex, in Sketcher's order."""
    if isinstance(element, (Line, BSpline)):
        return START, END
    if isinstance(element, Point):
        return (START,)
    if isinstance(element, Unknown):
        return ()
    return (CENTRE,) if element.span is None else (START, END, CENTRE)


@dataclass(frozen=True)
class Sketch:
    """A snapshot of one sketch. Constraint number n is ``constraints[n - 1]``."""

    name: str
    label: str
    geometry: tuple[Geometry, ...]
    constraints: tuple[Constraint, ...]
    #: External geometry without the axes: id -3 comes first.
    external: tuple[Geometry, ...] = ()
    #: What could not be read. Each makes the diagnosis incomplete.
    problems: tuple[str, ...] = ()
    #: Remarks from reading that leave the diagnosis whole.
    notes: tuple[str, ...] = ()
    #: The FreeCAD whose reading of the constraints counts.
    version: Version = DEFAULT_VERSION
    #: Those of its document, if an expression sets or reads one of its constraints. A live
    #: sketch that is read alone has them only if its diagnosis needs them.
    formulas: Formulas | None = field(default=None, compare=False, repr=False)
    #: The features that consume it, in the order of their names.
    uses: tuple[Use, ...] = ()
    #: The ids of the external edges that are part of its shape, as they can be from FreeCAD 1.1 on.
    #: In ``external`` they are marked as construction all the same.
    defining: tuple[int, ...] = ()

    def element(self, geo: int) -> Geometry | None:
        """The element with a geometry id, or None where the sketch has none."""
        if geo >= 0:
            return self.geometry[geo] if geo < len(self.geometry) else None
        if geo > FIRST_EXTERNAL:
            return _AXES[geo]
        index = FIRST_EXTERNAL - geo
        return self.external[index] if index < len(self.external) else None

    def name_of(self, ref: Ref) -> str:
        """Sketcher's name for an edge or vertex, such as Edge3, Vertex5 or H_Axis."""
        if ref.geo in _AXES:
            if ref.pos == START:
                return "RootPoint"
            return "H_Axis" if ref.geo == H_AXIS else "V_Axis"
        element = self.element(ref.geo)
        if isinstance(element, Point):
            ref = Ref(ref.geo, START)
        if ref.pos and element and ref.pos in (positions := vertex_positions(element)):
            return f"Vertex{self._first_vertices[ref.geo] + positions.index(ref.pos)}"
        return f"Edge{ref.geo + 1}" if ref.geo >= 0 else f"ExternalEdge{V_AXIS - ref.geo}"

    def ref_of(self, name: str) -> Ref | None:
        """The edge or vertex that Sketcher calls ``name``, or None."""
        return self._refs_by_name.get(name)

    @cached_property
    def element_names(self) -> tuple[str, ...]:
        """The names of the sketch's own elements, by geometry id."""
        firsts = self._first_vertices
        return tuple(
            f"Vertex{firsts[geo]}" if isinstance(element, Point) else f"Edge{geo + 1}"
            for geo, element in enumerate(self.geometry)
        )

    @cached_property
    def _first_vertices(self) -> dict[int, int]:
        """The number of each element's first vertex, by geometry id."""
        # Sketcher numbers external vertices last, and from the last external element to the first.
        geos = *range(len(self.geometry)), *range(V_AXIS - len(self.external), V_AXIS)
        counts = map(len, map(vertex_positions, (*self.geometry, *reversed(self.external))))
        return dict(zip(geos, accumulate(counts, initial=1), strict=False))

    @cached_property
    def _refs_by_name(self) -> dict[str, Ref]:
        geos = range(V_AXIS - len(self.external), len(self.geometry))
        elements = ((geo, self.element(geo)) for geo in self._first_vertices)
        vertices = (Ref(geo, pos) for geo, e in elements if e for pos in vertex_positions(e))
        return {self.name_of(ref): ref for ref in (*map(Ref, geos), ORIGIN, *vertices)}
