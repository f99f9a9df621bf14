"""Compare a sketch, a shape or an assembly with what it was before."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ..core.assembly.model import Assembly, Transform
from ..core.diagnosis import Geometry, Sketch, Vec, outline

#: FreeCAD's solver leaves geometry that is in place within this of where it was.
_STILL_MM = 1e-5
#: Volumes and areas are integrated numerically, to about this share.
_SAME_MEASURE = 1e-5
#: A smaller volume, area or length counts as none.
_NO_MEASURE = 1e-9
#: A vertex that a recompute has moved by less than this is in place.
_SAME_PLACE_MM = 1e-4
#: Five points determine a conic.
_SAMPLES_PER_EDGE = 5
#: FreeCAD takes points that are this close for one.
_CONFUSION_MM = 1e-7
_OUTLINE_ELEMENTS = "Vertex", "Edge", "Wire"
#: What a solve or a file may round in an assembly, in millimetres and in degrees.
_ROUNDING = 1e-5
#: A part that moves by less has not moved: that is the solver's noise. In the same units.
_LEAST_PART_MOVE = 1e-4


def displacements(before: Sketch, after: Sketch) -> list[float]:
    """How far each element of a sketch has moved, in millimetres."""
    return list(map(_displacement, before.geometry, after.geometry))


def _displacement(old: Geometry, new: Geometry) -> float:
    """The furthest that a point of an element has moved, or 0 if that is the solver's noise."""
    if old == new:
        return 0.0
    path, moved_path = _outline(old), _outline(new)
    if len(path) != len(moved_path):
        # An arc's outline gains points as it grows, and then only the ends correspond.
        path = path[:1] + path[-1:]
        moved_path = moved_path[:1] + moved_path[-1:]
    distance = max(map(math.dist, path, moved_path), default=0.0)
    return distance if distance > _STILL_MM else 0.0


def _outline(element: Geometry) -> list[Vec]:
    """Points along an element, or none if it is damaged."""
    try:
        with np.errstate(all="ignore"):
            points = outline(element)
    except (ArithmeticError, ValueError, IndexError):
        return []
    return points if np.isfinite(points).all() else []


def is_same_shape(before: Any, after: Any) -> bool:
    """Whether two shapes have the same size and vertices, however their faces are split."""
    if before.isNull() or after.isNull():
        return bool(before.isNull() and after.isNull())
    if before.isEqual(after):
        return True
    pairs = zip(_measures(before), _measures(after), strict=True)
    if not all(math.isclose(*pair, rel_tol=_SAME_MEASURE, abs_tol=_NO_MEASURE) for pair in pairs):
        return False
    # Merging faces takes vertices away, and moves none.
    fewer, more = sorted((_vertices(before), _vertices(after)), key=len)
    return not fewer or bool(np.max(cKDTree(more).query(fewer)[0]) <= _SAME_PLACE_MM)


def is_same_outline(before: Any, after: Any) -> bool:
    """Whether a sketch's shape has the same edges in the same order, joined in the same way."""
    if before.isNull() or after.isNull():
        return False
    if math.dist(before.Placement.toMatrix().A, after.Placement.toMatrix().A) > _CONFUSION_MM:
        return False
    if any(before.countElement(kind) != after.countElement(kind) for kind in _OUTLINE_ELEMENTS):
        return False
    pairs = zip(_sample_points(before), _sample_points(after), strict=True)
    return all(math.dist(*pair) <= _CONFUSION_MM for pair in pairs)


def _sample_points(shape: Any) -> list[tuple[float, ...]]:
    """A shape's vertices, and points along each of its edges."""
    along = [tuple(point) for edge in shape.Edges for point in edge.discretize(_SAMPLES_PER_EDGE)]
    return _vertices(shape) + along


def growth(before: Any, after: Any) -> float:
    """How much the volume has grown, as a share. It is 0 where there was none."""
    old = _volume(before)
    return _volume(after) / old - 1 if old else 0.0


def _volume(shape: Any) -> float:
    return abs(shape.Volume) if not shape.isNull() and shape.countElement("Solid") else 0.0


def _measures(shape: Any) -> tuple[float, float]:
    """A shape's volume, and its area or, without faces, its length."""
    return _volume(shape), shape.Area if shape.countElement("Face") else shape.Length


def _vertices(shape: Any) -> list[tuple[float, ...]]:
    return [tuple(vertex.Point) for vertex in shape.Vertexes]


def part_moves(before: Assembly, after: Assembly) -> dict[str, tuple[float, float]]:
    """The shift in millimetres and the turn in degrees of each part that has moved, by name."""
    moves = {
        part.name: (_shift(old.placement, part.placement), _turn(old.placement, part.placement))
        for part in after.parts
        if (old := before.part_named.get(part.name))
    }
    return {name: move for name, move in moves.items() if max(move) > _LEAST_PART_MOVE}


def largest_move(before: Sequence[Any], after: Sequence[Any]) -> tuple[float, float]:
    """The largest shift in millimetres and turn in degrees between FreeCAD's placements."""
    pairs = list(zip(before, after, strict=True))
    shift = max((old.Base.distanceToPoint(new.Base) for old, new in pairs), default=0.0)
    angles = (old.Rotation.inverted().multiply(new.Rotation).Angle for old, new in pairs)
    turn = math.degrees(max((abs(math.remainder(each, math.tau)) for each in angles), default=0.0))
    return (shift, turn) if max(shift, turn) > _LEAST_PART_MOVE else (0.0, 0.0)


def _shift(first: Transform, second: Transform) -> float:
    return math.dist(first.position, second.position)


def _turn(first: Transform, second: Transform) -> float:
    """The angle between two orientations, in degrees."""
    return math.degrees(first.inverse().times(second).angle)


def is_same_assembly(first: Assembly, second: Assembly) -> bool:
    """Whether two readings agree in parts, joints, placements and values. Labels may differ."""
    if _structure(first) != _structure(second):
        return False
    pairs = zip(_transforms(first), _transforms(second), strict=True)
    if any(max(_shift(*pair), _turn(*pair)) > _ROUNDING for pair in pairs):
        return False
    values = zip(_values(first), _values(second), strict=True)
    return all(abs(one - other) <= _ROUNDING for one, other in values)


def _structure(assembly: Assembly) -> list[object]:
    """The names, types and connections of an assembly's parts and joints."""
    parts = [(part.name, part.grounded) for part in assembly.parts]
    joints = [
        (joint.name, joint.type, joint.suppressed, joint.first.part, joint.second.part)
        for joint in assembly.joints
    ]
    return [assembly.name, *parts, *joints]


def _transforms(assembly: Assembly) -> list[Transform]:
    """The placement of each part, and the frame and offset of each end of a joint."""
    ends = [end for joint in assembly.joints for end in joint.ends]
    placements = [part.placement for part in assembly.parts]
    return [*placements, *(end.frame for end in ends), *(end.offset for end in ends)]


def _values(assembly: Assembly) -> list[float]:
    """The distances, angles and radii of all joints."""
    return [
        value
        for joint in assembly.joints
        for value in (
            joint.distance,
            joint.distance2,
            joint.angle,
            joint.first.radius,
            joint.second.radius,
        )
    ]
