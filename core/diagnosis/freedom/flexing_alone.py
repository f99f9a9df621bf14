"""Whether a rigid body owes its rigidity to constraints on other elements."""

from collections import defaultdict

import numpy as np

from ...numerics.arrays import Array, Row
from ...numerics.echelon import Echelon
from ...numerics.grouping import distinct
from ...numerics.null_space import RandomMotions
from ...numerics.tolerances import STILL
from ...sketch.variables import PARAMETER, SIZE, X
from .kinematics import Kinematics

_SLIP = 100 * STILL


def flexes_alone(kinematics: Kinematics, body: list[int]) -> bool:
    """Whether a body would flex with only the constraints among its own elements."""
    alone = _Alone(kinematics, body)
    analysis, rows = kinematics.analysis, alone.rows
    # What a singular position holds, first derivatives cannot judge.
    singular = [stress.shares.keys() for stress in analysis.stresses if stress.hidden_rows]
    if singular and not all(map(set(rows.tolist()).isdisjoint, singular)):
        return False
    return alone.slip(alone.motions()) > _SLIP


class _Alone:
    """A body under the rows that read nothing but its joints, its sizes and fixed sizes."""

    def __init__(self, kinematics: Kinematics, body: list[int]) -> None:
        self._analysis = kinematics.analysis
        layout = self._layout = kinematics.layout
        joints, roles = layout.joint_array, layout.role_array
        #: The body's slots, each by the lowest that a coincidence makes the same.
        self.slots = distinct(joints[layout.element_slots.of(body)], len(roles))
        is_inside = np.zeros(len(roles), dtype=bool)
        is_inside[self.slots] = True
        rows = layout.rows_at(layout.merged_into.of(self.slots))
        slots = layout.slots_in.of(rows)
        places = np.arange(len(rows)).repeat(layout.slots_in.counts[rows])
        is_outside = ~is_inside[joints[slots]] & (roles[slots] != PARAMETER)
        is_held = is_outside & (roles[slots] == SIZE) & ~kinematics.moves[slots]
        is_among = np.bincount(places[is_outside & ~is_held], minlength=len(rows)) == 0
        self.rows: Array = rows[is_among]
        #: The fixed sizes of other elements that those rows read.
        self.held = distinct(slots[is_held & is_among[places]], len(roles))

    def motions(self) -> Array:
        """Random motions, with a row for each of ``slots``."""
        joints, jacobian = self._layout.joints, self._analysis.here.rows
        held, slots, merged = set(self.held.tolist()), self.slots.tolist(), list[Row]()
        for row in self.rows.tolist():
            sums: defaultdict[int, float] = defaultdict(float)
            for slot, value in jacobian[row].items():
                if slot not in held:
                    sums[joints[slot]] += value
            merged.append({slot: value for slot, value in sums.items() if value})
        return RandomMotions(Echelon(merged), sorted(set(slots).union(*merged)), 2).of(slots)

    def slip(self, speeds: Array) -> float:
        """By how much some motions of ``slots`` differ from rigid ones."""
        roles = self._layout.role_array[self.slots]
        xs = np.flatnonzero(roles == X)
        velocities, places = speeds[xs] + 1j * speeds[xs + 1], self._layout.places[self.slots[xs]]
        arms, velocities = places - places[0], velocities - velocities[0]
        spins = (arms.conj() @ velocities).imag / (np.abs(arms) @ np.abs(arms) or 1.0)
        slips = np.append(velocities - 1j * np.outer(arms, spins), speeds[roles == SIZE])
        return float(np.abs(slips).max(initial=0.0))
