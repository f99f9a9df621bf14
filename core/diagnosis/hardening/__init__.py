"""Which signed constraints would say the same, and keep the sketch from flipping?"""

from .hardened import harden

__all__ = ["harden"]
