"""The formulas of a document that is open in FreeCAD."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..core.sketch.formulas import Formulas, Variable
from ..core.sketch.model import Constraint, Kind
from .expressions import Expressions
from .live_entries import plain_constraint
from .variables import NUMBER_TYPES, dimension_variables, property_variables, words_in

_UNCONCERNED = Constraint(Kind.Unknown)


def live_formulas(document: Any, cells: list[Variable], expressions: Expressions) -> Formulas:
    items = {item.Name: item for item in document.Objects}
    bindings = {name: expressions.bindings(name) for name in items}
    texts = [text for own in bindings.values() for binding in own for text in binding]
    words = words_in([*texts, *(cell.formula for cell in cells)])
    sheets = {cell.holder for cell in cells}
    variables = list(cells)
    projected = {}
    links = {}
    for name, item in items.items():
        if item.isDerivedFrom("App::Link"):
            target = item.getLinkedObject()
            links[name] = target.Name if target.Document is document and target is not item else ""
        is_named = bindings[name] or name in words or words_in([item.Label]) <= words
        has_numbers = is_named and name not in sheets and name not in links
        numbers = dict(_numbers(item, words)) if has_numbers else {}
        variables += property_variables(name, numbers, bindings[name])
        if item.isDerivedFrom("Sketcher::SketchObject"):
            variables += dimension_variables(name, _dimensions(item, expressions))
            if sources := tuple(source.Name for source, _ in item.ExternalGeometry):
                projected[name] = sources
    placed = [item for item in items.values() if hasattr(item, "Placement")]
    return Formulas(
        tuple(variables),
        {name: item.Label for name, item in items.items()},
        {item.Name: tuple(each.Name for each in item.OutList) for item in placed},
        projected,
        links,
    )


def _numbers(item: Any, words: set[str]) -> Iterator[tuple[str, tuple[str, float]]]:
    for name in sorted(words.intersection(item.PropertiesList)):
        if (type_name := item.getTypeIdOfProperty(name)) in NUMBER_TYPES:
            yield name, (type_name, float(item.getPropertyByName(name)))


def _dimensions(sketch: Any, expressions: Expressions) -> list[Constraint]:
    """Only those that expressions concern are read, which is far quicker than the whole sketch."""
    if not expressions.concern(sketch.Name, sketch.Label):
        return []
    rows = sketch.Constraints
    found = [_UNCONCERNED] * len(rows)
    needs_names = expressions.go_by_name(sketch.Name, sketch.Label)
    names = [row.Name for row in rows] if needs_names else [""] * len(rows)
    for index, expression, is_read in expressions.uses(sketch.Name, sketch.Label, names):
        if row := plain_constraint(rows[index]):
            found[index] = replace(row, expression=expression, referenced=is_read)
    return found
