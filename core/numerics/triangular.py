"""The block triangular form of a matrix: which equations must be solved together, and when.

SciPy has the matching and the strong components, but importing it takes longer than a diagnosis.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ..basics import strong_components


class DiagonalBlock(NamedTuple):
    """As many rows as slots, of which no part can be solved before the rest."""

    rows: tuple[int, ...]
    #: The slots that these rows settle.
    slots: tuple[int, ...]
    #: The earlier blocks whose slots the rows read.
    after: tuple[int, ...]
    #: It depends on a slot that no row settles, so its extent depends on the choice of those.
    is_loose: bool


def triangular_blocks(
    reads: Mapping[int, Collection[int]], pivots: Mapping[int, int]
) -> list[DiagonalBlock]:
    """The blocks of a regular matrix, given the slots that each row reads and its pivot slot."""
    rows = list(reads)
    patterns = [reads[row] for row in rows]
    settler = _matching(patterns, [pivots[row] for row in rows])
    slot_of = {index: slot for slot, index in settler.items()}
    needs = [[settler[slot] for slot in pattern if slot in settler] for pattern in patterns]
    blocks: list[DiagonalBlock] = []
    block_of: dict[int, int] = {}
    for members in map(sorted, strong_components(needs)):
        after = {
            block_of[other] for index in members for other in needs[index] if other in block_of
        }
        is_loose = any(len(needs[index]) < len(patterns[index]) for index in members)
        is_loose = is_loose or any(blocks[earlier].is_loose for earlier in after)
        block_of.update(dict.fromkeys(members, len(blocks)))
        own = tuple(rows[index] for index in members), tuple(slot_of[index] for index in members)
        blocks.append(DiagonalBlock(*own, tuple(sorted(after)), is_loose))
    return blocks


def _matching(patterns: Sequence[Collection[int]], pivots: Sequence[int]) -> dict[int, int]:
    """For each pivot slot, a row of its own that reads it. Most pivots will do as they are."""
    allowed = set(pivots)
    settler = {slot: index for index, slot in enumerate(pivots) if slot in patterns[index]}
    slot_of = {index: slot for slot, index in settler.items()}
    for start, pivot in enumerate(pivots):
        if start in slot_of:
            continue
        reached_from: dict[int, int] = {}
        queue, end = [start], None
        for index in queue:
            fresh = [s for s in patterns[index] if s in allowed and s not in reached_from]
            reached_from.update(dict.fromkeys(fresh, index))
            end = next((slot for slot in fresh if slot not in settler), None)
            if end is not None:
                break
            queue += [settler[slot] for slot in fresh]
        else:
            # Only rounding gave this row a pivot. It takes any slot that is left.
            end = pivot if pivot not in settler else min(allowed - settler.keys())
            reached_from[end] = start
        while end is not None:
            index = reached_from[end]
            settler[end], slot_of[index], end = index, end, slot_of.get(index)
    return settler
