"""Primitive cad constraints in the plane and in space, and the frame that they make."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ..basics import EdgeName, Number, Vertex, exact_entries, integer, named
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


_Constraint = Blind | Angular | Coincidence


def cad_frame(
    dimension: int,
    constraints: Mapping[EdgeName, _Constraint] | Iterable[_Constraint],
    *,
    vertices: Iterable[Vertex] = (),
) -> Frame:
    """Return the [1,2]-frame of constraints in 2D, or their [3,3]-frame in 3D.

    Constraints are named as edges are. A body's columns are its angular velocity, and then its
    velocity at the origin.
    """
    if integer("the dimension", dimension) not in (2, 3):
        raise ValueError(f"the dimension must be 2 or 3, not {dimension!r}")
    a = 1 if dimension == 2 else 3
    edges: dict[EdgeName, tuple[Vertex, ...]] = {}
    vectors, red = {}, []
    for name, constraint in named(constraints).items():
        rows: dict[EdgeName, Sequence[Number]]
        if isinstance(constraint, Angular):
            axis = exact_entries(f"the axis of {name!r}", constraint.axis, a)
            rows = {name: (*axis, *[0] * dimension)}
            red.append(name)
        elif isinstance(constraint, Blind):
            rows = {name: _line(name, dimension, constraint.point, constraint.direction)}
        elif not isinstance(constraint, Coincidence):
            raise TypeError(f"a constraint is Blind, Angular or Coincidence, not {constraint!r}")
        elif dimension == 2:
            axes = ("x", (1, 0)), ("y", (0, 1))
            rows = {(name, axis): _line(name, 2, constraint.point, unit) for axis, unit in axes}
        else:
            raise ValueError(
                f"{name!r} is a point-point coincidence, for which [3,3]-counts are wrong in 3D: "
                "two of them count as 6 constraints, but leave a hinge"
            )
        if len(constraint.bodies) != 2:
            raise ValueError(f"{name!r} needs two bodies, not {constraint.bodies!r}")
        for edge, vector in rows.items():
            if edge in edges:
                raise ValueError(f"two constraints make an edge named {edge!r}")
            edges[edge], vectors[edge] = tuple(constraint.bodies), vector
    return Frame(edges, a, dimension, red, vectors=vectors, vertices=vertices)


def _line(
    name: EdgeName, dimension: int, point: Sequence[Number], direction: Sequence[Number]
) -> tuple[Number, ...]:
    """Return the moment of a direction through a point, and then the direction."""
    at = exact_entries(f"the point of {name!r}", point, dimension)
    way = exact_entries(f"the direction of {name!r}", direction, dimension)
    planes = [(0, 1)] if dimension == 2 else [(1, 2), (2, 0), (0, 1)]
    return (*(at[i] * way[j] - at[j] * way[i] for i, j in planes), *way)
