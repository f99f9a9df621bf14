"""Draw a point-line graph or a cad graph, with its circuits and factors marked, and its legend."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ..core.diagnosis import EdgeGroup, GraphView, Vec, ViewEdge, ViewVertex
from . import shapes
from .graph_layout import GraphLayout, lay_out
from .labels import LABEL_HEIGHT, Labeller, label
from .markup import XML_DECLARATION, Markup, tag
from .theme import LIGHT, Theme

_TITLES = {"point-line": "Point-line graph", "body-cad": "Primitive cad graph"}
#: Bodies have several edges between them, which need room to fan out.
_SPACING = {"point-line": 84, "body-cad": 150}
#: How many names or numbers a label lists, and how many circuits show under one edge.
_MOST_LISTED, _MOST_BANDS = 2, 3
#: Where along its 17 points an edge's label may stand, best first.
_STATIONS = (8, 7, 9, 6, 10, 5, 11, 4, 12)
#: What draws a symbol at a place, if there is one, and its meaning.
_LegendEntry = tuple[Callable[[Vec], Markup] | None, str]

#: The legend's margin, the height of a row, the width of a symbol and the gap after an entry.
_MARGIN, _ROW, _SYMBOL, _GAP = 20, 24, 34, 16
#: How many circuits or factors the legend lists, and how many constraints of each.
_MOST_GROUPS, _MOST_NUMBERS = 8, 12


def graph_svg(view: GraphView, theme: Theme = LIGHT, joints: Sequence[str] | None = None) -> str:
    """An SVG document with a legend. ``joints`` names the numbers of an assembly's graph."""
    places, ends = [vertex.at for vertex in view.vertices], [edge.ends for edge in view.edges]
    layout = lay_out(places, ends, _SPACING[view.name])
    key, key_height = _legend(view, _TITLES[view.name], layout.size, theme, joints)
    size = layout.size[0], layout.size[1] + key_height
    edges = [*zip(view.edges, layout.edges, strict=True)]
    picture = shapes.svg(
        size,
        _TITLES[view.name],
        tag("rect", width=size[0], height=size[1], fill=theme.paper),
        *_circuits(edges, theme),
        *(_edge_line(line, edge.kind, edge.colour, theme) for edge, line in edges),
        *(
            _vertex_symbol(at, _symbol_kind(vertex), vertex.ground, theme)
            for vertex, at in zip(view.vertices, layout.vertices, strict=True)
        ),
        *_labels(view, layout, theme),
        key,
    )
    return f"{XML_DECLARATION}{picture}\n"


def _circuits(edges: Sequence[tuple[ViewEdge, list[Vec]]], theme: Theme) -> Iterator[Markup]:
    """A band under each edge for each circuit that it is in, the widest first."""
    for depth in reversed(range(_MOST_BANDS)):
        for edge, line in edges:
            if depth < len(edge.circuits):
                yield _circuit_band(line, edge.circuits[depth], theme, depth)


def _labels(view: GraphView, layout: GraphLayout, theme: Theme) -> Iterator[Markup]:
    """The constraints and the factor of each edge, and the caption of each vertex."""
    labeller = Labeller(layout.size)
    for line in layout.edges:
        labeller.avoid_line(line)
    for at in layout.vertices:
        labeller.avoid_box(at, (16, 16))
    for edge, line in zip(view.edges, layout.edges, strict=True):
        words = first_few(edge.constraints)
        badge = "" if edge.factor is None else f"F{edge.factor + 1}"
        widths = [shapes.text_width(text) + 6 if text else 0 for text in (badge, words)]
        if not any(widths):
            continue
        x, y = labeller.choose([line[station] for station in _STATIONS], (sum(widths), 14))
        if edge.factor is not None:
            yield _factor_badge((x - widths[1] / 2, y), edge.factor, theme)
        if words:
            middle = x + widths[0] / 2, y
            yield shapes.box(middle, (widths[1], 14), theme.paper, radius=7)
            yield shapes.text(middle, words, theme.muted)
    for vertex, at in zip(view.vertices, layout.vertices, strict=True):
        if caption := _caption(vertex):
            size = shapes.text_width(caption), LABEL_HEIGHT
            spot = labeller.place(at, size, clearance=9 if vertex.kind == "body" else 4)
            yield label(caption, at, spot, size, theme)


def _symbol_kind(vertex: ViewVertex) -> str:
    """A vertex's kind, or "helper" for a line that constraints imply and the sketch lacks."""
    return "helper" if vertex.kind == "line" and not vertex.elements else vertex.kind


def _caption(vertex: ViewVertex) -> str:
    """A vertex's name, and for a moving body its first elements. A helper has none."""
    if _symbol_kind(vertex) == "helper":
        return ""
    if vertex.kind != "body" or vertex.ground or not vertex.elements:
        return vertex.name
    edges_first = sorted(vertex.elements, key=lambda name: "Edge" not in name)
    return f"{vertex.name}: {first_few(edges_first)}"


def _legend(
    view: GraphView, title: str, above: Vec, theme: Theme, joints: Sequence[str] | None
) -> tuple[Markup, float]:
    """The legend for the foot of a picture of size ``above``, and its height."""
    width, top = above
    y = top + _ROW
    numbered = "constraints" if joints is None else "joints"
    parts = [
        shapes.path([((_MARGIN, top), (width - _MARGIN, top))], theme.faint, 1),
        shapes.text((_MARGIN, y), title, theme.ink, "start", bold=True),
        shapes.text((width - _MARGIN, y), f"Numbers on edges are {numbered}.", theme.muted, "end"),
    ]
    for row in _legend_rows(view, theme, joints):
        x = width
        for draw, meaning in row:
            length = _SYMBOL * bool(draw) + shapes.text_width(meaning)
            if x + length > width - _MARGIN:
                x, y = _MARGIN, y + _ROW
            if draw:
                parts.append(draw((x + 13, y)))
            parts.append(shapes.text((x + _SYMBOL * bool(draw), y), meaning, theme.ink, "start"))
            x += length + _GAP
    return tag("g", *parts), y + _ROW - top


def _legend_rows(
    view: GraphView, theme: Theme, joints: Sequence[str] | None
) -> Iterator[list[_LegendEntry]]:
    """The legend's entries, in lists that each start a new row."""

    def vertex(kind: str, is_ground: bool = False) -> Callable[[Vec], Markup]:
        return lambda at: _vertex_symbol(at, kind, is_ground, theme)

    def edge(kind: str, colour: str = "black") -> Callable[[Vec], Markup]:
        return lambda at: _edge_line(_sample_edge(at), kind, colour, theme)

    def band(index: int, at: Vec) -> Markup:
        return _circuit_band(_sample_edge(at), index, theme)

    def badge(index: int, at: Vec) -> Markup:
        return _factor_badge(at, index, theme)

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
    edges: list[_LegendEntry] = [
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
    yield from _group_entries(view.circuits, band, "Circuit {number}", "circuits")
    yield from _group_entries(view.factors, badge, "{kind} factor", "factors")


def _group_entries(
    groups: Sequence[EdgeGroup], draw: Callable[[int, Vec], Markup], name: str, plural: str
) -> Iterator[list[_LegendEntry]]:
    """The legend's entries for the first circuits or factors. ``name`` is the template of one."""
    entries: list[_LegendEntry] = []
    for index, group in enumerate(groups[:_MOST_GROUPS]):
        meaning = name.format(number=index + 1, kind=group.kind.capitalize())
        if group.constraints:
            meaning += f": {first_few(group.constraints, _MOST_NUMBERS)}"
        entries.append((partial(draw, index), meaning))
    if len(groups) > _MOST_GROUPS:
        entries.append((None, f"… {len(groups)} {plural} in all"))
    yield entries


def _sample_edge(at: Vec) -> list[Vec]:
    return [(at[0] - 11, at[1]), (at[0] + 11, at[1])]


def _vertex_symbol(at: Vec, kind: str, is_ground: bool, theme: Theme) -> Markup:
    """A circle for a point, a square for a line, a large one for a body. The ground is filled."""
    fill = theme.ink if is_ground else theme.paper
    if kind == "point":
        return shapes.dot(at, 5.5, fill, theme.ink)
    if kind == "helper":
        return shapes.box(at, (8, 8), theme.paper, radius=1, stroke=theme.muted, stroke_width=1.5)
    side, radius = (11, 1) if kind == "line" else (20, 6)
    return shapes.box(at, (side, side), fill, radius=radius, stroke=theme.ink, stroke_width=2)


def _edge_line(line: Sequence[Vec], kind: str, colour: str, theme: Theme) -> Markup:
    """Draw an edge. A red one is dashed too, for those who cannot tell red."""
    if colour == "red":
        return shapes.path([line], theme.angular, 1.6, "6 4")
    if kind in ("own", "joint"):
        return shapes.path([line], theme.muted, 1.6, "0.1 4")
    return shapes.path([line], theme.ink, 1.4)


def _circuit_band(line: Sequence[Vec], circuit: int, theme: Theme, depth: int = 0) -> Markup:
    """A pale band under an edge, in its circuit's colour. One at more ``depth`` is wider."""
    # The first colour of the sets is too like the red edges.
    colour = theme.sets[1 + circuit % (len(theme.sets) - 1)]
    paler = (round(0.4 * a + 0.6 * b) for a, b in zip(_rgb(colour), _rgb(theme.paper), strict=True))
    return shapes.path([line], f"#{bytes(paler).hex()}", 9 + 6 * depth)


def _rgb(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def _factor_badge(at: Vec, factor: int, theme: Theme) -> Markup:
    """A badge such as F1, for a factor that is counted from 0."""
    words = f"F{factor + 1}"
    pill = shapes.box(at, (shapes.text_width(words) + 6, 15), theme.guide, radius=7)
    return Markup(pill + shapes.text(at, words, theme.paper, bold=True))


def first_few(items: Sequence[object], most: int = _MOST_LISTED) -> str:
    """Such as "1, 2…"."""
    return ", ".join(map(str, items[:most])) + "…" * (len(items) > most)
