"""A sketch's pieces, and the counting games that prove dependence for any dimensions."""

from .games import Games, play
from .pieces import describe_pieces
from .view import EdgeGroup, GraphView, ViewEdge, ViewVertex, graph_views

__all__ = [
    "EdgeGroup",
    "Games",
    "GraphView",
    "ViewEdge",
    "ViewVertex",
    "describe_pieces",
    "graph_views",
    "play",
]
