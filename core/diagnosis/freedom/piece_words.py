"""The freedom of a sketch in a few entries, piece by piece.

A sentence says only what is possible, never what is not, so it stays true beside other entries.
"""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from ...sketch.sentences import capitalised, strung
from ..report import Motion, PieceFreedom
from ..structure.shapes import DrawnShape, Shapes
from .kinematics import Kinematics
from .motion_effect import MOST_ARROWS, MotionEffect, is_along
from .motion_words import SlotNames
from .pieces import MovingPiece, Unconstrained, kind_of, moving_pieces

#: Pieces of one kind get at most so many entries.
_MOST_PER_KIND = 3

_Group = tuple[list[MovingPiece], str]
#: More edges than this are counted and not named.
_MOST_NAMED = 3
#: The kinds whose sizes have no names, so that their edges are named.
_FREE_FORM = "outline", "chain", "triangle"


class PieceWords:
    """Says what pieces can still do."""

    def __init__(
        self, names: SlotNames, kinematics: Kinematics, shapes: Shapes, motions: Sequence[Motion]
    ) -> None:
        self.names = names
        self.words = names.words
        self.layout = names.layout
        self.kinematics = kinematics
        self.shapes = shapes
        self.motions = motions

    def imported(self, pieces: list[MovingPiece], *, is_bare: bool) -> str:
        """Say that pieces are an imported outline. ``is_bare``: it has only coincidences."""
        say = self.words.say
        count = sum(len(piece.geos) for piece in pieces)
        outline = say("This imported or traced outline of {count} edges", count=count)
        if not is_bare:
            return say(
                "{piece} has no constraints but its joints, Horizontal and Vertical.", piece=outline
            )
        return self._has_none(outline, is_joined=count > len(pieces))

    def _has_none(self, piece: str, *, is_joined: bool) -> str:
        """Say that a piece has no constraints, or none but its joints."""
        if is_joined:
            return self.words.say("{piece} has no constraints but its joints.", piece=piece)
        return self.words.say("{piece} has no constraints.", piece=piece)

    def bare(self, pieces: list[MovingPiece]) -> str:
        """Say that pieces have no constraints, but for the coincidences that make them."""
        listed = self._list([piece.shapes[0] for piece in pieces])
        is_joined = any(len(piece.geos) > 1 for piece in pieces)
        if len(pieces) == 1:
            return self._has_none(listed, is_joined=is_joined)
        if is_joined:
            return self.words.say("{pieces} have no constraints but their joints.", pieces=listed)
        return self.words.say("{pieces} have no constraints.", pieces=listed)

    def construction(self, pieces: list[MovingPiece]) -> str:
        """Say that construction geometry is free, and how."""
        say, geometry = self.words.say, self.layout.sketch.geometry
        detail = capitalised(self.unlike(pieces) if pieces[1:] else self.alike(pieces))
        if all(geometry[geo].construction for geo in self.kinematics.moving_elements()):
            return say("Only construction geometry is free. {detail}", detail=detail)
        return say("Some construction geometry is free. {detail}", detail=detail)

    def unlike(self, pieces: list[MovingPiece]) -> str:
        """Say only that pieces can move, where they do so in different ways."""
        listed = self._list({shape for piece in pieces for shape in piece.shapes})
        return self.words.say("{pieces} can move or change in various ways.", pieces=listed)

    def description_key(self, piece: MovingPiece) -> tuple[str, ...]:
        """A key that is equal for pieces of one kind that one sentence describes."""
        return self._moves(piece), *self._sizes(piece, names_edges=False)

    def alike(self, pieces: list[MovingPiece]) -> str:
        """Say what each of some like pieces can do, and what else that affects."""
        if len(pieces) == 1 and (texts := self._plain_motions(pieces[0])):
            return strung(texts)
        shapes = [shape for piece in pieces for shape in piece.shapes]
        subject = self._list(shapes)
        if len(pieces) > 1:
            subject = self.words.say("each of {pieces}", pieces=subject)
        text = self._sentence(subject, pieces[0], names_edges=len(pieces) == 1)
        if also_moved := {shape for piece in pieces for shape in piece.also_moved}.difference(
            shapes
        ):
            others = self._list(also_moved)
            return strung([text, self.words.say("That also affects {pieces}.", pieces=others)])
        return text

    def _plain_motions(self, piece: MovingPiece) -> list[str]:
        """The motions' own words, where they are few and say more than the piece's would."""
        if len(piece.effects) > 2 or len(piece.shapes) > 1:
            return []
        motions = [self.motions[index] for index in piece.effects]
        if piece.kind in _FREE_FORM:
            is_vague = not (piece.stretched or piece.resized or piece.is_skewable)
            is_better = not self._moves(piece) and (len(motions) == 1 or is_vague)
        else:
            is_slide = motions[0].kind == "slide" and piece.rigid_motions[0] in ((1,), (1j,))
            is_better = len(motions) == len(piece.geos) == 1 and not is_slide and not piece.resized
        return [motion.text for motion in motions] if is_better else []

    def _sentence(self, subject: str, piece: MovingPiece, *, names_edges: bool) -> str:
        """Say how a piece can move as a whole, and which of its sizes are free."""
        say = self.words.say
        moves, sizes = self._moves(piece), self._sizes(piece, names_edges=names_edges)
        is_group = len(piece.shapes) > 1
        if is_group and moves:
            moves = say("{moves} together", moves=moves)
        if not sizes:
            return say("{piece} can {moves}.", piece=subject, moves=moves or say("move"))
        if piece.kind in _FREE_FORM:
            return self._free_form(subject, moves, sizes)
        listed = self.words.join_all(sizes)
        if not moves:
            sized = say("the {sizes} of {piece}", sizes=listed, piece=subject)
        elif is_group:
            sized = say("their {sizes}", sizes=listed)
        else:
            sized = say("its {sizes}", sizes=listed)
        free = (
            say("{sizes} are free", sizes=sized) if sizes[1:] else say("{size} is free", size=sized)
        )
        if moves:
            return say("{piece} can {moves}, and {free}.", piece=subject, moves=moves, free=free)
        return say("{free}.", free=free)

    def _free_form(self, subject: str, moves: str, sizes: list[str]) -> str:
        """Say how an outline, open path or triangle can move and change."""
        say, listed = self.words.say, sizes[-1]
        if len(sizes) > 1:
            listed = say("{items}, and {last}", items=strung(sizes[:-1], ", "), last=listed)
        if not moves:
            return say("In {piece}, you can still change {sizes}.", piece=subject, sizes=listed)
        return say(
            "{piece} can {moves}. You can also change {sizes}.",
            piece=subject,
            moves=moves,
            sizes=listed,
        )

    def _moves(self, piece: MovingPiece) -> str:
        """How a piece can slide and turn as a whole, in words. Empty if it cannot."""
        say = self.words.say
        slides, turns = piece.rigid_motions
        if len(slides) == 2:
            return say("slide and turn freely") if turns else say("slide along X and Y")
        moves = [self._slide(piece, way) for way in slides]
        return self.words.join_all([*moves, say("turn")] if turns else moves)

    def _slide(self, piece: MovingPiece, way: complex) -> str:
        """A slide in one direction in words, such as "slide along X"."""
        say = self.words.say
        point = self.layout.points[min(piece.geos)][0]
        if self.kinematics.path_bends(point):
            return say("move along a curve")
        if is_along(way, 1):
            return say("slide along X")
        if is_along(way, 1j):
            return say("slide along Y")
        return say("slide at {angle} to X", angle=self.words.angle(cmath.phase(way) % math.pi))

    def _sizes(self, piece: MovingPiece, *, names_edges: bool) -> list[str]:
        """The names of what can change in a piece."""
        say, kind = self.words.say, piece.kind
        stretched, resized = piece.stretched, piece.resized
        if kind in _FREE_FORM:
            return list(self._edge_sizes(piece, _MOST_NAMED if names_edges else 0))
        named: dict[str, object]
        if kind in ("hole", "circle"):
            named = {say("diameter"): resized}
        elif kind == "line":
            named = {say("length"): stretched}
        elif kind == "arc":
            named = {say("radius"): resized, say("sweep"): piece.is_skewable}
        elif kind in ("point", "curve"):
            named = {say("shape"): piece.reshaped}
        elif piece.is_skewable:
            named = {say("shape"): True}
        elif kind == "slot":
            named = {say("length"): stretched, say("width"): resized}
        elif kind in ("rectangle", "rounded rectangle"):
            named = self._sides(piece) | {say("corner radius"): resized}
        else:
            named = {say("size"): stretched or resized}
        sizes = [name for name, is_free in named.items() if is_free]
        if not sizes and len(piece.shapes) > 1 and piece.is_flexible:
            return [say("arrangement")]
        slides, turns = piece.rigid_motions
        if len(sizes) > 1 and len(piece.effects) - len(slides) - turns == 1:
            # With one freedom between them, they change only in step.
            return [say("shape") if kind == "arc" else say("size")]
        return sizes

    def _sides(self, piece: MovingPiece) -> dict[str, object]:
        """The names of a rectangle's sides, each with whether it can change.

        A side may also change with its corners alone, and is then no width or height.
        """
        say, places = self.words.say, self.layout.place_list
        ends = (self.layout.points[geo] for geo in piece.stretched)
        chords = [places[end] - places[start] for start, end in ends]
        level = [abs(chord.real) >= abs(chord.imag) for chord in chords]
        if piece.resized:
            return {say("side length"): chords}
        return {say("width"): any(level), say("height"): not all(level)}

    def _edge_sizes(self, piece: MovingPiece, most_named: int) -> Iterator[str]:
        """What can change in a piece's edges. More than ``most_named`` of a kind are counted."""
        say, edges = self.words.say, self.names.edges
        lines, curves = sorted(piece.stretched), sorted(piece.reshaped)
        arcs = sorted(filter(self.layout.is_round, piece.resized))
        if len(lines) > max(most_named, 1):
            yield say("the lengths of {count} lines", count=len(lines))
        elif lines:
            yield say("the length of {edges}", edges=edges(lines) if most_named else say("a line"))
        if len(arcs) > max(most_named, 1):
            yield say("the radii of {count} arcs", count=len(arcs))
        elif arcs:
            yield say("the radius of {edges}", edges=edges(arcs) if most_named else say("an arc"))
        if len(curves) > max(most_named, 1):
            yield say("the shapes of {count} curves", count=len(curves))
        elif curves:
            yield say("the shape of {edges}", edges=edges(curves) if most_named else say("a curve"))
        if piece.is_skewable:
            yield say("some angles")
        elif not (lines or arcs or curves) and piece.is_flexible:
            yield say("the places of some points")

    def _list(self, shapes: Collection[DrawnShape]) -> str:
        """Some shapes in words, such as "the slot and 4 holes"."""
        ordered = sorted(shapes, key=lambda shape: shape.geos)
        counts = Counter(kind_of(self.layout, shape) for shape in ordered)
        named: dict[object, str] = {}
        for shape in ordered:
            kind = kind_of(self.layout, shape)
            if counts[kind] == 1 or (shape.kind == "single" and len(ordered) <= _MOST_NAMED):
                named[shape] = self.shapes.name(shape)
            elif kind not in named:
                named[kind] = self._counted(kind, counts[kind])
        return self.words.join_all(named.values())

    def _counted(self, kind: str, count: int) -> str:
        """A number of pieces of one kind in words, such as "4 holes"."""
        say = self.words.say
        nouns = {
            "rectangle": say("rectangles"),
            "rounded rectangle": say("rounded rectangles"),
            "slot": say("slots"),
            "triangle": say("triangles"),
            "polygon": say("regular polygons"),
            "hole": say("holes"),
            "circle": say("circles"),
            "outline": say("outlines"),
            "chain": say("open paths"),
            "line": say("lines"),
            "arc": say("arcs"),
            "point": say("points"),
            "curve": say("curves"),
        }
        return say("{count} {pieces}", count=count, pieces=nouns.get(kind) or say("pieces"))


def piece_freedoms(
    names: SlotNames,
    kinematics: Kinematics,
    effects: Sequence[MotionEffect],
    motions: Sequence[Motion],
) -> tuple[PieceFreedom, ...]:
    """The report's entries by piece, the largest first and construction last.

    Each motion is in exactly one entry.
    """
    shapes = Shapes(names.words)
    pieces = moving_pieces(names.layout, shapes, effects)
    described = _described_groups(PieceWords(names, kinematics, shapes, motions), pieces)
    entries = [_entry(names, motions, group, text) for group, text in described]
    entries += [
        PieceFreedom(motions[index].text, (), (index,))
        for index, effect in enumerate(effects)
        if not effect.touched and not effect.growth
    ]
    return tuple(sorted(entries, key=lambda entry: (entry.construction, -len(entry.elements))))


def _described_groups(words: PieceWords, pieces: list[MovingPiece]) -> Iterator[_Group]:
    """Group the pieces into entries, and give the text of each."""
    loose = Unconstrained(words.layout.sketch, words.shapes)
    construction, imported, bare = list[MovingPiece](), list[MovingPiece](), list[MovingPiece]()
    kinds: defaultdict[str, list[MovingPiece]] = defaultdict(list)
    for piece in pieces:
        if piece.is_construction:
            construction.append(piece)
        elif piece.shapes[0] in loose.imported:
            imported.append(piece)
        elif piece.shapes[0] in loose.bare:
            bare.append(piece)
        else:
            kinds[piece.kind].append(piece)
    if imported:
        is_bare = all(piece.shapes[0] in loose.bare for piece in imported)
        yield imported, words.imported(imported, is_bare=is_bare)
    if bare:
        yield bare, words.bare(bare)
    for members in kinds.values():
        yield from _groups_of_one_kind(words, members)
    if construction:
        yield construction, words.construction(construction)


def _groups_of_one_kind(words: PieceWords, pieces: list[MovingPiece]) -> Iterator[_Group]:
    """Group pieces of one kind by what they can do. The rarer ones share one entry."""
    alike: defaultdict[object, list[MovingPiece]] = defaultdict(list)
    for piece in pieces:
        is_alone = len(piece.shapes) > 1 or len(pieces) == 1
        alike[piece if is_alone else words.description_key(piece)].append(piece)
    groups = sorted(alike.values(), key=len, reverse=True)
    rest: list[MovingPiece] = []
    if len(groups) > _MOST_PER_KIND:
        kept = [group for group in groups[: _MOST_PER_KIND - 1] if len(group) > 1]
        rest = [piece for group in groups[len(kept) :] for piece in group]
        groups = kept
    for group in groups:
        yield group, words.alike(group)
    if rest:
        yield rest, words.unlike(rest)


def _entry(
    names: SlotNames, motions: Sequence[Motion], pieces: list[MovingPiece], text: str
) -> PieceFreedom:
    """The report's entry for some pieces, with a sample of their motions' arrows."""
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
