"""The public form of an edit: plain data in Sketcher's terms, with a text for the user."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..sketch.arguments import from_arguments, to_arguments
from ..sketch.geometry import Vec
from ..sketch.kinds import record
from ..sketch.model import Constraint, Ref, Sketch
from .edit import Added, Edit, MovedEnd, RepairError, Trim, constraint_at, edited

#: The arguments of ``Sketcher.Constraint``, such as ``("Horizontal", 0)``.
NewConstraint = tuple[str | int | float, ...]


@dataclass(frozen=True)
class Setting:
    """A new value for an input: a cell, a property, or a dimension that others read."""

    name: str
    #: The internal name of its object, and its address or property there.
    object: str
    key: str
    old: float
    value: float
    unit: str
    #: What the dimensions of this sketch come to, as in ``Repair.set_value``.
    dimensions: tuple[tuple[int, float], ...]


@dataclass(frozen=True)
class Repair:
    """Edits to apply in the order of the fields. Numbers are those from before the repair.

    Only the repair of a profile edits geometry, which it names by geometry id, as ``add`` does.
    ``trim``, ``move_ends``, ``add_lines`` and ``make_construction`` come before the edits of
    constraints, and ``delete`` after them. ``repaired`` gives the resulting curves.
    """

    text: str
    #: Pairs of a dimension and its new value, in millimetres or degrees.
    set_value: tuple[tuple[int, float], ...] = ()
    make_reference: tuple[int, ...] = ()
    remove: tuple[int, ...] = ()
    add: tuple[NewConstraint, ...] = ()
    #: How far the geometry moves at most when the sketch is solved afterwards, in millimetres.
    moves: float = 0.0
    #: Pairs of a removed constraint and the index in ``add`` of one that says the same. That one
    #: takes over its place in the list, its name, its expression and whatever reads it.
    replaces: tuple[tuple[int, int], ...] = ()
    #: It comes before all other edits.
    set_parameter: Setting | None = None
    trim: tuple[Trim, ...] = ()
    move_ends: tuple[MovedEnd, ...] = ()
    #: The start and end of each new line. Their ids follow those of the parts from ``trim``.
    add_lines: tuple[tuple[Vec, Vec], ...] = ()
    make_construction: tuple[int, ...] = ()
    #: Exactly these elements go, and later ones move up. All their constraints are in ``remove``.
    delete: tuple[int, ...] = ()

    @property
    def edits_geometry(self) -> bool:
        return any((self.trim, self.move_ends, self.add_lines, self.make_construction, self.delete))


def changed_constraints(repair: Repair) -> tuple[int, ...]:
    """The numbers of the constraints that a repair removes, makes references or gives a value."""
    return (*repair.remove, *repair.make_reference, *dict(repair.set_value))


def as_repair(sketch: Sketch, edit: Edit, text: str, moves: float = 0.0) -> Repair:
    """An edit of a sketch as a ``Repair``, which says ``text`` and moves so many millimetres.

    Raises RepairError for a constraint that the sketch lacks. Only ``edited`` checks all the rest.
    """
    replaced = (each.replaces for each in edit.add if each.replaces)
    for number in (*edit.set_value, *edit.make_reference, *edit.remove, *replaced):
        constraint_at(sketch, number)

    def shown(number: int, value: float) -> float:
        is_angle = record(sketch.constraints[number - 1]).is_angle
        return round(math.degrees(value), 9) if is_angle else value

    return Repair(
        text,
        set_value=tuple((number, shown(number, value)) for number, value in edit.set_value.items()),
        make_reference=tuple(sorted(edit.make_reference)),
        remove=tuple(sorted(edit.remove)),
        add=tuple(to_arguments(each.constraint) for each in edit.add),
        moves=moves,
        replaces=tuple((each.replaces, i) for i, each in enumerate(edit.add) if each.replaces),
        trim=tuple(edit.trim),
        move_ends=tuple(edit.move_ends),
        add_lines=tuple(edit.add_lines),
        make_construction=tuple(edit.make_construction),
        delete=tuple(sorted(edit.delete)),
    )


def as_edit(sketch: Sketch, repair: Repair) -> Edit:
    """The inverse of ``as_repair``. It leaves out ``set_parameter``, which edits another object."""
    replaced: dict[int, int] = {}
    for number, index in repair.replaces:
        is_listed = number in repair.remove and 0 <= index < len(repair.add)
        if not is_listed or index in replaced or not 1 <= number <= len(sketch.constraints):
            raise RepairError(f"the repair has no replacement for constraint {number}")
        replaced[index] = number
    return Edit(
        set_value={n: record(constraint_at(sketch, n)).stored(to) for n, to in repair.set_value},
        make_reference=set(repair.make_reference),
        remove=set(repair.remove),
        add=[Added(_parsed(each), replaced.get(i, 0)) for i, each in enumerate(repair.add)],
        trim=list(repair.trim),
        move_ends=list(repair.move_ends),
        add_lines=list(repair.add_lines),
        make_construction=list(repair.make_construction),
        delete=set(repair.delete),
    )


def _parsed(arguments: NewConstraint) -> Constraint:
    try:
        return from_arguments(arguments)
    except (LookupError, ValueError) as error:
        raise RepairError(f"{arguments!r} is not a constraint") from error


def repaired(sketch: Sketch, repair: Repair) -> Sketch:
    """The sketch as Sketcher holds it after a repair: renumbered, but not solved again.

    New constraints come last, and take the name of a removed one on the same elements. One that
    ``replaces`` another stands in its place. Raises RepairError if the repair does not fit.
    """
    if repair.set_parameter:
        sketch = _with_parameter(sketch, repair.set_parameter)
    edit = as_edit(sketch, repair)
    after = edited(sketch, edit)
    gone = edit.dropped
    kept = (each for number, each in enumerate(after.constraints, 1) if number not in gone)
    after = replace(after, constraints=tuple(kept))
    return _without_elements(after, edit.delete) if edit.delete else after


def _with_parameter(sketch: Sketch, setting: Setting) -> Sketch:
    """The sketch with the values that its expressions give once a parameter is set."""
    constraints = list(sketch.constraints)
    for number, value in setting.dimensions:
        old = constraint_at(sketch, number)
        constraints[number - 1] = replace(old, value=record(old).stored(value))
    return replace(sketch, constraints=tuple(constraints))


def _without_elements(sketch: Sketch, gone: set[int]) -> Sketch:
    """The sketch without some elements, which no constraint uses. Later ones move up."""
    kept = [geo for geo in range(len(sketch.geometry)) if geo not in gone]
    new_ids = {geo: index for index, geo in enumerate(kept)}

    def moved_up(ref: Ref) -> Ref:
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
