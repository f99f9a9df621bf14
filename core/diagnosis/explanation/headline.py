"""The one or two sentences that explain a dependent set on their own.

They name each premise: a dimension by its value, a relation by what it says, and many of a kind by
their numbers. Joints, Horizontal and Vertical fold into the name of their shape.
"""

from collections import defaultdict
from collections.abc import Iterator

from ...numerics.tolerances import STILL
from ...sketch import forms
from ...sketch.geometry import Circle, Line
from ...sketch.joints import is_joint, joins_curves
from ...sketch.kinds import record
from ...sketch.model import CENTRE, FIRST_EXTERNAL, ORIGIN, Kind, Ref
from ...sketch.sentences import strung
from ...sketch.variables import SIZE
from ..structure.shapes import DrawnShape, Shapes
from ..words.statements import joint, statement, with_source
from ..words.wording import Wording
from .argument import Argument
from .conclusions import Conclusion, rectangle_size

#: A sentence stays readable with so many dimensions, relations or shapes. More are summed up.
_MOST_DIMENSIONS = 5
_MOST_RELATIONS = 4
_MOST_SHAPES = 5
#: More relations of a kind than this go by the shapes that they are on.
_MOST_NUMBERS = 8
#: The equations that measure from a line, whose ends are their last four slots.
_ON_LINES = (forms.OFFSET, forms.LINE_GAP, forms.MIDPOINT_OFFSET, forms.SHIFT_ALONG)


def headline(words: Wording, shapes: Shapes, argument: Argument, conclusion: Conclusion) -> str:
    """The conclusion with its reasons, such as "Parallel (7) adds nothing: …, because …"."""
    if conclusion.names_premises:
        return strung(
            filter(None, [words.say("{lead}.", lead=conclusion.opening), conclusion.warning])
        )
    premises = argument.premises
    if argument.dependent.kind == "singular":
        premises = sorted([*premises, argument.blamed])
    polygons, folded = _polygons(words, argument)
    reasons = _Reasons(words, shapes, [n for n in premises if n not in folded]).clauses()
    reasons += [*polygons, *_external_sizes(words, argument)]
    if len(reasons) == 1:
        reasons += _arcs(words, argument)
    if not reasons:
        is_repetition = argument.dependent.kind == "redundant"
        return words.say(
            "{lead} in any case." if is_repetition else "{lead}.", lead=conclusion.opening
        )
    text = words.say(
        "{lead}, because {reasons}.", lead=conclusion.opening, reasons=words.join_all(reasons)
    )
    return strung(filter(None, [text, conclusion.warning or _arithmetic(words, argument)]))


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
    """Clauses that both ends of an arc lie on its circle, where the argument rests on that."""
    system, rows = argument.system, argument.dependent.rows
    for geo in dict.fromkeys(system.elements_of(argument.blamed)):
        is_arc = isinstance(words.sketch.geometry[geo], Circle) and geo in system.own_rows
        if is_arc and rows.issuperset(system.own_rows[geo]):
            arc = words.element(Ref(geo))
            yield words.say("both ends of {arc} are one radius from its centre", arc=arc)


class _Reasons:
    """Words the premises of a headline, and groups them where they are many."""

    def __init__(self, words: Wording, shapes: Shapes, numbers: list[int]) -> None:
        self._words = words
        self._shapes = shapes
        self._constraints = {number: words.sketch.constraints[number - 1] for number in numbers}

    def clauses(self) -> list[str]:
        """The clauses for dimensions, relations, Horizontals and Verticals, and then joints."""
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
        """The shape that a constraint is on, or None unless there is just one."""
        found = self._shapes.of(ref.geo for ref in self._constraints[number].refs)
        return found[0] if len(found) == 1 else None

    def _geos(self, numbers: list[int]) -> Iterator[int]:
        return (ref.geo for number in numbers for ref in self._constraints[number].refs)

    def _shape_names(self, numbers: list[int]) -> str:
        """The names of the shapes that some constraints are on, or "the whole sketch"."""
        found = self._shapes.of(self._geos(numbers))
        names = [self._shapes.name(shape) for shape in found if shape.kind != "single"]
        singles = [Ref(shape.geos[0]) for shape in found if shape.kind == "single"]
        if len(singles) <= _MOST_RELATIONS:
            names += map(self._words.element, singles)
        else:
            names.append(self._words.say("the loose lines and points"))
        if len(names) > _MOST_SHAPES:
            return self._words.say("the whole sketch")
        return self._words.join_all(names)

    def _stated(self, number: int, *, is_named: bool = False) -> str:
        """The clause for one constraint, with its name, expression and number."""
        words = self._words
        clause = rectangle_size(words, self._shapes, number, is_named=is_named)
        clause = clause or statement(words, number)
        return words.numbered(with_source(words, number, clause), [number])

    def _dimensions(self, numbers: list[int]) -> list[str]:
        """A clause for each dimension, or one for all if they are many."""
        if len(numbers) <= _MOST_DIMENSIONS:
            sized = [
                rectangle_size(self._words, self._shapes, n) and self._shape_of(n) for n in numbers
            ]
            return [
                self._stated(number, is_named=bool(shape) and shape == before)
                for number, shape, before in zip(numbers, sized, [None, *sized], strict=False)
            ]
        words = self._words
        clause = words.say(
            "dimensions set the sizes of {shapes}", shapes=self._shape_names(numbers)
        )
        return [words.numbered(clause, numbers) if len(numbers) <= _MOST_NUMBERS else clause]

    def _relations(self, numbers: list[int]) -> list[str]:
        """A clause for each relation, or one for each kind if they are many."""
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
        """One clause for several relations of a kind, such as "edges of the slot are tangent"."""
        words = self._words
        where = self._shape_names(numbers)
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
        """Clauses for Horizontals and Verticals, such as "Edge1 and Edge3 are horizontal"."""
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
                    shapes=self._shape_names(numbers),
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
        """A clause for each joint, or one for all if they are many."""
        words = self._words
        if len(numbers) > _MOST_RELATIONS:
            return [
                words.say("the edges of {shapes} are joined", shapes=self._shape_names(numbers))
            ]
        return [
            words.numbered(joint(words, n), [n])
            if is_joint(self._constraints[n])
            else self._stated(n)
            for n in numbers
        ]


def _arithmetic(words: Wording, argument: Argument) -> str:
    """A sentence such as "That makes 90 mm − 14 mm = 76 mm", if the lengths simply add up."""
    analysis, stress, number = argument.analysis, argument.dependent.stresses[0], argument.blamed
    here, constraints = analysis.here, words.sketch.constraints
    slopes = {}
    for row, share in stress.shares.items():
        equation, owner = here.evaluator.equations[row], analysis.system.owners[row]
        if owner and record(constraints[owner - 1]).is_dimension:
            slopes[owner] = share * float(here.weights[row]) * equation.gain
    are_lengths = all(record(constraints[owner - 1]).is_length for owner in slopes)
    own = slopes.pop(number, 0.0)
    if stress.is_out_of_reach or not (are_lengths and own and 2 <= len(slopes) <= _MOST_DIMENSIONS):
        return ""
    if any(abs(abs(slope / own) - 1) > STILL for slope in slopes.values()):
        return ""

    value = constraints[number - 1].value
    sign = -1 if value < 0 else 1
    terms = {
        n: -sign * round(slope / own) * constraints[n - 1].value for n, slope in slopes.items()
    }
    total = sum(terms.values())
    # External geometry can add a length that no dimension shows.
    expected = abs(value) + sign * here.mismatch(stress.shares) / own
    if total < 0 or abs(total - expected) > analysis.system.tolerance:
        return ""
    order = sorted(terms, key=lambda n: (terms[n] < 0, n))
    text = " ".join(f"{'−' if terms[n] < 0 else '+'} {words.length(abs(terms[n]))}" for n in order)
    return words.say("That makes {sum} = {total}.", sum=text[2:], total=words.length(total))


def _external_sizes(words: Wording, argument: Argument) -> Iterator[str]:
    """Clauses for the sizes of external geometry that matter, since no constraint shows them."""
    system = argument.system
    variables, position = system.variables, argument.analysis.position
    points: dict[Ref, complex] = {}
    for row in sorted(argument.dependent.rows):
        equation = system.equations[row]
        for index, slot in enumerate(equation.slots):
            ref, role = variables.refs[slot], variables.roles[slot]
            if ref is None or ref.geo > FIRST_EXTERNAL:
                continue
            # A line that lends only its direction or its place has no size that matters.
            is_line_alone = equation.form.angular or (
                equation.form in _ON_LINES and index >= len(equation.slots) - 4
            )
            if role == SIZE:
                points[ref] = position[slot]
            elif not is_line_alone:
                points[ref] = complex(*position[slot - role : slot - role + 2])
    for ref in [each for each in points if not each.pos]:
        radius = words.length(points.pop(ref).real)
        yield words.say("{a} has a radius of {value}", a=words.element(ref), value=radius)
    if len(points) != 2:
        return
    (a, start), (b, end) = points.items()
    if not _is_about_sizes(argument):
        yield from _alignment(words, a, b, end - start, system.tolerance)
        return
    said = {"value": words.length(abs(end - start))}
    if a.geo == b.geo and isinstance(words.sketch.element(a.geo), Line):
        yield words.say("{a} is {value} long", a=words.element(Ref(a.geo)), **said)
    elif abs(end - start) > system.tolerance:
        yield words.say(
            "{a} is {value} from {b}",
            a=_external_point(words, a),
            b=_external_point(words, b),
            **said,
        )


def _alignment(words: Wording, a: Ref, b: Ref, span: complex, tolerance: float) -> Iterator[str]:
    """A clause if two external points, ``span`` apart, coincide or are level or plumb."""
    said = {"a": _external_point(words, a), "b": _external_point(words, b)}
    if abs(span) <= tolerance:
        yield words.say("{a} and {b} are in one place", **said)
    elif abs(span.imag) <= tolerance:
        yield words.say("{a} and {b} are level", **said)
    elif abs(span.real) <= tolerance:
        yield words.say("{a} and {b} are one above the other", **said)


def _is_about_sizes(argument: Argument) -> bool:
    """Whether the set is a conflict, or has a length or an Equal in it."""
    members = (argument.system.sketch.constraints[n - 1] for n in argument.dependent.constraints)
    is_conflict = argument.dependent.kind == "conflicting"
    return is_conflict or any(record(each).is_length or each.kind == Kind.Equal for each in members)


def _external_point(words: Wording, ref: Ref) -> str:
    """The name of an external point, such as "Vertex7 of ExternalEdge1"."""
    if ref.pos == CENTRE:
        return words.point(ref)
    return words.say(
        "{vertex} of {edge}", vertex=words.element(ref), edge=words.element(Ref(ref.geo))
    )
