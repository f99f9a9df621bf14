"""Roughly what each part fills, for drawing it."""

import itertools
import math
from collections.abc import Sequence

from ...core.assembly.model import IDENTITY, BoundingBox, Triple
from .. import limits
from ..errors import Unreadable
from .item import Item


def box_around(points: Sequence[Triple]) -> BoundingBox | None:
    if not points or not all(math.isfinite(sum(point)) for point in points):
        return None
    x, y, z = zip(*points, strict=True)
    return (min(x), min(y), min(z)), (max(x), max(y), max(z))


class Boxes:
    """A part that is used many times is measured once."""

    def __init__(self) -> None:
        self._known: dict[Item, BoundingBox | None] = {}

    def of(self, item: Item, depth: int = 0) -> BoundingBox | None:
        """In its own coordinates. None where its shape cannot be read: no verdict needs it."""
        if item not in self._known and depth < limits.LINK_DEPTH:
            # A cycle finds this entry, and ends.
            self._known[item] = None
            try:
                self._known[item] = self._measured(item, depth + 1)
            except Unreadable:
                return None
        return self._known.get(item)

    def _measured(self, item: Item, depth: int) -> BoundingBox | None:
        if item.has("Shape"):
            return None if item.is_auxiliary else item.shape_box()
        if item.is_link and not item.is_array:
            target = item.linked()
            placement = target.placement() if item.flag("LinkTransform") else IDENTITY
            scale = item.number("Scale", 1.0)
            corners = map(placement.moved, self._corners(target, depth))
            return box_around([(x * scale, y * scale, z * scale) for x, y, z in corners])
        shown = [child for child in item.contents() if child.flag("Visibility", True)]
        return box_around(
            [
                child.placement().moved(corner)
                for child in shown
                for corner in self._corners(child, depth)
            ]
        )

    def _corners(self, item: Item, depth: int) -> list[Triple]:
        box = self.of(item, depth)
        if box is None:
            return []
        return [(x, y, z) for x, y, z in itertools.product(*zip(*box, strict=True))]
