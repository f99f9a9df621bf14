"""One record for each kind of constraint, with all that the rest of the core asks of a kind."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from .constraints import angles, dimensions, internal, relations
from .equations import Equation, MalformedError, Writer
from .model import Constraint, Kind

Measure = Literal["distance", "coordinate", "radius", "angle", "weight", "ratio"]
#: Which constraints a clause is for. With "edge", "own ends", "lines" and "edges", it names whole
#: edges, and with the others the very points or edges that the constraint refers to.
Case = Literal["vertex", "edge", "own ends", "points and line", "lines", "edges", "pair"]
#: Marks a text for translators. It is translated when it is used.
say = str


@dataclass(frozen=True, kw_only=True)
class KindRecord:
    """No field has a default, so that none can be forgotten."""

    equations: Callable[[Writer, Constraint], Iterable[Equation]]
    #: The lists of points (p) and edges (e) to which a malformed one may be attached anew.
    takes: str
    #: What its value is; None for a relation.
    measures: Measure | None
    #: On two points, it holds them together.
    joins: bool
    #: On points and lines, it says only what lies on what, in the projective plane.
    is_incidence: bool
    #: A mirror image satisfies it too, so an edit may flip the sketch.
    leaves_side_open: bool
    #: How much of the design it carries. Repairs give up the lightest first.
    weight: int
    #: What it says, with {a}, {b} and {c} for its references, and its {value} or {signed} value.
    clauses: Mapping[Case, str]

    @property
    def is_dimension(self) -> bool:
        return self.measures is not None

    @property
    def is_length(self) -> bool:
        return self.measures in ("distance", "coordinate", "radius")

    @property
    def is_angle(self) -> bool:
        return self.measures == "angle"

    @property
    def is_signed(self) -> bool:
        return self.measures in ("coordinate", "angle")

    def shown(self, value: float) -> float:
        """A value in the report's unit: degrees in place of radians."""
        return math.degrees(value) if self.is_angle else value

    def stored(self, shown: float) -> float:
        return math.radians(shown) if self.is_angle else shown


def _unknown(_writer: Writer, _constraint: Constraint) -> Iterable[Equation]:
    raise MalformedError(None)


def _block(writer: Writer, constraint: Constraint) -> Iterable[Equation]:
    """Block has no equations: it takes whatever freedom is left."""
    writer.element(constraint.first)
    return ()


KINDS: Mapping[Kind, KindRecord] = {
    Kind.Unknown: KindRecord(
        equations=_unknown,
        takes="",
        measures=None,
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=0,
        clauses={},
    ),
    Kind.Coincident: KindRecord(
        equations=relations.coincident,
        takes="pp",
        measures=None,
        joins=True,
        is_incidence=True,
        leaves_side_open=False,
        weight=18,
        clauses={"pair": say("{a} coincides with {b}")},
    ),
    Kind.Horizontal: KindRecord(
        equations=relations.level,
        takes="e pp",
        measures=None,
        joins=False,
        is_incidence=True,
        leaves_side_open=False,
        weight=3,
        clauses={"edge": say("{a} is horizontal"), "pair": say("{a} and {b} are level")},
    ),
    Kind.Vertical: KindRecord(
        equations=relations.level,
        takes="e pp",
        measures=None,
        joins=False,
        is_incidence=True,
        leaves_side_open=False,
        weight=3,
        clauses={
            "edge": say("{a} is vertical"),
            "pair": say("{a} and {b} are one above the other"),
        },
    ),
    Kind.Parallel: KindRecord(
        equations=angles.parallel,
        takes="ee",
        measures=None,
        joins=False,
        is_incidence=True,
        leaves_side_open=False,
        weight=2,
        clauses={"edges": say("{a} is parallel to {b}")},
    ),
    Kind.Tangent: KindRecord(
        equations=angles.tangent,
        takes="ee pe pp eep",
        measures=None,
        joins=True,
        is_incidence=True,
        leaves_side_open=True,
        weight=6,
        clauses={"lines": say("{a} is in line with {b}"), "edges": say("{a} is tangent to {b}")},
    ),
    Kind.Distance: KindRecord(
        equations=dimensions.distance,
        takes="e pp pe",
        measures="distance",
        joins=False,
        is_incidence=False,
        leaves_side_open=True,
        weight=0,
        clauses={"edge": say("{a} is {value} long"), "pair": say("{a} is {value} from {b}")},
    ),
    Kind.DistanceX: KindRecord(
        equations=dimensions.coordinate,
        takes="p pp",
        measures="coordinate",
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=0,
        clauses={
            "vertex": say("{a} is at X = {signed}"),
            "edge": say("{a} spans {value} in X"),
            "own ends": say("{a} spans {value} in X"),
            "pair": say("{a} is {value} from {b} in X"),
        },
    ),
    Kind.DistanceY: KindRecord(
        equations=dimensions.coordinate,
        takes="p pp",
        measures="coordinate",
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=0,
        clauses={
            "vertex": say("{a} is at Y = {signed}"),
            "edge": say("{a} spans {value} in Y"),
            "own ends": say("{a} spans {value} in Y"),
            "pair": say("{a} is {value} from {b} in Y"),
        },
    ),
    Kind.Angle: KindRecord(
        equations=angles.angle,
        takes="e ee pp eep",
        measures="angle",
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=0,
        clauses={
            "edge": say("the angle of {a} is {value}"),
            "edges": say("{a} meets {b} at {value}"),
        },
    ),
    Kind.Perpendicular: KindRecord(
        equations=angles.perpendicular,
        takes="ee pe pp eep",
        measures=None,
        joins=True,
        is_incidence=False,
        leaves_side_open=False,
        weight=2,
        clauses={
            "points and line": say("the line from {a} to {b} is perpendicular to {c}"),
            "edges": say("{a} is perpendicular to {b}"),
        },
    ),
    Kind.Radius: KindRecord(
        equations=dimensions.radius,
        takes="e",
        measures="radius",
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=0,
        clauses={"edge": say("{a} has a radius of {value}")},
    ),
    Kind.Equal: KindRecord(
        equations=relations.equal,
        takes="ee",
        measures=None,
        joins=False,
        is_incidence=False,
        leaves_side_open=True,
        weight=4,
        clauses={
            "lines": say("{a} is as long as {b}"),
            "edges": say("{a} has the same radius as {b}"),
        },
    ),
    Kind.PointOnObject: KindRecord(
        equations=relations.point_on_object,
        takes="pe",
        measures=None,
        joins=False,
        is_incidence=True,
        leaves_side_open=False,
        weight=5,
        clauses={"pair": say("{a} lies on {b}")},
    ),
    Kind.Symmetric: KindRecord(
        equations=relations.symmetric,
        takes="ppe ppp",
        measures=None,
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=7,
        clauses={"pair": say("{a} and {b} are mirror images about {c}")},
    ),
    Kind.InternalAlignment: KindRecord(
        equations=internal.alignment,
        takes="",
        measures=None,
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=0,
        clauses={"edges": say("{a} is part of {b}")},
    ),
    Kind.SnellsLaw: KindRecord(
        equations=angles.snells_law,
        takes="",
        measures="ratio",
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=7,
        clauses={},
    ),
    Kind.Block: KindRecord(
        equations=_block,
        takes="",
        measures=None,
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=0,
        clauses={},
    ),
    Kind.Diameter: KindRecord(
        equations=dimensions.radius,
        takes="e",
        measures="radius",
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=0,
        clauses={"edge": say("{a} has a diameter of {value}")},
    ),
    Kind.Weight: KindRecord(
        equations=dimensions.radius,
        takes="",
        measures="weight",
        joins=False,
        is_incidence=False,
        leaves_side_open=False,
        weight=0,
        clauses={},
    ),
}


def record(constraint: Constraint) -> KindRecord:
    return KINDS[constraint.kind]
