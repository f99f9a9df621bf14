"""Analyse an edited sketch without eliminating it, where a survey tells all that is needed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..sketch.evaluation import Row
from ..sketch.revision import RevisedSystem
from ..sketch.system import System
from .analysis import Analysis, analyse, judged
from .echelon import Echelon
from .linearisation import Linearisation, RowsOnDemand
from .placement import Placement
from .settling import promote_independent_rows
from .square import square_after_edit
from .survey import Survey, survey

#: Entries of a Jacobian that differ by less than this differ by a solver's noise.
_SAME = 1e-10


def reanalyse(earlier: Analysis, system: System, placement: Placement) -> Analysis:
    """An analysis that gives the same report as ``analyse(system, placement)``."""
    here, found = placement.here, None
    if isinstance(system, RevisedSystem) and here.is_large and not placement.released:
        if system.has_same_pattern and _is_merely_shifted(earlier.here, here):
            found = Survey(0, earlier.here.fundamental_stresses, earlier.is_upright)
        elif square := square_after_edit(earlier, system, here):
            found = survey(here, square)
    if found is None:
        return analyse(system, placement)

    analysis = _without_elimination(system, placement, found) or analyse(system, placement)
    # A survey knows nothing of Block, which may take the freedom that would turn a chord back.
    is_upright = found.is_upright and not (found.freedoms and system.blocked)
    return replace(analysis, is_upright=is_upright and analysis.position is here.position)


def _without_elimination(system: System, placement: Placement, found: Survey) -> Analysis | None:
    # Stresses that share rows have many bases, and only an elimination chooses among them. Only
    # an echelon takes the rows of a Block or a singularity.
    stressed = [row for stress in found.stresses.values() for row in stress]
    if len(set(stressed)) < len(stressed):
        return None
    if found.freedoms and (found.null_space is None or system.blocked):
        return None
    analysis = judged(system, placement, _Surveyed(placement.here, found))
    return None if analysis.deflated else analysis


def _is_merely_shifted(before: Linearisation, here: Linearisation) -> bool:
    """Whether the Jacobian is the same as before, and is safely one that allows no motion."""
    if before.freedoms:
        return False
    change = np.abs(before.weighted_entries - here.weighted_entries).max(initial=0.0)
    return bool(change < _SAME) and (isinstance(before, _Surveyed) or before.echelon.is_firm)


class _Surveyed(Linearisation):
    """Equations with known stresses and motions. They are eliminated only when asked for."""

    def __init__(self, plain: Linearisation, found: Survey) -> None:
        vars(self).update(vars(plain))
        self.fundamental_stresses, self.freedoms = found.stresses, found.freedoms
        if found.null_space:
            self.null_space = found.null_space

    @cached_property
    def rows(self) -> Sequence[Row]:
        return RowsOnDemand(self)

    @cached_property
    def echelon(self) -> Echelon:
        self.rows = self.evaluator.sparse_rows(self.entries, self.weights)
        echelon = Echelon(self.rows)
        promote_independent_rows(echelon)
        return echelon
