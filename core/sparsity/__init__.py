"""Sparse graphs and hypergraphs, and rigidity in the plane, on one pebble-game engine."""

from .engine import PebbleGame
from .union import MatroidUnion

__all__ = ["MatroidUnion", "PebbleGame"]
