"""What is wrong, why, and how is it mended?"""

from .faults import Faults, find_faults, without_culprits

__all__ = ["Faults", "find_faults", "without_culprits"]
