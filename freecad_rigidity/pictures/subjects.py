# ALIAS
from .targets import constraint_anchors as seat_of
from .targets import drawable_location as sound_location
from .targets import drawable_outline as sound_outline
from .targets import (
    is_axis,
    numbers_mentioned,
    numbers_to_show,
    refs_mentioned,
    refs_named,
    visible_arrows,
)

__all__ = [
    "is_axis",
    "numbers_mentioned",
    "numbers_to_show",
    "refs_mentioned",
    "refs_named",
    "seat_of",
    "sound_location",
    "sound_outline",
    "visible_arrows",
]
