"""Let FreeCAD solve and recompute after edits, and compare the result with the state before.

Only what is built on the edited objects is recomputed. ``Document.recompute`` cannot do that: even
with a list of objects, it takes in all that they depend on, such as the other members of a group.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import FreeCAD

from ..reading import is_assembly, read
from .comparing import displacements, is_same_outline
from .objects import is_sketch, recompute_object, shape_of, with_dependents
from .outcome import SOLVER_CODES, SOLVER_FAILED, AssemblyOutcome, Outcome
from .sketches import PlannedEdit
from .states import ModelState, compare

#: Called with each object before FreeCAD works on it, and None at the end. It may raise to cancel.
Announce = Callable[[Any], object]
#: A dimension that a solve has changed by less than this has kept its value.
_SAME_VALUE = 1e-9
#: Other objects read these through expressions.
_VALUE_HOLDERS = ("Spreadsheet::Sheet", "App::VarSet")


class Recompute:
    """The one recompute that follows some edits of a document. Create it before they are made."""

    def __init__(self, edits: Sequence[PlannedEdit], announce: Announce) -> None:
        self._edits = {edit.subject.Name: edit for edit in edits}
        self._announce = announce
        holders = [edit.parameter_holder for edit in edits if edit.parameter_holder]
        bases = [*holders, *(edit.subject for edit in edits)]
        #: The edited objects and all that is built on them, each after its own inputs.
        self.items = [item for item in with_dependents(bases) if not _needs_gui(item)]
        self.before = ModelState.of(self.items)
        self._due = {each.Name for each in bases}
        self._sketches = {each.Name: read(each)[0] for each in bases if is_sketch(each)}
        readers = (item for item in self.items if any(map(_holds_values, item.OutList)))
        self._values = {item.Name: _expression_values(item) for item in readers}
        self._codes: dict[str, int] = {}
        self._recomputed: set[str] = set()
        self._skipped: set[str] = set()

    def solve(self) -> None:
        """Solve the edited sketches and assemblies, and recompute nothing."""
        for name, edit in self._edits.items():
            if is_sketch(edit.subject) or is_assembly(edit.subject):
                self._codes[name] = _solve(edit.subject)

    def include(self, names: Collection[str]) -> None:
        """Have ``run`` recompute these objects in any case, with what they need of the others."""
        needed = set(names)
        for item in reversed(self.items):
            if item.Name in needed:
                self._due.add(item.Name)
                needed |= self.before.objects[item.Name].inputs

    def run(self) -> None:
        """Solve, and recompute what the edits have reached, had failed or has no shape.

        A mere recompute can wreck a solid of an old file. So what is built on a sketch is left
        alone while that has the same shape and values.
        """
        changed: set[str] = set()
        self._skipped = set()
        unusable: set[str] = set()
        for item in self.items:
            name = item.Name
            if name not in self._edits and any(each.Name in unusable for each in item.OutList):
                self._skipped.add(name)
                unusable.add(name)
            elif name in self._due or not _is_built(item) or self._is_reached(item, changed):
                if self._recompute(item):
                    changed.add(name)
                if not item.isValid():
                    unusable.add(name)
            elif not self.before.objects[name].is_stale:
                item.purgeTouched()

    def run_rest(self) -> bool:
        """Recompute all that ``run`` has not, as FreeCAD will in time. False if nothing is left."""
        self._due = {item.Name for item in self.items} - self._recomputed
        self._values = {}
        if not self._due - self._skipped:
            return False
        self.run()
        return True

    def state(self) -> ModelState:
        return ModelState.of(self.items, self._skipped)

    def outcome(self, after: ModelState, *, measure: bool = True) -> Outcome:
        """What has changed from before the edits to ``after``, which is the present state."""
        found = compare(self.before, after, measure=measure)
        subjects = [edit.subject for edit in self._edits.values()]
        sketches = [each for each in subjects if is_sketch(each)]
        names = {each.Name for each in sketches}
        effects = found.effects or ()
        # A repair may renumber the lines, and a move may be meant to turn them.
        edited = [
            replace(
                each,
                had_outline=False,
                has_flipped=each.has_flipped and not self._edits[each.name].unmoved,
            )
            for each in effects
            if each.name in names
        ]
        errors = (each.error for each in edited if not self._codes.get(each.name))
        found = replace(
            found,
            solver_code=next(filter(None, self._codes.values()), 0),
            moved=max(map(self._distance_moved, sketches), default=0.0),
            effects=tuple(e for e in effects if e.name not in names) if self._recomputed else None,
            error=next(filter(None, errors), "") if self._recomputed else "",
            edited=tuple(edited) if self._recomputed else (),
        )
        if all(map(is_assembly, subjects)):
            return AssemblyOutcome(**vars(found) | {"moved": found.shifted})
        return found

    def _is_reached(self, item: Any, changed: set[str]) -> bool:
        """Whether an input has changed. A spreadsheet counts only by the values that are read."""
        inputs = [each for each in item.OutList if each.Name in changed]
        if inputs and all(map(_holds_values, inputs)) and (old := self._values.get(item.Name)):
            return old != _expression_values(item)
        return bool(inputs)

    def _recompute(self, item: Any) -> bool:
        """Recompute an object, and return whether its users may notice."""
        edit = self._edits.get(item.Name)
        is_first = item.Name not in self._recomputed
        self._recomputed.add(item.Name)
        if not edit:
            self._announce(item)
        if edit and is_assembly(item):
            self._codes[item.Name] = _solve(item)
            return True
        is_valid = recompute_object(item)
        if not (edit and is_sketch(item)):
            return True
        self._codes[item.Name] = 0 if is_valid else _solver_code(item)
        return not (is_first and is_valid and not edit.parameter_holder and self._is_same(item))

    def _is_same(self, sketch_object: Any) -> bool:
        """Whether nothing has changed that another object can read: shape, axes or a value."""
        before, after = self._sketches[sketch_object.Name], read(sketch_object)[0]
        if len(before.geometry) != len(after.geometry) or any(displacements(before, after)):
            return False
        old, new = ([c.value for c in each.constraints if c.referenced] for each in (before, after))
        is_close = partial(math.isclose, abs_tol=_SAME_VALUE)
        if len(old) != len(new) or not all(map(is_close, old, new)):
            return False
        return is_same_outline(self.before.objects[sketch_object.Name].shape, sketch_object.Shape)

    def _distance_moved(self, sketch_object: Any) -> float:
        edit = self._edits[sketch_object.Name]
        before = edit.unmoved or self._sketches[sketch_object.Name]
        return max([edit.end_move, *displacements(before, read(sketch_object)[0])])


def _needs_gui(item: Any) -> bool:
    """Whether it is part of a drawing and there is no GUI, without which its dimensions fail."""
    return not FreeCAD.GuiUp and bool(item.TypeId.startswith("TechDraw::"))


def _is_built(item: Any) -> bool:
    shape = shape_of(item)
    return item.isValid() and not (shape is not None and shape.isNull())


def _holds_values(item: Any) -> bool:
    return item.TypeId in _VALUE_HOLDERS


def _expression_values(item: Any) -> list[object]:
    """What an object's expressions come to. Empty if it may read values in other ways too."""
    if hasattr(item, "Proxy") or item.isDerivedFrom("Spreadsheet::Sheet"):
        return []
    try:
        # As text, since quantities with different units refuse to be compared.
        return [repr(item.evalExpression(formula)) for _, formula in item.ExpressionEngine]
    except Exception:  # FreeCAD raises many kinds, and the recompute will report it.
        return []


def _solve(subject: Any) -> int:
    """Solve a sketch or an assembly, and return the solver's code."""
    code = int(subject.solve())
    return SOLVER_FAILED if code and is_assembly(subject) else code


def _solver_code(sketch_object: Any) -> int:
    """What ``solve()`` returns for a sketch whose recompute has just failed.

    It is read from the error message where possible, as solving again may take long.
    """
    first_line = sketch_object.getStatusString().partition("\n")[0]
    return SOLVER_CODES.get(first_line) or int(sketch_object.solve())
