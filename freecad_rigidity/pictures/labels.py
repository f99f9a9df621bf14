"""Find a place for each label where it hides little."""

import copy
import itertools
import math
from collections.abc import Sequence

import numpy as np

from ..core.diagnosis import Vec
from . import shapes
from .markup import Markup
from .theme import Theme

#: All sizes are in pixels.
LABEL_HEIGHT = 16
#: The side of a cell of the map of what is drawn.
_CELL = 4
#: A label that is further from its subject gets a leader line.
_BESIDE = 16
#: The distances from its subject at which a label is tried.
_GAPS = (6, 14, 26, 42)
#: In order of preference: the diagonals, which level and upright lines leave free, come first.
_SIDES = ((1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0))
#: The cost of covering a cell of a line or of a label, and of each pixel of distance.
_LINE, _LABEL, _DISTANCE = 1, 8, 0.2


class Labeller:
    """Places labels, by a coarse map of what a picture holds so far."""

    def __init__(self, size: Vec) -> None:
        self._size = size
        self._cost = np.zeros((int(size[0] // _CELL) + 1, int(size[1] // _CELL) + 1), np.uint8)

    def fork(self) -> "Labeller":
        """A copy whose further labels this one does not know of."""
        return copy.deepcopy(self)

    def avoid_line(self, points: Sequence[Vec]) -> None:
        """Keep labels off a polyline that lies in the picture."""
        columns, rows = self._cost.shape
        for (ax, ay), (bx, by) in itertools.pairwise(points):
            steps = int(math.hypot(bx - ax, by - ay) // _CELL) + 1
            for step in range(steps + 1):
                column = int((ax + (bx - ax) * step / steps) // _CELL)
                row = int((ay + (by - ay) * step / steps) // _CELL)
                if 0 <= column < columns and 0 <= row < rows and not self._cost[column, row]:
                    self._cost[column, row] = _LINE

    def avoid_box(self, centre: Vec, size: Vec) -> None:
        """Keep labels off a rectangle."""
        self._cost[_cells(centre, size)] = _LABEL

    def place(self, anchor: Vec, size: Vec, clearance: float = 0) -> Vec:
        """Choose and take the centre of a label of ``size`` that belongs to ``anchor``."""
        ways = [*itertools.product(_GAPS, _SIDES)]
        spots = [self._spot(anchor, size, side, gap + clearance) for gap, side in ways]
        return self.choose(spots, size, [_DISTANCE * gap for gap, _ in ways])

    def choose(self, spots: Sequence[Vec], size: Vec, surcharges: Sequence[float] = ()) -> Vec:
        """Take the first of the spots at which a label hides least."""
        costs = np.array([self._cost[_cells(spot, size)].sum() for spot in spots])
        best = spots[int(np.argmin(costs + np.array(surcharges or 0)))]
        self.avoid_box(best, size)
        return best

    def _spot(self, anchor: Vec, size: Vec, side: tuple[int, int], gap: float) -> Vec:
        """The centre of a label at one side of its anchor, moved into the picture if need be."""
        gap /= math.hypot(*side)
        x, y = (
            min(max(at + way * (gap + length / 2), length / 2), room - length / 2)
            for at, way, length, room in zip(anchor, side, size, self._size, strict=True)
        )
        return x, y


def label(words: str, subject: Vec, spot: Vec, size: Vec, theme: Theme, fill: str = "") -> Markup:
    """Draw a name at ``spot``, or with ``fill`` a badge. From afar, a line leads to its subject."""
    x, y = (min(max(p, c - s / 2), c + s / 2) for p, c, s in zip(subject, spot, size, strict=True))
    leader = [(subject, (x, y))] if math.dist(subject, (x, y)) > _BESIDE else []
    return Markup(
        shapes.path(leader, fill or theme.muted, 0.8)
        + shapes.box(spot, size, fill or theme.paper, radius=8, fill_opacity=None if fill else 0.8)
        + shapes.text(spot, words, theme.paper if fill else theme.ink, bold=bool(fill))
    )


def _cells(centre: Vec, size: Vec) -> tuple[slice, ...]:
    """The columns and rows of the map that a rectangle covers."""
    return tuple(
        slice(max(0, int((at - length / 2) // _CELL)), max(0, int((at + length / 2) // _CELL) + 1))
        for at, length in zip(centre, size, strict=True)
    )
