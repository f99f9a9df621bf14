"""The few SVG shapes that all pictures are made of. Coordinates are pixels."""

import math
import unicodedata
from collections.abc import Iterable, Sequence

from ..core.diagnosis import Vec
from .markup import Markup, number, tag

FONT_SIZE = 12
#: A letter's width, and how far its middle is above the baseline, as shares of the font size.
_LETTER_WIDTH, _LETTER_MIDDLE = 0.6, 0.35
#: Of an arrow.
_HEAD_LENGTH, _HEAD_WIDTH = 9, 4


def svg(size: Vec, description: str, *children: str) -> Markup:
    """The root element of a picture. ``description`` is for screen readers."""
    return tag(
        "svg",
        tag("desc", description),
        *children,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {number(size[0])} {number(size[1])}",
        width=size[0],
        height=size[1],
        font_family="sans-serif",
        font_size=FONT_SIZE,
        stroke_linecap="round",
        stroke_linejoin="round",
        role="img",
        aria_label=description,
    )


def path(lines: Iterable[Sequence[Vec]], colour: str, width: float, dashes: str = "") -> Markup:
    """Polylines as one element, or nothing if they are empty. ``dashes`` is SVG's pattern."""
    steps = "".join("M" + _coordinates(line) for line in lines if len(line) > 1)
    if not steps:
        return Markup()
    style = {"stroke": colour, "stroke_dasharray": dashes or None}
    return tag("path", d=steps, fill="none", stroke_width=width, **style)


def filled(polygons: Iterable[Sequence[Vec]], colour: str, opacity: float) -> Markup:
    steps = "".join(f"M{_coordinates(polygon)}Z" for polygon in polygons)
    return tag("path", d=steps, fill=colour, fill_opacity=str(opacity))


def dot(at: Vec, radius: float, fill: str, rim: str | None = None) -> Markup:
    """A circle, with an outline in the colour ``rim`` if that is given."""
    width = rim and 2
    return tag("circle", cx=at[0], cy=at[1], r=radius, fill=fill, stroke=rim, stroke_width=width)


def box(centre: Vec, size: Vec, fill: str, *, radius: float, **style: str | float | None) -> Markup:
    """A rectangle with rounded corners."""
    x, y = centre[0] - size[0] / 2, centre[1] - size[1] / 2
    return tag("rect", x=x, y=y, width=size[0], height=size[1], rx=radius, fill=fill, **style)


def text(at: Vec, words: str, colour: str, anchor: str = "middle", *, bold: bool = False) -> Markup:
    """Text whose middle is level with ``at``. Qt knows no dominant-baseline."""
    style = {"fill": colour, "text_anchor": anchor, "font_weight": "bold" if bold else None}
    return tag("text", words, x=at[0], y=at[1] + _LETTER_MIDDLE * FONT_SIZE, **style)


def text_width(words: str) -> float:
    """The width of a text in pixels: a generous guess, as the font is the viewer's."""
    wide = sum(unicodedata.east_asian_width(sign) in "WF" for sign in words)
    return FONT_SIZE * (_LETTER_WIDTH * (len(words) - wide) + wide)


def arrow(start: Vec, tip: Vec, colour: str) -> Markup:
    length = math.dist(start, tip)
    dx, dy = (tip[0] - start[0]) / length, (tip[1] - start[1]) / length
    x, y = tip[0] - _HEAD_LENGTH * dx, tip[1] - _HEAD_LENGTH * dy
    barbs = [(x + side * dy, y - side * dx) for side in (_HEAD_WIDTH, -_HEAD_WIDTH)]
    head = tag("polygon", points=_coordinates([tip, *barbs]), fill=colour)
    return Markup(path([(start, (x, y))], colour, 2) + head)


def _coordinates(points: Iterable[Vec]) -> str:
    return " ".join(f"{number(x)},{number(y)}" for x, y in points)
