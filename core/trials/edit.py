"""An edit of a sketch's values, constraints and geometry, and the sketch that it makes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..sketch.arguments import to_arguments
from ..sketch.curves import Curve, curve_of
from ..sketch.geometry import Geometry, Line, Point, Unknown, Vec
from ..sketch.kinds import record
from ..sketch.model import END, START, Alignment, Constraint, Sketch
from ..sketch.reshaping import EdgeGeometry, part_between, with_end_at


class RepairError(ValueError):
    """A repair does not fit the sketch, which is left as it was."""


@dataclass(frozen=True)
class MovedEnd:
    """A new place for the start (1) or the end (2) of the edge with the geometry id ``edge``."""

    edge: int
    end: int
    to: Vec


@dataclass(frozen=True)
class Trim:
    """What is left of the edge with the geometry id ``edge``. Its curve stays where it is."""

    edge: int
    #: The start and end of each part. The first keeps the id, and a circle becomes an arc. Each
    #: further part is a new edge, with the next id after the sketch's last.
    keep: tuple[tuple[Vec, Vec], ...]


class Added(NamedTuple):
    """A constraint that an edit adds."""

    constraint: Constraint
    #: The number of a removed constraint whose place, name and expression it takes over, or 0.
    replaces: int = 0


@dataclass
class Edit:
    """Changes to one sketch, which name constraints by number and elements by geometry id.

    The fields mean what those of ``Repair`` do, but values are in millimetres or radians. They are
    mutable, so that an edit of thousands of joints can be collected in linear time.
    """

    set_value: dict[int, float] = field(default_factory=dict)
    make_reference: set[int] = field(default_factory=set)
    remove: set[int] = field(default_factory=set)
    add: list[Added] = field(default_factory=list)
    trim: list[Trim] = field(default_factory=list)
    move_ends: list[MovedEnd] = field(default_factory=list)
    add_lines: list[tuple[Vec, Vec]] = field(default_factory=list)
    make_construction: list[int] = field(default_factory=list)
    delete: set[int] = field(default_factory=set)

    @property
    def dropped(self) -> set[int]:
        """The numbers of the removed constraints whose place no new one takes."""
        return self.remove.difference(each.replaces for each in self.add)

    def added_by_number(self, sketch: Sketch) -> dict[int, Added]:
        """The new constraints, by the numbers that they have in ``edited(sketch, self)``."""
        appended = (each for each in self.add if not each.replaces)
        in_place = {each.replaces: each for each in self.add if each.replaces}
        return in_place | dict(enumerate(appended, len(sketch.constraints) + 1))


def combined(edits: Iterable[Edit]) -> Edit:
    """One edit with the changes of several, which all use the numbers and ids of one sketch.

    Of two values for one dimension, that of the later edit counts.
    """
    whole = Edit()
    for edit in edits:
        for name, changes in vars(edit).items():
            collected = getattr(whole, name)
            (collected.extend if isinstance(collected, list) else collected.update)(changes)
    return whole


def is_bound(constraint: Constraint) -> bool:
    """Whether an expression sets or reads the constraint, so that no edit may change it."""
    return bool(constraint.expression) or constraint.referenced


def edited(sketch: Sketch, edit: Edit) -> Sketch:
    """The sketch after an edit, not solved again. Raises RepairError if the edit does not fit.

    Numbers and ids stay, so that before and after can be compared: a removed constraint is only
    deactivated, and a deleted element only becomes construction geometry. The edit must remove or
    replace every constraint on an element that it deletes.
    """
    if any((edit.trim, edit.move_ends, edit.add_lines, edit.make_construction, edit.delete)):
        sketch = replace(sketch, geometry=_edited_geometry(sketch, edit))
    sketch = replace(sketch, constraints=_edited_constraints(sketch, edit))
    if edit.delete:
        _check_deleted_are_unused(sketch, edit)
    return sketch


def _check_deleted_are_unused(after: Sketch, edit: Edit) -> None:
    """Raise RepairError if a constraint that stays, or a new one, is on a deleted element."""
    gone = edit.dropped
    for number, constraint in enumerate(after.constraints, 1):
        for ref in constraint.refs:
            if ref.geo in edit.delete and number not in gone:
                raise RepairError(f"a constraint still needs {after.name_of(ref)}")


def _edited_geometry(sketch: Sketch, edit: Edit) -> tuple[Geometry, ...]:
    """The elements after an edit: trimmed, then with ends moved, new lines, and construction."""
    geometry = list(sketch.geometry)
    for trim in edit.trim:
        edge, curve = _edge(geometry, trim.edge)
        try:
            first, *further = (part_between(edge, curve, *map(_place, each)) for each in trim.keep)
        except ValueError as error:
            raise RepairError(f"Edge{trim.edge + 1} cannot be trimmed so: {error}") from error
        geometry[trim.edge] = first
        geometry += further
    for move in edit.move_ends:
        edge, curve = _edge(geometry, move.edge)
        if move.end not in (START, END):
            raise RepairError(f"Edge{move.edge + 1} has no end {move.end}")
        try:
            geometry[move.edge] = with_end_at(edge, curve, move.end, _place(move.to))
        except ValueError as error:
            raise RepairError(f"the end of Edge{move.edge + 1} cannot move so: {error}") from error
    for start, end in edit.add_lines:
        if _place(start) == _place(end):
            raise RepairError("a new line has no length")
        geometry.append(Line(start, end))
    for geo in edit.make_construction:
        geometry[geo] = replace(_edge(geometry, geo)[0], construction=True)
    for geo in sorted(edit.delete):
        if not 0 <= geo < len(geometry):
            raise RepairError(f"the sketch has no element with the id {geo}")
        geometry[geo] = replace(geometry[geo], construction=True)
    return tuple(geometry)


def _place(at: Vec) -> complex:
    """A point as a complex number. Raises RepairError if it is not finite."""
    if not math.isfinite(math.hypot(*at)):
        raise RepairError(f"{at} is not a place")
    return complex(*at)


def _edge(geometry: list[Geometry], geo: int) -> tuple[EdgeGeometry, Curve]:
    """The edge with an id, and its curve. Raises RepairError if there is none."""
    element = geometry[geo] if 0 <= geo < len(geometry) else None
    if element is None or isinstance(element, Point | Unknown) or not (curve := curve_of(element)):
        raise RepairError(f"the sketch has no edge with the id {geo}")
    return element, curve


def _edited_constraints(sketch: Sketch, edit: Edit) -> tuple[Constraint, ...]:
    """The constraints after an edit. ``sketch`` has the edited geometry already."""
    constraints = list(sketch.constraints)
    for number, value in edit.set_value.items():
        old = _editable_dimension(sketch, number)
        if not math.isfinite(value):
            raise RepairError(f"constraint {number} cannot be set to {value}")
        constraints[number - 1] = replace(old, value=value)
    for number in edit.make_reference:
        _editable_dimension(sketch, number)
        constraints[number - 1] = replace(constraints[number - 1], driving=False)
    named = []
    for number in sorted(edit.dropped):
        old = constraint_at(sketch, number)
        # An expression that only sets a constraint goes with it, and nothing else misses either.
        if old.referenced:
            raise _breaks_expression(number)
        # Even an inactive alignment would mark its point as the knot of a spline.
        constraints[number - 1] = replace(old, active=False, alignment=Alignment.Unknown)
        if old.name:
            named.append(old)
    for constraint, number in edit.add:
        new = _as_sketcher_makes(sketch, constraint)
        if number:
            constraints[number - 1] = _in_place_of(sketch, number, new)
        else:
            constraints.append(_with_inherited_name(new, named))
    return tuple(constraints)


def constraint_at(sketch: Sketch, number: int) -> Constraint:
    """The constraint with a number. Raises RepairError if there is none."""
    if not 1 <= number <= len(sketch.constraints):
        raise RepairError(f"the sketch has no constraint {number}")
    return sketch.constraints[number - 1]


def _breaks_expression(number: int) -> RepairError:
    return RepairError(f"changing constraint {number} would break an expression")


def _editable_dimension(sketch: Sketch, number: int) -> Constraint:
    """The dimension with a number. Raises RepairError if it is none, or is bound."""
    constraint = constraint_at(sketch, number)
    if is_bound(constraint):
        raise _breaks_expression(number)
    if not record(constraint).is_dimension:
        raise RepairError(f"constraint {number} is not a dimension")
    return constraint


def _as_sketcher_makes(sketch: Sketch, new: Constraint) -> Constraint:
    """A new constraint with only what Sketcher's arguments carry: no name, side or locked sense."""
    if not new.refs or any(sketch.element(ref.geo) is None for ref in new.refs):
        raise RepairError(f"the sketch lacks an element for {to_arguments(new)!r}")
    value = new.value if record(new).is_dimension else 0.0
    plain = Constraint(new.kind, new.first, new.second, new.third, value)
    if not new.alignment:
        return plain
    return replace(plain, alignment=new.alignment, alignment_index=new.alignment_index)


def _in_place_of(sketch: Sketch, number: int, new: Constraint) -> Constraint:
    """A new constraint with the name, state and expressions of the one that it replaces."""
    old = constraint_at(sketch, number)
    is_alike = record(new).is_dimension and math.isclose(new.value, old.value)
    if is_bound(old) and not is_alike:
        raise _breaks_expression(number)
    new = replace(new, driving=old.driving, active=old.active)
    return replace(new, name=old.name, expression=old.expression, referenced=old.referenced)


def _with_inherited_name(new: Constraint, named: list[Constraint]) -> Constraint:
    """A new constraint with the name of a removed one on its elements, which leaves ``named``."""
    for old in named:
        if {ref.geo for ref in new.refs} <= {ref.geo for ref in old.refs}:
            named.remove(old)
            return replace(new, name=old.name)
    return new
