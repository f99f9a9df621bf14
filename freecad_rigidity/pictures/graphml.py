"""Export a graph for other programs. docs/command-line.md lists the attributes."""

from collections.abc import Iterable, Iterator, Sequence

from ..core.diagnosis import GraphView, ViewEdge, ViewVertex
from .markup import XML_DECLARATION, Markup, tag

_KEYS = {
    "graph": {"name": "string"},
    "node": {
        "label": "string",
        "kind": "string",
        "x": "double",
        "y": "double",
        "elements": "string",
        "ground": "boolean",
    },
    "edge": {
        "kind": "string",
        "colour": "string",
        "constraints": "string",
        "joints": "string",
        "circuits": "string",
        "factor": "int",
        "factor_kind": "string",
    },
}


def graph_graphml(view: GraphView, joints: Sequence[str] = ()) -> str:
    """A GraphML document. Circuits and factors count from 1, as in the picture.

    ``joints`` names the numbers of an assembly's graph.
    """
    keys = (
        tag("key", id=f"{owner}-{name}", for_=owner, **{"attr.name": name, "attr.type": kind})
        for owner, kinds in _KEYS.items()
        for name, kind in kinds.items()
    )
    nodes = (_node(index, vertex) for index, vertex in enumerate(view.vertices))
    edges = (_edge(view, index, edge, joints) for index, edge in enumerate(view.edges))
    parts = _on_own_lines([*_data("graph", name=view.name), *nodes, *edges])
    graph = tag("graph", parts, edgedefault="undirected")
    root = tag(
        "graphml", _on_own_lines([*keys, graph]), xmlns="http://graphml.graphdrawing.org/xmlns"
    )
    return f"{XML_DECLARATION}{root}\n"


def _node(index: int, vertex: ViewVertex) -> Markup:
    """A vertex as a GraphML element."""
    data = _data(
        "node",
        label=vertex.name,
        kind=vertex.kind,
        x=float(vertex.at[0]),
        y=float(vertex.at[1]),
        elements=" ".join(vertex.elements),
        ground="true" if vertex.ground else "false",
    )
    return tag("node", *data, id=f"n{index}")


def _edge(view: GraphView, index: int, edge: ViewEdge, joints: Sequence[str]) -> Markup:
    """An edge as a GraphML element."""
    data = _data(
        "edge",
        kind=edge.kind,
        colour=edge.colour,
        constraints=" ".join(map(str, edge.constraints)),
        joints=" ".join(joints[number - 1] for number in edge.constraints if joints),
        circuits=" ".join(str(circuit + 1) for circuit in edge.circuits),
        factor="" if edge.factor is None else edge.factor + 1,
        factor_kind="" if edge.factor is None else view.factors[edge.factor].kind,
    )
    return tag("edge", *data, id=f"e{index}", source=f"n{edge.ends[0]}", target=f"n{edge.ends[1]}")


def _data(owner: str, **values: object) -> Iterator[Markup]:
    """A ``data`` element for each attribute of a graph, node or edge that is not empty."""
    for name, value in values.items():
        if value != "":
            yield tag("data", str(value), key=f"{owner}-{name}")


def _on_own_lines(parts: Iterable[Markup]) -> Markup:
    return Markup("".join(f"\n{part}" for part in parts) + "\n")
