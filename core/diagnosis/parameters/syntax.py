"""FreeCAD's expressions, from text to a list of operations in postfix order.

Nothing here or in ``arithmetic`` can run a file's text: it only ever picks from fixed tables.
"""

import re
from typing import Literal, NamedTuple

from .amounts import CONSTANTS, UNITS, Amount, FormulaError

MOST_CHARACTERS = 10_000
MOST_NESTING = 40

_STRING = r"<<(?:[^\\>\n]|\\.|>(?!>)){0,1000}>>"
_WORD = r"(?:[^\W\d]|[$@])[\w$@]*"
_NAME = rf"(?:{_STRING}|{_WORD})"
_CELL = r"\$?[A-Z]{1,2}\$?[0-9]{1,5}"
_NUMBER = r"(?:[0-9]*[.,][0-9]+|[0-9]+\.?)(?:[eE][-+]?[0-9]+)?"
_INDEX = rf"\[\s*(?:-?[0-9]{{1,9}}|{_STRING})\s*\]"
_TOKEN = re.compile(
    rf"(?P<number>{_NUMBER})|(?P<cells>{_CELL}:{_CELL}(?!\w))|(?P<call>{_WORD})\s*\("
    rf"|(?P<path>(?:{_NAME}\s*#\s*)?\.?{_NAME}(?:\.{_NAME}|{_INDEX})*)|(?P<sign>[<>=!]=|\S)"
)
_PART = re.compile(rf"{_NAME}|-?[0-9]+|#")
_QUANTITY = re.compile(rf"\s*[-+]?{_NUMBER}\s*(?P<unit>\S*)\s*")
#: How tightly each operator binds. All of them group from the left, even the power.
_BINDING = {
    **dict.fromkeys(("==", "!=", "<", ">", "<=", ">="), 1),
    **dict.fromkeys("+-", 2),
    **dict.fromkeys("*/%", 3),
    "^": 4,
}


class Token(NamedTuple):
    """One word or sign of an expression, and where it starts in the text."""

    #: number, unit, constant, string, call, path, cells (a range of them) or sign
    kind: str
    text: str
    start: int

    @property
    def is_reference(self) -> bool:
        return self.kind in ("path", "cells")


class Operation(NamedTuple):
    """Push a ``constant``, ``read`` the token of a reference, or ``apply`` a function by name."""

    kind: Literal["constant", "read", "apply"]
    operand: Amount | str | Token
    arguments: int = 0


def tokens_of(text: str) -> list[Token]:
    """Split an expression into tokens. Raises FormulaError if it is too long."""
    if len(text) > MOST_CHARACTERS:
        raise FormulaError("size")
    found = []
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        word = match[kind].replace("\N{MINUS SIGN}", "-") if kind == "sign" else match[kind]
        if kind != "call" and word in UNITS:
            kind = "unit"
        elif word in CONSTANTS:
            kind = "constant"
        elif re.fullmatch(_STRING, word):
            kind = "string"
        found.append(Token(kind, word, match.start()))
    return found


def parts_of(path: str) -> list[str]:
    """The names and indices of a reference. A label keeps its brackets."""
    return _PART.findall(path)


def unquoted(name: str) -> str:
    """A name or text without FreeCAD's ``<<`` and ``>>`` and their escapes."""
    return re.sub(r"\\(.)", r"\1", name[2:-2]) if name.startswith("<<") else name


def cell_expression(content: str) -> str:
    """What is typed in a cell as an expression. Anything but a formula or a quantity is text."""
    if content.startswith("="):
        return content[1:]
    quantity = _QUANTITY.fullmatch(content[:100])
    if quantity and quantity["unit"] in ("", *UNITS):
        return content
    return quoted(content.removeprefix("'"))


def quoted(text: str) -> str:
    return "<<" + re.sub(r"([\\>])", r"\\\1", text) + ">>"


def postfix(tokens: list[Token]) -> list[Operation]:
    """The operations of an expression, in postfix order. Raises FormulaError at a bad token."""
    parser = _Parser(tokens)
    parser.expression()
    parser.expect("")
    return parser.operations


class _Parser:
    """A recursive descent that appends to ``operations`` as it reads."""

    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = [*tokens, *[Token("sign", "", 0)] * 3]
        self._place = 0
        self._depth = 0
        self.operations: list[Operation] = []

    def _ahead(self, offset: int = 0) -> Token:
        return self._tokens[self._place + offset]

    def _take(self) -> Token:
        self._place += 1
        return self._ahead(-1)

    def _accept(self, *signs: str) -> bool:
        """Whether one of these signs comes next. If so, it is consumed."""
        is_there = self._ahead().kind == "sign" and self._ahead().text in signs
        self._place += is_there
        return is_there

    def expect(self, sign: str) -> None:
        if not self._accept(sign):
            raise FormulaError("unknown", self._ahead().text)

    def _apply(self, name: str, arguments: int) -> None:
        self.operations.append(Operation("apply", name, arguments))

    def _push(self, constant: Amount | str) -> None:
        self.operations.append(Operation("constant", constant))

    def expression(self) -> None:
        """Read a whole expression, which may be a condition with ``?`` and ``:``."""
        self._depth += 1
        if self._depth > MOST_NESTING:
            raise FormulaError("size")
        self._binary(1)
        if self._accept("?"):
            self.expression()
            self.expect(":")
            self.expression()
            self._apply("?", 3)
        self._depth -= 1

    def _binary(self, least: int) -> None:
        """Read operands that are joined by operators of at least this binding."""
        self._signed()
        while _BINDING.get(self._ahead().text, 0) >= least:
            sign = self._take().text
            self._binary(_BINDING[sign] + 1)
            self._apply(sign, 2)

    def _signed(self) -> None:
        """Read an operand with its signs, which bind more tightly than a power: -2 ^ 2 is 4."""
        is_negative = False
        while self._accept("+", "-"):
            is_negative ^= self._ahead(-1).text == "-"
        self._primary()
        if is_negative:
            self._apply("negative", 1)

    def _primary(self) -> None:
        """Read a number, unit, text, reference, call or bracketed expression."""
        token = self._take()
        if token.kind in ("number", "constant"):
            self._quantity(token)
        elif token.kind == "unit":
            self._push(UNITS[token.text])
        elif token.kind == "string":
            self._push(unquoted(token.text))
        elif token.is_reference:
            self.operations.append(Operation("read", token))
        elif token.kind == "call":
            self._call(token.text)
        elif token.text == "(":
            self.expression()
            self.expect(")")
        else:
            raise FormulaError("unknown", token.text)

    def _quantity(self, number: Token) -> None:
        """Read the units after a number, and the inches after feet."""
        self._push(CONSTANTS.get(number.text) or Amount(float(number.text.replace(",", "."))))
        if self._ahead().kind != "unit":
            return
        self._unit()
        while self._ahead().text in ("*", "/") and self._ahead(1).kind == "unit":
            sign = self._take().text
            self._unit()
            self._apply(sign, 2)
        self._apply("*", 2)
        if self._ahead(-1).text == "'" and self._ahead().kind == "number":
            self._push(Amount(float(self._take().text.replace(",", "."))))
            self._unit()
            self._apply("*", 2)
            self._apply("+", 2)

    def _unit(self) -> None:
        """Read one unit, with its power if it has one."""
        token = self._take()
        if token.kind != "unit":
            raise FormulaError("unknown", token.text)
        self._push(UNITS[token.text])
        if self._accept("^"):
            sign = -1 if self._accept("-") else 1
            power = self._take()
            if power.kind != "number":
                raise FormulaError("unknown", power.text)
            self._push(Amount(sign * float(power.text.replace(",", "."))))
            self._apply("^", 2)

    def _call(self, name: str) -> None:
        """Read a function's arguments and its closing bracket."""
        count = 1
        self.expression()
        while self._accept(";", ","):
            self.expression()
            count += 1
        self.expect(")")
        self._apply(name, count)
