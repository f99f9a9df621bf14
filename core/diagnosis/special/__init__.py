"""Special positions: where a sketch locks or shakes, in words and with the distance to them."""

from .flows import turns_a_chord
from .positions import NamedCondition, Specials, name_condition, special_positions

__all__ = ["NamedCondition", "Specials", "name_condition", "special_positions", "turns_a_chord"]
