"""Sketches and assemblies as networkx multigraphs, which the library's games take as they are."""

from typing import Any

from .core.assembly.model import Assembly
from .core.diagnosis import GraphView, Options, Sketch, examine, graph_views
from .libraries import pip_advice


def point_line_graph(sketch: Sketch) -> Any:
    """The points and lines of a sketch, and the distances, incidences and angles among them.

    It is a ``networkx.MultiGraph`` for ``point_line_matroid``. docs/library has its attributes.
    """
    return _multigraph(_views(sketch)[0], line_attribute="line")


def cad_graph(subject: Sketch | Assembly) -> Any:
    """The primitive cad graph: rigid bodies, and the angular and other constraints between them.

    It is a ``networkx.MultiGraph`` for ``ab_pebble_game`` with a = 1 and b = 2. It takes an
    assembly too, and then a = b = 3.
    """
    if isinstance(subject, Assembly):
        return _assembly_graph(subject)
    return _multigraph(_views(subject)[1], red_attribute="red")


def _assembly_graph(assembly: Assembly) -> Any:
    from .core.assembly import assembly_graph, examine_assembly

    diagnosis = examine_assembly(assembly, Options())
    if diagnosis.report.status == "incomplete":
        raise _incomplete(assembly.name, diagnosis.report.notes)
    graph = _multigraph(assembly_graph(diagnosis), red_attribute="red")
    for _, _, edge in graph.edges(data=True):
        edge["joints"] = tuple(assembly.joints[number - 1].name for number in edge["constraints"])
    return graph


def _incomplete(name: str, notes: tuple[str, ...]) -> ValueError:
    return ValueError(f"{name} has no graph, as it is incomplete. {notes[0]}")


def _views(sketch: Sketch) -> tuple[GraphView, GraphView]:
    if not isinstance(sketch, Sketch):
        raise TypeError(f"expected one sketch from read(), not a {type(sketch).__name__}")
    diagnosis = examine(sketch, Options())
    if diagnosis.analysis is None:
        raise _incomplete(sketch.name, diagnosis.report.notes)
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
