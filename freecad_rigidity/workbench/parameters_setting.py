"""Set a cell, a property or a dimension that drives a live sketch. This needs no GUI."""

import math
from collections.abc import Callable
from typing import Any

from ..core.diagnosis import Setting, Variable, dimension_number
from .live_constraints import assign_without, set_attribute
from .recomputing import dependents, recompute_object


def set_and_edit(
    sketch_object: Any, source: Variable, setting: Setting, edit: Callable[[], object]
) -> None:
    """Set the input, make any further edit, and recompute all from the input to the sketch."""
    holder = sketch_object.Document.getObject(source.holder)
    _write(holder, source, setting)
    edit()
    needed = {sketch_object.Name, *(each.Name for each in sketch_object.OutListRecursive)}
    for item in (holder, *(each for each in dependents(holder) if each.Name in needed)):
        recompute_object(item)


def _write(holder: Any, source: Variable, setting: Setting) -> None:
    literal = f"{setting.value:.15g} {setting.unit}".strip()
    if source.kind == "cell":
        is_formula = setting.unit or source.formula.startswith("=")
        holder.set(source.key, f"={literal}" if is_formula else literal)
    elif source.formula:
        is_named = source.kind == "dimension" and source.alias
        holder.setExpression(f"Constraints.{source.alias}" if is_named else source.key, literal)
    elif source.kind == "dimension":
        # ``setDatum`` refuses while the sketch is in conflict.
        constraints = holder.Constraints
        value = math.radians(setting.value) if source.unit == "deg" else setting.value
        set_attribute(constraints[dimension_number(source) - 1], "Value", repr(value))
        assign_without(holder, constraints, set())
    else:
        is_whole = source.domain == "whole"
        setattr(holder, source.key, round(setting.value) if is_whole else setting.value)
