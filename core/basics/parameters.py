"""Reads a caller's parameters. The wrong type is a TypeError, and a wrong value a ValueError."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeVar

Number = Fraction | float
_Value = TypeVar("_Value")


def expect(kind: type, value: object) -> None:
    """Refuse a value of another type."""
    if not isinstance(value, kind):
        raise TypeError(f"expected a {kind.__name__}, not {type(value).__name__}")


def integer(name: str, value: Any, least: int | None = None) -> int:
    """Return an integer of any type, such as numpy's, as an int."""
    if not isinstance(value, (int, Integral)):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if least is not None and int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def exact(name: str, value: Any) -> Fraction:
    """Return a real number of any type at its exact value."""
    try:
        if isinstance(value, (int, float, Fraction)):
            return Fraction(value)
        if isinstance(value, Integral):
            return Fraction(int(value))  # A fraction of numpy integers would overflow.
        return Fraction(*value.as_integer_ratio())
    except AttributeError:
        raise TypeError(f"{name} needs numbers, not {value!r}") from None
    except (OverflowError, ValueError):
        raise ValueError(f"{name} needs finite numbers, not {value!r}") from None


def exact_entries(name: str, given: Sequence[Number], size: int) -> list[Fraction]:
    """Return ``size`` numbers as fractions. An error calls them ``name``."""
    if not isinstance(given, Iterable):
        raise TypeError(f"{name} needs {size} numbers, not {given!r}")
    entries = [exact(name, entry) for entry in given]
    if len(entries) != size:
        raise ValueError(f"{name} has {len(entries)} entries, not {size}")
    return entries


def no_mask(what: str, names: Iterable[_Value]) -> list[_Value]:
    """List names, but refuse truth values, which would pass for the names 0 and 1."""
    listed = list(names)
    # The type's name also tells numpy's booleans, without an import.
    if listed and type(listed[0]).__name__ in ("bool", "bool_"):
        raise TypeError(f"expected the names of {what}, not truth values")
    return listed


def named(items: Mapping[Any, _Value] | Iterable[_Value], start: int = 0) -> dict[Any, _Value]:
    """Name items as edges are named: by their keys in a mapping, and otherwise by position."""
    return dict(items) if isinstance(items, Mapping) else dict(enumerate(items, start))
