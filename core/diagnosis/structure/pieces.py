"""A sketch's pieces, each with what shapes it and what holds it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import get_args

import numpy as np

from ...sketch import forms
from ...sketch.layout import Layout
from ...sketch.model import Kind, Ref
from ...sketch.system import SketchAnalysis
from ...sketch.variables import SIZE
from ..report import Piece
from ..words.wording import Wording
from .decomposition import Decomposition, Fragment
from .locking import Locking
from .shapes import DrawnShape, Shapes
from .support_words import Support, SupportKind, SupportWords


def describe_pieces(words: Wording, analysis: SketchAnalysis) -> tuple[Piece, ...]:
    """The pieces in the order of drawing, then their fillets and the mirrored halves."""
    with np.errstate(all="ignore"):
        return tuple(_Inventory(words, analysis).pieces())


class _Inventory:
    def __init__(self, words: Wording, analysis: SketchAnalysis) -> None:
        self._words = words
        self._has_freedom = bool(analysis.dof)
        self._constraints = words.sketch.constraints
        self._layout = Layout(analysis.system, analysis.position)
        self._shapes = Shapes(words)
        self._parts = Decomposition(self._shapes, analysis, self._layout)
        self._locking = Locking(self._parts)
        self._names = list(map(self._name, self._parts.fragments))
        self._phrases = SupportWords(words, self._names)
        #: The constraints in force on each element.
        self._on: defaultdict[int, list[int]] = defaultdict(list)
        for number, constraint in enumerate(self._constraints, 1):
            for geo in {ref.geo for ref in constraint.refs if constraint.in_force}:
                self._on[geo].append(number)

    def pieces(self) -> Iterator[Piece]:
        yield from map(self._piece, range(len(self._names)))
        fillets = defaultdict(list)
        for fillet in self._shapes.fillets:
            fillets[self._parts.piece_of[fillet.geos[0]]].append(fillet)
        for number, own in fillets.items():
            if len(own) < len(self._parts.fragments[number].geos):
                yield self._fillets(number, own)
        listed = {fragment.shape for fragment in self._parts.fragments}
        yield from (self._half(h) for h in self._shapes.mirrored_halves if h not in listed)

    def _shape(self, fragment: Fragment) -> DrawnShape | None:
        """The shape or named part that a piece is."""
        if len(fragment.geos) >= len(fragment.shape.geos):
            return fragment.shape
        return self._shapes.exactly(fragment.geos)

    def _name(self, fragment: Fragment) -> str:
        words = self._words
        if shape := self._shape(fragment):
            return self._shapes.name(shape)
        first = words.element(Ref(fragment.geos[0]))
        if len(fragment.geos) == 1:
            return first
        if fragment.is_rest:
            return words.say("the rest of {shape}", shape=self._shapes.name(fragment.shape))
        return words.say("the rigid part at {element}", element=first)

    def _piece(self, number: int) -> Piece:
        parts = self._parts
        geos, shape = parts.fragments[number].geos, self._shape(parts.fragments[number])
        supports = [*self._supports(number)]
        if blocks := self._constraints_on(geos, Kind.Block):
            supports.append(Support("block", blocks, []))
        holding = {each for support in supports for each in support.constraints}
        shaping = set(self._layout.constraints_of(parts.own_rows[number])) - holding
        leeway = self._locking.motion.leeway(geos)
        piece = Piece(
            self._names[number],
            shape.kind if shape else "part",
            self._elements(geos),
            shaped_by=tuple(sorted(shaping)),
            held_by=tuple(sorted(holding)),
            held_to=tuple(sorted({other for support in supports for other in support.pieces})),
            locked_with=tuple(sorted(self._locking.partners[number] - {number})),
            rigid=parts.is_body[number] and parts.alone.keep_sizes(geos),
            fixed=leeway == "none",
        )
        text = self._phrases.of_piece(piece, supports, leeway if self._has_freedom else None)
        return replace(piece, text=text)

    def _supports(self, number: int) -> Iterator[Support]:
        layout, rows_by_kind = self._layout, defaultdict[SupportKind, list[int]](list)
        for row, is_firm in self._locking.holding[number]:
            form, slots = layout.equations[row][:2]
            if form is forms.EQUAL_LENGTH or all(layout.roles[slot] >= SIZE for slot in slots):
                rows_by_kind["size" if is_firm else "shared size"].append(row)
            else:
                rows_by_kind["hold" if is_firm else "tie"].append(row)
        for kind in get_args(SupportKind):
            if rows := rows_by_kind[kind]:
                others = [other for other in self._parts.pieces_under(rows) if other != number]
                yield Support(kind, layout.constraints_of(rows), others)

    def _fillets(self, number: int, fillets: list[DrawnShape]) -> Piece:
        geos = [fillet.geos[0] for fillet in fillets]
        name = self._shapes.name(fillets[0])
        if len(fillets) > 1:
            name = self._words.say("the fillets of {piece}", piece=self._names[number])
        sizing = self._constraints_on(geos, Kind.Radius, Kind.Diameter, Kind.Equal)
        piece = self._within(Piece(name, "fillet", self._elements(geos), sizing), geos)
        return replace(piece, text=self._phrases.of_fillets(piece))

    def _half(self, half: DrawnShape) -> Piece:
        geos, layout = list(half.geos), self._layout
        joints = {layout.joints[point] for geo in geos for point in layout.points[geo]}
        near = {layout.owners[point] for joint in joints for point in layout.at_joint[joint]}
        by_line = defaultdict(list)
        for number in self._constraints_on(near, Kind.Symmetric):
            mirror = self._constraints[number - 1]
            ends = (layout.variables.vertices[ref][0] for ref in (mirror.first, mirror.second))
            if not mirror.third.pos and any(layout.joints[end] in joints for end in ends):
                by_line[mirror.third].append(number)
        line, numbers = max(by_line.items(), key=lambda each: len(each[1]))
        piece = Piece(self._shapes.name(half), half.kind, self._elements(geos), tuple(numbers))
        return replace(self._within(piece, geos), text=self._phrases.of_half(piece, line))

    def _within(self, piece: Piece, geos: list[int]) -> Piece:
        within = tuple(sorted({self._parts.piece_of[geo] for geo in geos}))
        return replace(piece, within=within, fixed=self._locking.motion.leeway(geos) == "none")

    def _constraints_on(self, geos: Iterable[int], *kinds: Kind) -> tuple[int, ...]:
        numbers = {number for geo in geos for number in self._on[geo]}
        return tuple(sorted(n for n in numbers if self._constraints[n - 1].kind in kinds))

    def _elements(self, geos: list[int]) -> tuple[str, ...]:
        return tuple(self._words.sketch.element_names[geo] for geo in geos)
