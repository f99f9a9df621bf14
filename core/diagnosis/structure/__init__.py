"""The counting games on a sketch's graphs: proofs of dependence that hold for any dimensions."""

from .games import Games, play
from .view import EdgeGroup, GraphView, ViewEdge, ViewVertex, graph_views

__all__ = ["EdgeGroup", "Games", "GraphView", "ViewEdge", "ViewVertex", "graph_views", "play"]
