"""Ranked repairs for dependent constraints, each checked on a copy."""

from .outcome import RepairError, repaired
from .planning import RepairPlan, implied_by_singularities, plan_repairs

__all__ = ["RepairError", "RepairPlan", "implied_by_singularities", "plan_repairs", "repaired"]
