"""Tell conflicting, redundant and singular stresses apart, and find the motion that really exists.

A stress whose rows disagree is a conflict. One that agrees is redundant if its rows go on agreeing
along every motion, and singular if they part: it then forbids motions that the Jacobian allows.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..numerics.arrays import Combination, Row
from ..numerics.echelon import Echelon
from ..numerics.grouping import linked_labels
from ..numerics.least_squares import solve
from ..numerics.null_space import RandomMotions
from ..numerics.tolerances import NEW_ROW, STILL
from .linearisation import Curvature, Linearisation
from .protocol import ConstraintSystem

Verdict = Literal["redundant", "conflicting", "singular"]
#: The finite step moves an equation's points by at most this share of their distance.
_STEP = 0.05


@dataclass
class Stress:
    shares: Combination
    kind: Verdict = "redundant"
    #: No part of its constraints is dependent.
    is_minimal: bool = True
    #: The rows of the true motion's echelon that this stress adds, where it is singular.
    hidden_rows: list[int] = field(default_factory=list)
    #: It is a stress only at the nearest miss, not at the position that was diagnosed.
    is_out_of_reach: bool = False
    #: The ids of the elements that would have to vanish to end this conflict.
    collapsed: list[int] = field(default_factory=list)


_Bent = tuple[Stress, Curvature]


def judge(
    system: ConstraintSystem, here: Linearisation, stresses: list[Stress], released: list[int]
) -> Echelon | None:
    """Give each stress its verdict, and return an echelon whose null space is the true motion.

    None stands for the Jacobian's own.
    """
    broken = set(released)
    for stress in stresses:
        # Released rows aside, rows hold to within the tolerance, and their errors only add up.
        is_released = not broken.isdisjoint(stress.shares)
        if is_released and abs(here.mismatch(stress.shares)) > system.tolerance_of(stress.shares):
            stress.kind = "conflicting"
    curved = [s for s in stresses if s.kind == "redundant" and here.curved_rows(s.shares)]
    if not curved or not here.freedoms:
        return None

    here.prepare_curvatures(stress.shares for stress in curved)
    motions, echelon = here.motions, None
    if bent := _bent(here, curved, motions):
        echelon = here.echelon.fork()
        motions = _apply_second_order(here, echelon, bent)
    for stress, slope in _parting(system, here, motions, stresses, released):
        echelon = echelon or here.echelon.fork()
        left = echelon.reduce(slope)[0]
        top = max(map(abs, left.values()), default=1.0)
        _hide(echelon, stress, [{slot: value / top for slot, value in left.items()}])
    return echelon if echelon and echelon.rank > here.echelon.rank else None


def _bent(here: Linearisation, stresses: list[Stress], motions: RandomMotions) -> list[_Bent]:
    return [(s, c) for s in stresses if (c := here.curvature(s.shares, motions))]


def _hide(echelon: Echelon, stress: Stress, rows: list[Row]) -> None:
    for row in rows:
        if echelon.add(row, NEW_ROW):
            stress.kind = "singular"
            stress.hidden_rows.append(len(echelon.steps) - 1)


def _apply_second_order(here: Linearisation, echelon: Echelon, bent: list[_Bent]) -> RandomMotions:
    """Take from ``echelon`` the motions that the stresses' curvatures forbid."""
    motions = here.motions
    while True:
        # A bowl is zero only along its floor. A saddle leaves a choice, so it waits its turn.
        saddles = [(s, c) for s, c in bent if c.values.min() < 0 < c.values.max()]
        if len(saddles) < len(bent):
            for stress, curvature in bent:
                if curvature.values.min() * curvature.values.max() > 0:
                    axes = np.eye(len(curvature.values))
                    _hide(echelon, stress, [curvature.row(axis)[0] for axis in axes])
            pending = [stress for stress, _ in saddles]
        else:
            pending = []
            for (stress, curvature), *others in _moving_together(echelon, motions, saddles):
                rivals = [each for _, each in others]
                branch = max(_branch_rows(curvature), key=lambda row: _also_flattens(row, rivals))
                _hide(echelon, stress, [branch])
                pending += [each for each, _ in others]
        motions = RandomMotions(echelon, here.free_slots)
        if not (bent := _bent(here, pending, motions)):
            return motions


def _moving_together(
    echelon: Echelon, motions: RandomMotions, saddles: list[_Bent]
) -> Iterable[list[_Bent]]:
    """Groups of saddles such that a choice in one group changes nothing in the others."""
    moving = motions.velocities
    slots = [[slot for slot in curvature.slots if slot in moving] for _, curvature in saddles]
    links = [(own[0], slot) for own in slots for slot in own]
    links += [
        (slot, other) for slot, rest, _, _ in echelon.pivots for other in rest if other in moving
    ]
    labels = linked_labels(max(moving) + 1, links)
    groups = defaultdict(list)
    for own, saddle in zip(slots, saddles, strict=True):
        groups[labels[own[0]]].append(saddle)
    return groups.values()


def _branch_rows(curvature: Curvature) -> list[Row]:
    """Two planes that touch the cone on which a saddle is zero."""
    values = curvature.values
    rows = []
    for side in (1, -1):
        weights = np.zeros(len(values))
        weights[0], weights[-1] = (-values[0]) ** -0.5, side * values[-1] ** -0.5
        rows.append(curvature.row(weights)[0])
    return rows


def _also_flattens(row: Row, others: list[Curvature]) -> int:
    """How many other saddles have this branch too. The commonest one keeps most motion."""
    count = 0
    for other in others:
        own = np.array(list(row.values())) @ other.motions.of(row)
        for branch in _branch_rows(other):
            theirs = np.array(list(branch.values())) @ other.motions.of(branch)
            count += abs(own @ theirs) > (1 - 1e-8) * np.linalg.norm(own) * np.linalg.norm(theirs)
    return count


def _parting(
    system: ConstraintSystem,
    here: Linearisation,
    motions: RandomMotions,
    stresses: list[Stress],
    released: list[int],
) -> Iterator[tuple[Stress, Row]]:
    """Move the sketch for real, to catch stresses that part only at third order or beyond.

    Each comes with what is left of its rows at the new position.
    """
    flat = [s for s in stresses if s.kind == "redundant" and here.curved_rows(s.shares)]
    if not flat or not motions.count:
        return
    mixture = np.random.default_rng(0).normal(size=motions.count)
    velocity, evaluator = motions.as_array(len(here.position)) @ mixture, here.evaluator
    speeds = np.zeros(len(here.errors))
    np.maximum.at(speeds, evaluator.entry_rows, np.abs(velocity[evaluator.entry_slots]))
    moving = [s for s in flat if speeds[here.curved_rows(s.shares)].max() > STILL]
    if not moving:
        return
    start = here.position + velocity * _STEP / np.max((speeds / here.spans)[evaluator.is_curved])
    values, goal = (
        evaluator.values + here.errors / here.weights,
        1e-4 * system.tolerance_of(row for stress in moving for row in stress.shares),
    )
    if np.abs(evaluator.residuals(start, values) * here.weights).max() <= goal:
        return

    # One row of each redundant stress is left out. If it is truly implied, it holds all the same.
    spare = _spare_rows([s for s in stresses if s.kind != "singular"])
    moved = solve(evaluator, start, goal, without=[*spare, *released], values=values, iterations=40)
    if moved.error > 10 * goal:
        return
    there = Linearisation(evaluator, moved.position)
    drift = there.errors * here.weights / there.weights - here.errors
    for stress in moving:
        mismatch = sum(share * drift[row] for row, share in stress.shares.items())
        if abs(mismatch) > system.tolerance_of(stress.shares):
            slope: Row = {}
            for row, share in stress.shares.items():
                for slot, value in there.rows[row].items():
                    slope[slot] = slope.get(slot, 0.0) + share * value
            yield stress, slope


def _spare_rows(stresses: list[Stress]) -> list[int]:
    """One row for each stress, such that the stresses together imply them all."""
    return [pivot.slot for pivot in Echelon([stress.shares for stress in stresses]).pivots]
