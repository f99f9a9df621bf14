"""Which signed constraints would keep the sketch from flipping, and which repairs last?"""

from .hardened import harden
from .lasting import by_what_lasts

__all__ = ["by_what_lasts", "harden"]
