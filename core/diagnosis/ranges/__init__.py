"""How far can each dimension change before the sketch locks or collapses?"""

from .bounds import safe_ranges

__all__ = ["safe_ranges"]
