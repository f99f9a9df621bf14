"""What a repair makes of a sketch."""

import math
from collections.abc import Callable
from dataclasses import replace

from ...sketch.arguments import from_arguments
from ...sketch.curves import Curve, curve_of
from ...sketch.geometry import Geometry, Line, Point, Unknown, Vec
from ...sketch.kinds import record
from ...sketch.model import END, START, Constraint, Ref, Sketch
from ...sketch.reshaping import EdgeGeometry, part_between, with_end_at
from ..report import NewConstraint, Repair


class RepairError(ValueError):
    """A repair does not fit the sketch, which is left as it was."""


def is_bound(constraint: Constraint) -> bool:
    """Whether an expression sets or reads the constraint, so that no repair may change it."""
    return bool(constraint.expression) or constraint.referenced


def repaired(sketch: Sketch, repair: Repair) -> Sketch:
    """The sketch with the repair's edits. Its geometry is not solved again.

    New constraints come last, and take the name of a removed one on the same elements. One that
    ``replaces`` another stands in its place.
    """
    if not repair.edits_geometry:
        return _with_constraints(sketch, repair)
    redrawn = replace(sketch, geometry=_redrawn(sketch, repair))
    return _without_elements(_with_constraints(redrawn, repair), repair.delete)


def _redrawn(sketch: Sketch, repair: Repair) -> tuple[Geometry, ...]:
    geometry = list(sketch.geometry)
    for trim in repair.trim:
        edge, curve = _edge(geometry, trim.edge)
        try:
            first, *further = (part_between(edge, curve, *map(_place, each)) for each in trim.keep)
        except ValueError as error:
            raise RepairError(f"Edge{trim.edge + 1} cannot be trimmed so: {error}") from error
        geometry[trim.edge] = first
        geometry += further
    for move in repair.move_ends:
        edge, curve = _edge(geometry, move.edge)
        if move.end not in (START, END):
            raise RepairError(f"Edge{move.edge + 1} has no end {move.end}")
        try:
            geometry[move.edge] = with_end_at(edge, curve, move.end, _place(move.to))
        except ValueError as error:
            raise RepairError(f"the end of Edge{move.edge + 1} cannot move so: {error}") from error
    for start, end in repair.add_lines:
        if _place(start) == _place(end):
            raise RepairError("a new line has no length")
        geometry.append(Line(start, end))
    for geo in repair.make_construction:
        geometry[geo] = replace(_edge(geometry, geo)[0], construction=True)
    return tuple(geometry)


def _place(at: Vec) -> complex:
    if not math.isfinite(math.hypot(*at)):
        raise RepairError(f"{at} is not a place")
    return complex(*at)


def _edge(geometry: list[Geometry], geo: int) -> tuple[EdgeGeometry, Curve]:
    element = geometry[geo] if 0 <= geo < len(geometry) else None
    if element is None or isinstance(element, Point | Unknown) or not (curve := curve_of(element)):
        raise RepairError(f"the sketch has no edge with the id {geo}")
    return element, curve


def _without_elements(sketch: Sketch, geos: tuple[int, ...]) -> Sketch:
    if not geos:
        return sketch
    gone = set(geos)
    if missing := gone.difference(range(len(sketch.geometry))):
        raise RepairError(f"the sketch has no element with the id {min(missing)}")
    kept = [geo for geo in range(len(sketch.geometry)) if geo not in gone]
    new_ids = {geo: index for index, geo in enumerate(kept)}

    def moved_up(ref: Ref) -> Ref:
        if ref.geo in gone:
            raise RepairError(f"a constraint still needs {sketch.name_of(ref)}")
        return Ref(new_ids.get(ref.geo, ref.geo), ref.pos)

    return replace(
        sketch,
        geometry=tuple(sketch.geometry[geo] for geo in kept),
        constraints=tuple(reattached(each, moved_up) for each in sketch.constraints),
    )


def reattached(constraint: Constraint, moved: Callable[[Ref], Ref]) -> Constraint:
    """The same constraint on other elements."""
    first, second, third = map(moved, (constraint.first, constraint.second, constraint.third))
    return replace(constraint, first=first, second=second, third=third)


def _with_constraints(sketch: Sketch, repair: Repair) -> Sketch:
    constraints = dict(enumerate(sketch.constraints, 1))
    for number, value in repair.set_parameter.dimensions if repair.set_parameter else ():
        if number not in constraints:
            raise RepairError(f"the sketch has no constraint {number}")
        old = constraints[number]
        constraints[number] = replace(old, value=record(old).stored(value))
    for number, value in repair.set_value:
        old = _editable(sketch, number, as_dimension=True)
        if not math.isfinite(value):
            raise RepairError(f"constraint {number} cannot be set to {value}")
        constraints[number] = replace(old, value=record(old).stored(value))
    for number in repair.make_reference:
        _editable(sketch, number, as_dimension=True)
        constraints[number] = replace(constraints[number], driving=False)
    heirs = dict(repair.replaces)
    for number, index in heirs.items():
        constraints[number] = _heir(sketch, repair, number, index)
    gone = (number for number in repair.remove if number not in heirs)
    removed = {number: _editable(sketch, number, as_dimension=False) for number in gone}
    named = [constraint for constraint in removed.values() if constraint.name]
    further = (each for index, each in enumerate(repair.add) if index not in heirs.values())
    added = [_inheriting(_new(sketch, arguments), named) for arguments in further]
    kept = (constraint for number, constraint in constraints.items() if number not in removed)
    return replace(sketch, constraints=(*kept, *added))


def _heir(sketch: Sketch, repair: Repair, number: int, index: int) -> Constraint:
    is_listed = number in repair.remove and 0 <= index < len(repair.add)
    if not (is_listed and 1 <= number <= len(sketch.constraints)):
        raise RepairError(f"the repair has no replacement for constraint {number}")
    old = sketch.constraints[number - 1]
    new = _new(sketch, repair.add[index])
    is_alike = record(new).is_dimension and math.isclose(new.value, old.value)
    if is_bound(old) and not is_alike:
        raise RepairError(f"changing constraint {number} would break an expression")
    new = replace(new, driving=old.driving, active=old.active)
    return replace(new, name=old.name, expression=old.expression, referenced=old.referenced)


def _editable(sketch: Sketch, number: int, *, as_dimension: bool) -> Constraint:
    if not 1 <= number <= len(sketch.constraints):
        raise RepairError(f"the sketch has no constraint {number}")
    constraint = sketch.constraints[number - 1]
    # An expression that only sets a constraint goes with it, and nothing else misses either.
    if is_bound(constraint) if as_dimension else constraint.referenced:
        raise RepairError(f"changing constraint {number} would break an expression")
    if as_dimension and not record(constraint).is_dimension:
        raise RepairError(f"constraint {number} is not a dimension")
    return constraint


def _new(sketch: Sketch, arguments: NewConstraint) -> Constraint:
    try:
        constraint = from_arguments(arguments)
    except (LookupError, ValueError) as error:
        raise RepairError(f"{arguments!r} is not a constraint") from error
    if not constraint.refs or any(sketch.element(ref.geo) is None for ref in constraint.refs):
        raise RepairError(f"the sketch lacks an element for {arguments!r}")
    return constraint


def _inheriting(new: Constraint, named: list[Constraint]) -> Constraint:
    """The constraint with the name of the one that it replaces, which leaves ``named``."""
    for old in named:
        if {ref.geo for ref in new.refs} <= {ref.geo for ref in old.refs}:
            named.remove(old)
            return replace(new, name=old.name)
    return new
