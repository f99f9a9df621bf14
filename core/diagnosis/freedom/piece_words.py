"""The freedom of a sketch in a few entries, piece by piece."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from ...sketch.sentences import capitalised, strung
from ..report import Motion, PieceFreedom
from ..structure.shapes import DrawnShape, Shapes
from .kinematics import Kinematics
from .motion_effect import MOST_ARROWS, MotionEffect, is_along
from .piece_motions import MovingPiece, moving_pieces, sort_of
from .slot_names import SlotNames
from .unconstrained import Unconstrained

#: Pieces of one sort that would need more entries than this share one.
_MOST_PER_SORT = 3
#: The sorts whose sizes have no names, so that their edges are named.
_FREE_FORM = "outline", "chain", "triangle"


def piece_freedoms(
    names: SlotNames,
    kinematics: Kinematics,
    effects: Sequence[MotionEffect],
    motions: Sequence[Motion],
) -> tuple[PieceFreedom, ...]:
    """Each motion is in exactly one entry. Those of construction geometry come last."""
    return tuple(_Entries(names, kinematics, motions).of(effects))


class _Entries:
    def __init__(self, names: SlotNames, kinematics: Kinematics, motions: Sequence[Motion]) -> None:
        self.names = names
        self.words = names.words
        self.layout = names.layout
        self.kinematics = kinematics
        self.motions = motions
        self.shapes = Shapes(names.words)

    def of(self, effects: Sequence[MotionEffect]) -> Iterator[PieceFreedom]:
        pieces = moving_pieces(self.layout, self.shapes, effects)
        loose = Unconstrained(self.layout.sketch, self.shapes)
        profile = [piece for piece in pieces if not piece.is_construction]
        if imported := [piece for piece in profile if piece.shapes[0] in loose.imported]:
            yield self._entry(imported, self._imported(imported, loose))
        profile = [piece for piece in profile if piece.shapes[0] not in loose.imported]
        if bare := [piece for piece in profile if piece.shapes[0] in loose.bare]:
            yield self._entry(bare, self._bare(bare))
        held = [piece for piece in profile if piece.shapes[0] not in loose.bare]
        yield from sorted(self._by_sort(held), key=lambda entry: -len(entry.elements))
        for index, effect in enumerate(effects):
            if not effect.touched and not effect.growth:
                yield PieceFreedom(self.motions[index].text, (), (index,))
        if guides := [piece for piece in pieces if piece.is_construction]:
            yield self._entry(guides, self._construction(guides))

    def _entry(self, pieces: list[MovingPiece], text: str) -> PieceFreedom:
        geos = sorted({geo for piece in pieces for geo in piece.geos})
        indices = sorted(index for piece in pieces for index in piece.effects)
        shown = indices[:: math.ceil(len(indices) / MOST_ARROWS)]
        arrows = [arrow for index in shown for arrow in self.motions[index].arrows]
        return PieceFreedom(
            capitalised(text),
            tuple(self.names.elements[geo] for geo in geos),
            tuple(indices),
            pieces[0].is_construction,
            tuple(arrows[:: math.ceil(len(arrows) / MOST_ARROWS) or 1]),
        )

    def _imported(self, pieces: list[MovingPiece], loose: Unconstrained) -> str:
        say = self.words.say
        count = sum(len(piece.geos) for piece in pieces)
        outline = say("This imported or traced outline of {count} edges", count=count)
        if any(piece.shapes[0] not in loose.bare for piece in pieces):
            return say(
                "{piece} has no constraints but its joints, Horizontal and Vertical.", piece=outline
            )
        return self._has_none(outline, is_joined=count > len(pieces))

    def _has_none(self, piece: str, *, is_joined: bool) -> str:
        if is_joined:
            return self.words.say("{piece} has no constraints but its joints.", piece=piece)
        return self.words.say("{piece} has no constraints.", piece=piece)

    def _bare(self, pieces: list[MovingPiece]) -> str:
        listed = self._list([piece.shapes[0] for piece in pieces])
        is_joined = any(len(piece.geos) > 1 for piece in pieces)
        if len(pieces) == 1:
            return self._has_none(listed, is_joined=is_joined)
        if is_joined:
            return self.words.say("{pieces} have no constraints but their joints.", pieces=listed)
        return self.words.say("{pieces} have no constraints.", pieces=listed)

    def _construction(self, pieces: list[MovingPiece]) -> str:
        say, geometry = self.words.say, self.layout.sketch.geometry
        if len(pieces) == 1:
            detail = capitalised(self._alike(pieces))
        else:
            shapes = dict.fromkeys(shape for piece in pieces for shape in piece.shapes)
            detail = capitalised(say("{pieces} can move or change.", pieces=self._list(shapes)))
        if all(geometry[geo].construction for geo in self.kinematics.moving_elements()):
            return say("Only construction geometry is free. {detail}", detail=detail)
        return say("Construction geometry: {detail}", detail=detail)

    def _by_sort(self, pieces: list[MovingPiece]) -> Iterator[PieceFreedom]:
        sorts: defaultdict[str, list[MovingPiece]] = defaultdict(list)
        for piece in pieces:
            sorts[piece.sort].append(piece)
        for members in sorts.values():
            alike: defaultdict[object, list[MovingPiece]] = defaultdict(list)
            for piece in members:
                is_alone = len(piece.shapes) > 1 or piece.sort in _FREE_FORM or len(members) == 1
                alike[piece if is_alone else (self._moves(piece), *self._sizes(piece))].append(
                    piece
                )
            groups = sorted(alike.values(), key=len, reverse=True)
            if len(groups) > _MOST_PER_SORT:
                kept = [group for group in groups[: _MOST_PER_SORT - 1] if len(group) > 1]
                rest = [piece for group in groups[len(kept) :] for piece in group]
                groups = kept
                yield self._entry(rest, self._unlike(rest))
            for group in groups:
                yield self._entry(group, strung([self._alike(group), *self._followers(group)]))

    def _unlike(self, pieces: list[MovingPiece]) -> str:
        listed = self._list({shape for piece in pieces for shape in piece.shapes})
        if not any(piece.resized or piece.is_flexible for piece in pieces):
            return self.words.say("{pieces} can move in various ways.", pieces=listed)
        return self.words.say("{pieces} can move or change in various ways.", pieces=listed)

    def _followers(self, pieces: list[MovingPiece]) -> Iterator[str]:
        followers = {shape for piece in pieces for shape in piece.followers}
        followers.difference_update(shape for piece in pieces for shape in piece.shapes)
        if followers:
            yield self.words.say("That also affects {pieces}.", pieces=self._list(followers))

    def _alike(self, pieces: list[MovingPiece]) -> str:
        """What each of some like pieces can do."""
        say, piece = self.words.say, pieces[0]
        moves, sizes = self._moves(piece), self._sizes(piece)
        is_team = len(piece.shapes) > 1
        subject = self._list([shape for each in pieces for shape in each.shapes])
        if len(pieces) > 1:
            subject = say("each of {pieces}", pieces=subject)
        elif len(piece.effects) == 1:
            motion = self.motions[next(iter(piece.effects))]
            # An end that slides, or a path that bends, is best told by the motion itself.
            is_plain = piece.as_a_whole[0] in ((1,), (1j,)) and motion.kind == "slide"
            if piece.sort in _FREE_FORM and not moves:
                return say("In {piece}: {motion}", piece=subject, motion=motion.text)
            if len(piece.geos) == 1 and not is_plain and not piece.resized:
                return motion.text
        if not moves and not sizes:
            return say("{piece} can move.", piece=subject)
        if is_team and moves:
            moves = say("{moves} together", moves=moves)
        if not sizes:
            return say("{piece} can {moves}.", piece=subject, moves=moves)
        listed = self.words.join_all(sizes)
        if piece.sort in _FREE_FORM:
            free = say("change shape, in {sizes}", sizes=listed)
            moves = say("{moves}, and {free}", moves=moves, free=free) if moves else free
            return say("{piece} can {moves}.", piece=subject, moves=moves)
        if not moves:
            sized = say("the {sizes} of {piece}", sizes=listed, piece=subject)
        elif is_team:
            sized = say("their {sizes}", sizes=listed)
        else:
            sized = say("its {sizes}", sizes=listed)
        free = (
            say("{sizes} are free", sizes=sized) if sizes[1:] else say("{size} is free", size=sized)
        )
        if moves:
            return say("{piece} can {moves}, and {free}.", piece=subject, moves=moves, free=free)
        return say("{free}.", free=free)

    def _moves(self, piece: MovingPiece) -> str:
        """What it can do as a whole. Empty if nothing."""
        say = self.words.say
        slides, turns = piece.as_a_whole
        if len(slides) == 2:
            return say("slide and turn freely") if turns else say("slide along X and Y")
        moves = [self._slide(piece, way) for way in slides]
        return self.words.join_all([*moves, say("turn")] if turns else moves)

    def _slide(self, piece: MovingPiece, way: complex) -> str:
        say = self.words.say
        point = self.layout.points[min(piece.geos)][0]
        if self.kinematics.path_bends(point):
            return say("move along a curve")
        if is_along(way, 1):
            return say("slide along X")
        if is_along(way, 1j):
            return say("slide along Y")
        return say("slide at {angle} to X", angle=self.words.angle(cmath.phase(way) % math.pi))

    def _sizes(self, piece: MovingPiece) -> list[str]:
        """The names of what can change in a piece."""
        say, sort = self.words.say, piece.sort
        stretched, resized = piece.stretched, piece.resized
        if sort in _FREE_FORM:
            return list(self._edge_sizes(piece))
        named: dict[str, object]
        if sort in ("hole", "circle"):
            named = {say("diameter"): resized}
        elif sort == "line":
            named = {say("length"): stretched}
        elif sort == "arc":
            named = {say("radius"): resized}
            named[say("sweep")] = len(piece.shapes) == 1 and piece.is_skewable
        elif sort in ("point", "curve") or (len(piece.shapes) == 1 and piece.is_skewable):
            named = {say("shape"): sort != "point" and self._is_reshaped(piece)}
        elif sort == "slot":
            named = {say("length"): stretched, say("width"): resized}
        elif sort in ("rectangle", "rounded rectangle"):
            named = self._sides(piece) | {say("corner radius"): resized}
        else:
            named = {say("size"): stretched or resized}
        sizes = [name for name, is_free in named.items() if is_free]
        if not sizes and len(piece.shapes) > 1 and piece.is_flexible:
            return [say("arrangement")]
        return sizes

    def _is_reshaped(self, piece: MovingPiece) -> bool:
        first = MovingPiece(self.layout, piece.shapes[:1])
        return any(map(first.is_changed_by, piece.effects.values()))

    def _sides(self, piece: MovingPiece) -> dict[str, object]:
        """The width and height of a rectangle. Those of a rounded one include its corners."""
        say, places = self.words.say, self.layout.place_list
        ends = (self.layout.points[geo] for geo in piece.stretched)
        chords = [places[end] - places[start] for start, end in ends]
        level = [abs(chord.real) >= abs(chord.imag) for chord in chords]
        if piece.resized:
            return {say("length of side"): chords}
        return {say("width"): any(level), say("height"): not all(level)}

    def _edge_sizes(self, piece: MovingPiece) -> Iterator[str]:
        say, edges = self.words.say, self.names.edges
        arcs = sorted(filter(self.layout.is_round, piece.resized))
        lines = sorted(piece.stretched)
        is_skewable = len(piece.shapes) == 1 and piece.is_skewable
        if len(lines) > _MOST_PER_SORT:
            yield say("the lengths of {count} lines", count=len(lines))
        elif lines:
            yield say("the length of {edges}", edges=edges(lines))
        if len(arcs) > _MOST_PER_SORT:
            yield say("the radii of {count} arcs", count=len(arcs))
        elif arcs:
            yield say("the radius of {edges}", edges=edges(arcs))
        if is_skewable:
            yield say("some angles")
        elif not lines and not arcs and (piece.is_flexible or piece.resized):
            yield say("the places of some points")

    def _list(self, shapes: Collection[DrawnShape]) -> str:
        """Such as "the slot and 4 holes"."""
        ordered = sorted(shapes, key=lambda shape: shape.geos)
        counts = Counter(sort_of(self.layout, shape) for shape in ordered)
        named: dict[object, str] = {}
        for shape in ordered:
            sort = sort_of(self.layout, shape)
            if counts[sort] == 1 or (shape.kind == "single" and len(ordered) <= _MOST_PER_SORT):
                named[shape] = self.shapes.name(shape)
            elif sort not in named:
                named[sort] = self._several(sort, counts[sort])
        return self.words.join_all(named.values())

    def _several(self, sort: str, count: int) -> str:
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
        return say("{count} {pieces}", count=count, pieces=nouns.get(sort) or say("pieces"))
