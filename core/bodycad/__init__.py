"""Rigid bodies under cad constraints: dependencies and special positions. See docs/library."""

from .constraints import Angular, Blind, Coincidence, cad_frame
from .expansions import Fan, bracket_expansion, fan, tree_decomposition, tree_decompositions
from .factors import Factor, factor_graphs, k_factor_graphs
from .frames import Frame
from .game import ABGame, ab_pebble_game

__all__ = [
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
    "factor_graphs",
    "fan",
    "k_factor_graphs",
    "tree_decomposition",
    "tree_decompositions",
]
