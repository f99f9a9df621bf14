"""Plan and make the edits of a live sketch. Transactions and recomputes are the caller's."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import Sketcher

from ..core.diagnosis import (
    Constraint,
    Ref,
    Repair,
    RepairError,
    Report,
    Setting,
    Sketch,
    Variable,
    Vec,
    diagnose,
    dimension_number,
    input_to_set,
    location,
    repaired,
    to_arguments,
    vertex_positions,
)
from ..reading import read
from .constraints import add_constraints, assign_constraints, set_attribute
from .edits import SetValue
from .expressions import driving_expressions, expressions_kept
from .geometry import axes_kept, edit_geometry, move_element
from .objects import dependents, is_sketch, recompute_object

#: Positions this close count as equal, as a file keeps fewer digits than the live sketch.
_SAME_MM = 1e-6


@dataclass(frozen=True)
class PlannedEdit:
    """An edit of a live object that is checked, but not yet made."""

    subject: Any
    make: Callable[[], object]
    #: The object whose cell, property or dimension is set, if the edit sets a parameter.
    parameter_holder: Any = None
    #: The elements from which movement is measured, for an edit that may turn lines around.
    unmoved: Sketch | None = None
    #: How far the edit itself moves an end of an edge, in millimetres.
    end_move: float = 0.0


def plan_repair(sketch_object: Any, repair: Repair, *, is_current: bool = False) -> PlannedEdit:
    """The edit that applies a repair. Raises RepairError if the repair does not fit the sketch.

    A repair that edits geometry must be one that a new diagnosis offers, unless the caller knows
    that the diagnosis ``is_current``. Its ids may have passed to other edges, which it would ruin.
    """
    if not is_sketch(sketch_object):
        raise TypeError(f"apply_repair() takes a sketch, not a {sketch_object.TypeId}")
    (before,) = read(sketch_object)
    if len(before.constraints) != len(sketch_object.Constraints):
        raise RepairError("the sketch's constraints cannot be read")
    if repair.edits_geometry and not is_current and not _is_offered(repair, diagnose(before)):
        raise RepairError("the sketch has changed since this repair was made; diagnose it again")
    # Only Sketcher's own way of adding a Block flags its element, and that puts it last.
    blocks = {index for index, (kind, *_) in enumerate(repair.add) if kind == "Block"}
    repair = replace(repair, replaces=tuple(r for r in repair.replaces if r[1] not in blocks))
    make = partial(_make_edits, sketch_object, repair, repaired(before, repair))
    if repair.edits_geometry:
        after = before_deleting(before, repair)
        make = partial(_make_edits_keeping_axes, sketch_object, before, repair, after)
    holder = None
    if setting := repair.set_parameter:
        in_document = {each.name: each for each in read(sketch_object.Document)}
        parameter = input_to_set(in_document[before.name], setting)
        holder = sketch_object.Document.getObject(parameter.holder)
        make = partial(_set_parameter_and_edit, sketch_object, parameter, setting, make)
    unmoved, end_move = before_moving(before, repair), _longest_end_move(before, repair)
    return PlannedEdit(sketch_object, make, holder, unmoved, end_move)


def plan_move(sketch_object: Any, before: Sketch, after: Sketch) -> PlannedEdit:
    """The edit that gives a sketch the geometry of ``after``, and the constraints that it adds."""
    # Edited in place, since these copies carry the ids that later features refer to.
    geometry = sketch_object.Geometry
    for live, old, new in zip(geometry, before.geometry, after.geometry, strict=True):
        if new != old:
            move_element(live, new)
    added = after.constraints[len(before.constraints) :]

    def make() -> None:
        sketch_object.Geometry = geometry
        add_constraints(sketch_object, [Sketcher.Constraint(*to_arguments(c)) for c in added])

    return PlannedEdit(sketch_object, make, unmoved=before)


def plan_reference(sketch_object: Any, dimension: Constraint) -> PlannedEdit:
    """The edit that adds a dimension as a reference, which only measures."""
    reference = Sketcher.Constraint(*to_arguments(dimension))
    set_attribute(reference, "IsDriving", "0")
    return PlannedEdit(sketch_object, partial(add_constraints, sketch_object, [reference]))


def plan_value(holder: Any, edit: SetValue) -> PlannedEdit:
    """The edit that sets a cell, a property or a dimension. Raises RepairError if there is none."""
    key = edit.key
    if holder.isDerivedFrom("Spreadsheet::Sheet"):
        parameter = Variable(holder.Name, key, "cell", formula=holder.getContents(key))
    elif is_sketch(holder) and key.startswith("Constraints["):
        parameter = Variable(holder.Name, key, "dimension")
        index = dimension_number(parameter) - 1
        if not (0 <= index < holder.ConstraintCount and holder.Constraints[index].Driving):
            raise RepairError(f"{holder.Label} has no driving dimension {index + 1}")
        _, formula = driving_expressions(holder).get(index, ("", ""))
        is_angle = holder.Constraints[index].Type == "Angle"
        parameter = parameter._replace(formula=formula, unit="deg" if is_angle else "")
    else:
        formulas = {path.lstrip("."): formula for path, formula in holder.ExpressionEngine}
        if key not in formulas and key not in holder.PropertiesList:
            raise RepairError(f"{holder.Label} has no property {key}")
        parameter = Variable(holder.Name, key, "property", formula=formulas.get(key, ""))
        if isinstance(getattr(holder, key, None), int):
            parameter = parameter._replace(domain="whole")
    if not math.isfinite(edit.value):
        raise RepairError(f"{key} of {holder.Label} cannot be set to {edit.value}")
    # As its own parameter's holder, a sketch counts as changed even if nothing moves in it.
    return PlannedEdit(holder, partial(_set_parameter, holder, parameter, edit), holder)


def profile_repairs(report: Report) -> list[Repair]:
    """Every repair that a report offers for the sketch's profile."""
    offered = [each for fault in report.profile for each in fault.repairs]
    return [*offered, report.close_gaps] if report.close_gaps else offered


def before_deleting(sketch: Sketch, repair: Repair) -> Sketch:
    """The repaired sketch before anything is deleted, so every element still has its id."""
    return repaired(sketch, replace(repair, delete=()))


def before_moving(sketch: Sketch, repair: Repair) -> Sketch:
    """The sketch with a repair's trims and deletions, but with no element moved yet.

    Its elements pair up with those of the repaired sketch, to measure how far each moves.
    """
    if not repair.edits_geometry:
        return sketch
    redrawn = replace(repair, move_ends=(), delete=())
    geometry = list(repaired(sketch, redrawn).geometry)
    moved = before_deleting(sketch, repair).geometry if repair.move_ends else ()
    for edge in (each.edge for each in repair.move_ends):
        # An arc that has closed to a circle starts elsewhere, although it has not turned.
        if vertex_positions(moved[edge]) != vertex_positions(geometry[edge]):
            geometry[edge] = moved[edge]
    deleted = set(repair.delete)
    return replace(
        sketch, geometry=tuple(e for geo, e in enumerate(geometry) if geo not in deleted)
    )


def _longest_end_move(sketch: Sketch, repair: Repair) -> float:
    """The furthest that a repair itself moves an end of an edge, in millimetres."""
    places = ((location(sketch, Ref(each.edge, each.end)), each.to) for each in repair.move_ends)
    return max((math.dist(at, to) for at, to in places if at), default=0.0)


def _is_offered(repair: Repair, report: Report) -> bool:
    """Whether the report has a repair with the same edits, in whatever words."""
    signature, places = _signature(repair), _positions(repair)
    return any(
        _signature(each) == signature
        and max(map(math.dist, _positions(each), places), default=0) <= _SAME_MM
        for each in profile_repairs(report)
    )


def _signature(repair: Repair) -> object:
    """What identifies the edits of a profile's repair, apart from coordinates and values."""
    return (
        [(each.edge, len(each.keep)) for each in repair.trim],
        [(each.edge, each.end) for each in repair.move_ends],
        len(repair.add_lines),
        repair.make_construction,
        repair.delete,
        repair.remove,
        [[part for part in each if not isinstance(part, float)] for each in repair.add],
    )


def _positions(repair: Repair) -> list[Vec]:
    """The points at which a repair trims edges, starts and ends lines, and puts moved ends."""
    parts = [*(part for each in repair.trim for part in each.keep), *repair.add_lines]
    return [end for part in parts for end in part] + [each.to for each in repair.move_ends]


def _make_edits_keeping_axes(
    sketch_object: Any, before: Sketch, repair: Repair, after: Sketch
) -> None:
    """Make a repair's edits, and keep each feature's axis on its construction line."""
    with axes_kept(sketch_object, before, repair):
        _make_edits(sketch_object, repair, after)


def _make_edits(sketch_object: Any, repair: Repair, after: Sketch) -> None:
    """Make a repair's edits of constraints and geometry. ``after`` is the result to reach.

    A new constraint that replaces an old one takes over its place, name and expression.
    """
    constraints = sketch_object.Constraints
    replacements = dict(repair.replaces)
    gone = set(repair.remove).difference(replacements)
    kept = [number for number in range(1, len(constraints) + 1) if number not in gone]
    planned = dict(zip(kept, after.constraints, strict=False))
    new = [Sketcher.Constraint(*arguments) for arguments in repair.add]
    for number, index in replacements.items():
        new[index].Name = planned[number].name
        if not planned[number].in_force:
            set_attribute(new[index], "IsDriving", str(int(planned[number].driving)))
            set_attribute(new[index], "IsActive", str(int(planned[number].active)))
        constraints[number - 1] = new[index]
    added = [each for index, each in enumerate(new) if index not in replacements.values()]
    for each, wanted in zip(added, after.constraints[len(kept) :], strict=True):
        each.Name = wanted.name
    with expressions_kept(sketch_object, {number - 1: place for place, number in enumerate(kept)}):
        _change_dimensions(constraints, repair, planned)
        if repair.edits_geometry:
            # Each assignment sets the solver up, which crashes on a pole that a trim has taken.
            if gone:
                assign_constraints(sketch_object, sketch_object.Constraints, gone)
            edit_geometry(sketch_object, repair, after)
            constraints, gone = [constraints[number - 1] for number in kept], set()
        if gone or replacements or repair.set_value or repair.make_reference:
            assign_constraints(sketch_object, constraints, gone)
        add_constraints(sketch_object, added)
        if repair.delete:
            sketch_object.delGeometries(list(repair.delete))


def _change_dimensions(
    constraints: list[Any], repair: Repair, planned: dict[int, Constraint]
) -> None:
    """Give the listed dimensions their planned values, or make them references.

    Sketcher's ``setDatum`` refuses while anything else is amiss, and both it and ``setDriving``
    solve.
    """
    for number in dict(repair.set_value).keys() & planned.keys():
        set_attribute(constraints[number - 1], "Value", str(planned[number].value))
    for number in repair.make_reference:
        set_attribute(constraints[number - 1], "IsDriving", "0")


def _set_parameter_and_edit(
    sketch_object: Any, parameter: Variable, setting: Setting, edit: Callable[[], object]
) -> None:
    """Set a parameter, make the other edits, and recompute from the parameter to the sketch."""
    holder = sketch_object.Document.getObject(parameter.holder)
    _set_parameter(holder, parameter, setting)
    edit()
    needed = {sketch_object.Name, *(each.Name for each in sketch_object.OutListRecursive)}
    for item in (holder, *(each for each in dependents(holder) if each.Name in needed)):
        recompute_object(item)


def _set_parameter(holder: Any, parameter: Variable, setting: Setting | SetValue) -> None:
    """Write a new value into a cell, an expression, a dimension or a property of ``holder``."""
    literal = f"{setting.value:.15g} {setting.unit}".strip()
    if parameter.kind == "cell":
        is_formula = setting.unit or parameter.formula.startswith("=")
        holder.set(parameter.key, f"={literal}" if is_formula else literal)
    elif parameter.kind == "dimension":
        # ``setDatum`` refuses while the sketch is in conflict. A formula needs the value too, as
        # FreeCAD may never evaluate a constant expression that stands beside others.
        constraints = holder.Constraints
        value = math.radians(setting.value) if parameter.unit == "deg" else setting.value
        set_attribute(constraints[dimension_number(parameter) - 1], "Value", str(value))
        assign_constraints(holder, constraints, set())
        if parameter.formula:
            path = f"Constraints.{parameter.alias}" if parameter.alias else parameter.key
            holder.setExpression(path, literal)
    elif parameter.formula:
        holder.setExpression(parameter.key, literal)
    else:
        is_whole = parameter.domain == "whole"
        setattr(holder, parameter.key, round(setting.value) if is_whole else setting.value)
