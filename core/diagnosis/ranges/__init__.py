"""How far can each dimension change before the sketch locks, collapses, crosses itself or flips?"""

from .contacts import Contact, ProfileWatch
from .limits import Limits, edit_limits, reach_of, safe_ranges

__all__ = ["Contact", "Limits", "ProfileWatch", "edit_limits", "reach_of", "safe_ranges"]
