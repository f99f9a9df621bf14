"""Draw a point-line graph or a cad graph, with its circuits and factors marked."""

from collections.abc import Iterator, Sequence

from ..core.diagnosis import GraphView, Vec, ViewEdge, ViewVertex
from . import shapes
from .graph_layout import GraphLayout, lay_out
from .graph_symbols import circuit_band, edge_line, factor_badge, first_few, vertex_symbol
from .labels import Labeller, label
from .legend import legend
from .markup import XML_DECLARATION, Markup, tag
from .theme import LIGHT, Theme

_TITLES = {"point-line": "Point-line graph", "body-cad": "Primitive cad graph"}
#: Bodies have several edges between them, which need room to fan out.
_SPACING = {"point-line": 84, "body-cad": 150}
_MOST_LISTED, _MOST_BANDS = 2, 3
#: Where along its 17 points an edge's label may stand, best first.
_STATIONS = (8, 7, 9, 6, 10, 5, 11, 4, 12)


def graph_svg(view: GraphView, theme: Theme = LIGHT, joints: Sequence[str] | None = None) -> str:
    """An SVG document with a legend. ``joints`` names the numbers of an assembly's graph."""
    places, ends = [vertex.at for vertex in view.vertices], [edge.ends for edge in view.edges]
    layout = lay_out(places, ends, _SPACING[view.name])
    key, key_height = legend(view, _TITLES[view.name], layout.size, theme, joints)
    size = layout.size[0], layout.size[1] + key_height
    edges = [*zip(view.edges, layout.edges, strict=True)]
    picture = shapes.svg(
        size,
        _TITLES[view.name],
        tag("rect", width=size[0], height=size[1], fill=theme.paper),
        *_circuits(edges, theme),
        *(edge_line(line, edge.kind, edge.colour, theme) for edge, line in edges),
        *(
            vertex_symbol(at, _kind(vertex), vertex.ground, theme)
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
                yield circuit_band(line, edge.circuits[depth], theme, depth)


def _labels(view: GraphView, layout: GraphLayout, theme: Theme) -> Iterator[Markup]:
    labeller = Labeller(layout.size)
    for line in layout.edges:
        labeller.avoid_line(line)
    for at in layout.vertices:
        labeller.avoid_box(at, (16, 16))
    for edge, line in zip(view.edges, layout.edges, strict=True):
        words = first_few(edge.constraints, _MOST_LISTED)
        badge = "" if edge.factor is None else f"F{edge.factor + 1}"
        widths = [shapes.text_width(text) + 6 if text else 0 for text in (badge, words)]
        if not any(widths):
            continue
        x, y = labeller.choose([line[station] for station in _STATIONS], (sum(widths), 14))
        if edge.factor is not None:
            yield factor_badge((x - widths[1] / 2, y), edge.factor, theme)
        if words:
            middle = x + widths[0] / 2, y
            yield shapes.box(middle, (widths[1], 14), theme.paper, radius=7)
            yield shapes.text(middle, words, theme.muted)
    for vertex, at in zip(view.vertices, layout.vertices, strict=True):
        if caption := _caption(vertex):
            size = shapes.text_width(caption), 16
            spot = labeller.place(at, size, clearance=9 if vertex.kind == "body" else 4)
            yield label(caption, at, spot, size, theme)


def _kind(vertex: ViewVertex) -> str:
    """A helper is a line that constraints imply and the sketch does not draw."""
    return "helper" if vertex.kind == "line" and not vertex.elements else vertex.kind


def _caption(vertex: ViewVertex) -> str:
    if _kind(vertex) == "helper":
        return ""
    if vertex.kind != "body" or vertex.ground or not vertex.elements:
        return vertex.name
    edges_first = sorted(vertex.elements, key=lambda name: "Edge" not in name)
    return f"{vertex.name}: {first_few(edges_first, _MOST_LISTED)}"
