"""Forms: the functions that equations apply to their slots.

A form is evaluated for many equations at once, and on complex input, from which its derivatives
follow (the complex-step method). So it uses only analytic operations: no ``abs``, no branching.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Protocol

from .arrays import Array

#: How many slots each kind of argument takes: a number, a positive weight, a pair and a triple.
WIDTHS = {"s": 1, "w": 1, "p": 2, "v": 3}


@dataclass(frozen=True, eq=False)
class Form:
    """``signature`` has a letter of ``WIDTHS`` for each argument.

    A number comes as an array with a value for each equation. A pair or triple has a further,
    leading axis.
    """

    signature: str
    measure: Callable[..., Array]
    #: Pairs of vector arguments that must stay apart for the measure to be smooth.
    spans: tuple[tuple[int, int], ...] = ()
    #: The constant gradient of a linear form.
    coefficients: tuple[float, ...] = ()
    #: The measure is an angle or a ratio, not a length.
    angular: bool = False
    #: The measure counts modulo a full turn.
    periodic: bool = False

    @cached_property
    def places(self) -> list[int | slice]:
        """Where each argument stands among the slots."""
        widths = [WIDTHS[letter] for letter in self.signature]
        placed = zip(accumulate(widths, initial=0), widths, strict=False)
        return [slice(at, at + width) if width > 1 else at for at, width in placed]


class Evaluable(Protocol):
    """An equation: ``form`` applied to the numbers in ``slots`` equals ``value``."""

    @property
    def form(self) -> Form: ...
    @property
    def slots(self) -> tuple[int, ...]: ...
    @property
    def value(self) -> float: ...
    @property
    def gain(self) -> float:
        """How fast ``value`` changes with an input that the user sets; 0 where it does not."""


def arguments(form: Form, numbers: Array) -> list[Array]:
    """Split the leading axis of ``numbers`` into a form's arguments."""
    return [numbers[place] for place in form.places]
