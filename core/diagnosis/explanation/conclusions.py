"""Word what an argument concludes: that a constraint repeats, contradicts or only just holds."""

import math
from typing import NamedTuple

from ...numerics.tolerances import SIGNIFICANT, STILL
from ...sketch import forms
from ...sketch.conic_forms import FOCAL_FORMS
from ...sketch.equations import Equation, Role
from ...sketch.geometry import Line
from ...sketch.joints import is_joint
from ...sketch.kinds import record
from ...sketch.model import END, H_AXIS, ORIGIN, START, V_AXIS, Kind, Ref
from ...sketch.outline import location
from ...sketch.sentences import constraints_in
from ...sketch.variables import X
from ...trials import excerpt
from ..inputs import ellipses_without_foci
from ..repairs.fitting_values import limit_of
from ..structure.shapes import Shapes
from ..words.statements import joint, statement, statement_with
from ..words.wording import Wording
from .argument import Argument, partial_roles


class Conclusion(NamedTuple):
    """The pieces of text with which the headline and the last step state the result."""

    #: What the other constraints bring about, such as "Edge3 is 60 mm long".
    fact: str
    #: The sentence that ends the last step.
    consequence: str
    #: The headline up to its reasons.
    opening: str
    #: A sentence on the risk, to follow the reasons.
    warning: str = ""
    #: The opening names all its premises itself.
    names_premises: bool = False


def conclude_redundancy(words: Wording, shapes: Shapes, argument: Argument) -> Conclusion:
    """The conclusion that the blamed constraint, or a part of it, is implied by the others."""
    number, goals = argument.blamed, argument.derivation.goals
    rows = argument.system.rows_of[number]
    name = words.constraint(number)
    if len(goals) == len(rows):
        fact = rectangle_size(words, shapes, number, is_claim=True) or statement(words, number)
        said = {"constraint": _with_expression(words, number), "fact": fact}
        if record(argument.constraint).is_dimension:
            opening = words.say("{constraint} is already set: {fact}", **said)
        else:
            opening = words.say("{constraint} adds nothing: {fact} already", **said)
        if argument.duplicate:
            twin = _with_expression(words, argument.duplicate)
            opening = words.say(
                "{constraint} repeats {twin}: both say that {fact}", twin=twin, **said
            )
        consequence = words.say("{constraint} says that again.", constraint=name)
        return Conclusion(fact, consequence, opening, names_premises=bool(argument.duplicate))
    fact = _implied_part(words, argument)
    said = {"constraint": name, "fact": fact}
    if 2 * len(goals) == len(rows):
        opening = words.say("Half of {constraint} is implied: {fact}", **said)
        return Conclusion(
            fact, words.say("That is half of what {constraint} says.", **said), opening
        )
    opening = words.say("Part of {constraint} is implied: {fact}", **said)
    return Conclusion(fact, words.say("That is part of what {constraint} says.", **said), opening)


def _with_expression(words: Wording, number: int) -> str:
    """A constraint's name, followed by the expression that sets it, if any."""
    name, expression = words.constraint(number), words.sketch.constraints[number - 1].expression
    return (
        words.say("{constraint} = “{expression}”", constraint=name, expression=expression)
        if expression
        else name
    )


def _implied_part(words: Wording, argument: Argument) -> str:
    """The clause for the part of the blamed constraint that the others imply."""
    number, system = argument.blamed, argument.system
    roles = [system.equations[row].role for row in argument.derivation.goals]
    if roles == [Role.X, Role.Y]:
        return words.say("{fact} already", fact=joint(words, number))
    cited = {row for step in argument.derivation.steps for row in step.rows}
    given = [system.equations[row].role for row in system.rows_of[number] if row in cited]
    fact = words.join_all(statement(words, number, role) for role in roles)
    if not given:
        return words.say("{fact} already", fact=fact)
    if argument.constraint.kind == Kind.Symmetric and given == [Role.SQUARE_TO_AXIS]:
        whole, part = statement(words, number), statement(words, number, given[0])
        part = {
            V_AXIS: words.say("they are level"),
            H_AXIS: words.say("they are one above the other"),
        }.get(argument.constraint.third.geo, part)
        return words.say("{whole} as soon as {part}", whole=whole, part=part)
    if {*roles, *given} == {Role.X, Role.Y} and is_joint(argument.constraint):
        a, b = map(words.point, argument.constraint.refs)
        return words.say("{a} and {b} can part in only one direction", a=a, b=b)
    return words.say("once {given}, {fact}", given=statement(words, number, given[0]), fact=fact)


def conclude_conflict(
    words: Wording, shapes: Shapes, argument: Argument, *, may_search: bool
) -> Conclusion:
    """The conclusion that the blamed constraint asks for one thing, and the others give another.

    With ``may_search``, the limit of a value that is out of reach is looked for.
    """
    number = argument.blamed
    role = partial_roles(argument.system, argument.dependent).get(number, Role.WHOLE)
    said = {
        "constraint": _with_expression(words, number),
        "claim": statement(words, number, Role.WHOLE if role in (Role.X, Role.Y) else role),
    }
    consequence = words.say("But {constraint} asks that {claim}.", **said)
    if argument.is_out_of_reach:
        fact = _obstacle(words, argument, may_search=may_search)
        if _changes_sides(argument):
            said["claim"] = words.say("{claim} on the other side", claim=said["claim"])
        opening = words.say("{constraint} asks that {claim}, but {fact}", fact=fact, **said)
        supposed = words.say(
            "{claim} cannot hold: {fact}", claim=words.constraint(number), fact=fact
        )
        return Conclusion(supposed, words.say("It asks that {claim}.", **said), opening)
    fact, brief = _implied_clauses(words, argument)
    if argument.duplicate and (value := _implied_value(argument)) is not None:
        said |= {
            "twin": _with_expression(words, argument.duplicate),
            "value": _amount(words, number, value),
        }
        opening = words.say("{constraint} asks that {claim}, but {twin} makes it {value}", **said)
        return Conclusion(fact, consequence, opening, names_premises=True)
    opening = words.say("{constraint} asks that {claim}, but {fact}", fact=brief, **said)
    return Conclusion(fact, consequence, opening)


def _changes_sides(argument: Argument) -> bool:
    """Whether the blamed DistanceX or DistanceY would swap its two points.

    Its clause has no sign, so this must be said apart.
    """
    constraint = argument.constraint
    if record(constraint).measures != "coordinate" or len(constraint.refs) < 2:
        return False
    return (_implied_value(argument) or 0.0) * constraint.value < 0


def _obstacle(words: Wording, argument: Argument, *, may_search: bool) -> str:
    """The clause for why the blamed constraint is out of reach, such as a limit on its value."""
    system, number = argument.system, argument.blamed
    rows = system.rows_under(argument.dependent.constraints)
    if any(system.equations[row].form in FOCAL_FORMS for row in rows):
        for geo, ellipse in ellipses_without_foci(system, rows).items():
            if ellipse.minor > ellipse.major:
                return words.say(
                    "the minor axis of {element} would be {minor}, and it cannot exceed the major "
                    "axis of {major}",
                    element=words.element(Ref(geo)),
                    minor=words.length(2 * ellipse.minor),
                    major=words.length(2 * ellipse.major),
                )
    if shrunk := [Ref(geo) for each in argument.dependent.stresses for geo in each.collapsed]:
        return words.say("that would shrink {elements} to nothing", elements=words.elements(shrunk))
    if record(argument.constraint).is_dimension and may_search:
        members = [system.sketch.constraints[n - 1] for n in (number, *argument.premises)]
        if (limit := limit_of(excerpt(argument.analysis, members), 1)) is not None:
            said = {
                "constraint": words.constraint(number),
                "limit": words.value(number, limit.value),
            }
            if limit.value < argument.constraint.value:
                return words.say("it can be at most about {limit}", **said)
            return words.say("it must be at least about {limit}", **said)
    return words.say("no shape near this one allows that")


def _broken_row(argument: Argument) -> tuple[Equation, float]:
    """The blamed constraint's worst equation, and by how much its measure exceeds its value."""
    here = argument.analysis.here
    row = max(argument.derivation.goals, key=lambda each: abs(here.errors[each]))
    return argument.system.equations[row], float(here.errors[row] / here.weights[row])


def _implied_value(argument: Argument) -> float | None:
    """The value that the other constraints give the blamed one, or None if it is a relation."""
    equation, miss = _broken_row(argument)
    return argument.constraint.value + miss / equation.gain if equation.gain else None


def _implied_clauses(words: Wording, argument: Argument) -> tuple[str, str]:
    """Two clauses for what the others make of the blamed measure: a full one and a brief one."""
    value = _implied_value(argument)
    if value is None:
        return (_miss(words, argument),) * 2
    brief = words.say("it comes to {value}", value=_amount(words, argument.blamed, value))
    return statement_with(words, argument.blamed, value), brief


def _miss(words: Wording, argument: Argument) -> str:
    """The clause for how far the blamed relation is from holding."""
    system, here, constraint = argument.system, argument.analysis.here, argument.constraint
    equation, miss = _broken_row(argument)
    a, b = (words.element(Ref(ref.geo)) for ref in (constraint.refs * 2)[:2])
    numbers = here.position[list(equation.slots)].tolist()
    if equation.form in (forms.ANGLE, forms.EQUAL_LENGTH):
        one, other = (
            complex(*numbers[i + 2 : i + 4]) - complex(*numbers[i : i + 2]) for i in (0, 4)
        )
        if equation.form is forms.EQUAL_LENGTH:
            said = _two_lengths(words, abs(one), abs(other))
            return words.say("{a} is {one} long and {b} {other}", a=a, b=b, **said)
        square = math.pi / 2 if constraint.kind == Kind.Perpendicular else 0.0
        return words.say(
            "{a} meets {b} at {value}", a=a, b=b, value=words.angle(abs(square - abs(miss)))
        )
    if constraint.kind == Kind.Equal:
        return words.say("their radii are {one} and {other}", **_two_lengths(words, *numbers))
    said = {"value": words.angle(abs(miss)) if equation.form.angular else words.length(abs(miss))}
    if equation.form is not forms.DIFFERENCE:
        if constraint.kind == Kind.Tangent:
            return words.say("{a} and {b} are {value} from touching", a=a, b=b, **said)
        if constraint.kind == Kind.PointOnObject:
            return words.say(
                "{a} is {value} from {b}", a=words.point(constraint.first), b=b, **said
            )
        return words.say(
            "{a} is {value} from where that would put it", a=words.point(constraint.first), **said
        )
    points = (system.variables.refs[slot] or ORIGIN for slot in equation.slots)
    said |= dict(zip("ab", map(words.point, points), strict=True))
    if argument.blamed in system.constraints_of(
        r for step in argument.derivation.steps for r in step.rows
    ):
        return words.say("{a} is {value} from {b}", **said)
    if system.variables.roles[equation.slots[0]] == X:
        return words.say("{a} is {value} from {b} in X", **said)
    return words.say("{a} is {value} from {b} in Y", **said)


def _two_lengths(words: Wording, one: float, other: float) -> dict[str, str]:
    """Two lengths as text. If they would read the same, the second is given by its difference."""
    if words.length(one) != words.length(other):
        return {"one": words.length(one), "other": words.length(other)}
    return {
        "one": words.length(one),
        "other": _difference(words, words.length(abs(one - other)), other > one),
    }


def _difference(words: Wording, difference: str, is_more: bool) -> str:
    """A difference in words, such as "0.001 mm more"."""
    return words.say("{value} more" if is_more else "{value} less", value=difference)


def _amount(words: Wording, number: int, value: float) -> str:
    """A value that differs from a dimension's own, as text in which the difference shows."""
    asked = words.sketch.constraints[number - 1].value
    shown = words.value(number, abs(value))
    if value * asked < 0:
        return words.say("{value} the other way", value=shown)
    if shown == words.value(number, abs(asked)):
        return _difference(words, words.value(number, abs(value - asked)), abs(value) > abs(asked))
    return shown


def conclude_singularity(words: Wording, argument: Argument, position: str | None) -> Conclusion:
    """The conclusion that the set holds, but is fragile.

    ``position`` is the clause for the special position that it is in, if that has a name.
    """
    system, dependent = argument.system, argument.dependent
    risk = words.say(
        "An edit may fail there, and FreeCAD may call {constraint} redundant although deleting it "
        "frees the sketch.",
        constraint=words.constraint(argument.blamed),
    )
    fact = position or words.say("the constraints only just fit together")
    for row in sorted(dependent.rows):
        form, number = system.equations[row].form, system.owners[row]
        if form is forms.ZERO_DISTANCE:
            fact = words.say(
                "{constraint} is zero, so a solver cannot tell which way it acts",
                constraint=words.constraint(number),
            )
        elif form is forms.CONCENTRIC_TOUCH:
            fact = words.say(
                "{elements} lie on one circle, so {constraint} has no single point of contact",
                constraint=words.constraint(number),
                elements=words.elements(words.sketch.constraints[number - 1].refs),
            )
    said = {"constraint": words.constraint(argument.blamed), "risk": risk}
    consequence = words.say("So {constraint} only just holds. {risk}", **said)
    contact = _contact_at_joint(words, argument)
    opening = words.say("It holds, but is fragile: {fact}", fact=contact or fact)
    is_alone = not argument.premises and argument.blamed in constraints_in(fact)
    return Conclusion(fact, consequence, opening, risk, names_premises=bool(contact) or is_alone)


def _contact_at_joint(words: Wording, argument: Argument) -> str | None:
    """The clause for an edge tangency of curves that are joined as well, or None.

    That is the commonest singularity.
    """
    members = {n: words.sketch.constraints[n - 1] for n in (argument.blamed, *argument.premises)}
    tangents = [
        n for n, each in members.items() if each.kind == Kind.Tangent and not each.first.pos
    ]
    joints = [
        n for n, each in members.items() if each.kind in (Kind.Coincident, Kind.PointOnObject)
    ]
    if len(tangents) != 1 or not 1 <= len(joints) == len(members) - 1 <= 2:
        return None
    return words.say(
        "{tangent} makes {elements} touch at the very point where they are joined by {joints}",
        tangent=words.constraint(tangents[0]),
        elements=words.elements(members[tangents[0]].refs[:2]),
        joints=words.constraints(sorted(joints)),
    )


def rectangle_size(
    words: Wording, shapes: Shapes, number: int, *, is_claim: bool = False, is_named: bool = False
) -> str | None:
    """A clause such as "the rectangle is 60 mm wide", if a dimension sizes one, or else None.

    With ``is_claim`` only a diagonal gets one, since a blamed side is better named by its edge.
    ``is_named`` says that the clause before has named this rectangle.
    """
    sketch = words.sketch
    dimension = sketch.constraints[number - 1]
    refs = dimension.refs
    if record(dimension).measures not in ("distance", "coordinate") or min(refs).geo < 0:
        return None
    found = shapes.of(ref.geo for ref in refs)
    if len(found) != 1 or found[0].kind != "rectangle":
        return None
    if len(refs) == 1 and not refs[0].pos:
        refs = Ref(refs[0].geo, START), Ref(refs[0].geo, END)
    ends = [complex(*at) for ref in refs if ref.pos and (at := location(sketch, ref))]
    if len(ends) != 2:
        return None
    sides = [sketch.geometry[geo] for geo in found[0].geos]
    longest = max(math.dist(side.start, side.end) for side in sides if isinstance(side, Line))
    chord = ends[1] - ends[0]
    name = words.say("it") if is_named else shapes.name(found[0])
    said = {"shape": name, "value": words.length(abs(dimension.value))}
    if abs(chord) > (1 + STILL) * longest:
        is_diagonal = record(dimension).measures == "distance"
        return words.say("the diagonal of {shape} is {value}", **said) if is_diagonal else None
    if is_claim or abs(abs(chord) - abs(dimension.value)) > SIGNIFICANT * abs(chord):
        return None
    if abs(chord.imag) < STILL * longest:
        return words.say("{shape} is {value} wide", **said)
    return (
        words.say("{shape} is {value} high", **said) if abs(chord.real) < STILL * longest else None
    )
