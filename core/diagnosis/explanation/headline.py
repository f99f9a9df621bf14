"""The one or two sentences that explain a dependent set on their own.

They name each premise: a dimension by its value, a relation by what it says, and many of a kind by
their numbers. Joints, Horizontal and Vertical fold into the name of their shape.
"""

from collections import defaultdict
from collections.abc import Iterator

from ...sketch import forms
from ...sketch.geometry import Circle, Line
from ...sketch.joints import is_joint, joins_curves
from ...sketch.kinds import record
from ...sketch.model import ORIGIN, Kind, Ref
from ...sketch.sentences import strung
from ..structure.shapes import DrawnShape, Shapes
from ..words.statements import joint, statement, with_source
from ..words.wording import Wording
from .argument import Argument
from .externals import external_sizes
from .rectangles import rectangle_size
from .sums import as_sum
from .upshots import Upshot

_MOST_DIMENSIONS = 5
_MOST_RELATIONS = 4
#: More relations of a kind than this go by the shapes that they are on.
_MOST_NUMBERS = 8


def headline(words: Wording, shapes: Shapes, argument: Argument, upshot: Upshot) -> str:
    if upshot.is_complete:
        return strung(filter(None, [words.say("{lead}.", lead=upshot.lead), upshot.moral]))
    premises = argument.premises
    if argument.dependent.kind == "singular":
        premises = sorted([*premises, argument.blamed])
    polygons, folded = _polygons(words, argument)
    reasons = _Reasons(words, shapes, [n for n in premises if n not in folded]).clauses()
    reasons += [*polygons, *external_sizes(words, argument)]
    if len(reasons) == 1:
        reasons += _arcs(words, argument)
    if not reasons:
        is_repetition = argument.dependent.kind == "redundant"
        return words.say("{lead} in any case." if is_repetition else "{lead}.", lead=upshot.lead)
    text = words.say(
        "{lead}, because {reasons}.", lead=upshot.lead, reasons=words.join_all(reasons)
    )
    return strung(filter(None, [text, upshot.moral or _sum(words, argument)]))


def _polygons(words: Wording, argument: Argument) -> tuple[list[str], set[int]]:
    """A clause for each regular polygon, and the constraints that it stands for."""
    system, derivation = argument.system, argument.derivation
    clauses, folded = [], set[int]()
    for step in derivation.steps:
        if step.fact and step.fact.kind == "regular":
            equations = map(system.equations.__getitem__, step.rows)
            radius = next(each.slots[4] for each in equations if each.form is forms.OFF_CIRCLE)
            circle = system.variables.refs[radius] or ORIGIN
            folded |= system.constraints_of(step.rows)
            clauses.append(
                words.say("the polygon in {circle} is regular", circle=words.element(circle))
            )
    return clauses, folded


def _arcs(words: Wording, argument: Argument) -> Iterator[str]:
    """A lone reason may need the reminder that both ends of an arc lie on its circle."""
    system, rows = argument.system, argument.dependent.rows
    for geo in dict.fromkeys(system.elements_of(argument.blamed)):
        is_arc = isinstance(words.sketch.geometry[geo], Circle) and geo in system.own_rows
        if is_arc and rows.issuperset(system.own_rows[geo]):
            arc = words.element(Ref(geo))
            yield words.say("both ends of {arc} are one radius from its centre", arc=arc)


def _sum(words: Wording, argument: Argument) -> str:
    chain = as_sum(words, argument.analysis, argument.dependent.stresses[0], argument.blamed)
    if chain is None or len(chain.constraints) > _MOST_DIMENSIONS:
        return ""
    return words.say("That makes {sum} = {total}.", sum=chain.text, total=words.length(chain.total))


class _Reasons:
    def __init__(self, words: Wording, shapes: Shapes, numbers: list[int]) -> None:
        self._words = words
        self._shapes = shapes
        self._constraints = {number: words.sketch.constraints[number - 1] for number in numbers}

    def clauses(self) -> list[str]:
        words = self._words
        dimensions, uprights, relations, joints = [], [], [], []
        for number, constraint in self._constraints.items():
            if record(constraint).is_dimension:
                dimensions.append(number)
            elif constraint.kind in (Kind.Horizontal, Kind.Vertical):
                uprights.append(number)
            elif constraint.kind == Kind.InternalAlignment or (
                constraint.kind == Kind.Coincident and joins_curves(words.sketch, constraint)
            ):
                joints.append(number)
            else:
                relations.append(number)
        clauses = self._dimensions(dimensions) + self._relations(relations)
        named = {self._shape_of(n) for n in dimensions if rectangle_size(words, self._shapes, n)}
        if len(dimensions) > _MOST_DIMENSIONS and len(uprights) > _MOST_RELATIONS:
            named.update(self._shapes.of(self._geos(dimensions)))
        uprights = [n for n in uprights if self._shape_of(n) not in named]
        clauses += self._uprights(uprights)
        if joints and (len(self._constraints) <= 2 or not clauses):
            clauses += self._joints(joints)
        return clauses

    def _shape_of(self, number: int) -> DrawnShape | None:
        found = self._shapes.of(ref.geo for ref in self._constraints[number].refs)
        return found[0] if len(found) == 1 else None

    def _geos(self, numbers: list[int]) -> Iterator[int]:
        return (ref.geo for number in numbers for ref in self._constraints[number].refs)

    def _named(self, numbers: list[int]) -> str:
        """The shapes that some constraints are on."""
        found = self._shapes.of(self._geos(numbers))
        names = [self._shapes.name(shape) for shape in found if shape.kind != "single"]
        singles = [Ref(shape.geos[0]) for shape in found if shape.kind == "single"]
        if len(singles) <= _MOST_RELATIONS:
            names += map(self._words.element, singles)
        else:
            names.append(self._words.say("the loose lines and points"))
        return (
            self._words.join_all(names) if len(names) <= 5 else self._words.say("the whole sketch")
        )

    def _stated(self, number: int, *, is_named: bool = False) -> str:
        words = self._words
        clause = rectangle_size(words, self._shapes, number, is_named=is_named)
        clause = clause or statement(words, number)
        return words.numbered(with_source(words, number, clause), [number])

    def _dimensions(self, numbers: list[int]) -> list[str]:
        if len(numbers) <= _MOST_DIMENSIONS:
            sized = [
                rectangle_size(self._words, self._shapes, n) and self._shape_of(n) for n in numbers
            ]
            return [
                self._stated(number, is_named=bool(shape) and shape == before)
                for number, shape, before in zip(numbers, sized, [None, *sized], strict=False)
            ]
        words = self._words
        clause = words.say("dimensions set the sizes of {shapes}", shapes=self._named(numbers))
        return [words.numbered(clause, numbers) if len(numbers) <= _MOST_NUMBERS else clause]

    def _relations(self, numbers: list[int]) -> list[str]:
        if len(numbers) <= _MOST_RELATIONS:
            return list(map(self._stated, numbers))
        by_kind = defaultdict(list)
        for number in numbers:
            by_kind[self._constraints[number].kind].append(number)
        clauses: list[str] = []
        for kind, own in by_kind.items():
            is_few = len(own) == 1 or (len(own) == 2 and len(numbers) <= _MOST_NUMBERS)
            clauses += map(self._stated, own) if is_few else [self._of_kind(kind, own)]
        return clauses

    def _of_kind(self, kind: Kind, numbers: list[int]) -> str:
        words = self._words
        where = self._named(numbers)
        seconds = list(dict.fromkeys(self._constraints[number].second for number in numbers))
        are_lines = {isinstance(words.sketch.element(ref.geo), Line) for ref in seconds}
        equal = words.say("sizes in {shapes} are equal", shapes=where)
        if are_lines == {True}:
            equal = words.say("edges of {shapes} are equally long", shapes=where)
        elif are_lines == {False}:
            equal = words.say("radii of {shapes} are equal", shapes=where)
        lying = words.say("points of {shapes} lie on other edges", shapes=where)
        if len(seconds) <= _MOST_RELATIONS:
            edges = words.join_all(map(words.element, seconds))
            lying = words.say("{count} points lie on {edges}", count=str(len(numbers)), edges=edges)
        clause = {
            Kind.Equal: equal,
            Kind.Symmetric: words.say("points of {shapes} mirror each other", shapes=where),
            Kind.Tangent: words.say("edges of {shapes} are tangent", shapes=where),
            Kind.Parallel: words.say("edges of {shapes} are parallel", shapes=where),
            Kind.Perpendicular: words.say("edges of {shapes} are perpendicular", shapes=where),
            Kind.PointOnObject: lying,
        }.get(kind) or words.say("points of {shapes} coincide", shapes=where)
        return words.numbered(clause, numbers) if len(numbers) <= _MOST_NUMBERS else clause

    def _uprights(self, numbers: list[int]) -> list[str]:
        words = self._words
        shapes = set(map(self._shape_of, numbers))
        shape = shapes.pop() if len(shapes) == 1 else None
        if shape and shape.kind == "rectangle" and len(numbers) > 2:
            edges = words.join_all(words.element(Ref(geo)) for geo in shape.geos)
            return [words.say("{edges} form a rectangle", edges=edges)]
        if len(numbers) > _MOST_RELATIONS:
            return [
                words.say(
                    "the horizontals and verticals of {shapes} line these up",
                    shapes=self._named(numbers),
                )
            ]
        clauses: list[str] = []
        for kind in (Kind.Horizontal, Kind.Vertical):
            own = [number for number in numbers if self._constraints[number].kind == kind]
            refs = [ref for number in own for ref in self._constraints[number].refs]
            if len(own) < 2 or len(refs) > len(own):
                clauses += map(self._stated, own)
            else:
                clause = words.say(
                    "{edges} are horizontal" if kind == Kind.Horizontal else "{edges} are vertical",
                    edges=words.elements(refs),
                )
                clauses.append(words.numbered(clause, own))
        return clauses

    def _joints(self, numbers: list[int]) -> list[str]:
        words = self._words
        if len(numbers) > _MOST_RELATIONS:
            return [words.say("the edges of {shapes} are joined", shapes=self._named(numbers))]
        return [
            words.numbered(joint(words, n), [n])
            if is_joint(self._constraints[n])
            else self._stated(n)
            for n in numbers
        ]
