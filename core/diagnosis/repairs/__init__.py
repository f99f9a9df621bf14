"""Ranked repairs for dependent constraints, each checked on a copy."""

from .editing import RepairError, repaired
from .planning import Plan, implied_by_singularities, plan_repairs

__all__ = ["Plan", "RepairError", "implied_by_singularities", "plan_repairs", "repaired"]
