"""Whether a recompute has changed a shape. How its faces are numbered or split does not count."""

import math
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

#: Volumes and areas are integrated numerically, to about this share.
_SAME_MEASURE = 1e-5
_SAME_PLACE_MM = 1e-4
#: FreeCAD takes points that are this close for one.
_CONFUSION_MM = 1e-7
_WIRING = "Vertex", "Edge", "Wire"


def is_same_shape(before: Any, after: Any) -> bool:
    if before.isNull() or after.isNull():
        return bool(before.isNull() and after.isNull())
    pairs = zip(_measures(before), _measures(after), strict=True)
    if not all(math.isclose(*pair, rel_tol=_SAME_MEASURE, abs_tol=1e-9) for pair in pairs):
        return False
    # Merging faces takes vertices away, and moves none.
    fewer, more = sorted((_vertices(before), _vertices(after)), key=len)
    return not fewer or bool(np.max(cKDTree(more).query(fewer)[0]) <= _SAME_PLACE_MM)


def is_same_wiring(before: Any, after: Any) -> bool:
    """Whether a sketch's shape has the same edges in the same order, joined in the same way."""
    if before.isNull() or after.isNull():
        return False
    if math.dist(before.Placement.toMatrix().A, after.Placement.toMatrix().A) > _CONFUSION_MM:
        return False
    if any(before.countElement(kind) != after.countElement(kind) for kind in _WIRING):
        return False
    pairs = zip(_landmarks(before), _landmarks(after), strict=True)
    return all(math.dist(*pair) <= _CONFUSION_MM for pair in pairs)


def _landmarks(shape: Any) -> list[tuple[float, ...]]:
    along = [tuple(point) for edge in shape.Edges for point in edge.discretize(5)]
    return _vertices(shape) + along


def growth(before: Any, after: Any) -> float:
    """How much the volume has grown, as a share. It is 0 where there was none."""
    old = _volume(before)
    return _volume(after) / old - 1 if old else 0.0


def _volume(shape: Any) -> float:
    return abs(shape.Volume) if not shape.isNull() and shape.countElement("Solid") else 0.0


def _measures(shape: Any) -> tuple[float, float]:
    return _volume(shape), shape.Area if shape.countElement("Face") else shape.Length


def _vertices(shape: Any) -> list[tuple[float, ...]]:
    return [tuple(vertex.Point) for vertex in shape.Vertexes]
