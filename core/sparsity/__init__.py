"""Sparse graphs and hypergraphs, and rigidity in the plane, on one pebble-game engine.

docs/library has the terms, the sources and the forms that a graph may take.
"""

from .bridges import Redundancy, redundancy
from .decomposition import MapsAndTrees, Tree, colour_decomposition, maps_and_trees, proper_trees
from .directions import Realisation, realise_directions
from .engine import PebbleGame
from .games import Sparsity, graded_game, pebble_game
from .henneberg import HennebergSequence, HennebergStep, henneberg_reduction, henneberg_sequence
from .matrices import NaturalRealisation, natural_realisation
from .representation import critical_representation, is_critical
from .sliders import Pinning, Slider, slider_pinning
from .union import MatroidUnion

__all__ = [
    "HennebergSequence",
    "HennebergStep",
    "MapsAndTrees",
    "MatroidUnion",
    "NaturalRealisation",
    "PebbleGame",
    "Pinning",
    "Realisation",
    "Redundancy",
    "Slider",
    "Sparsity",
    "Tree",
    "colour_decomposition",
    "critical_representation",
    "graded_game",
    "henneberg_reduction",
    "henneberg_sequence",
    "is_critical",
    "maps_and_trees",
    "natural_realisation",
    "pebble_game",
    "proper_trees",
    "realise_directions",
    "redundancy",
    "slider_pinning",
]
