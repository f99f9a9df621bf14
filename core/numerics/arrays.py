"""The two shapes in which numbers travel: arrays, and sparse rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .tolerances import DEPENDENT

Array = NDArray[Any]
#: A sparse row: coefficients by slot.
Row = dict[int, float]
#: Coefficients by row.
Combination = dict[int, float]


def largest(row: Mapping[int, float]) -> float:
    return max(map(abs, row.values()), default=0.0)


def dense(entries: Mapping[int, complex], count: int, kind: type = float) -> Array:
    values: Array = np.zeros(count, dtype=kind)
    values[list(entries)] = list(entries.values())
    return values


def trimmed(shares: Combination, noise: float = DEPENDENT) -> Combination:
    """A combination without its noise, with a largest share of 1."""
    top = largest(shares)
    return {row: share / top for row, share in shares.items() if abs(share) > noise * top}
