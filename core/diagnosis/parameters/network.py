"""Which variables of a document read which, and what they come to when an input changes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...sketch.formulas import Formulas, Variable
from .amounts import UNITS, Amount, FormulaError
from .arithmetic import Value, calculate, degree_of
from .syntax import (
    Operation,
    Token,
    cell_expression,
    parts_of,
    postfix,
    quoted,
    tokens_of,
    unquoted,
)

#: FreeCAD's own evaluation of a text on an object, given by name. It raises FormulaError.
Engine = Callable[[str, str], Amount | str]
#: Ranges of cells may search so many cells in all.
MOST_CELLS_SEARCHED = 200_000
_ADDRESS = re.compile(r"\$?([A-Z]{1,2})\$?([0-9]{1,5})")


class Referent(NamedTuple):
    """What one reference in an expression stands for."""

    variables: tuple[Variable, ...] = ()
    #: It ends in ``.Value``, which drops the unit.
    is_bare: bool = False
    #: Where it is no variable: the object of this document that it looks into, if any.
    inside: str = ""
    is_elsewhere: bool = False


@dataclass(frozen=True)
class Formula:
    """A variable's expression, parsed, with what each reference in it stands for."""

    text: str
    referents: Mapping[Token, Referent]
    operations: list[Operation] | FormulaError

    @cached_property
    def reads(self) -> tuple[Variable, ...]:
        return tuple(dict.fromkeys(v for each in self.referents.values() for v in each.variables))


class Network:
    """The variables of a document, linked by their expressions.

    Expressions are parsed when they are first needed. No method recurses along references.
    """

    def __init__(self, formulas: Formulas, engine: Engine | None = None) -> None:
        self.formulas = formulas
        self._engine = engine
        self._named = {label: name for name, label in formulas.labels.items()}
        self._held: defaultdict[str, dict[str, Variable]] = defaultdict(dict)
        for variable in formulas.variables:
            held = self._held[variable.holder]
            held[variable.key] = variable
            if variable.alias:
                held[_alias_key(variable)] = variable
        self._parsed: dict[Variable, Formula] = {}
        self._present: dict[Variable, Value] = {}
        self._answers: dict[tuple[str, str], Value] = {}
        self._searched = 0

    def find(self, holder: str, key: str) -> Variable | None:
        """An object's variable by its key or alias, if it has one."""
        return self._held[holder].get(key)

    def name(self, variable: Variable) -> str:
        """A variable's name, as an expression would write it."""
        return f"{variable.holder}.{_alias_key(variable)}"

    def label(self, variable: Variable) -> str:
        """A variable's name for the user, with its object's label."""
        return f"{self.label_of(variable.holder)}.{_alias_key(variable)}"

    def label_of(self, holder: str) -> str:
        return self.formulas.labels.get(holder) or holder

    def formula(self, variable: Variable) -> Formula:
        if variable not in self._parsed:
            self._parsed[variable] = self._parse(variable)
        return self._parsed[variable]

    def _parse(self, variable: Variable) -> Formula:
        """Parse a variable's expression. A failure is kept in place of the operations."""
        text = cell_expression(variable.formula) if variable.kind == "cell" else variable.formula
        if variable.kind == "reference":
            text = ""
        referents = {}
        try:
            tokens = tokens_of(text)
            for token in (each for each in tokens if each.is_reference):
                resolve = self._cells if token.kind == "cells" else self._path
                referents[token] = resolve(variable.holder, token.text)
            return Formula(text, referents, postfix(tokens) if text else [])
        except FormulaError as error:
            return Formula(text, referents, error)

    def _cells(self, holder: str, text: str) -> Referent:
        """The cells that a range such as ``A1:B3`` stands for."""
        columns, rows = zip(*map(_place, text.split(":")), strict=True)
        held = self._held[holder]
        self._searched += len(held)
        if self._searched > MOST_CELLS_SEARCHED:
            raise FormulaError("size")
        places = {each: _place(each.key) for each in held.values() if each.kind == "cell"}
        return Referent(
            tuple(
                cell
                for cell, (column, row) in places.items()
                if min(columns) <= column <= max(columns) and min(rows) <= row <= max(rows)
            )
        )

    def _path(self, holder: str, text: str) -> Referent:
        """What a reference such as ``Sheet.Width`` stands for, in an expression of ``holder``."""
        parts = parts_of(text)
        if "#" in parts:
            return Referent(is_elsewhere=True)
        first = unquoted(parts[0])
        is_local = text.startswith(".") or len(parts) == 1 or parts[0] == "Constraints"
        if not is_local and parts[0] in self.formulas.labels:
            holder, parts = first, parts[1:]
        elif not is_local and first in self._named:
            holder, parts = self._named[first], parts[1:]
        if not self.find(holder, parts[0]) and holder in self.formulas.links:
            holder = self.formulas.links[holder]
            if not holder:
                return Referent(is_elsewhere=True)
        key, rest = parts[0].replace("$", ""), parts[1:]
        if key == "Constraints" and rest:
            member, *rest = rest
            key += f"[{member}]" if member.isdecimal() else f".{unquoted(member)}"
        if whole := self.find(holder, ".".join(parts)):
            return Referent((whole,))
        variable = self.find(holder, key)
        if variable and rest in ([], ["Value"]):
            return Referent((variable,), is_bare=bool(rest))
        return Referent(inside=holder)

    def upstream(self, variables: Iterable[Variable]) -> list[Variable]:
        """These and all that they read, each after what it reads unless that closes a circle."""
        order: list[Variable] = []
        seen: set[Variable] = set()
        stack = [(each, False) for each in reversed(list(variables))]
        while stack:
            variable, is_done = stack.pop()
            if is_done:
                order.append(variable)
            elif variable not in seen:
                seen.add(variable)
                stack.append((variable, True))
                stack += [(each, False) for each in reversed(self.formula(variable).reads)]
        return order

    @cached_property
    def _readers(self) -> Mapping[Variable, list[Variable]]:
        """For each variable, those whose expressions read it."""
        readers = defaultdict(list)
        for variable in self.formulas.variables:
            for source in self.formula(variable).reads:
                readers[source].append(variable)
        return readers

    def downstream(self, variables: Iterable[Variable]) -> list[Variable]:
        """These and all that read them."""
        found = list(variables)
        seen = set(found)
        for variable in found:
            fresh = [each for each in self._readers.get(variable, ()) if each not in seen]
            seen.update(fresh)
            found += fresh
        return found

    def is_input(self, variable: Variable) -> bool:
        """Whether it is a number that somebody has typed. A dimension must have a reader too."""
        if variable.kind == "reference" or variable.domain == "flag":
            return False
        if self.formula(variable).referents or not isinstance(self.value(variable), Amount):
            return False
        return variable.kind != "dimension" or variable in self._readers

    def value(self, variable: Variable) -> Value:
        """What it comes to in the document as it is."""
        if variable not in self._present:
            for each in self.upstream([variable]):
                if each not in self._present:
                    self._present[each] = self._evaluated(each, {})
        return self._present[variable]

    def values_with(
        self, changes: Mapping[Variable, float], order: Iterable[Variable]
    ) -> dict[Variable, Value]:
        """The values that follow from some changed ones. ``order`` is as ``upstream`` gives it."""
        changed: dict[Variable, Value] = {}
        for variable in order:
            present = self.value(variable)
            if variable in changes and isinstance(present, Amount):
                changed[variable] = present._replace(value=changes[variable])
            elif not changed.keys().isdisjoint(self.formula(variable).reads):
                changed[variable] = self._evaluated(variable, changed)
        return changed

    def degrees(self, source: Variable, order: Iterable[Variable]) -> dict[Variable, int]:
        """How each variable changes with ``source``, as ``degree_of`` counts."""
        found = {source: 1}
        for variable in order:
            formula = self.formula(variable)
            if variable == source or found.keys().isdisjoint(formula.reads):
                continue
            if isinstance(formula.operations, FormulaError) or variable.domain == "whole":
                found[variable] = 2
                continue
            of_token = {
                token: max((found.get(each, 0) for each in referent.variables), default=0)
                for token, referent in formula.referents.items()
            }
            found[variable] = degree_of(formula.operations, of_token.__getitem__)
        return found

    def _evaluated(self, variable: Variable, changed: Mapping[Variable, Value]) -> Value:
        """What a variable comes to, given the ``changed`` values of some that it reads."""
        formula = self.formula(variable)
        if not formula.text:
            stored = variable.value
            return FormulaError("unstored") if stored is None else _held_as(variable, stored)
        values = {
            token: self._read(token, referent, changed)
            for token, referent in formula.referents.items()
        }
        if self._engine:
            value = self._by_engine(self._engine, variable, values)
        elif isinstance(formula.operations, FormulaError):
            value = formula.operations
        else:
            value = calculate(formula.operations, values.__getitem__)
        if variable.kind != "cell" and variable.value is not None and isinstance(value, Amount):
            return _held_as(variable, value.value)
        return value

    def _read(self, token: Token, referent: Referent, changed: Mapping[Variable, Value]) -> Value:
        """The value of one reference. One that has not been evaluated yet closes a circle."""
        circle = FormulaError("circle", token.text)
        values = [changed.get(each, self._present.get(each, circle)) for each in referent.variables]
        if token.kind == "cells":
            failures = (each for each in values if isinstance(each, FormulaError))
            return next(failures, [each for each in values if isinstance(each, Amount)])
        if not values:
            return FormulaError("elsewhere" if referent.is_elsewhere else "unstored", token.text)
        (value,) = values
        return Amount(value.value) if referent.is_bare and isinstance(value, Amount) else value

    def _by_engine(self, engine: Engine, variable: Variable, values: dict[Token, Value]) -> Value:
        """A variable's value by FreeCAD, which gets its text with values in place of variables."""
        formula = self.formula(variable)
        text = formula.text
        for token, value in reversed(values.items()):
            if isinstance(value, FormulaError) and not formula.referents[token].variables:
                continue
            if isinstance(value, FormulaError) and value.cause == "circle":
                return value
            text = text[: token.start] + _written(value) + text[token.start + len(token.text) :]
        question = variable.holder, text
        if question not in self._answers:
            try:
                self._answers[question] = engine(*question)
            except FormulaError as error:
                self._answers[question] = error
        return self._answers[question]


def _alias_key(variable: Variable) -> str:
    """What follows the object's name in a reference: the alias if there is one, else the key."""
    if variable.alias and variable.kind != "cell":
        return f"Constraints.{variable.alias}"
    return variable.alias or variable.key


def _place(address: str) -> tuple[tuple[int, str], int]:
    """A cell's column and row, in a form that sorts as the sheet does."""
    match = _ADDRESS.fullmatch(address)
    return ((len(match[1]), match[1]), int(match[2])) if match else ((0, ""), 0)


def _held_as(variable: Variable, value: float) -> Amount:
    """A number in the unit of its property or dimension, which ignores the unit it came in."""
    amount = UNITS.get(variable.unit, Amount(1.0))
    return amount._replace(value=float(round(value)) if variable.domain == "whole" else value)


def _written(value: Value) -> str:
    """A value as text that FreeCAD's expressions can read."""
    if isinstance(value, list):
        return "; ".join(map(_written, value))
    if isinstance(value, FormulaError):
        # It fails in FreeCAD too, but only if the expression comes to use it.
        return "(1 / 0)"
    return quoted(value) if isinstance(value, str) else f"({value.literal})"
