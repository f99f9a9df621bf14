"""Text in the user's language, and quantities in the user's units."""

import math
import re
from string import Formatter
from typing import Any

import FreeCAD

from .qt import QtCore

CONTEXT = "Rigidity"
#: Lengths in a larger unit get the decimals to show this many millimetres.
_FINEST_MM = 0.01
#: Further decimals are rounding errors.
_DECIMALS = 9


def translate(template: str) -> str:
    """A template in the user's language, or as it is if the translation's placeholders differ."""
    translated: str = QtCore.QCoreApplication.translate(CONTEXT, template)
    if translated == template:
        return template
    try:
        return translated if _placeholders(translated) == _placeholders(template) else template
    except ValueError:
        return template


def say(template: str, **values: object) -> str:
    """Translate a template and fill it in. scripts/extract-translations collects the literals."""
    return translate(template).format(**values)


def length(millimetres: float) -> str:
    """A length as text, in the user's units."""
    return _quantity(millimetres, FreeCAD.Units.Length)


def angle(degrees: float) -> str:
    """An angle as text, in the user's units."""
    return _quantity(degrees, FreeCAD.Units.Angle).replace("\N{NO-BREAK SPACE}°", "°")


def _placeholders(template: str) -> set[tuple[str | None, ...]]:
    return {tuple(field) for _, *field in Formatter().parse(template) if field[0] is not None}


def _quantity(value: float, unit: Any) -> str:
    """A value with the user's unit, without trailing zeros, and never rounded to zero."""
    value = round(value, _DECIMALS) + 0.0
    text, factor, symbol = FreeCAD.Units.Quantity(value, unit).getUserPreferred()
    if factor > 1 and unit == FreeCAD.Units.Length:
        decimals = math.ceil(math.log10(factor / _FINEST_MM))
        number = f"{value / factor:.{decimals}f}".replace(".", QtCore.QLocale().decimalPoint())
        text = f"{number} {symbol}"
    if value and not re.search("[1-9]", text):
        # A small gap must not read as none.
        text = f"{value / factor:.2g} {symbol}"
    trimmed = re.sub(r"(?<=\d)(?:[.,]0+|([.,]\d*[1-9])0+)(?![\d.,])", r"\1", text)
    return trimmed.replace(" ", "\N{NO-BREAK SPACE}")
