"""Which constraints expressions set, and which they read."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from ..core.sketch.formulas import Formulas
from ..core.sketch.model import Constraint, Sketch

_STRING = r"<<(?:[^\\<>]|\\.|<(?!<)|>(?!>)){0,1000}>>"
_NAME = rf"(?:{_STRING}|[\w@]+)"
# Any other name or string is consumed whole, so that no match starts inside one.
_MENTION = re.compile(
    rf"(?:(?P<owner>{_NAME})\.)?Constraints(?![\w@])"
    rf"(?:\.(?P<name>{_NAME})|\[\s*(?:(?P<index>-?\d{{1,9}})|(?P<key>{_STRING}))\s*\])?"
    rf"|{_NAME}"
)
# In the path that an expression sets, a name stands unquoted even if it has spaces.
_TARGET = re.compile(r"\.?Constraints(?:\.(?P<name>.+)|\[(?P<index>\d{1,9})\])")

#: A constraint's name or its index from 0. None is the whole list, as with a computed index.
_Key = str | int | None


def _unquoted(name: str) -> str:
    return re.sub(r"\\(.)", r"\1", name[2:-2]) if name.startswith("<<") else name


def _mentions(expression: str) -> Iterator[tuple[str, _Key]]:
    """Each constraint that an expression mentions, with its owner as written, or "" for none."""
    for match in _MENTION.finditer(expression):
        owner = match["owner"] or ""
        if name := match["name"] or match["key"]:
            yield owner, _unquoted(name)
        elif match["index"]:
            yield owner, int(match["index"])
        elif owner or match[0] == "Constraints":
            yield owner, None


def with_new_indices(
    expression: str, is_sketch: Callable[[str], bool], indices: Mapping[int, int]
) -> str:
    """The expression once a sketch's constraints have moved. ``is_sketch`` is given each owner."""

    def moved(match: re.Match[str]) -> str:
        if not match["index"] or int(match["index"]) not in indices:
            return match[0]
        if not is_sketch(_unquoted(match["owner"] or "")):
            return match[0]
        return f"{match[0].rpartition('[')[0]}[{indices[int(match['index'])]}]"

    return _MENTION.sub(moved, expression)


def cell_formulas(cells: Element) -> list[str]:
    """The formulas in a spreadsheet's XML."""
    contents = (cell.get("content", "") for cell in cells.iter("Cell"))
    return [content for content in contents if content.startswith("=")]


class Expressions:
    """The expressions of one document, as far as they concern constraints."""

    def __init__(self) -> None:
        self._bindings: dict[str, Sequence[tuple[str, str]]] = {}
        self._settings: dict[str, dict[_Key, str]] = {}
        self._read: defaultdict[str, set[_Key]] = defaultdict(set)

    def add(self, holder: str, bindings: Sequence[tuple[str, str]], formulas: list[str]) -> None:
        """Take in an object's (property path, expression) pairs and its cells' formulas."""
        self._bindings[holder] = bindings
        for text in (*(expression for _, expression in bindings), *formulas):
            for owner, key in _mentions(text) if "Constraints" in text else ():
                self._read[_unquoted(owner) or holder].add(key)

    def bindings(self, holder: str) -> Sequence[tuple[str, str]]:
        return self._bindings.get(holder, ())

    def _setting(self, holder: str) -> dict[_Key, str]:
        """The expression that sets each of a sketch's constraints."""
        if holder not in self._settings:
            targets = ((_TARGET.fullmatch(path), text) for path, text in self.bindings(holder))
            self._settings[holder] = {
                _unquoted(target["name"]) if target["name"] else int(target["index"]): text
                for target, text in targets
                if target
            }
        return self._settings[holder]

    def concern(self, name: str, label: str) -> bool:
        """Whether any expression sets or reads a constraint of this sketch."""
        return bool(self._setting(name) or self._read[name] or self._read[label])

    def go_by_name(self, name: str, label: str) -> bool:
        """Whether any of them gives one of its constraints by name, and not by index."""
        keys = (*self._setting(name), *self._read[name], *self._read[label])
        return any(isinstance(key, str) for key in keys)

    def uses(self, name: str, label: str, names: Sequence[str]) -> Iterator[tuple[int, str, bool]]:
        """For each constraint concerned: its index, what sets it, and whether it is read."""
        setting, read = self._setting(name), self._read[name] | self._read[label]
        for index, own in enumerate(names if setting or read else ()):
            expression = setting.get(index) or setting.get(own, "")
            referenced = bool(read) and not read.isdisjoint((index, index - len(names), own, None))
            if expression or referenced:
                yield index, expression, referenced

    def applied(
        self, name: str, label: str, constraints: Sequence[Constraint]
    ) -> tuple[Constraint, ...]:
        """A sketch's constraints with ``expression`` and ``referenced`` filled in."""
        result = list(constraints)
        names = [each.name for each in constraints]
        for index, expression, referenced in self.uses(name, label, names):
            result[index] = replace(result[index], expression=expression, referenced=referenced)
        return tuple(result)


def with_formulas(sketches: list[Sketch], formulas: Callable[[], Formulas]) -> list[Sketch]:
    """Give the document's formulas to the sketches that need them. Most documents have none."""
    needs = [any(row.expression or row.referenced for row in each.constraints) for each in sketches]
    shared = formulas() if any(needs) else None
    pairs = zip(sketches, needs, strict=True)
    return [replace(sketch, formulas=shared) if need else sketch for sketch, need in pairs]
