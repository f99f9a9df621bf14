"""Analyse an edited sketch without eliminating it, where a survey tells all that is needed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..sketch.evaluation import Row
from ..sketch.revision import RevisedSystem
from ..sketch.system import System
from .analysis import Analysis, analyse, judged
from .echelon import Combination, Echelon
from .linearisation import Linearisation, RowsOnDemand, Surplus
from .placement import Placement
from .settling import promote_independent_rows
from .square import square_after_edit
from .survey import Survey, survey

#: With fewer rows, an elimination is too quick to be worth the import of SciPy.
LEAST_ROWS = 500
#: Entries of a Jacobian that differ by less than this differ by a solver's noise.
_SAME = 1e-10


def reanalyse(earlier: Analysis, system: System, placement: Placement) -> Analysis:
    """An analysis that gives the same report as ``analyse(system, placement)``."""
    here, found = placement.here, None
    is_large = len(system.equations) >= LEAST_ROWS
    if isinstance(system, RevisedSystem) and is_large and not placement.released:
        if system.has_same_pattern and _is_merely_shifted(earlier.here, here):
            found = Survey(0, earlier.here.fundamental_stresses, earlier.is_upright)
        elif square := square_after_edit(earlier, system, here):
            found = survey(here, square)
    if found is None:
        return analyse(system, placement)

    # Stresses that share rows have many bases, and motions too. Only an elimination chooses.
    stressed = [row for stress in found.stresses.values() for row in stress]
    if found.freedoms or len(set(stressed)) < len(stressed):
        analysis = analyse(system, placement)
    else:
        analysis = judged(system, placement, _Rigid(here, found.stresses))
    return replace(analysis, is_upright=found.is_upright and analysis.position is here.position)


def _is_merely_shifted(before: Linearisation, here: Linearisation) -> bool:
    """Whether the Jacobian is the same as before, and is safely one that allows no motion."""
    if not before.is_rigid:
        return False
    change = np.abs(before.weighted_entries - here.weighted_entries).max(initial=0.0)
    return bool(change < _SAME) and (isinstance(before, _Rigid) or before.echelon.is_firm)


class _Rigid(Linearisation):
    """Equations that are known to allow no motion. They are eliminated only when asked for."""

    is_rigid = True

    def __init__(self, plain: Linearisation, stresses: dict[int, Combination]) -> None:
        vars(self).update(vars(plain))
        self.fundamental_stresses = stresses

    @property
    def surplus(self) -> Surplus:
        return Surplus(list(self.fundamental_stresses), [])

    @cached_property
    def rows(self) -> Sequence[Row]:
        return RowsOnDemand(self)

    @cached_property
    def echelon(self) -> Echelon:
        self.rows = self.evaluator.sparse_rows(self.entries, self.weights)
        echelon = Echelon(self.rows)
        promote_independent_rows(echelon)
        return echelon
