"""What shapes and holds a piece, in sentences."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from ...sketch.joints import is_joint
from ...sketch.model import ORIGIN, Kind, Ref
from ...sketch.sentences import capitalised, naming, strung
from ..report import Piece
from ..words.wording import Wording
from .piece_motion import Leeway

SupportKind = Literal["size", "shared size", "hold", "tie", "block"]
_UPRIGHTS = Kind.Horizontal, Kind.Vertical
#: More constraints of one kind than this are counted. The piece's fields have them all.
_MOST_NUMBERS = 8


class Support(NamedTuple):
    """Constraints that hold a piece in one way, and the other pieces that they reach."""

    kind: SupportKind
    constraints: tuple[int, ...]
    pieces: list[int]


class SupportWords:
    def __init__(self, words: Wording, names: Sequence[str]) -> None:
        self._words = words
        self._names = names
        self._constraints = words.sketch.constraints

    def of_piece(self, piece: Piece, supports: list[Support], leeway: Leeway | None) -> str:
        """``leeway`` is None where the verdict says that nothing moves."""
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
        elif leeway:
            sentences.append(self._leeway(leeway))
        return capitalised(strung(sentences))

    def of_fillets(self, piece: Piece) -> str:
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
        """Joints, Horizontals and Verticals go without saying once a shape has its name."""
        words, telling, uprights = self._words, [], []
        for number in piece.shaped_by:
            constraint = self._constraints[number - 1]
            if constraint.kind in _UPRIGHTS:
                uprights.append(number)
            elif constraint.kind != Kind.InternalAlignment and not is_joint(constraint):
                telling.append(number)
        by = self._listed(telling)
        if telling and piece.kind in ("hole", "circle"):
            yield words.say("is sized by {by}", by=by)
        elif telling and piece.rigid:
            yield words.say("is made rigid by {by}", by=by)
        elif telling:
            yield words.say("is partly shaped by {by}", by=by)
        if uprights and len(piece.elements) == 1:
            yield words.say("is kept from turning by {by}", by=self._listed(uprights))

    def _support(self, piece: Piece, support: Support, *, has_shape: bool) -> str:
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
        """The origin, axes and external edges that some constraints reach."""
        words, refs = self._words, set[Ref]()
        for constraint in (self._constraints[number - 1] for number in numbers):
            refs.update(r if r == ORIGIN else Ref(r.geo) for r in constraint.refs if r.geo < 0)
            is_coordinate = constraint.kind in (Kind.DistanceX, Kind.DistanceY)
            if is_coordinate and len(constraint.refs) == 1 and constraint.first.pos:
                refs.add(ORIGIN)
        origin = naming(words.say("the origin"), elements=[words.sketch.name_of(ORIGIN)])
        return [origin if r == ORIGIN else words.element(r) for r in sorted(refs, reverse=True)]

    def _leeway(self, leeway: Leeway) -> str:
        words = self._words
        return {
            "none": words.say("It cannot move."),
            "shape": words.say("It can still change shape."),
            "size": words.say("It can still change size."),
            "place": words.say("It can still move."),
        }[leeway]

    def _listed(self, numbers: Iterable[int]) -> str:
        """Such as "DistanceX (9, 10) and Equal (4)". A name that the user gave is shown."""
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
