"""Numbers with units, as FreeCAD's expressions have them."""

import math
from collections.abc import Mapping
from typing import NamedTuple

#: The powers of the millimetre, the degree, the kilogram and the second.
Powers = tuple[int, ...]
PLAIN: Powers = (0, 0, 0, 0)
LENGTH: Powers = (1, 0, 0, 0)
ANGLE: Powers = (0, 1, 0, 0)
_BASE_UNITS = ("mm", "deg", "kg", "s")


class FormulaError(ValueError):
    """An expression has no value. ``culprit`` is the part of its text that is to blame, if any."""

    def __init__(self, cause: str, culprit: str = "") -> None:
        super().__init__(cause, culprit)
        self.cause = cause
        self.culprit = culprit


class Amount(NamedTuple):
    """A number with a unit."""

    value: float
    powers: Powers = PLAIN

    @property
    def unit(self) -> str:
        """Such as ``mm``, ``deg`` or ``mm^2``, and empty for a plain number."""
        used = (each for each in zip(_BASE_UNITS, self.powers, strict=True) if each[1])
        return "*".join(unit if power == 1 else f"{unit}^{power}" for unit, power in used)

    @property
    def literal(self) -> str:
        """As FreeCAD reads it, to the last digit."""
        # NumPy writes its own numbers with their type.
        return f"{float(self.value)!r} {self.unit}".strip()


def _scaled(powers: Powers, factors: Mapping[str, float]) -> dict[str, Amount]:
    return {name: Amount(factor, powers) for name, factor in factors.items()}


UNITS: Mapping[str, Amount] = {
    **_scaled(LENGTH, {"nm": 1e-6, "um": 1e-3, "µm": 1e-3, "mm": 1.0, "cm": 10.0, "dm": 100.0}),
    **_scaled(LENGTH, {"m": 1e3, "km": 1e6, "thou": 0.0254, "mil": 0.0254, "in": 25.4, '"': 25.4}),
    **_scaled(LENGTH, {"ft": 304.8, "'": 304.8, "yd": 914.4, "mi": 1609344.0}),
    **_scaled(ANGLE, {"deg": 1.0, "°": 1.0, "rad": math.degrees(1), "gon": 0.9}),
    **_scaled(ANGLE, {"\N{PRIME}": 1 / 60, "\N{DOUBLE PRIME}": 1 / 3600}),
    **_scaled((3, 0, 0, 0), {"ml": 1e3, "l": 1e6}),
    **_scaled((0, 0, 1, 0), {"mg": 1e-6, "g": 1e-3, "kg": 1.0, "t": 1e3}),
    **_scaled((0, 0, 0, 1), {"s": 1.0, "min": 60.0, "h": 3600.0}),
    **_scaled((1, 0, 1, -2), {"N": 1e3, "kN": 1e6}),
    **_scaled((-1, 0, 1, -2), {"Pa": 1e-3, "kPa": 1.0, "MPa": 1e3, "GPa": 1e6}),
}
CONSTANTS: Mapping[str, Amount] = _scaled(
    PLAIN, {"pi": math.pi, "e": math.e, "True": 1.0, "true": 1.0, "False": 0.0, "false": 0.0}
)
