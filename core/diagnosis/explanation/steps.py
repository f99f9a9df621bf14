"""Word a derivation as the numbered steps of a report."""

from collections import defaultdict
from collections.abc import Iterator

from ...sketch import forms
from ...sketch.equations import Role
from ...sketch.joints import joins_curves
from ...sketch.model import ORIGIN, Kind, Ref
from ...sketch.sentences import capitalised, elements_in, strung
from ..report import Inference
from ..structure.shapes import Shapes
from ..words.statements import joint, statement, with_source
from ..words.wording import Wording
from .argument import Argument
from .conclusions import Conclusion
from .fact_words import FactWords


def inferences(
    words: Wording, shapes: Shapes, argument: Argument, conclusion: Conclusion
) -> tuple[Inference, ...]:
    """The steps of an argument in words, each with its fact and then its reasons.

    Together they cite the whole dependent set.
    """
    derivation = argument.derivation
    index_of = {step: index for index, step in enumerate(derivation.steps)}
    found = []
    for step in derivation.steps:
        rows = [*step.rows, *derivation.joints_of(step)]
        if step.fact:
            fact = FactWords(words, shapes, derivation, step).clause(step.fact)
            more: list[int] = []
        else:
            fact = conclusion.fact
            # The rules may have found a way round a member, which is a reason all the same.
            spare = (
                set(argument.dependent.constraints) - derivation.constraints() - {argument.blamed}
            )
            rows += (row for number in sorted(spare) for row in argument.system.rows_of[number])
            more = [argument.blamed]
        after = sorted(index_of[earlier] for earlier in step.after)
        is_polygon = step.fact is not None and step.fact.kind == "regular"
        reasons = (_polygon_reasons if is_polygon else _reasons)(words, argument, rows)
        text = _sentence(words, fact, after, list(reasons))
        if not step.fact and argument.duplicate:
            text = words.say(
                "{twin} says that {fact}.", twin=words.constraint(argument.duplicate), fact=fact
            )
        if not step.fact:
            text = strung([text, conclusion.consequence])
        numbers = sorted({*argument.system.constraints_of(rows), *more})
        informative = sorted({*argument.system.constraints_of(step.rows), *more}) or numbers
        refs = (ref for number in informative for ref in words.sketch.constraints[number - 1].refs)
        elements = dict.fromkeys([*elements_in(fact), *map(words.sketch.name_of, refs)])
        found.append(Inference(text, tuple(numbers), tuple(elements), tuple(after)))
    return tuple(found)


def _sentence(words: Wording, fact: str, after: list[int], reasons: list[str]) -> str:
    """A step's sentence, such as "Edge3 is vertical, by step 1 and because …"."""
    said = {"fact": capitalised(fact), "reasons": words.join_all(reasons)}
    numbers = words.join_all(str(index + 1) for index in after)
    if not after:
        return words.say("{fact}, because {reasons}." if reasons else "{fact} in any case.", **said)
    said["steps"] = words.say(
        "steps {numbers}" if len(after) > 1 else "step {numbers}", numbers=numbers
    )
    if reasons:
        return words.say("{fact}, by {steps} and because {reasons}.", **said)
    return words.say("{fact}, by {steps}.", **said)


def _polygon_reasons(words: Wording, argument: Argument, rows: list[int]) -> Iterator[str]:
    """The reasons of a regular polygon: one clause for its corners and one for its sides."""
    system, constraints = argument.system, words.sketch.constraints
    told: set[int] = set()
    for kind, clause in (
        (Kind.PointOnObject, words.say("its corners lie on a circle")),
        (Kind.Equal, words.say("its sides are equally long")),
    ):
        if own := sorted(n for n in system.constraints_of(rows) if constraints[n - 1].kind == kind):
            told.update(own)
            yield words.numbered(clause, own, kind)
    yield from _reasons(words, argument, [row for row in rows if system.owners[row] not in told])


def _reasons(words: Wording, argument: Argument, rows: list[int]) -> Iterator[str]:
    """A clause for each constraint behind some rows, but one for all plain joints."""
    system, sketch = argument.system, words.sketch
    roles: defaultdict[int, list[Role]] = defaultdict(list)
    arcs: dict[Ref, None] = {}
    for row in dict.fromkeys(rows):
        equation = system.equations[row]
        if system.owners[row]:
            roles[system.owners[row]].append(equation.role)
        elif equation.form is forms.OFF_CIRCLE:
            arcs[system.variables.refs[equation.slots[4]] or ORIGIN] = None
    joints: defaultdict[Kind, list[int]] = defaultdict(list)
    for number, own in sorted(roles.items()):
        constraint = sketch.constraints[number - 1]
        if (
            number == argument.blamed
            and {*own} <= {Role.X, Role.Y}
            and constraint.kind == Kind.Coincident
        ):
            continue  # the fact itself says that one coordinate gives the other
        if joins_curves(sketch, constraint) and Role.DIRECTION not in own:
            joints[constraint.kind].append(number)
            continue
        is_part = len(own) == 1 and (own[0] not in (Role.X, Role.Y) or number == argument.blamed)
        clause = statement(words, number, own[0] if is_part else Role.WHOLE)
        yield words.numbered(with_source(words, number, clause), [number], constraint.kind)
    if joints:
        first, *others = (number for numbers in joints.values() for number in numbers)
        clause = words.say("the edges are joined") if others else joint(words, first)
        for kind, numbers in joints.items():
            clause = words.numbered(clause, numbers, kind)
        yield clause
    if arcs:
        yield words.say(
            "the ends of {arcs} are one radius from the centre",
            arcs=words.join_all(map(words.element, arcs)),
        )
