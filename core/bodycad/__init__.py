"""Rigid bodies under cad constraints, after Farre et al.: dependencies and special positions."""

from . import examples
from .constraints import Angular, Blind, Coincidence, cad_frame
from .expansions import (
    MAX_EXPANDED_EDGES,
    Fan,
    bracket_expansion,
    fan,
    tree_decomposition,
    tree_decompositions,
)
from .factors import Factor
from .frames import Frame
from .game import ABGame, ab_pebble_game, factor_graphs, k_factor_graphs

__all__ = [
    "MAX_EXPANDED_EDGES",
    "ABGame",
    "Angular",
    "Blind",
    "Coincidence",
    "Factor",
    "Fan",
    "Frame",
    "ab_pebble_game",
    "bracket_expansion",
    "cad_frame",
    "examples",
    "factor_graphs",
    "fan",
    "k_factor_graphs",
    "tree_decomposition",
    "tree_decompositions",
]
