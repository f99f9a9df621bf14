"""Whether a recompute has changed a shape. How its faces are numbered or split does not count."""

import math
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

#: Volumes and areas are integrated numerically, to about this share.
_SAME_MEASURE = 1e-5
_SAME_PLACE_MM = 1e-4


def is_same_shape(before: Any, after: Any) -> bool:
    if before.isNull() or after.isNull():
        return bool(before.isNull() and after.isNull())
    pairs = zip(_measures(before), _measures(after), strict=True)
    if not all(math.isclose(*pair, rel_tol=_SAME_MEASURE, abs_tol=1e-9) for pair in pairs):
        return False
    # Merging faces takes vertices away, and moves none.
    fewer, more = sorted((_vertices(before), _vertices(after)), key=len)
    return not fewer or bool(np.max(cKDTree(more).query(fewer)[0]) <= _SAME_PLACE_MM)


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
