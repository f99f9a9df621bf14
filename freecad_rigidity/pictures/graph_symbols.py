"""The symbols that a graph and its legend share."""

from collections.abc import Sequence

from ..core.diagnosis import Vec
from . import shapes
from .markup import Markup
from .theme import Theme


def vertex_symbol(at: Vec, kind: str, is_ground: bool, theme: Theme) -> Markup:
    fill = theme.ink if is_ground else theme.paper
    if kind == "point":
        return shapes.dot(at, 5.5, fill, theme.ink)
    if kind == "helper":
        return shapes.box(at, (8, 8), theme.paper, radius=1, stroke=theme.muted, stroke_width=1.5)
    side, radius = (11, 1) if kind == "line" else (20, 6)
    return shapes.box(at, (side, side), fill, radius=radius, stroke=theme.ink, stroke_width=2)


def edge_line(line: Sequence[Vec], kind: str, colour: str, theme: Theme) -> Markup:
    """Red edges are dashed too, for those who cannot tell red."""
    if colour == "red":
        return shapes.path([line], theme.angular, 1.6, "6 4")
    if kind in ("own", "joint"):
        return shapes.path([line], theme.muted, 1.6, "0.1 4")
    return shapes.path([line], theme.ink, 1.4)


def circuit_band(line: Sequence[Vec], circuit: int, theme: Theme, depth: int = 0) -> Markup:
    # The first colour of the sets is too like the red edges.
    colour = theme.sets[1 + circuit % (len(theme.sets) - 1)]
    paler = (round(0.4 * a + 0.6 * b) for a, b in zip(_rgb(colour), _rgb(theme.paper), strict=True))
    return shapes.path([line], f"#{bytes(paler).hex()}", 9 + 6 * depth)


def _rgb(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def factor_badge(at: Vec, factor: int, theme: Theme) -> Markup:
    words = f"F{factor + 1}"
    pill = shapes.box(at, (shapes.text_width(words) + 6, 15), theme.guide, radius=7)
    return Markup(pill + shapes.text(at, words, theme.paper, bold=True))


def first_few(items: Sequence[object], most: int) -> str:
    return ", ".join(map(str, items[:most])) + "…" * (len(items) > most)
