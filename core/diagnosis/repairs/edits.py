"""The single changes that repairs are made of, and their wording."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from ...sketch.arguments import to_arguments
from ...sketch.kinds import record
from ...sketch.model import UNUSED, Constraint, Kind
from ...sketch.sentences import naming, strung
from ..report import Repair
from ..words.wording import Wording

_MOST_SENTENCES = 3
_MOST_NUMBERS = 4


class Edit(NamedTuple):
    """Takes the constraints ``numbers`` out of force, and puts ``add`` in their place."""

    action: Literal["remove", "reference", "set"]
    numbers: tuple[int, ...]
    add: tuple[Constraint, ...] = ()
    #: Other constraints without which ``add`` would not follow from the sketch.
    using: tuple[int, ...] = ()
    #: The value that fits a conflicting dimension, in millimetres or radians.
    value: float | None = None
    #: The new constraints act on other elements than the old ones, so the text names them.
    is_elsewhere: bool = False
    #: More goes than is implied, because the dependency cannot be ended otherwise.
    frees: bool = False
    #: Nothing else holds the ends of the profile together that this edit parts.
    opens: bool = False
    #: How far the geometry moves after the repair that this edit is in, in millimetres.
    moves: float = 0.0
    #: The dimensions whose expressions cause the conflict, to which a sound constraint gives way.
    suits: tuple[int, ...] = ()

    def applied_to(self, constraint: Constraint) -> Constraint:
        """One of the edit's constraints afterwards. One that goes is only deactivated."""
        if self.action == "set" and self.value is not None:
            return replace(constraint, value=self.value)
        return replace(constraint, active=False)

    def is_costly(self, constraints: Sequence[Constraint]) -> bool:
        """Whether the edit loses something of the design."""
        return self.frees or any(constraints[number - 1].expression for number in self.numbers)


def as_repair(words: Wording, edits: Iterable[Edit]) -> Repair:
    edits = sorted(edits, key=lambda edit: edit.numbers)
    moves = max((edit.moves for edit in edits), default=0.0)
    return Repair(
        strung([_text(words, edits), *_consequences(words, edits, moves)], ". "),
        set_value=tuple(
            (edit.numbers[0], _shown(words, edit.numbers[0], edit.value))
            for edit in edits
            if edit.action == "set" and edit.value is not None
        ),
        make_reference=tuple(_numbers(edit for edit in edits if edit.action == "reference")),
        remove=tuple(sorted(_numbers(edit for edit in edits if edit.action == "remove"))),
        add=tuple(to_arguments(each) for edit in edits for each in edit.add),
        moves=moves,
    )


def _numbers(edits: Iterable[Edit]) -> list[int]:
    return [number for edit in edits for number in edit.numbers]


def _shown(words: Wording, number: int, value: float) -> float:
    is_angle = record(words.sketch.constraints[number - 1]).is_angle
    return round(math.degrees(value), 9) if is_angle else value


def _text(words: Wording, edits: list[Edit]) -> str:
    alike: defaultdict[tuple[str, str, Edit | None], list[Edit]] = defaultdict(list)
    for edit in edits:
        label = _full_label if edit.is_elsewhere else _label
        new = words.join([label(words, each) for each in edit.add])
        alike[edit.action, new, None if edit.value is None else edit].append(edit)
    if len(alike) > _MOST_SENTENCES:
        text = words.say("Mend {old}", old=listed_constraints(words, _numbers(edits)))
    else:
        text = strung((_sentence(words, group, new) for (_, new, _), group in alike.items()), ". ")
    if any(edit.frees for edit in edits):
        return words.say("{repair}, leaving more freedom", repair=text)
    return text


def _consequences(words: Wording, edits: list[Edit], moves: float) -> Iterator[str]:
    constraints = words.sketch.constraints
    gone = _numbers(edit for edit in edits if edit.action == "remove")
    for number in gone:
        if expression := constraints[number - 1].expression:
            yield words.say(
                "The expression “{expression}” of {dimension} goes too",
                expression=expression,
                dimension=words.constraint(number),
            )
    for number in sorted({number for edit in edits for number in edit.suits}.difference(gone)):
        yield words.say(
            "This gives way to the expression “{expression}” of {dimension}, which may be at fault",
            expression=constraints[number - 1].expression,
            dimension=words.constraint(number),
        )
    if any(edit.opens for edit in edits):
        yield words.say("The profile can then come open")
    if moves:
        yield words.say("The geometry moves by about {distance}", distance=words.length(moves))


def _sentence(words: Wording, alike: list[Edit], new: str) -> str:
    action, value, numbers = alike[0].action, alike[0].value, sorted(_numbers(alike))
    old = listed_constraints(words, numbers)
    if value is not None:
        fitting = words.value(numbers[0], value)
        if action == "set":
            return words.say("Set {old} to {value}", old=old, value=fitting)
        return words.say("Make {old} a reference of {value}", old=old, value=fitting)
    if action == "remove":
        if new:
            return words.say("Replace {old} by {new}", old=old, new=new)
        return words.say("Delete {old}", old=old)
    if new:
        return words.say("Make {old} a reference and add {new}", old=old, new=new)
    if len(numbers) > 1:
        return words.say("Make {old} references", old=old)
    return words.say("Make {old} a reference", old=old)


def listed_constraints(words: Wording, numbers: Iterable[int]) -> str:
    """Such as ``Coincident (8, 11) and Tangent (14)``: short enough for a button."""
    groups: defaultdict[tuple[Kind, str], list[int]] = defaultdict(list)
    for number in sorted(numbers):
        constraint = words.sketch.constraints[number - 1]
        groups[constraint.kind, constraint.name].append(number)
    items = []
    for (kind, _), group in groups.items():
        shown = ", ".join([*map(str, group[:_MOST_NUMBERS]), *["…"] * (len(group) > _MOST_NUMBERS)])
        if kind == Kind.Unknown:
            items.append(
                words.say(
                    "the unknown constraint ({numbers})", numbers=naming(shown, constraints=group)
                )
            )
        elif len(group) > 1:
            text = f"{words.style.translate(kind.name)} ({shown})"
            items.append(naming(text, constraints=group[:_MOST_NUMBERS]))
        else:
            items.append(words.constraint(group[0]))
    return words.join(items)


def _label(words: Wording, constraint: Constraint) -> str:
    if constraint.kind == Kind.Tangent and constraint.third.geo != UNUSED:
        return words.say("tangency via a point")
    if constraint.kind == Kind.Tangent and constraint.second.pos:
        return words.say("endpoint tangency")
    if constraint.kind == Kind.Tangent and constraint.first.pos:
        return words.say("endpoint-to-edge tangency")
    return words.style.translate(constraint.kind.name)


def _full_label(words: Wording, constraint: Constraint) -> str:
    elements = words.elements(constraint.refs[:2])
    return words.say("{kind} on {elements}", kind=_label(words, constraint), elements=elements)
