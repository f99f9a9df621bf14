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


def translate(template: str) -> str:
    """The translation, unless it has lost or gained a placeholder."""
    translated: str = QtCore.QCoreApplication.translate(CONTEXT, template)
    if translated == template:
        return template
    try:
        return translated if _placeholders(translated) == _placeholders(template) else template
    except ValueError:
        return template


def say(template: str, **values: object) -> str:
    """scripts/extract-translations collects each literal that is passed here."""
    return translate(template).format(**values)


def length(millimetres: float) -> str:
    return _quantity(millimetres, FreeCAD.Units.Length)


def angle(degrees: float) -> str:
    return _quantity(degrees, FreeCAD.Units.Angle).replace("\N{NO-BREAK SPACE}°", "°")


def _placeholders(template: str) -> set[tuple[str | None, ...]]:
    return {tuple(field) for _, *field in Formatter().parse(template) if field[0] is not None}


def _quantity(value: float, unit: Any) -> str:
    value = round(value, 9) + 0.0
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
