"""Which constraints would remove the freedom that is left?"""

from .proposals import Proposal, RoundValue, complete

__all__ = ["Proposal", "RoundValue", "complete"]
