"""How far a sketch's dimensions can change: safe ranges, and flips to mirror solutions."""

from .mirrors import flips
from .ranges import safe_ranges

__all__ = ["flips", "safe_ranges"]
