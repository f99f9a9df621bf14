"""Configurations of points and lines in the real projective plane. See docs/library."""

from .collineation import move_by_collineations
from .configuration import Configuration, Line
from .determining import DeterminingSet
from .drawing import Drawing
from .errors import Collapse, GaveUp, Immovable, IncidenceError, NotRealisable
from .movement import Movement
from .realisation import realise
from .witness import is_theorem

__all__ = [
    "Collapse",
    "Configuration",
    "DeterminingSet",
    "Drawing",
    "GaveUp",
    "Immovable",
    "IncidenceError",
    "Line",
    "Movement",
    "NotRealisable",
    "is_theorem",
    "move_by_collineations",
    "realise",
]
