"""A sketch's graphs as networkx multigraphs, which the library's games take as they are."""

from typing import Any

from .core.diagnosis import GraphView, Options, Sketch, examine, graph_views
from .libraries import pip_advice


def point_line_graph(sketch: Sketch) -> Any:
    """The points and lines of a sketch, and the distances, incidences and angles among them.

    It is a ``networkx.MultiGraph`` for ``point_line_matroid``. docs/library.md has its attributes.
    """
    return _multigraph(_views(sketch)[0], line_attribute="line")


def cad_graph(sketch: Sketch) -> Any:
    """The primitive cad graph: rigid bodies, and the angular and other constraints between them.

    It is a ``networkx.MultiGraph`` for ``ab_pebble_game`` with a = 1 and b = 2.
    """
    return _multigraph(_views(sketch)[1], red_attribute="red")


def _views(sketch: Sketch) -> tuple[GraphView, GraphView]:
    if not isinstance(sketch, Sketch):
        raise TypeError(f"expected one sketch from read(), not a {type(sketch).__name__}")
    diagnosis = examine(sketch, Options())
    if diagnosis.analysis is None:
        cause = diagnosis.report.notes[0]
        raise ValueError(f"{sketch.name} has no graph, as it is incomplete. {cause}")
    return graph_views(diagnosis.words, diagnosis.analysis)


def _multigraph(view: GraphView, **attributes: str) -> Any:
    # The workbench runs where networkx is missing.
    try:
        import networkx
    except ImportError as error:
        raise ImportError(pip_advice(["networkx"]), name="networkx") from error
    graph = networkx.MultiGraph(name=view.name, **attributes)
    names = [str(vertex.name) for vertex in view.vertices]
    for name, vertex in zip(names, view.vertices, strict=True):
        graph.add_node(
            name,
            kind=vertex.kind,
            line=vertex.kind == "line",
            pos=vertex.at,
            elements=tuple(map(str, vertex.elements)),
            ground=vertex.ground,
        )
    for edge in view.edges:
        ends = map(names.__getitem__, edge.ends)
        graph.add_edge(
            *ends, kind=edge.kind, red=edge.colour == "red", constraints=edge.constraints
        )
    return graph
