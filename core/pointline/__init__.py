"""Generic rigidity of points and lines in the plane, after Jackson and Owen."""

from . import examples
from .matrix import point_line_matrix
from .matroid import PointLineMatroid, partition_bound, point_line_matroid

__all__ = [
    "PointLineMatroid",
    "examples",
    "partition_bound",
    "point_line_matrix",
    "point_line_matroid",
]
