"""A dependent set in a designer's words."""

from collections.abc import Iterator

from ..sketch import forms
from ..sketch.equations import Role
from ..sketch.model import DIMENSIONS, Kind, Ref
from .analysis import Analysis
from .dependent_sets import DependentSet
from .report import Part
from .statements import statement
from .theorems import explain_theorem
from .wording import Wording

_MOST_REASONS = 4
_JOINTS = (Kind.Coincident, Kind.InternalAlignment)


def _role_in(analysis: Analysis, rows: set[int], number: int) -> Role:
    """The one equation through which a constraint takes part, or WHOLE where it uses more."""
    used = [row for row in analysis.system.rows_of[number] if row in rows]
    return analysis.system.equations[used[0]].role if len(used) == 1 else Role.WHOLE


def parts(words: Wording, analysis: Analysis, dependent: DependentSet) -> Iterator[Part]:
    rows = dependent.rows
    for number in dependent.constraints:
        if (role := _role_in(analysis, rows, number)) != Role.WHOLE:
            yield Part(number, statement(words, number, role))


def likeliest_culprit(analysis: Analysis, dependent: DependentSet) -> int:
    """The constraint that a designer would miss least: joints last, and the newest first."""
    system = analysis.system
    released = {analysis.here.evaluator.equations[row].owner for row in analysis.placement.released}

    def dispensability(number: int) -> tuple[bool, bool, bool, int]:
        rows, kind = system.rows_of[number], system.sketch.constraints[number - 1].kind
        is_whole = dependent.implied_count(rows) == len(rows)
        return number in released, kind not in _JOINTS, is_whole, number

    return max(dependent.constraints, key=dispensability)


def explain(
    words: Wording,
    analysis: Analysis,
    dependent: DependentSet,
    culprit: int,
    because: tuple[int, ...],
) -> str:
    """Why the set is dependent, told from the side of the constraint ``culprit``."""
    if dependent.kind == "singular":
        text = _singularity(words, analysis, dependent)
    elif dependent.kind == "conflicting":
        text = _conflict(words, analysis, dependent, culprit)
    else:
        theorem = explain_theorem(words, dependent.constraints)
        text = theorem or _redundancy(words, analysis, dependent, culprit)
    if not because:
        return text
    return words.say(
        "{explanation} This is so only in the position set by {constraints}.",
        explanation=text,
        constraints=words.constraints(because),
    )


def _reasons(words: Wording, analysis: Analysis, dependent: DependentSet, culprit: int) -> str:
    """What the rest of the set says. Joints go without saying, unless they are all there is."""
    rest = [number for number in dependent.constraints if number != culprit]
    telling = [n for n in rest if words.sketch.constraints[n - 1].kind not in _JOINTS]
    if len(rest) <= 2 or not telling:
        telling = rest
    shown = telling if len(telling) <= _MOST_REASONS else telling[: _MOST_REASONS - 1]
    rows = dependent.rows
    clauses = [f"{statement(words, n, _role_in(analysis, rows, n))} ({n})" for n in shown]
    if len(shown) < len(telling):
        clauses.append(words.say("{count} more constraints apply", count=len(rest) - len(shown)))
    return words.join(clauses)


def _redundancy(words: Wording, analysis: Analysis, dependent: DependentSet, culprit: int) -> str:
    rows, name = analysis.system.rows_of[culprit], words.constraint(culprit)
    role = _role_in(analysis, dependent.rows, culprit)
    claim = statement(words, culprit, role)
    implied = dependent.implied_count(rows)
    if implied == len(rows):
        verdict = words.say("{constraint} adds nothing", constraint=name)
    elif 2 * implied == len(rows):
        verdict = words.say("Half of {constraint} is implied", constraint=name)
    else:
        verdict = words.say("Part of {constraint} is implied", constraint=name)

    if len(dependent.constraints) == 1:
        return words.say("{verdict}: {claim} in any case.", verdict=verdict, claim=claim)
    if len(dependent.constraints) == 2:
        (other,) = set(dependent.constraints) - {culprit}
        if claim == statement(words, other, _role_in(analysis, dependent.rows, other)):
            template = words.say(
                "{other} says already that {claim}", other=words.constraint(other), claim=claim
            )
            return f"{verdict}: {template}."
    reasons = _reasons(words, analysis, dependent, culprit)
    if implied < len(rows) and role == Role.WHOLE:
        return words.say(
            "{verdict}: {reasons}, which settles it in one direction.",
            verdict=verdict,
            reasons=reasons,
        )
    return words.say(
        "{verdict}: {reasons}, so {claim} already.", verdict=verdict, reasons=reasons, claim=claim
    )


def fitting_value(analysis: Analysis, dependent: DependentSet, number: int) -> float | None:
    """The value, in millimetres or radians, at which a dimension would end a conflict.

    It is exact for the dimension that was released, and right to first order for the others.
    """
    here, constraint = analysis.here, analysis.system.sketch.constraints[number - 1]
    rows = [row for row in analysis.system.rows_of[number] if here.evaluator.equations[row].gain]
    stress = next(each for each in dependent.stresses if each.kind == "conflicting")
    if constraint.kind not in DIMENSIONS or not rows or rows[0] not in stress.shares:
        return None
    row = rows[0]
    if stress.is_out_of_reach:
        return None
    slope = stress.shares[row] * here.weights[row] * here.evaluator.equations[row].gain
    return float(constraint.value + here.mismatch(stress.shares) / slope)


def _conflict(words: Wording, analysis: Analysis, dependent: DependentSet, culprit: int) -> str:
    name = words.constraint(culprit)
    claim = statement(words, culprit, _role_in(analysis, dependent.rows, culprit))
    if len(dependent.constraints) == 1:
        return words.say(
            "{constraint} cannot hold: it asks that {claim}.", constraint=name, claim=claim
        )
    said = {"constraint": name, "claim": claim}
    said["reasons"] = _reasons(words, analysis, dependent, culprit)
    rows, guards = dependent.rows, analysis.placement.guards
    if squeezed := [Ref(geo) for row, geo in guards.items() if row in rows]:
        return words.say(
            "{constraint} asks that {claim}, but {reasons}. That would shrink {elements} to nothing.",
            elements=words.elements(squeezed),
            **said,
        )
    is_released = any(
        row in analysis.placement.released for row in analysis.system.rows_of[culprit]
    )
    is_exact = is_released or not analysis.here.curved_rows(rows)
    fitting = fitting_value(analysis, dependent, culprit)
    if fitting is not None and is_exact:
        return words.say(
            "{constraint} asks that {claim}, but {reasons}, which makes it {value}.",
            value=words.value(culprit, fitting),
            **said,
        )
    return words.say(
        "{constraint} asks that {claim}, but {reasons}. No shape near this one does both.", **said
    )


def _singularity(words: Wording, analysis: Analysis, dependent: DependentSet) -> str:
    sketch, equations = words.sketch, analysis.here.evaluator.equations
    needed = words.say(
        "Nothing is redundant, although FreeCAD may say so: deleting one frees the sketch."
    )
    for row in sorted(dependent.rows):
        if equations[row].form is forms.ZERO_DISTANCE:
            return words.say(
                "{constraint} is zero, so it holds two points together as Coincident would. A solver "
                "cannot tell in which direction it acts, and may call it redundant. It is not.",
                constraint=words.constraint(equations[row].owner),
            )
    members = {number: sketch.constraints[number - 1] for number in dependent.constraints}
    tangents = [n for n, c in members.items() if c.kind == Kind.Tangent and not c.first.pos]
    others = [number for number in members if number not in tangents]
    if (
        len(tangents) == 1
        and others
        and all(members[n].kind in (Kind.Coincident, Kind.PointOnObject) for n in others)
    ):
        return words.say(
            "{tangent} makes {elements} touch, and they share that very point through {joints}. "
            "A solver cannot tell these apart where the curves just graze. {needed}",
            tangent=words.constraint(tangents[0]),
            elements=words.elements(Ref(ref.geo) for ref in members[tangents[0]].refs[:2]),
            joints=words.constraints(others),
            needed=needed,
        )
    telling = [n for n, c in members.items() if c.kind not in _JOINTS] or list(members)
    return words.say(
        "The sketch is at a dead point of {constraints}: they can only just be met, so it can shake "
        "a little here but not move. {needed}",
        constraints=words.constraints(telling),
        needed=needed,
    )
