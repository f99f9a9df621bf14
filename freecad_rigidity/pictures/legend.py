"""The key under a graph: what its symbols mean, and its circuits and factors."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ..core.diagnosis import EdgeGroup, GraphView, Vec
from . import shapes
from .graph_symbols import circuit_band, edge_line, factor_badge, first_few, vertex_symbol
from .markup import Markup, tag
from .theme import Theme

#: What draws a symbol at a place, if there is one, and its meaning.
_Entry = tuple[Callable[[Vec], Markup] | None, str]

_EDGE, _ROW, _SYMBOL, _GAP = 20, 24, 34, 16
_MOST_GROUPS, _MOST_NUMBERS = 8, 12


def legend(
    view: GraphView, title: str, above: Vec, theme: Theme, joints: Sequence[str] | None
) -> tuple[Markup, float]:
    """The legend for the foot of a picture of size ``above``, and its height."""
    width, top = above
    y = top + _ROW
    numbered = "constraints" if joints is None else "joints"
    parts = [
        shapes.path([((_EDGE, top), (width - _EDGE, top))], theme.faint, 1),
        shapes.text((_EDGE, y), title, theme.ink, "start", bold=True),
        shapes.text((width - _EDGE, y), f"Numbers on edges are {numbered}.", theme.muted, "end"),
    ]
    for paragraph in _paragraphs(view, theme, joints):
        x = width
        for draw, meaning in paragraph:
            length = _SYMBOL * bool(draw) + shapes.text_width(meaning)
            if x + length > width - _EDGE:
                x, y = _EDGE, y + _ROW
            if draw:
                parts.append(draw((x + 13, y)))
            parts.append(shapes.text((x + _SYMBOL * bool(draw), y), meaning, theme.ink, "start"))
            x += length + _GAP
    return tag("g", *parts), y + _ROW - top


def _paragraphs(
    view: GraphView, theme: Theme, joints: Sequence[str] | None
) -> Iterator[list[_Entry]]:
    def vertex(kind: str, is_ground: bool = False) -> Callable[[Vec], Markup]:
        return lambda at: vertex_symbol(at, kind, is_ground, theme)

    def edge(kind: str, colour: str = "black") -> Callable[[Vec], Markup]:
        return lambda at: edge_line(_sample(at), kind, colour, theme)

    def band(index: int, at: Vec) -> Markup:
        return circuit_band(_sample(at), index, theme)

    def badge(index: int, at: Vec) -> Markup:
        return factor_badge(at, index, theme)

    if view.name == "point-line":
        yield [
            (vertex("point"), "point"),
            (vertex("line"), "line"),
            (vertex("helper"), "line that a constraint implies"),
            (vertex("point", True), "ground"),
        ]
        unconstrained = "end of its own line"
    else:
        yield [(vertex("body"), "rigid body"), (vertex("body", True), "ground")]
        unconstrained = "shared point or line"
    edges: list[_Entry] = [
        (edge("distance"), "distance or incidence"),
        (edge("angle", "red"), "angle"),
    ]
    if joints is None:
        yield [*edges, (edge("own"), unconstrained)]
    else:
        yield edges
        drawn = sorted({number for each in view.edges for number in each.constraints})
        yield [(None, f"{number}: {joints[number - 1]}") for number in drawn]
    if not view.circuits:
        yield [(None, "No circuit: no edge here follows from the others by counting.")]
    yield from _groups(view.circuits, band, "Circuit {number}", "circuits")
    yield from _groups(view.factors, badge, "{kind} factor", "factors")


def _groups(
    groups: Sequence[EdgeGroup], draw: Callable[[int, Vec], Markup], name: str, plural: str
) -> Iterator[list[_Entry]]:
    entries: list[_Entry] = []
    for index, group in enumerate(groups[:_MOST_GROUPS]):
        meaning = name.format(number=index + 1, kind=group.kind.capitalize())
        if group.constraints:
            meaning += f": {first_few(group.constraints, _MOST_NUMBERS)}"
        entries.append((partial(draw, index), meaning))
    if len(groups) > _MOST_GROUPS:
        entries.append((None, f"… {len(groups)} {plural} in all"))
    yield entries


def _sample(at: Vec) -> list[Vec]:
    return [(at[0] - 11, at[1]), (at[0] + 11, at[1])]
