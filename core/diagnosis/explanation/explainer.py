"""A dependent set in a designer's words."""

from collections.abc import Iterator
from functools import cached_property

from ...dependence.dependent_sets import DependentSet
from ...sketch import forms
from ...sketch.conic_forms import FOCAL_FORMS
from ...sketch.equations import Role
from ...sketch.geometry import Ellipse
from ...sketch.joints import joins_curves
from ...sketch.kinds import record
from ...sketch.model import Constraint, Kind, Ref
from ...sketch.system import SketchAnalysis
from ..inputs.redrawing import ellipses_without_foci
from ..report import Part
from ..words.statements import joint, statement
from ..words.wording import Wording
from .sums import as_sum
from .theorems import explain_theorem

_MOST_REASONS = 4


def fitting_value(analysis: SketchAnalysis, dependent: DependentSet, number: int) -> float | None:
    """The value, in millimetres or radians, at which a dimension would end a conflict.

    It is exact for the dimension that was released, and right to first order for the others.
    """
    here, constraint = analysis.here, analysis.system.sketch.constraints[number - 1]
    stress = next(each for each in dependent.stresses if each.kind == "conflicting")
    if not record(constraint).is_dimension or stress.is_out_of_reach:
        return None
    for row in analysis.system.rows_of[number]:
        if row in stress.shares and (gain := here.evaluator.equations[row].gain):
            slope = stress.shares[row] * here.weights[row] * gain
            return float(constraint.value + here.mismatch(stress.shares) / slope)
    return None


class Explainer:
    """Tells why one set is dependent."""

    def __init__(self, words: Wording, analysis: SketchAnalysis, dependent: DependentSet) -> None:
        self._words, self._analysis, self._dependent = words, analysis, dependent
        self._rows = dependent.rows
        self._members = {n: words.sketch.constraints[n - 1] for n in dependent.constraints}

    def parts(self) -> Iterator[Part]:
        for number in self._members:
            if (role := self._role(number)) != Role.WHOLE:
                yield Part(number, statement(self._words, number, role))

    def explanation(self, because: tuple[int, ...], suspects: tuple[int, ...]) -> str:
        """The reason, told from the side of one of ``suspects`` if any is in the set."""
        words = self._words
        culprit = max([n for n in suspects if n in self._members] or self._members, key=self._blame)
        if self._dependent.kind == "singular":
            text = self._singularity()
        elif self._dependent.kind == "conflicting":
            text = self._conflict(culprit)
        else:
            text = explain_theorem(words, self._dependent.constraints) or self._redundancy(culprit)
        if not because:
            return text
        return words.say(
            "{explanation} The position in which this happens is set by {constraints}.",
            explanation=text,
            constraints=words.constraints(because),
        )

    def _roles(self, number: int) -> list[Role]:
        """The equations through which a constraint takes part."""
        system = self._analysis.system
        is_whole = all(stress.is_out_of_reach for stress in self._dependent.stresses)
        rows = (row for row in system.rows_of[number] if is_whole or row in self._rows)
        return [system.equations[row].role for row in rows]

    def _role(self, number: int) -> Role:
        roles = self._roles(number)
        return roles[0] if len(roles) == 1 else Role.WHOLE

    def _is_joint(self, number: int) -> bool:
        """Whether a constraint takes part only by joining two ends, which goes without saying."""
        constraint, sketch = self._members[number], self._words.sketch
        is_plain = joins_curves(sketch, constraint) and Role.DIRECTION not in self._roles(number)
        return is_plain or constraint.kind == Kind.InternalAlignment

    @cached_property
    def _released(self) -> set[int]:
        owners, released = self._analysis.system.owners, self._analysis.placement.released
        return {owners[row] for row in self._rows if row in released}

    def _blame(self, number: int) -> tuple[bool, bool, bool, int]:
        """How little a designer would miss a constraint: joints least, and the newest most."""
        rows = self._analysis.system.rows_of[number]
        is_whole = self._dependent.implied_count(rows) == len(rows)
        is_loose = self._members[number].kind != Kind.Coincident and not self._is_joint(number)
        return number in self._released, is_loose, is_whole, number

    def _reason(self, number: int) -> str:
        if self._is_joint(number) and self._members[number].kind != Kind.InternalAlignment:
            return self._words.citing(joint(self._words, number), number)
        role = self._role(number)
        clause = statement(self._words, number, Role.WHOLE if role in (Role.X, Role.Y) else role)
        return self._words.citing(clause, number)

    def _reasons(self, culprit: int | None) -> str:
        """What the rest of the set says; of a large set, what is closest to the culprit."""
        rest = [number for number in self._members if number != culprit]
        telling = [number for number in rest if not self._is_joint(number)]
        if len(rest) <= 2 or not telling:
            telling = rest
        if len(telling) <= _MOST_REASONS:
            return self._words.join([self._reason(number) for number in telling])

        near = self._members[culprit or telling[-1]]
        geos = {ref.geo for ref in near.refs}

        def closeness(number: int) -> tuple[bool, int]:
            return any(ref.geo in geos for ref in self._members[number].refs), number

        shown = sorted(sorted(telling, key=closeness)[1 - _MOST_REASONS :])
        others = self._words.say("{count} more constraints link them", count=len(rest) - len(shown))
        return self._words.join([*map(self._reason, shown), others])

    def _redundancy(self, culprit: int) -> str:
        words, rows = self._words, self._analysis.system.rows_of[culprit]
        name, roles = words.constraint(culprit), self._roles(culprit)
        implied = self._dependent.implied_count(rows)
        if implied == len(rows):
            verdict = words.say("{constraint} adds nothing", constraint=name)
        elif 2 * implied == len(rows):
            verdict = words.say("Half of {constraint} is implied", constraint=name)
        else:
            verdict = words.say("Part of {constraint} is implied", constraint=name)
        claim = statement(words, culprit, self._role(culprit))
        said = {"verdict": verdict, "claim": claim}

        rest = [number for number in self._members if number != culprit]
        if not rest:
            return words.say("{verdict}: {claim} in any case.", **said)
        if len(rest) == 1 and _says_the_same(self._members[rest[0]], self._members[culprit]):
            other = words.constraint(rest[0])
            return words.say("{verdict}: {other} says already that {claim}.", other=other, **said)
        if chain := as_sum(words, self._analysis, self._dependent.stresses[0], culprit):
            return words.say(
                "{verdict}: {constraints} make it {sum} = {total} already.",
                verdict=verdict,
                constraints=words.constraints(chain.constraints),
                sum=chain.text,
                total=words.length(chain.total),
            )
        said["reasons"] = self._reasons(culprit)
        if implied < len(roles) and roles[-1] != Role.DIRECTION:
            given = statement(words, culprit, roles[0])
            return words.say(
                "{verdict}: {reasons}, so once {given}, {claim} already.", given=given, **said
            )
        return words.say("{verdict}: {reasons}, so {claim} already.", **said)

    def _conflict(self, culprit: int) -> str:
        words, analysis = self._words, self._analysis
        claim = statement(words, culprit, self._role(culprit))
        said = {"constraint": words.constraint(culprit), "claim": claim}
        if len(self._members) == 1:
            return words.say("{constraint} asks that {claim}, which cannot be.", **said)
        said["reasons"] = self._reasons(culprit)
        if inverted := self._inverted_ellipse():
            geo, ellipse = inverted
            return words.say(
                "{constraint} asks that {claim}, but {reasons}. The minor axis of {element} would "
                "be {minor}, and it cannot exceed the major axis of {major}.",
                element=words.element(Ref(geo)),
                minor=words.length(2 * ellipse.minor),
                major=words.length(2 * ellipse.major),
                **said,
            )
        if held := [Ref(geo) for each in self._dependent.stresses for geo in each.collapsed]:
            return words.say(
                "{constraint} asks that {claim}, but {reasons}. That would shrink {elements} to "
                "nothing.",
                elements=words.elements(held),
                **said,
            )
        if chain := as_sum(words, analysis, self._dependent.stresses[0], culprit):
            text = words.say(
                "{constraint} asks for {value}, but {constraints} make it {sum} = {total}.",
                constraint=said["constraint"],
                value=words.length(abs(self._members[culprit].value)),
                constraints=words.constraints(chain.constraints),
                sum=chain.text,
                total=words.length(chain.total),
            )
            return self._with_difference(text, culprit, chain.total)
        is_exact = culprit in self._released or not analysis.here.curved_rows(self._rows)
        fitting = fitting_value(analysis, self._dependent, culprit) if is_exact else None
        if fitting is not None and fitting * self._members[culprit].value >= 0:
            text = words.say(
                "{constraint} asks that {claim}, but {reasons}, which makes it {value}.",
                value=words.value(culprit, abs(fitting)),
                **said,
            )
            return self._with_difference(text, culprit, abs(fitting))
        return words.say(
            "{constraint} asks that {claim}, but {reasons}. No shape near this one does all that.",
            **said,
        )

    def _with_difference(self, text: str, culprit: int, fitting: float) -> str:
        """Two values that are written alike need their difference spelled out."""
        words, asked = self._words, abs(self._members[culprit].value)
        if words.value(culprit, asked) != words.value(culprit, fitting):
            return text
        difference = words.value(culprit, abs(asked - fitting))
        return words.say("{text} They differ by {difference}.", text=text, difference=difference)

    def _inverted_ellipse(self) -> tuple[int, Ellipse] | None:
        """An ellipse whose minor axis the set makes the longer one."""
        system = self._analysis.system
        rows = system.rows_under(self._members)
        if all(system.equations[row].form not in FOCAL_FORMS for row in rows):
            return None
        solved = ellipses_without_foci(system, rows).items()
        return next(((geo, each) for geo, each in solved if each.minor > each.major), None)

    def _singularity(self) -> str:
        words, equations = self._words, self._analysis.here.evaluator.equations
        for row in sorted(self._rows):
            if equations[row].form is forms.ZERO_DISTANCE:
                return words.say(
                    "{constraint} is zero, so it holds two points together as Coincident would. A "
                    "solver cannot tell which way it acts, and FreeCAD may call it redundant. It "
                    "is not: deleting it frees the sketch.",
                    constraint=words.constraint(self._analysis.system.owners[row]),
                )
            if equations[row].form is forms.CONCENTRIC_TOUCH and len(self._members) == 1:
                number = self._analysis.system.owners[row]
                return words.say(
                    "{constraint} is between {elements}, which lie on one circle, so it has no "
                    "point of contact. FreeCAD may call it redundant, but deleting it frees the "
                    "sketch.",
                    constraint=words.constraint(number),
                    elements=words.elements(self._members[number].refs),
                )
        needed = words.say(
            "FreeCAD may call one of them redundant, but deleting it frees the sketch."
        )
        tangents = [
            n for n, c in self._members.items() if c.kind == Kind.Tangent and not c.first.pos
        ]
        joints = [
            n for n, c in self._members.items() if c.kind in (Kind.Coincident, Kind.PointOnObject)
        ]
        if len(tangents) == 1 and 1 <= len(joints) == len(self._members) - 1 <= 2:
            return words.say(
                "{tangent} makes {elements} touch at the very point where they are joined by "
                "{joints}, which a solver handles badly. {needed}",
                tangent=words.constraint(tangents[0]),
                elements=words.elements(self._members[tangents[0]].refs[:2]),
                joints=words.constraints(joints),
                needed=needed,
            )
        return words.say(
            "These constraints only just fit together: {reasons}. That is a dead point, where the "
            "sketch can shake but not move. {needed}",
            reasons=self._reasons(None),
            needed=needed,
        )


def _says_the_same(one: Constraint, other: Constraint) -> bool:
    return one.kind == other.kind and set(one.refs) == set(other.refs)
