"""The numerical facts about one sketch, from which every part of its report follows."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..sketch.forms import Array
from ..sketch.system import System
from .circuits import minimal_stresses
from .echelon import Echelon
from .linearisation import DEPENDENT, Linearisation
from .motions import Motions
from .out_of_reach import unreachable_conflicts
from .placement import COLLAPSED, Placement, place
from .settling import settle
from .verdicts import Stress, judge


class Blocked(NamedTuple):
    """An echelon with rows for what Block takes."""

    echelon: Echelon
    #: The geometry id and the slot that each of those rows pins.
    pins: dict[int, tuple[int, int]]


@dataclass(frozen=True)
class Analysis:
    system: System
    placement: Placement
    #: The equations at the position that was diagnosed. Its echelon holds the Jacobian alone.
    here: Linearisation
    #: A basis of all stresses, shortest first, then any conflicts that are out of reach.
    stresses: list[Stress]
    #: ``unblocked``, where that is more than the Jacobian.
    deflated: Echelon | None

    @property
    def unblocked(self) -> Echelon:
        """The Jacobian and the rows that singular stresses hide. Block is not in it."""
        return self.deflated or self.here.echelon

    @property
    def position(self) -> Array:
        return self.here.position

    def constraints_of(self, stress: Stress) -> frozenset[int]:
        return self.system.constraints_of(stress.shares)

    def rows_of(self, constraints: Iterable[int]) -> list[int]:
        """The rows of some constraints, and those that hold their arcs and splines together."""
        return self.system.rows_under(constraints)

    @cached_property
    def blocked(self) -> Blocked:
        return self._with_blocks(self.unblocked)

    @property
    def echelon(self) -> Echelon:
        """An echelon whose null space is the motion that really exists. Fork it to add rows."""
        return self.blocked.echelon

    @cached_property
    def motions(self) -> Motions:
        """Random motions that really exist."""
        return self.here.motions if self._is_plain else Motions(self.echelon, self.here.free_slots)

    @property
    def _is_plain(self) -> bool:
        """Whether nothing but the Jacobian limits the motion."""
        return not (self.here.freedoms and (self.deflated or self.system.blocked))

    @property
    def dof(self) -> int:
        here = self.here
        return here.freedoms if self._is_plain else len(here.free_slots) - self.echelon.rank

    @cached_property
    def first_order_dof(self) -> int:
        if self.deflated is None:
            return self.dof
        return len(self.here.free_slots) - self._with_blocks(self.here.echelon).echelon.rank

    @cached_property
    def hidden_by(self) -> dict[int, Stress]:
        """The singular stress behind each row that ``unblocked`` has beyond the Jacobian's."""
        return {row: stress for stress in self.stresses for row in stress.hidden_rows}

    def _with_blocks(self, echelon: Echelon) -> Blocked:
        """Block takes whatever freedom its element has left, so it is never in a stress."""
        blocked = [geo for geo in self.system.blocked if geo >= 0]
        if blocked:
            echelon = echelon.fork()
        pins = {}
        for geo in blocked:
            for slot in self.system.variables.slots_of(geo):
                if echelon.add({slot: 1.0}, 10 * DEPENDENT):
                    pins[len(echelon.steps) - 1] = geo, slot
        return Blocked(echelon, pins)


def analyse(system: System, placement: Placement | None = None) -> Analysis:
    """Analyse a system with no malformed constraint."""
    placement = placement or place(system)
    here = settle(system, placement)
    basis = minimal_stresses(here.fundamental_stresses, system)
    stresses = [Stress(shares, is_minimal=is_minimal) for shares, is_minimal in basis]
    deflated = judge(system, here, stresses, list(placement.released))
    # A stress says nothing if it rests on a released row whose points have met.
    blind = {row for row in placement.released if here.spans[row] <= COLLAPSED * system.size}
    stresses = [stress for stress in stresses if blind.isdisjoint(stress.shares)]
    here.prepare_curvatures(stress.shares for stress in stresses)
    conflicts = [stress for stress in stresses if stress.kind == "conflicting"]
    stresses += unreachable_conflicts(system, placement, conflicts)
    return Analysis(system, placement, here, stresses, deflated)
