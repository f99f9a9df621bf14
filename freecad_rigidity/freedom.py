"""Further questions about a diagnosis from ``examine``. docs/scripting.md explains each."""

from .core.diagnosis import (
    Determination,
    Freedom,
    Influence,
    Proposal,
    animate,
    complete,
    construction_order,
    describe_freedom,
    determination,
    influence,
)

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
