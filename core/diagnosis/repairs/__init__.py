"""Ranked repairs for dependent constraints, each checked on a copy."""

from .edits import listed_constraints
from .excerpts import analysed, excerpt
from .planning import RepairPlan, implied_by_singularities, plan_repairs
from .repaired_sketch import RepairError, repaired

__all__ = [
    "RepairError",
    "RepairPlan",
    "analysed",
    "excerpt",
    "implied_by_singularities",
    "listed_constraints",
    "plan_repairs",
    "repaired",
]
