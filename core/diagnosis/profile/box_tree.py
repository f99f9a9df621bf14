"""The spatial index: which of many boxes overlap.

Boxes are split at the median of their wider side, again and again. The tree is then joined with
itself, a whole level at a time. That takes O(n log n), and O(1) more for each pair that overlaps.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...numerics.arrays import Array
from ...sketch.curves import Box

#: Up to so many boxes, a sweep from left to right is quicker than the tree.
_FEW_BOXES = 300
#: The most pairs of nodes that are compared at once, which bounds the memory.
_BATCH = 100_000


def overlapping(boxes: Sequence[Box] | Array, margin: float) -> list[tuple[int, int]]:
    """The pairs of indices, each with the lower first, of boxes no more than ``margin`` apart."""
    if len(boxes) <= _FEW_BOXES:
        return _swept(boxes.tolist() if isinstance(boxes, np.ndarray) else boxes, margin)
    pairs: list[tuple[int, int]] = []
    for first, second in overlapping_in_batches(np.asarray(boxes), margin):
        pairs += zip(first.tolist(), second.tolist(), strict=True)
    return pairs


def _swept(boxes: Sequence[Box], margin: float) -> list[tuple[int, int]]:
    """The overlapping pairs, found by a sweep from left to right."""
    pairs = []
    ordered = sorted(zip(boxes, range(len(boxes)), strict=True))
    for place, ((_, bottom, right, top), index) in enumerate(ordered, 1):
        right += margin
        for box, other in ordered[place:]:
            if box[0] > right:
                break
            if box[1] <= top + margin and bottom <= box[3] + margin:
                pairs.append((index, other) if index < other else (other, index))
    return pairs


def overlapping_in_batches(boxes: Array, margin: float) -> Iterator[tuple[Array, Array]]:
    """The overlapping pairs as two arrays of indices at a time, for a caller that filters them."""
    depth = (len(boxes) - 1).bit_length()
    order = _tree_order(boxes, depth)
    # Leaves beyond the last box are inside out, and overlap nothing.
    leaves = np.tile([[np.inf], [np.inf], [-np.inf], [-np.inf]], 2**depth)
    leaves[:, : len(boxes)] = boxes[order].T
    leaves[2:] += margin
    levels = [leaves]
    for _ in range(depth):
        left, right = levels[0][:, ::2], levels[0][:, 1::2]
        levels.insert(0, np.vstack([np.minimum(left, right)[:2], np.maximum(left, right)[2:]]))
    pending = [(0, np.zeros(1, dtype=int), np.zeros(1, dtype=int))]
    while pending:
        level, a, b = pending.pop()
        if level == depth:
            first, second = order[a[a != b]], order[b[a != b]]
            yield np.minimum(first, second), np.maximum(first, second)
            continue
        a = (2 * a[:, None] + [0, 0, 1, 1]).ravel()
        b = (2 * b[:, None] + [0, 1, 0, 1]).ravel()
        x0, y0, x1, y1 = levels[level + 1]
        kept = (a <= b) & (x0[a] <= x1[b]) & (x0[b] <= x1[a]) & (y0[a] <= y1[b]) & (y0[b] <= y1[a])
        a, b = a[kept], b[kept]
        for start in range(0, len(a), _BATCH):
            pending.append((level + 1, a[start : start + _BATCH], b[start : start + _BATCH]))


def _tree_order(boxes: Array, depth: int) -> Array:
    """The boxes in the order of the leaves: a node has a run whose length is a power of two."""
    centres = boxes[:, :2] + boxes[:, 2:]
    places = np.arange(len(boxes))
    order = places
    for level in range(depth, 1, -1):
        nodes, firsts, own = places >> level, places[:: 1 << level], centres[order]
        widths = np.maximum.reduceat(own, firsts) - np.minimum.reduceat(own, firsts)
        order = order[np.lexsort((own[places, widths.argmax(axis=1)[nodes]], nodes))]
    return order
