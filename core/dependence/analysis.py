"""The numerical facts about one system, from which every part of its report follows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from ..numerics.arrays import Array
from ..numerics.echelon import Echelon
from ..numerics.null_space import RandomMotions
from ..numerics.tolerances import COLLAPSED, DEPENDENT
from .linearisation import Linearisation
from .out_of_reach import unreachable_conflicts
from .placement import Placement, place
from .protocol import ConstraintSystem
from .settling import settle
from .stresses import minimal_stresses
from .verdicts import Stress, judge

_Subject = TypeVar("_Subject", bound=ConstraintSystem, covariant=True)
_Given = TypeVar("_Given", bound=ConstraintSystem)


class Held(NamedTuple):
    """An echelon with rows for what the held elements take."""

    echelon: Echelon
    #: The element and the slot that each of those rows pins.
    pins: dict[int, tuple[int, int]]


@dataclass(frozen=True)
class Analysis(Generic[_Subject]):
    system: _Subject
    placement: Placement
    #: The equations at the position that was diagnosed. Its echelon holds the Jacobian alone.
    here: Linearisation
    #: A basis of all stresses, shortest first, then any conflicts that are out of reach.
    stresses: list[Stress]
    #: ``unblocked``, where that is more than the Jacobian.
    deflated: Echelon | None

    @property
    def unblocked(self) -> Echelon:
        """The Jacobian and the rows that singular stresses hide. What is held is not in it."""
        return self.deflated or self.here.echelon

    @property
    def position(self) -> Array:
        return self.here.position

    def constraints_of(self, stress: Stress) -> frozenset[int]:
        return self.system.constraints_of(stress.shares)

    @cached_property
    def held(self) -> Held:
        return self._with_held(self.unblocked)

    @property
    def echelon(self) -> Echelon:
        """An echelon whose null space is the motion that really exists. Fork it to add rows."""
        return self.held.echelon

    @cached_property
    def motions(self) -> RandomMotions:
        """Random motions that really exist."""
        return (
            self.here.motions
            if self._is_plain
            else RandomMotions(self.echelon, self.here.free_slots)
        )

    @property
    def _is_plain(self) -> bool:
        """Whether nothing but the Jacobian limits the motion."""
        return not (self.here.freedoms and (self.deflated or self.system.held))

    @property
    def dof(self) -> int:
        here = self.here
        return here.freedoms if self._is_plain else len(here.free_slots) - self.echelon.rank

    @cached_property
    def first_order_dof(self) -> int:
        if self.deflated is None:
            return self.dof
        return len(self.here.free_slots) - self._with_held(self.here.echelon).echelon.rank

    @cached_property
    def hidden_by(self) -> dict[int, Stress]:
        """The singular stress behind each row that ``unblocked`` has beyond the Jacobian's."""
        return {row: stress for stress in self.stresses for row in stress.hidden_rows}

    def _with_held(self, echelon: Echelon) -> Held:
        """A held element takes whatever freedom it has left, so it is never in a stress."""
        echelon = echelon.fork() if self.system.held else echelon
        pins = {}
        for element, slot in self.system.held:
            if echelon.add({slot: 1.0}, 10 * DEPENDENT):
                pins[len(echelon.steps) - 1] = element, slot
        return Held(echelon, pins)


def analyse(system: _Given, placement: Placement | None = None) -> Analysis[_Given]:
    """Analyse a system with no malformed constraint."""
    placement = placement or place(system)
    here = settle(system, placement)
    if known := {} if placement.released else system.known_stresses(here):
        rest = {row: here.echelon.stress(row) for row in here.echelon.leftovers if row not in known}
        basis = [*((shares, True) for shares in known.values()), *minimal_stresses(rest, system)]
    else:
        basis = minimal_stresses(here.fundamental_stresses, system)
    stresses = [Stress(shares, is_minimal=is_minimal) for shares, is_minimal in basis]
    deflated = judge(system, here, stresses, list(placement.released))
    # A stress says nothing if it rests on a released row that has lost its gradient.
    blind = {row for row in placement.released if here.spans[row] <= COLLAPSED * system.size}
    blind |= placement.released.keys() & system.stationary_rows(here.position)
    stresses = [stress for stress in stresses if blind.isdisjoint(stress.shares)]
    here.prepare_curvatures(stress.shares for stress in stresses if not known)
    conflicts = [stress for stress in stresses if stress.kind == "conflicting"]
    stresses += unreachable_conflicts(system, placement, conflicts)
    return Analysis(system, placement, here, stresses, deflated)
