"""FreeCAD's own evaluation of expressions. It changes nothing, and needs no GUI."""

import math
from typing import Any

import FreeCAD

from ..core.diagnosis import Amount, FormulaError
from .applying import error_text

#: Where FreeCAD's signature of a unit has the powers of an ``Amount``.
_PLACES = (0, 7, 1, 2)


def evaluate(document: Any, holder: str, text: str) -> Amount | str:
    """What a text comes to, as an expression of the object with this name."""
    try:
        result = document.getObject(holder).evalExpression(text)
    except Exception as error:  # FreeCAD raises all kinds.
        raise FormulaError("refused", error_text(error).strip().partition("\n")[0]) from None
    if isinstance(result, FreeCAD.Units.Quantity | float) and not math.isfinite(float(result)):
        raise FormulaError("undefined")
    if isinstance(result, FreeCAD.Units.Quantity):
        signature = result.Unit.Signature
        powers = tuple(signature[place] for place in _PLACES)
        if sum(map(abs, powers)) == sum(map(abs, signature)):
            return Amount(result.Value, powers)
    elif isinstance(result, int | float):
        return Amount(float(result))
    elif isinstance(result, str):
        return result
    raise FormulaError("unstored", text)
