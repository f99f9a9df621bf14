"""How far can each dimension change before the sketch locks, collapses, crosses itself or flips?"""

from .contacts import Contact, ProfileWatch
from .limits import Limits, edit_limits, safe_ranges

__all__ = ["Contact", "Limits", "ProfileWatch", "edit_limits", "safe_ranges"]
