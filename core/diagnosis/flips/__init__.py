"""Which edits would make the sketch jump to a mirror solution?

``likely_flips`` is a quick estimate for every report. ``flipping_jumps`` tries each edit on a
model of Sketcher's solver.
"""

from .flip_words import jump_warnings, rounded_threshold
from .jumps import Jump, flipping_jumps
from .mirrors import likely_flips
from .pushes import Reach
from .righting import Righting, right_way_round
from .solver_equations import is_unsigned_angle

__all__ = [
    "Jump",
    "Reach",
    "Righting",
    "flipping_jumps",
    "is_unsigned_angle",
    "jump_warnings",
    "likely_flips",
    "right_way_round",
    "rounded_threshold",
]
