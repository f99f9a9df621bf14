"""The operators and functions of FreeCAD's expressions, for where FreeCAD does not run."""

import math
import operator
import statistics
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import cast

from .amounts import ANGLE, PLAIN, Amount, FormulaError, Powers
from .syntax import Operation, Token

#: A failure is a value too, since a condition may never use it. A list is a range of cells.
Value = Amount | str | FormulaError | list[Amount]
_TRANSPARENT = ("href", "hiddenref")


def _common(amounts: Sequence[Amount]) -> Powers:
    """The unit that all these amounts have. Raises FormulaError if they differ."""
    if len({each.powers for each in amounts}) > 1:
        raise FormulaError("units")
    return amounts[0].powers


def _alike(function: Callable[..., float], *amounts: Amount) -> Amount:
    """A function of amounts in one unit, whose result has that unit too."""
    return Amount(float(function(*(each.value for each in amounts))), _common(amounts))


def _over(function: Callable[[list[float]], float], *amounts: Amount) -> Amount:
    """A function of a list of amounts in one unit, such as their sum."""
    return _alike(lambda *values: function(list(values)), *amounts)


def _plain(function: Callable[..., float], *amounts: Amount) -> Amount:
    """A function of amounts in one unit, whose result has no unit."""
    return Amount(_alike(function, *amounts).value)


def _of_number(function: Callable[[float], float], amount: Amount) -> Amount:
    """A function of an amount that must have no unit."""
    return Amount(function(amount.value), _common([amount, Amount(0)]))


def _of_angle(function: Callable[[float], float], amount: Amount) -> Amount:
    """A trigonometric function of an angle. A plain number counts as degrees."""
    if amount.powers not in (PLAIN, ANGLE):
        raise FormulaError("units")
    return Amount(function(math.radians(amount.value)))


def _to_angle(function: Callable[[float], float], amount: Amount) -> Amount:
    """An inverse trigonometric function, with its result in degrees."""
    return Amount(math.degrees(_of_number(function, amount).value), ANGLE)


def _times(a: Amount, b: Amount) -> Amount:
    return Amount(a.value * b.value, tuple(map(operator.add, a.powers, b.powers)))


def _divided(a: Amount, b: Amount) -> Amount:
    return Amount(a.value / b.value, tuple(map(operator.sub, a.powers, b.powers)))


def _raised(powers: Powers, exponent: float) -> Powers:
    """A unit to a power. Raises FormulaError unless whole powers result."""
    exact = [power * exponent for power in powers]
    if any(abs(each - round(each)) > 1e-9 for each in exact):
        raise FormulaError("units")
    return tuple(map(round, exact))


def _power(base: Amount, exponent: Amount) -> Amount:
    _common([exponent, Amount(0)])
    return Amount(math.pow(base.value, exponent.value), _raised(base.powers, exponent.value))


def _cube_root(amount: Amount) -> Amount:
    root = math.copysign(abs(amount.value) ** (1 / 3), amount.value)
    return Amount(root, _raised(amount.powers, 1 / 3))


def _rounded(value: float) -> float:
    """The nearest whole number. Halves go away from zero."""
    return math.copysign(math.floor(abs(value) + 0.5), value)


def _cathetus(hypotenuse: float, *others: float) -> float:
    return math.sqrt(hypotenuse**2 - sum(each**2 for each in others))


def _compared(test: Callable[[float, float], bool], a: Amount, b: Amount) -> Amount:
    """1 if a comparison holds, and else 0. A plain number may be compared with anything."""
    if PLAIN not in (a.powers, b.powers):
        if test in (operator.eq, operator.ne):
            return Amount(float((a == b) == (test is operator.eq)))
        _common([a, b])
    return Amount(float(test(a.value, b.value)))


_TESTS = {"==": "eq", "!=": "ne", "<": "lt", ">": "gt", "<=": "le", ">=": "ge"}
_FUNCTIONS: Mapping[str, Callable[..., Amount]] = {
    "+": partial(_alike, operator.add),
    "-": partial(_alike, operator.sub),
    "*": _times,
    "/": _divided,
    "%": lambda a, b: Amount(a.value % b.value, a.powers),
    "^": _power,
    "negative": partial(_alike, operator.neg),
    **{sign: partial(_compared, getattr(operator, name)) for sign, name in _TESTS.items()},
    **{name: partial(_of_angle, getattr(math, name)) for name in ("sin", "cos", "tan")},
    **{name: partial(_to_angle, getattr(math, name)) for name in ("asin", "acos", "atan")},
    **{
        name: partial(_of_number, getattr(math, name))
        for name in ("exp", "log", "log10", "sinh", "cosh", "tanh")
    },
    **{name: partial(_alike, getattr(math, name)) for name in ("ceil", "floor", "trunc", "hypot")},
    "atan2": lambda y, x: Amount(math.degrees(_plain(math.atan2, y, x).value), ANGLE),
    "abs": partial(_alike, abs),
    "round": partial(_alike, _rounded),
    "cath": partial(_alike, _cathetus),
    "mod": lambda a, b: Amount(math.fmod(a.value, b.value), a.powers),
    "pow": _power,
    "sqrt": lambda amount: _power(amount, Amount(0.5)),
    "cbrt": _cube_root,
    "min": partial(_over, min),
    "max": partial(_over, max),
    "sum": partial(_over, sum),
    "average": partial(_over, statistics.fmean),
    "stddev": partial(_over, statistics.stdev),
    "count": lambda *amounts: Amount(float(len(amounts))),
    "not": lambda amount: Amount(float(not amount.value)),
    "and": lambda *amounts: Amount(float(all(each.value for each in amounts))),
    "or": lambda *amounts: Amount(float(any(each.value for each in amounts))),
}


def calculate(operations: Iterable[Operation], read: Callable[[Token], Value]) -> Value:
    """The value of an expression in postfix order. ``read`` gives that of each reference.

    A result that is not finite, or is a list, is returned as a ``FormulaError``.
    """
    stack: list[Value] = []
    for kind, operand, count in operations:
        if kind == "apply":
            stack[-count:] = [_applied(str(operand), stack[-count:])]
        else:
            stack.append(read(operand) if isinstance(operand, Token) else operand)
    (result,) = stack
    is_endless = isinstance(result, Amount) and not math.isfinite(result.value)
    return FormulaError("undefined") if is_endless or isinstance(result, list) else result


def _applied(name: str, arguments: list[Value]) -> Value:
    """The result of an operator or function. A failure is returned, not raised."""
    first = arguments[0]
    if name == "?" and isinstance(first, Amount):
        return arguments[1 if first.value else 2]
    if name in _TRANSPARENT:
        return first
    amounts: list[Amount] = []
    for each in arguments:
        if isinstance(each, FormulaError):
            return each
        if not isinstance(each, str):
            amounts += each if isinstance(each, list) else [each]
    if texts := [each for each in arguments if isinstance(each, str)]:
        if name in ("==", "!="):
            return Amount(float((first == arguments[1]) == (name == "==")))
        return FormulaError("text", texts[0])
    if name not in _FUNCTIONS:
        return FormulaError("unknown", name)
    try:
        result = _FUNCTIONS[name](*amounts)
    except FormulaError as error:
        return error
    except (ArithmeticError, IndexError, TypeError, ValueError):
        return FormulaError("undefined", name)
    return result if math.isfinite(result.value) else FormulaError("undefined", name)


def degree_of(operations: Iterable[Operation], read: Callable[[Token], int]) -> int:
    """How an expression changes with an input: not at all (0), in proportion (1), or else (2)."""
    stack: list[int] = []
    for kind, operand, count in operations:
        if kind != "apply":
            stack.append(read(cast(Token, operand)) if kind == "read" else 0)
            continue
        degrees = stack[-count:]
        if operand in ("+", "-", "negative", "sum", "average", *_TRANSPARENT):
            degree = max(degrees)
        elif operand == "*":
            degree = sum(degrees)
        elif (operand == "/" and not degrees[1]) or (operand == "?" and not degrees[0]):
            degree = max(degrees)
        else:
            degree = 2 * max(degrees)
        stack[-count:] = [min(degree, 2)]
    return stack[0]
