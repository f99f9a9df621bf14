"""The steps that a repair of dependent constraints is made of, and their wording."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from ...sketch.model import UNUSED, Constraint, Kind
from ...sketch.sentences import naming, strung
from ...trials import Added, Edit, as_repair, combined
from ..report import Repair
from ..words.wording import Wording

#: A repair of more kinds of step than this only names the constraints that it mends.
_MOST_SENTENCES = 3
#: A list of like constraints shows so many numbers, and then an ellipsis.
_MOST_NUMBERS = 4


class RepairStep(NamedTuple):
    """One sentence of a repair: an edit of one or two constraints, and what it costs the design."""

    #: It sets a value, makes a reference or removes, and may add constraints in exchange.
    edit: Edit
    #: Other constraints without which the new ones would not follow from the sketch.
    using: tuple[int, ...] = ()
    #: What a dimension that becomes a reference will read, where that is not its old value.
    reads: float | None = None
    #: The new constraints act on other elements than the old ones, so the text names them.
    is_elsewhere: bool = False
    #: More goes than is implied, because the dependency cannot be ended otherwise.
    frees: bool = False
    #: It removes the only joint between two ends of the profile.
    opens: bool = False
    #: How far the geometry moves after the repair that this step is in, in millimetres.
    moves: float = 0.0
    #: The dimensions whose expressions cause the conflict, to which a sound constraint gives way.
    yields_to: tuple[int, ...] = ()

    @property
    def numbers(self) -> tuple[int, ...]:
        """The constraints that it changes or removes."""
        return (*self.edit.set_value, *self.edit.make_reference, *sorted(self.edit.remove))

    @property
    def added(self) -> tuple[Constraint, ...]:
        return tuple([each.constraint for each in self.edit.add])

    @property
    def action(self) -> Literal["remove", "reference", "set"]:
        return "remove" if self.edit.remove else "set" if self.edit.set_value else "reference"

    @property
    def value(self) -> float | None:
        """The value that its dimension is set to or will read, in millimetres or radians."""
        return next(iter(self.edit.set_value.values()), self.reads)

    def is_costly(self, constraints: Sequence[Constraint]) -> bool:
        """Whether the step frees the sketch or loses an expression."""
        return self.frees or any(constraints[number - 1].expression for number in self.numbers)


def replacement(number: int, new: Iterable[Constraint], using: tuple[int, ...] = ()) -> RepairStep:
    """The step that removes a constraint and adds others."""
    return RepairStep(Edit(remove={number}, add=list(map(Added, new))), using)


def edit_of(steps: Iterable[RepairStep]) -> Edit:
    """The one edit that makes all the steps."""
    return combined(step.edit for step in steps)


def worded_repair(words: Wording, steps: Iterable[RepairStep]) -> Repair:
    """The repair that makes the steps, with a text that says what they do and cost."""
    steps = sorted(steps, key=lambda step: step.numbers)
    moves = max((step.moves for step in steps), default=0.0)
    text = strung([_actions(words, steps), *_consequences(words, steps, moves)], ". ")
    return as_repair(words.sketch, edit_of(steps), text, moves)


def _numbers(steps: Iterable[RepairStep]) -> list[int]:
    return [number for step in steps for number in step.numbers]


def _actions(words: Wording, steps: list[RepairStep]) -> str:
    """What the steps do. Like steps share a sentence, unless each has a value to tell."""
    alike: defaultdict[tuple[str, str, tuple[int, ...]], list[RepairStep]] = defaultdict(list)
    for step in steps:
        label = _full_label if step.is_elsewhere else _label
        new = words.join([label(words, each) for each in step.added])
        alike[step.action, new, () if step.value is None else step.numbers].append(step)
    if len(alike) > _MOST_SENTENCES:
        text = words.say("Mend {old}", old=listed_constraints(words, _numbers(steps)))
    else:
        text = strung(
            (_action_sentence(words, group, new) for (_, new, _), group in alike.items()), ". "
        )
    if any(step.frees for step in steps):
        return words.say("{repair}, leaving more freedom", repair=text)
    return text


def _consequences(words: Wording, steps: list[RepairStep], moves: float) -> Iterator[str]:
    """The sentences on what the steps cost: expressions, the closed profile, and movement."""
    constraints = words.sketch.constraints
    gone = _numbers(step for step in steps if step.action == "remove")
    for number in gone:
        if expression := constraints[number - 1].expression:
            yield words.say(
                "The expression “{expression}” of {dimension} goes too",
                expression=expression,
                dimension=words.constraint(number),
            )
    for number in sorted({number for step in steps for number in step.yields_to}.difference(gone)):
        yield words.say(
            "This gives way to the expression “{expression}” of {dimension}, which may be at fault",
            expression=constraints[number - 1].expression,
            dimension=words.constraint(number),
        )
    if any(step.opens for step in steps):
        yield words.say("The profile can then come open")
    if moves:
        yield words.say("The geometry moves by about {distance}", distance=words.length(moves))


def _action_sentence(words: Wording, alike: list[RepairStep], new: str) -> str:
    """One sentence for steps that do the same. ``new`` names the constraints that they add."""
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
    """Constraints named briefly enough for a button: ``Coincident (8, 11) and Tangent (14)``."""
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
    """The name of a new constraint's kind, which tells the forms of tangency apart."""
    if constraint.kind == Kind.Tangent and constraint.third.geo != UNUSED:
        return words.say("tangency via a point")
    if constraint.kind == Kind.Tangent and constraint.second.pos:
        return words.say("endpoint tangency")
    if constraint.kind == Kind.Tangent and constraint.first.pos:
        return words.say("endpoint-to-edge tangency")
    return words.style.translate(constraint.kind.name)


def _full_label(words: Wording, constraint: Constraint) -> str:
    """The name of a new constraint's kind, with the elements that it acts on."""
    elements = words.elements(constraint.refs[:2])
    return words.say("{kind} on {elements}", kind=_label(words, constraint), elements=elements)
