"""The freedom of a sketch in a few entries, piece by piece."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...sketch.sentences import capitalised
from ..report import Motion, PieceFreedom
from ..structure.shapes import Shapes
from .kinematics import Kinematics
from .motion_effect import MOST_ARROWS, MotionEffect
from .moving_pieces import MovingPiece, moving_pieces
from .piece_words import PieceWords
from .slot_names import SlotNames
from .unconstrained import Unconstrained

#: Pieces of one sort get at most so many entries.
_MOST_PER_SORT = 3

_Told = tuple[list[MovingPiece], str]


def piece_freedoms(
    names: SlotNames,
    kinematics: Kinematics,
    effects: Sequence[MotionEffect],
    motions: Sequence[Motion],
) -> tuple[PieceFreedom, ...]:
    """Each motion is in exactly one entry. The largest come first, and construction last."""
    shapes = Shapes(names.words)
    pieces = moving_pieces(names.layout, shapes, effects)
    told = _told(PieceWords(names, kinematics, shapes, motions), pieces)
    entries = [_entry(names, motions, group, text) for group, text in told]
    entries += [
        PieceFreedom(motions[index].text, (), (index,))
        for index, effect in enumerate(effects)
        if not effect.touched and not effect.growth
    ]
    return tuple(sorted(entries, key=lambda entry: (entry.construction, -len(entry.elements))))


def _told(words: PieceWords, pieces: list[MovingPiece]) -> Iterator[_Told]:
    loose = Unconstrained(words.layout.sketch, words.shapes)
    guides, imported, bare = list[MovingPiece](), list[MovingPiece](), list[MovingPiece]()
    sorts: defaultdict[str, list[MovingPiece]] = defaultdict(list)
    for piece in pieces:
        if piece.is_construction:
            guides.append(piece)
        elif piece.shapes[0] in loose.imported:
            imported.append(piece)
        elif piece.shapes[0] in loose.bare:
            bare.append(piece)
        else:
            sorts[piece.sort].append(piece)
    if imported:
        is_bare = all(piece.shapes[0] in loose.bare for piece in imported)
        yield imported, words.imported(imported, is_bare=is_bare)
    if bare:
        yield bare, words.bare(bare)
    for members in sorts.values():
        yield from _of_one_sort(words, members)
    if guides:
        yield guides, words.construction(guides)


def _of_one_sort(words: PieceWords, pieces: list[MovingPiece]) -> Iterator[_Told]:
    alike: defaultdict[object, list[MovingPiece]] = defaultdict(list)
    for piece in pieces:
        is_alone = len(piece.shapes) > 1 or len(pieces) == 1
        alike[piece if is_alone else words.likeness(piece)].append(piece)
    groups = sorted(alike.values(), key=len, reverse=True)
    rest: list[MovingPiece] = []
    if len(groups) > _MOST_PER_SORT:
        kept = [group for group in groups[: _MOST_PER_SORT - 1] if len(group) > 1]
        rest = [piece for group in groups[len(kept) :] for piece in group]
        groups = kept
    for group in groups:
        yield group, words.alike(group)
    if rest:
        yield rest, words.unlike(rest)


def _entry(
    names: SlotNames, motions: Sequence[Motion], pieces: list[MovingPiece], text: str
) -> PieceFreedom:
    geos = sorted({geo for piece in pieces for geo in piece.geos})
    indices = sorted(index for piece in pieces for index in piece.effects)
    shown = indices[:: math.ceil(len(indices) / MOST_ARROWS)]
    arrows = [arrow for index in shown for arrow in motions[index].arrows]
    return PieceFreedom(
        capitalised(text),
        tuple(names.elements[geo] for geo in geos),
        tuple(indices),
        pieces[0].is_construction,
        tuple(arrows[:: math.ceil(len(arrows) / MOST_ARROWS) or 1]),
    )
