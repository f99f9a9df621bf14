"""Generic rigidity of points and lines in the plane. See docs/library."""

from .matrix import point_line_matrix
from .matroid import PointLineMatroid, partition_bound, point_line_matroid

__all__ = [
    "PointLineMatroid",
    "partition_bound",
    "point_line_matrix",
    "point_line_matroid",
]
