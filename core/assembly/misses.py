# ALIAS
from .mates import JOINT_TOLERANCE, beyond_limits

HOLDS = JOINT_TOLERANCE

__all__ = ["HOLDS", "beyond_limits"]
