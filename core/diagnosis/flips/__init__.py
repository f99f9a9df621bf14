"""Which edits would make the sketch jump to a mirror solution?"""

from .mirrors import likely_flips

__all__ = ["likely_flips"]
