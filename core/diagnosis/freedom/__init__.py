"""What can still move, and what determines what?"""

from importlib import import_module

from .animation import animate
from .construction import construction_order
from .description import Freedom, describe_freedom
from .determination import Determination, determination
from .influence import Influence, influence

__all__ = [
    "Determination",
    "Freedom",
    "Influence",
    "animate",
    "construction_order",
    "describe_freedom",
    "determination",
    "influence",
]


def __getattr__(name: str) -> object:
    """Release 0.1.0 offered these two here. They build on this package, so they load late."""
    if name not in ("Proposal", "complete"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("..completion", __name__), name)
