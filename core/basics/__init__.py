"""What every other part of the core builds on. None of it is public."""

from .classes import Classes
from .extraction import Extraction
from .forest import rooted_forest
from .graph import (
    Edge,
    EdgeName,
    Ends,
    Graph,
    GraphLike,
    PerEdge,
    Vertex,
    is_networkx,
    marked_lines,
    read_edges,
    read_graph,
)
from .orders import core_first, heaviest_first, peel_edges
from .parameters import Number, exact, exact_entries, expect, integer, named, no_mask
from .strong import strong_components

__all__ = [
    "Classes",
    "Edge",
    "EdgeName",
    "Ends",
    "Extraction",
    "Graph",
    "GraphLike",
    "Number",
    "PerEdge",
    "Vertex",
    "core_first",
    "exact",
    "exact_entries",
    "expect",
    "heaviest_first",
    "integer",
    "is_networkx",
    "marked_lines",
    "named",
    "no_mask",
    "peel_edges",
    "read_edges",
    "read_graph",
    "rooted_forest",
    "strong_components",
]
