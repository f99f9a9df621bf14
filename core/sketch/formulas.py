"""The values of a document that expressions set and read, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

#: A ``dimension`` drives its sketch, and a ``reference`` is measured from it.
VariableKind = Literal["cell", "property", "dimension", "reference"]
#: Which numbers it takes. FreeCAD refuses a negative ``size``.
Domain = Literal["real", "size", "whole", "flag"]


class Variable(NamedTuple):
    """A spreadsheet's cell, an object's property, or a sketch's dimension."""

    #: The internal name of its object.
    holder: str
    #: Such as ``B2``, ``Length`` or ``Constraints[3]``, which counts from 0.
    key: str
    kind: VariableKind
    #: A cell's alias, or a dimension's name.
    alias: str = ""
    #: The expression that sets it. For a cell, its content as typed.
    formula: str = ""
    #: What the document stores, in ``unit``.
    value: float | None = None
    unit: Literal["mm", "deg", ""] = ""
    domain: Domain = "real"


@dataclass(frozen=True)
class Formulas:
    """All that a change of one value may reach. Objects go by their internal names."""

    variables: tuple[Variable, ...]
    labels: Mapping[str, str]
    #: For each object with geometry, what it is built on. None if the file does not say.
    built_on: Mapping[str, tuple[str, ...]] | None
    #: The objects from which each sketch takes external geometry.
    projected: Mapping[str, tuple[str, ...]]
    #: What each App::Link stands for; empty if that is in another document.
    links: Mapping[str, str]


def dimension_key(number: int) -> str:
    return f"Constraints[{number - 1}]"


def dimension_number(variable: Variable) -> int:
    return int(variable.key.removeprefix("Constraints[").removesuffix("]")) + 1
