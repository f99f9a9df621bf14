"""Primitive cad constraints in the plane and in space, and the frame that they make."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ..pointline._numbering import Edge, Vertex
from ._determinant import Number
from .frames import Frame


@dataclass(frozen=True)
class Blind:
    """Two bodies have equal velocity at a point along a direction: a bar, or a point on a line."""

    bodies: tuple[Vertex, Vertex]
    point: Sequence[Number]
    direction: Sequence[Number]


@dataclass(frozen=True)
class Angular:
    """Two bodies turn at one rate about an axis. In the plane there is only one axis."""

    bodies: tuple[Vertex, Vertex]
    axis: Sequence[Number] = (1,)


@dataclass(frozen=True)
class Coincidence:
    """Two bodies share a point. In the plane its edges are named (name, "x") and (name, "y")."""

    bodies: tuple[Vertex, Vertex]
    point: Sequence[Number]


def cad_frame(
    dimension: int,
    constraints: Mapping[Edge, Blind | Angular | Coincidence],
    *,
    vertices: Iterable[Vertex] = (),
) -> Frame:
    """Return the [1,2]-frame of named constraints in 2D, or their [3,3]-frame in 3D.

    A body's columns are its angular velocity, and then its velocity at the origin.
    """
    if dimension not in (2, 3):
        raise ValueError(f"the dimension must be 2 or 3, not {dimension!r}")
    a = 1 if dimension == 2 else 3
    edges: dict[Edge, tuple[Vertex, Vertex]] = {}
    vectors, red = {}, []
    for name, constraint in constraints.items():
        rows: dict[Edge, Sequence[Number]]
        if isinstance(constraint, Angular):
            if len(constraint.axis) != a:
                raise ValueError(
                    f"the axis of {name!r} has {len(constraint.axis)} entries, not {a}"
                )
            rows = {name: (*constraint.axis, *[0] * dimension)}
            red.append(name)
        elif isinstance(constraint, Blind):
            rows = {name: _line(name, dimension, constraint.point, constraint.direction)}
        elif dimension == 2:
            axes = ("x", (1, 0)), ("y", (0, 1))
            rows = {(name, axis): _line(name, 2, constraint.point, unit) for axis, unit in axes}
        else:
            raise ValueError(
                f"{name!r} is a point-point coincidence, for which [3,3]-counts are wrong in 3D: "
                "two of them count as 6 constraints, but leave a hinge"
            )
        for edge, vector in rows.items():
            if edge in edges:
                raise ValueError(f"two constraints make an edge named {edge!r}")
            edges[edge], vectors[edge] = constraint.bodies, vector
    return Frame(edges, a, dimension, red, vectors=vectors, vertices=vertices)


def _line(
    name: Edge, dimension: int, point: Sequence[Number], direction: Sequence[Number]
) -> tuple[Number, ...]:
    """Return the moment of a direction through a point, and then the direction."""
    if len(point) != dimension or len(direction) != dimension:
        raise ValueError(f"the point and direction of {name!r} need {dimension} coordinates each")
    planes = [(0, 1)] if dimension == 2 else [(1, 2), (2, 0), (0, 1)]
    return (*(point[i] * direction[j] - point[j] * direction[i] for i, j in planes), *direction)
