"""Analyse an edited sketch without eliminating it, where a survey tells all that is needed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import overload

from ..sketch.evaluation import Row
from ..sketch.revision import RevisedSystem
from ..sketch.system import System
from .analysis import Analysis, analyse, judged
from .echelon import Echelon
from .linearisation import Linearisation, Surplus
from .placement import Placement
from .settling import promote_independent_rows
from .special import turns_a_chord
from .square import square_after_edit
from .survey import survey

#: With fewer rows, an elimination is too quick to be worth the import of SciPy.
LEAST_ROWS = 500


def reanalyse(earlier: Analysis, system: System, placement: Placement) -> Analysis:
    """An analysis that gives the same report as ``analyse(system, placement)``."""
    is_large = len(system.equations) >= LEAST_ROWS
    if not (isinstance(system, RevisedSystem) and is_large) or placement.released:
        return analyse(system, placement)
    here = _Rigid(placement.here)
    square = square_after_edit(earlier, system, here)
    if not (found := square and survey(here, square)):
        return analyse(system, placement)

    # Stresses that share rows have many bases, and motions too. Only an elimination chooses.
    stressed = [row for stress in found.stresses.values() for row in stress]
    if found.freedoms or len(set(stressed)) < len(stressed):
        analysis = analyse(system, placement)
    else:
        here.spare_rows = list(found.stresses)
        analysis = judged(system, placement, here, found.stresses)
    is_regular = analysis.position is here.position and analysis.dof == analysis.first_order_dof
    return replace(analysis, is_upright=is_regular and not turns_a_chord(here, found.edit))


class _Rigid(Linearisation):
    """Equations that a survey finds to allow no motion. All else is worked out when asked for."""

    is_rigid = True

    def __init__(self, plain: Linearisation) -> None:
        vars(self).update(vars(plain))
        self.spare_rows: list[int] = []

    @property
    def surplus(self) -> Surplus:
        return Surplus(self.spare_rows, [])

    @cached_property
    def rows(self) -> Sequence[Row]:
        return _RowsOnDemand(self)

    @cached_property
    def echelon(self) -> Echelon:
        self.rows = self.evaluator.sparse_rows(self.entries, self.weights)
        echelon = Echelon(self.rows)
        promote_independent_rows(echelon)
        return echelon


class _RowsOnDemand(Sequence[Row]):
    def __init__(self, here: Linearisation) -> None:
        self._evaluator, self._values = here.evaluator, here.weighted_entries

    def __len__(self) -> int:
        return len(self._evaluator.equations)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        row = range(len(self))[index]
        if isinstance(row, range):
            return [self[each] for each in row]
        own = slice(*self._evaluator.entry_rows.searchsorted((row, row + 1)))
        slots, values = self._evaluator.entry_slots[own].tolist(), self._values[own].tolist()
        return {slot: value for slot, value in zip(slots, values, strict=True) if value}
