"""Ranked repairs for dependent constraints, each checked on a copy."""

from .planning import RepairPlan, implied_by_singularities, plan_repairs
from .repaired_sketch import RepairError, repaired

__all__ = ["RepairError", "RepairPlan", "implied_by_singularities", "plan_repairs", "repaired"]
