"""Which constraints would remove the freedom that is left?"""

from .proposals import Proposal, complete

__all__ = ["Proposal", "complete"]
