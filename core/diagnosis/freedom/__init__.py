"""What can still move, how to stop it, and what determines what."""

from .animation import animate
from .completion import Proposal, complete
from .construction import construction_order
from .description import Freedom, describe_freedom
from .determination import Determination, determination
from .influence import Influence, influence

__all__ = [
    "Determination",
    "Freedom",
    "Influence",
    "Proposal",
    "animate",
    "complete",
    "construction_order",
    "describe_freedom",
    "determination",
    "influence",
]
