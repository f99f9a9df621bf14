"""Keep expressions and spreadsheet cells on their own constraints while the list changes.

FreeCAD renumbers them itself, but binds one to a named constraint that held its new index before.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any
from xml.etree import ElementTree

import FreeCAD

from ..reading.expressions import with_new_indices

_TARGET = re.compile(r"\.?Constraints(?:\.(?P<name>.+)|\[(?P<index>\d+)\])")


@contextmanager
def expressions_kept(sketch_object: Any, places: Mapping[int, int]) -> Iterator[None]:
    """Keep every expression on its constraint while the block edits the list of constraints.

    ``places`` gives the new index of each constraint that stays or is replaced, from 0.
    """
    count = len(sketch_object.Constraints)
    # An expression may count from the end of the list, which new constraints would shift.
    indices = {**places, **{old - count: new for old, new in places.items()}}

    def renumbered(holder: Any, formula: str) -> str:
        return with_new_indices(formula, partial(_names_sketch, sketch_object, holder), indices)

    driving = {
        places[index]: renumbered(sketch_object, formula)
        for index, (_, formula) in driving_expressions(sketch_object).items()
        if index in places
    }
    readers = [
        (read, write, renumbered(item, formula))
        for document in FreeCAD.listDocuments().values()
        for item in document.Objects
        for formula, read, write in _readers(item, sketch_object)
    ]
    yield
    for read, write, formula in readers:
        if read() != formula:
            write(formula)
    _restore_driving_expressions(sketch_object, driving)


def _names_sketch(sketch_object: Any, holder: Any, owner: str) -> bool:
    """Whether ``owner``, as written in an expression of ``holder``, means this sketch."""
    if not owner:
        return holder is sketch_object
    is_linked = holder.Document is sketch_object.Document or sketch_object in holder.OutList
    return is_linked and owner in (sketch_object.Name, sketch_object.Label)


def _readers(
    item: Any, sketch_object: Any
) -> Iterator[tuple[str, Callable[[], str | None], Callable[[str], object]]]:
    """Each formula that mentions constraints, with how to get it and how to set it."""
    for path, formula in item.ExpressionEngine:
        if "Constraints" in formula and not (item is sketch_object and _TARGET.fullmatch(path)):
            yield formula, partial(_expression, item, path), partial(_set_expression, item, path)
    if item.isDerivedFrom("Spreadsheet::Sheet") and "Constraints" in item.cells.Content:
        for cell in ElementTree.fromstring(f"<a>{item.cells.Content}</a>").iter("Cell"):
            if cell.get("content", "").startswith("=") and "Constraints" in cell.attrib["content"]:
                read = partial(item.getContents, cell.attrib["address"])
                yield read(), read, partial(item.set, cell.attrib["address"])


def _expression(item: Any, path: str) -> str | None:
    formulas: dict[str, str] = dict(item.ExpressionEngine)
    return formulas.get(path)


def _set_expression(item: Any, path: str, formula: str | None) -> None:
    """Set or clear the expression at a path of an object.

    A constraint goes by its index: FreeCAD lists its name unquoted, and cannot parse that if it has
    spaces.
    """
    if (target := _TARGET.fullmatch(path)) and item.isDerivedFrom("Sketcher::SketchObject"):
        path = f"Constraints[{_constraint_index(item, target)}]"
    item.setExpression(path, formula)


def _constraint_index(sketch_object: Any, target: re.Match[str]) -> int:
    """The index of the constraint that an expression sets, or -1 if none has that name."""
    if target["index"]:
        return int(target["index"])
    names = [constraint.Name for constraint in sketch_object.Constraints]
    name = target["name"].removeprefix("<<").removesuffix(">>")
    return names.index(name) if name in names else -1


def driving_expressions(sketch_object: Any) -> dict[int, tuple[str, str]]:
    """The path and formula of each expression that sets a constraint, by that one's index."""
    return {
        _constraint_index(sketch_object, target): (path, formula)
        for path, formula in sketch_object.ExpressionEngine
        if (target := _TARGET.fullmatch(path))
    }


def _restore_driving_expressions(sketch_object: Any, wanted: Mapping[int, str]) -> None:
    """Give the constraints exactly the ``wanted`` formulas, by index. Right ones stay untouched."""
    present = driving_expressions(sketch_object)
    for index, (path, formula) in present.items():
        if index >= 0 and wanted.get(index) != formula:
            _set_expression(sketch_object, path, None)
    for index, formula in wanted.items():
        if index not in present or present[index][1] != formula:
            sketch_object.setExpression(f"Constraints[{index}]", formula)
