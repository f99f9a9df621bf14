"""Sentences in the user's language, with the user's own names and units."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from string import Formatter

from ...numerics.tolerances import COLLAPSED
from ...sketch.geometry import Point
from ...sketch.kinds import record
from ...sketch.model import CENTRE, Kind, Ref, Sketch
from ...sketch.sentences import made_of, naming, strung

#: A longer list is hard to read, and ends in "and 3 more".
_MOST_LISTED = 6


def _number(value: float) -> str:
    """A number to two decimals, or to two digits if it is small, without trailing zeros."""
    decimals = (
        2 if abs(value) >= 0.1 or abs(value) < COLLAPSED else 1 - math.floor(math.log10(abs(value)))
    )
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


@cache
def _fields(template: str) -> tuple[str, ...]:
    """The names of a template's placeholders, in their order."""
    return tuple(name for _, name, _, _ in Formatter().parse(template) if name)


@dataclass(frozen=True)
class Style:
    """How a front end wants templates translated, and millimetres and degrees written."""

    translate: Callable[[str], str] = str
    length: Callable[[float], str] = lambda millimetres: f"{_number(millimetres)} mm"
    angle: Callable[[float], str] = lambda degrees: f"{_number(degrees)}°"


class Phrasing:
    """Makes translated sentences about any subject, in the units of a ``Style``."""

    style: Style

    def say(self, template: str, **values: object) -> str:
        """Translate a template and fill it in. Translators get each literal that is passed here."""
        return self.fill(template, values)

    def fill(self, template: str, values: Mapping[str, object]) -> str:
        """As ``say``, for a template that is marked for translators elsewhere."""
        translated = self.style.translate(template)
        return made_of(translated.format_map(values), map(values.get, _fields(translated)))

    def length(self, millimetres: float) -> str:
        """A length as text, in the user's unit."""
        return self.style.length(millimetres)

    def angle(self, radians: float) -> str:
        """An angle as text, in the user's unit."""
        return self.style.angle(math.degrees(radians))

    def join(self, items: Sequence[str]) -> str:
        """A list in words, such as "a, b and c", cut short if it is too long to read."""
        if len(items) > _MOST_LISTED:
            shown = _MOST_LISTED - 1
            items = [*items[:shown], self.say("{count} more", count=len(items) - shown)]
        return self.join_all(items)

    def join_all(self, every: Iterable[str]) -> str:
        """A list in words, such as "a, b and c", with every item."""
        items = list(every)
        if len(items) < 2:
            return strung(items)
        return self.say("{items} and {last}", items=strung(items[:-1], ", "), last=items[-1])


@dataclass(frozen=True)
class Wording(Phrasing):
    """Makes sentences that name the elements and constraints of one sketch."""

    sketch: Sketch
    style: Style = Style()

    def value(self, number: int, value: float) -> str:
        """Millimetres or radians as text, in the unit of the dimension ``number``."""
        kind = record(self.sketch.constraints[number - 1])
        if kind.is_angle:
            return self.angle(value)
        return self.length(value) if kind.is_length or not kind.is_dimension else _number(value)

    def constraint(self, number: int) -> str:
        """A constraint's name, such as ``Distance (15)`` or ``Distance “width” (15)``."""
        constraint = self.sketch.constraints[number - 1]
        name = f" “{constraint.name}”" if constraint.name else ""
        return self.numbered(self.style.translate(constraint.kind.name) + name, [number])

    def constraints(self, numbers: Iterable[int]) -> str:
        """The names of some constraints, as a list in words."""
        return self.join([self.constraint(number) for number in numbers])

    def numbered(self, text: str, numbers: Sequence[int], kind: Kind | None = None) -> str:
        """A text followed by constraint numbers, such as ``the edges join (Coincident 1, 2)``."""
        listed = ", ".join(map(str, numbers))
        label = listed if kind is None else f"{self.style.translate(kind.name)} {listed}"
        return strung([text, naming(f"({label})", constraints=numbers)])

    def element(self, ref: Ref) -> str:
        """Sketcher's name for an edge or a vertex, such as ``Edge3``."""
        name = self.sketch.name_of(ref)
        return naming(name, elements=[name])

    def point(self, ref: Ref) -> str:
        """As ``element``, but "the centre of Edge3" for a centre, whose number Sketcher hides."""
        if ref.pos == CENTRE and not isinstance(self.sketch.element(ref.geo), Point):
            return self.say("the centre of {element}", element=self.element(Ref(ref.geo)))
        return self.element(ref)

    def elements(self, refs: Iterable[Ref]) -> str:
        """The names of some elements, each once, as a list in words."""
        return self.join(list(dict.fromkeys(map(self.element, refs))))

    def join_names(self, names: Sequence[str]) -> str:
        """As ``elements``, for elements that are given by their names."""
        shown = [naming(name, elements=[name]) for name in names[:_MOST_LISTED]]
        return self.join([*shown, *names[_MOST_LISTED:]])
