"""A sketch's pieces, each with what shapes it and what holds it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from ...sketch import forms
from ...sketch.joints import is_joint
from ...sketch.layout import Layout
from ...sketch.model import ORIGIN, Kind, Ref
from ...sketch.sentences import capitalised, naming, strung
from ...sketch.system import SketchAnalysis
from ...sketch.variables import SIZE
from ..report import Piece
from ..words.wording import Wording
from .decomposition import Decomposition, Mobility, PieceElements
from .locking import Locking
from .shapes import DrawnShape, Shapes

#: A constraint holds a piece or sets its size, or else only ties or shares between loose pieces.
_SupportKind = Literal["size", "shared size", "hold", "tie", "block"]
_UPRIGHTS = Kind.Horizontal, Kind.Vertical
#: More constraints of one kind than this are counted. The piece's fields have them all.
_MOST_NUMBERS = 8


class _Support(NamedTuple):
    """Constraints that hold a piece in one way, and the other pieces that they reach."""

    kind: _SupportKind
    constraints: tuple[int, ...]
    pieces: list[int]


def describe_pieces(words: Wording, analysis: SketchAnalysis) -> tuple[Piece, ...]:
    """The report's pieces in the order of drawing, then their fillets and the mirrored halves."""
    with np.errstate(all="ignore"):
        return tuple(_PieceEntries(words, analysis).pieces())


class _PieceEntries:
    """Builds the report's ``Piece`` for each piece, group of fillets and mirrored half."""

    def __init__(self, words: Wording, analysis: SketchAnalysis) -> None:
        self._words = words
        self._has_freedom = bool(analysis.dof)
        self._constraints = words.sketch.constraints
        self._layout = Layout(analysis.system, analysis.position)
        self._shapes = Shapes(words)
        self._decomposition = Decomposition(self._shapes, analysis, self._layout)
        self._locking = Locking(self._decomposition)
        self._names = list(map(self._name, self._decomposition.pieces))
        self._phrases = _SupportWords(words, self._names)
        #: The constraints in force on each element.
        self._on: defaultdict[int, list[int]] = defaultdict(list)
        for number, constraint in enumerate(self._constraints, 1):
            for geo in {ref.geo for ref in constraint.refs if constraint.in_force}:
                self._on[geo].append(number)

    def pieces(self) -> Iterator[Piece]:
        """The entries for the pieces, then for their fillets and the mirrored halves."""
        yield from map(self._piece, range(len(self._names)))
        fillets = defaultdict(list)
        for fillet in self._shapes.fillets:
            fillets[self._decomposition.piece_of[fillet.geos[0]]].append(fillet)
        for number, own in fillets.items():
            if len(own) < len(self._decomposition.pieces[number].geos):
                yield self._fillets(number, own)
        listed = {part.shape for part in self._decomposition.pieces}
        yield from (self._half(h) for h in self._shapes.mirrored_halves if h not in listed)

    def _shape(self, part: PieceElements) -> DrawnShape | None:
        """The shape or named part that has just a piece's elements, or None."""
        if len(part.geos) >= len(part.shape.geos):
            return part.shape
        return self._shapes.exactly(part.geos)

    def _name(self, part: PieceElements) -> str:
        """A piece's name, such as "the slot" or "the rigid part at Edge3"."""
        words = self._words
        if shape := self._shape(part):
            return self._shapes.name(shape)
        first = words.element(Ref(part.geos[0]))
        if len(part.geos) == 1:
            return first
        if part.is_rest:
            return words.say("the rest of {shape}", shape=self._shapes.name(part.shape))
        return words.say("the rigid part at {element}", element=first)

    def _piece(self, number: int) -> Piece:
        """The report's entry for a piece, with what shapes it and what holds it."""
        decomposition = self._decomposition
        geos, shape = decomposition.pieces[number].geos, self._shape(decomposition.pieces[number])
        supports = [*self._supports(number)]
        if blocks := self._constraints_on(geos, Kind.Block):
            supports.append(_Support("block", blocks, []))
        holding = {each for support in supports for each in support.constraints}
        shaping = set(self._layout.constraints_of(decomposition.own_rows[number])) - holding
        mobility = self._locking.motion.mobility(geos)
        piece = Piece(
            self._names[number],
            shape.kind if shape else "part",
            self._elements(geos),
            shaped_by=tuple(sorted(shaping)),
            held_by=tuple(sorted(holding)),
            held_to=tuple(sorted({other for support in supports for other in support.pieces})),
            locked_with=tuple(sorted(self._locking.partners[number] - {number})),
            rigid=decomposition.is_body[number] and decomposition.own_motion.keep_sizes(geos),
            fixed=mobility == "none",
        )
        text = self._phrases.of_piece(piece, supports, mobility if self._has_freedom else None)
        return replace(piece, text=text)

    def _supports(self, number: int) -> Iterator[_Support]:
        """The constraints that hold a piece, grouped by the way in which they do."""
        layout, rows_by_kind = self._layout, defaultdict[_SupportKind, list[int]](list)
        for row, is_firm in self._locking.holding[number]:
            form, slots = layout.equations[row][:2]
            if form is forms.EQUAL_LENGTH or all(layout.roles[slot] >= SIZE for slot in slots):
                rows_by_kind["size" if is_firm else "shared size"].append(row)
            else:
                rows_by_kind["hold" if is_firm else "tie"].append(row)
        for kind in get_args(_SupportKind):
            if rows := rows_by_kind[kind]:
                others = [
                    other for other in self._decomposition.pieces_under(rows) if other != number
                ]
                yield _Support(kind, layout.constraints_of(rows), others)

    def _fillets(self, number: int, fillets: list[DrawnShape]) -> Piece:
        """One entry for all fillets of the piece ``number``."""
        geos = [fillet.geos[0] for fillet in fillets]
        name = self._shapes.name(fillets[0])
        if len(fillets) > 1:
            name = self._words.say("the fillets of {piece}", piece=self._names[number])
        sizing = self._constraints_on(geos, Kind.Radius, Kind.Diameter, Kind.Equal)
        piece = self._within(Piece(name, "fillet", self._elements(geos), sizing), geos)
        return replace(piece, text=self._phrases.of_fillets(piece))

    def _half(self, half: DrawnShape) -> Piece:
        """The entry for a mirrored half, with the Symmetric constraints that make it one."""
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
        """A copy of a part's entry that says in which pieces it lies, and whether it is fixed."""
        within = tuple(sorted({self._decomposition.piece_of[geo] for geo in geos}))
        return replace(piece, within=within, fixed=self._locking.motion.mobility(geos) == "none")

    def _constraints_on(self, geos: Iterable[int], *kinds: Kind) -> tuple[int, ...]:
        """The numbers of the constraints of some kinds that are in force on some elements."""
        numbers = {number for geo in geos for number in self._on[geo]}
        return tuple(sorted(n for n in numbers if self._constraints[n - 1].kind in kinds))

    def _elements(self, geos: list[int]) -> tuple[str, ...]:
        return tuple(self._words.sketch.element_names[geo] for geo in geos)


class _SupportWords:
    """Words what shapes and holds the pieces. ``names`` has the name of each."""

    def __init__(self, words: Wording, names: Sequence[str]) -> None:
        self._words = words
        self._names = names
        self._constraints = words.sketch.constraints

    def of_piece(self, piece: Piece, supports: list[_Support], mobility: Mobility | None) -> str:
        """The sentences on what shapes a piece, what holds it, and what can still change.

        ``mobility`` is None where the verdict says that nothing moves.
        """
        words, name = self._words, piece.name
        if piece.kind == "part" and len(piece.elements) > 1:
            edges = words.join_names(piece.elements)
            name = words.say("{piece} ({elements})", piece=name, elements=edges)
        clauses = list(self._shaping(piece))
        has_shape = bool(clauses)
        clauses += (self._support(piece, each, has_shape=has_shape) for each in supports)
        if not clauses:
            return capitalised(words.say("nothing holds {piece}.", piece=name))
        sentences = [words.say("{piece} {clause}.", piece=name, clause=clauses[0])]
        sentences += (words.say("It {clause}.", clause=clause) for clause in clauses[1:])
        if piece.locked_with:
            others = words.join([self._names[other] for other in piece.locked_with])
            sentences.append(words.say("It locks together with {others}.", others=others))
        if not supports:
            sentences.append(words.say("Nothing holds it in place."))
        elif mobility:
            sentences.append(self._mobility(mobility))
        return capitalised(strung(sentences))

    def of_fillets(self, piece: Piece) -> str:
        """The sentences on which piece some fillets round, and what sizes them."""
        words = self._words
        said = {"piece": self._names[piece.within[0]], "by": self._listed(piece.shaped_by)}
        if len(piece.elements) == 1:
            text = words.say("{fillet} rounds a corner of {piece}.", fillet=piece.name, **said)
            size = words.say("It is sized by {by}.", **said)
        else:
            edges = words.join_names(piece.elements)
            text = words.say("The fillets {edges} round corners of {piece}.", edges=edges, **said)
            size = words.say("They are sized by {by}.", **said)
        return capitalised(strung([text, size] if piece.shaped_by else [text]))

    def of_half(self, piece: Piece, line: Ref) -> str:
        """The sentence on how a mirrored half follows the other side across ``line``."""
        words = self._words
        text = words.say(
            "{half} ({edges}) follows the other side across {line} by {by}.",
            half=piece.name,
            edges=words.join_names(piece.elements),
            line=words.element(line),
            by=self._listed(piece.shaped_by),
        )
        return capitalised(text)

    def _shaping(self, piece: Piece) -> Iterator[str]:
        """Clauses for the constraints that shape a piece, such as "is sized by Radius (3)".

        Joints, Horizontals and Verticals go without saying once a shape has its name.
        """
        words, informative, uprights = self._words, [], []
        for number in piece.shaped_by:
            constraint = self._constraints[number - 1]
            if constraint.kind in _UPRIGHTS:
                uprights.append(number)
            elif constraint.kind != Kind.InternalAlignment and not is_joint(constraint):
                informative.append(number)
        by = self._listed(informative)
        if informative and piece.kind in ("hole", "circle"):
            yield words.say("is sized by {by}", by=by)
        elif informative and piece.rigid:
            yield words.say("is made rigid by {by}", by=by)
        elif informative:
            yield words.say("is partly shaped by {by}", by=by)
        if uprights and len(piece.elements) == 1:
            yield words.say("is kept from turning by {by}", by=self._listed(uprights))

    def _support(self, piece: Piece, support: _Support, *, has_shape: bool) -> str:
        """The clause for one support, such as "is held to the rectangle by DistanceX (9)".

        ``has_shape`` says that an earlier clause already tells what shapes the piece.
        """
        words = self._words
        bases = [*map(self._names.__getitem__, support.pieces), *self._ground(support.constraints)]
        said = {"by": self._listed(support.constraints), "bases": words.join(bases)}
        is_round = piece.kind in ("hole", "circle")
        if not bases:
            return words.say("is held by {by}", **said)
        if support.kind == "size" and is_round:
            return words.say("takes its size from {bases} by {by}", **said)
        if support.kind == "size":
            return words.say("takes a size from {bases} by {by}", **said)
        if support.kind == "shared size":
            return words.say("shares a size with {bases} by {by}", **said)
        if support.kind == "tie":
            return words.say("is tied to {bases} by {by}", **said)
        if piece.rigid or is_round or not piece.fixed:
            return words.say("is held to {bases} by {by}", **said)
        if has_shape:
            return words.say(
                "takes its place and the rest of its shape from {bases} by {by}", **said
            )
        return words.say("takes its place and shape from {bases} by {by}", **said)

    def _ground(self, numbers: Iterable[int]) -> list[str]:
        """The names of the origin, axes and external edges that some constraints reach."""
        words, refs = self._words, set[Ref]()
        for constraint in (self._constraints[number - 1] for number in numbers):
            refs.update(r if r == ORIGIN else Ref(r.geo) for r in constraint.refs if r.geo < 0)
            is_coordinate = constraint.kind in (Kind.DistanceX, Kind.DistanceY)
            if is_coordinate and len(constraint.refs) == 1 and constraint.first.pos:
                refs.add(ORIGIN)
        origin = naming(words.say("the origin"), elements=[words.sketch.name_of(ORIGIN)])
        return [origin if r == ORIGIN else words.element(r) for r in sorted(refs, reverse=True)]

    def _mobility(self, mobility: Mobility) -> str:
        """The sentence on what can still change about a piece."""
        words = self._words
        return {
            "none": words.say("It cannot move."),
            "shape": words.say("It can still change shape."),
            "size": words.say("It can still change size."),
            "place": words.say("It can still move."),
        }[mobility]

    def _listed(self, numbers: Iterable[int]) -> str:
        """Constraints by kind, such as "DistanceX (9, 10) and Equal (4)", with the user's names."""
        words, by_kind, listed = self._words, defaultdict(list), list[str]()
        for number in numbers:
            by_kind[self._constraints[number - 1].kind].append(number)
        for kind, own in by_kind.items():
            label = words.style.translate(kind.name)
            if len(own) > _MOST_NUMBERS:
                text = words.say("{count} {kind} constraints", count=len(own), kind=label)
                listed.append(naming(text, constraints=own))
                continue
            listed += (words.constraint(n) for n in own if self._constraints[n - 1].name)
            if unnamed := [n for n in own if not self._constraints[n - 1].name]:
                listed.append(words.numbered(label, unnamed))
        return words.join_all(listed)
