"""The cells, properties and dimensions that expressions set and read, from files and live alike."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal
from xml.etree.ElementTree import Element

from ..core.sketch.formulas import Domain, Variable, dimension_key
from ..core.sketch.model import Constraint, Kind

#: The types of property that hold one number.
NUMBER_TYPES: Mapping[str, tuple[Literal["mm", "deg", ""], Domain]] = {
    "App::PropertyAngle": ("deg", "real"),
    "App::PropertyBool": ("", "flag"),
    "App::PropertyDistance": ("mm", "real"),
    "App::PropertyFloat": ("", "real"),
    "App::PropertyFloatConstraint": ("", "real"),
    "App::PropertyInteger": ("", "whole"),
    "App::PropertyIntegerConstraint": ("", "whole"),
    "App::PropertyLength": ("mm", "size"),
    "App::PropertyPercent": ("", "whole"),
    "App::PropertyPrecision": ("", "real"),
}
_UNITS: Mapping[Kind, Literal["deg", ""]] = {Kind.Angle: "deg", Kind.Weight: "", Kind.SnellsLaw: ""}
_SIZES = (Kind.Radius, Kind.Diameter, Kind.Weight)


def words_in(texts: Iterable[str]) -> set[str]:
    """A property that is not among these is read by none of the texts."""
    return set(re.findall(r"\w+", " ".join(texts)))


def cell_variables(holder: str, cells: Element) -> Iterator[Variable]:
    for cell in cells.iter("Cell"):
        if content := cell.get("content"):
            yield Variable(holder, cell.get("address", ""), "cell", cell.get("alias", ""), content)


def property_variables(
    holder: str, numbers: Mapping[str, tuple[str, float]], bindings: Iterable[tuple[str, str]]
) -> Iterator[Variable]:
    """``numbers`` has the type and value of properties. Others count if an expression sets them."""
    setting = {path.lstrip("."): expression for path, expression in bindings}
    for name, (type_name, value) in numbers.items():
        if math.isfinite(value):
            formula = setting.pop(name, "")
            yield Variable(holder, name, "property", "", formula, value, *NUMBER_TYPES[type_name])
    for path, expression in setting.items():
        if not path.startswith("Constraints"):
            yield Variable(holder, path, "property", formula=expression)


def dimension_variables(holder: str, constraints: Iterable[Constraint]) -> Iterator[Variable]:
    for number, each in enumerate(constraints, 1):
        if (each.expression or each.referenced) and math.isfinite(each.value):
            is_length = each.kind == Kind.Distance and (each.first.pos or len(each.refs) == 1)
            yield Variable(
                holder,
                dimension_key(number),
                "dimension" if each.driving else "reference",
                each.name,
                each.expression,
                math.degrees(each.value) if each.kind == Kind.Angle else each.value,
                _UNITS.get(each.kind, "mm"),
                "size" if each.active and (is_length or each.kind in _SIZES) else "real",
            )
