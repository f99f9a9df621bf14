"""Ranked repairs for dependent constraints, each checked on a copy."""

from .editing import RepairError, repaired

__all__ = ["RepairError", "repaired"]
