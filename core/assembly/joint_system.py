"""The equations of some blocks, as the ``ConstraintSystem`` that the dependence layer asks for.

Each block is measured from its own centre in units of its own size, and has its own copy of its
root. So a verdict depends neither on scale and place, nor on the other blocks.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..basics import Classes
from ..dependence.linearisation import Linearisation
from ..dependence.protocol import ConstraintSystem
from ..numerics.arrays import Array, Combination, trimmed
from ..numerics.evaluation import Evaluator
from ..numerics.measures import Form, arguments
from ..numerics.tolerances import COLLAPSED, DEPENDENT, NOISE
from .equations import COSINE, angular_velocity, crossed, primitives, rotated
from .linkage import Block, Displacements, Loop, short_loops
from .mates import JOINT_TOLERANCE
from .model import IDENTITY, Transform, Triple
from .space import ZERO, middle, minus, plus, scaled


class JointWrenches:
    """The wrenches that each joint can bear, and so the twists that it allows."""

    def __init__(self, rows_of: Mapping[int, range], wrenches: Array) -> None:
        self._rows_of = rows_of
        padded = np.zeros((len(rows_of), 6, 6))
        for own, rows in zip(padded, rows_of.values(), strict=True):
            own[: len(rows)] = wrenches[rows.start : rows.stop]
        left, strengths, right = np.linalg.svd(np.nan_to_num(padded))
        inverses = (left / np.where(strengths > DEPENDENT, strengths, np.inf)[:, None]) @ right
        self._inverses = dict(zip(rows_of, inverses, strict=True))
        #: For each joint, an orthonormal basis of the twists on which its wrenches do no work.
        self.allowed: dict[int, Array] = {
            number: basis[len(rows) :]
            for (number, rows), basis in zip(rows_of.items(), right, strict=True)
        }

    def stresses(self, loop: Loop) -> Iterator[Combination]:
        """A basis of the stresses of one loop: the wrenches that all its joints can bear.

        No part of a loop has a stress, so these are minimal. Elimination finds the same space, but
        in a long chain of loops each of its stresses runs through all, and to shorten those takes
        cubic time.
        """
        twists = np.concatenate([np.zeros((6, 6)), *(self.allowed[number] for number, _ in loop)])
        _, strengths, axes = np.linalg.svd(twists, full_matrices=False)
        rows = [row for number, _ in loop for row in self._rows_of[number]]
        inverses = [sign * self._inverses[n][: len(self._rows_of[n])] for n, sign in loop]
        for shares in (axes[strengths <= DEPENDENT] @ np.concatenate(inverses).T).tolist():
            yield trimmed(dict(zip(rows, shares, strict=True)))


class MateEquation(NamedTuple):
    form: Form
    slots: tuple[int, ...]
    value: float
    gain: float = 0.0


class Chart(NamedTuple):
    """The coordinates in which a block is diagnosed."""

    centre: Triple
    size: float

    def inward(self, point: Triple) -> Triple:
        """A point of the assembly in the chart's coordinates."""
        return scaled(minus(point, self.centre), 1 / self.size)

    def outward(self, point: Triple) -> Triple:
        """A point of the chart in the assembly's coordinates."""
        return plus(self.centre, scaled(point, self.size))


class JointSystem(ConstraintSystem):
    """The mates of some blocks as equations in the poses of their bodies.

    A constraint is a mate's number. An element is a body of a block, and has six slots.
    """

    def __init__(self, starts: Mapping[Block, Displacements], least_size: float = 0.0) -> None:
        """Write the equations. ``starts`` says where each block's bodies are at ``drawn``."""
        self.size, self.rounding = 1.0, NOISE / 10
        self.owners, self.rows_of, self.own_rows = [], {}, {}
        self.starts = starts
        self.charts: dict[Block, Chart] = {}
        #: The elements of each block's bodies, in their order.
        self.elements: dict[Block, range] = {}
        self._ends: dict[int, tuple[int, int]] = {}
        self._equations: list[MateEquation] = []
        self._tolerances: list[float] = []
        self._count = sum(len(block.bodies) for block in starts)
        self._numbers = [0.0] * (6 * self._count)
        first = 0
        for block in starts:
            self.elements[block] = range(first, first + len(block.bodies))
            self._write(block, least_size)
            first += len(block.bodies)
        self.tolerance = max(self._tolerances)
        self._tolerance_array = np.array(self._tolerances)
        self.drawn = np.array(self._numbers)
        roots = {elements[0] for elements in self.elements.values()}
        free = np.zeros(len(self.drawn), dtype=bool)
        free[: 6 * self._count] = np.repeat([e not in roots for e in range(self._count)], 6)
        self.evaluator = Evaluator(self._equations, free, self.size)

    def _write(self, block: Block, least_size: float) -> None:
        """Add one block: its chart, the centres of its bodies and the equations of its mates."""
        frames = {mate: block.frames(mate, self.starts[block]) for mate in block.mates}
        origins: dict[str, list[Triple]] = {body: [] for body in block.bodies}
        for mate, pair in frames.items():
            for body, frame in zip(block.ends(mate), pair, strict=True):
                origins[body].append(frame.position)
        centres = {body: middle(points) for body, points in origins.items()}
        chart = Chart(middle(list(centres.values())), max(block.size, least_size))
        self.charts[block] = chart
        element_of = dict(zip(block.bodies, self.elements[block], strict=True))
        for body, element in element_of.items():
            self._numbers[6 * element : 6 * element + 3] = chart.inward(centres[body])
        for mate, pair in frames.items():
            first, second = block.ends(mate)
            arms = (
                scaled(minus(pair[0].position, centres[first]), 1 / chart.size),
                scaled(minus(pair[1].position, centres[second]), 1 / chart.size),
            )
            self._ends[mate.number] = element_of[first], element_of[second]
            row = len(self._equations)
            for form, constants, value in primitives(mate, pair, arms, chart.size):
                slots = self._slots(form, mate.number, constants)
                if mate.coupling:
                    numbers = np.array([self._numbers[slot] for slot in slots])
                    value = float(form.measure(*arguments(form, numbers)))
                self._equations.append(MateEquation(form, slots, value))
                self.owners.append(mate.number)
                self._tolerances.append(
                    JOINT_TOLERANCE if form.angular else block.tolerance / chart.size
                )
            self.rows_of[mate.number] = range(row, len(self._equations))

    def _slots(self, form: Form, number: int, constants: Sequence[float]) -> tuple[int, ...]:
        """Store an equation's constants, and return all the slots that its form reads."""
        skipped = 3 if form is COSINE else 0
        first, second = (range(6 * each + skipped, 6 * each + 6) for each in self._ends[number])
        own = range(len(self._numbers), len(self._numbers) + len(constants))
        self._numbers += constants
        return (*first, *second, *own)

    @property
    def tolerances(self) -> Array:
        return self._tolerance_array

    @property
    def held(self) -> Sequence[tuple[int, int]]:
        """Nothing: only a sketch has Block constraints that hold slots."""
        return ()

    def elements_of(self, constraint: int) -> list[int]:
        # A root is listed too, since it links the joints on it as any body does.
        return list(self._ends[constraint])

    def element_sizes(self, position: Array) -> tuple[Array, Array]:
        """Nothing: a rigid body has no size that could shrink."""
        return np.zeros(0, dtype=int), np.zeros(0)

    def stationary_rows(self, position: Array) -> list[int]:
        """The rows with no gradient here: the cosines of directions that are parallel."""
        rows, _ = self.evaluator.of_form(COSINE)
        cosines = self.evaluator.residuals(position, np.zeros(len(self.owners)))[rows]
        return rows[np.abs(cosines) > 1 - COLLAPSED].tolist()

    def known_stresses(self, here: Linearisation) -> dict[int, Combination]:
        """The stresses that need no shortening: of single loops, and of rigid blocks."""
        echelon = here.echelon
        if not echelon.leftovers:
            return {}
        known: dict[int, Combination] = {}
        wrenches = self.joint_wrenches(here)
        for block, elements in self.elements.items():
            ends = {mate.number: self._ends[mate.number] for mate in block.mates}
            spare = [row for n in ends for row in self.rows_of[n] if row in echelon.leftovers]
            if not spare or len(elements) == 1:
                continue
            found = [
                each
                for loop in short_loops(ends, [elements[0]])
                for each in wrenches.stresses(loop)
            ]
            if len(found) == len(spare):
                known.update(zip(spare, found, strict=True))
            elif not echelon.free_among(self.slots_of(block)):
                # A rigid block is one finding, however long its stresses are.
                known.update((row, trimmed(echelon.stress(row))) for row in spare)
        return known

    def slots_of(self, block: Block) -> range:
        """The slots of a block's bodies, but for the root."""
        return range(6 * self.elements[block].start + 6, 6 * self.elements[block].stop)

    def joint_wrenches(self, here: Linearisation) -> JointWrenches:
        """What each joint can bear and allows at a position."""
        weighted = self.wrenches(here.position, here.entries) * here.weights[:, None]
        return JointWrenches(self.rows_of, weighted)

    def can_always_hold(self, constraints: Iterable[int]) -> bool:
        """Whether some joints make no loop, so that they close one after the other."""
        joined = Classes[int]()
        return all(joined.union(*self._ends[number]) for number in constraints)

    def bodies_in(self, numbers: Array) -> Array:
        """The bodies' slots of a position or velocity: [centre or turn, axis, element]."""
        own = numbers[: 6 * self._count].reshape(self._count, 2, 3, *numbers.shape[1:])
        return np.moveaxis(own, 0, 2)

    def displacements(self, block: Block, position: Array) -> Displacements:
        """How far a block's bodies are, at a position, from where the user sees them."""
        chart, start = self.charts[block], self.starts[block]
        if position is self.drawn:
            return start
        moved = {}
        for body, element in zip(block.bodies[1:], self.elements[block][1:], strict=True):
            x, y, z, *turn = position[6 * element : 6 * element + 6].tolist()
            square = sum(each**2 for each in turn) / 16
            a, b, c = (each / (2 + 2 * square) for each in turn)
            there = Transform(chart.outward((x, y, z)), (a, b, c, (1 - square) / (1 + square)))
            centre = chart.outward(tuple(self.drawn[6 * element : 6 * element + 3].tolist()))
            step = there.times(Transform(minus(ZERO, centre)))
            moved[body] = step.times(start.get(body, IDENTITY))
        return moved

    def twists(self, position: Array, velocities: Array) -> Array:
        """For each element and motion, the angular velocity and the velocity at the chart's centre.

        ``velocities`` has a column for each motion. The result is [element, 6, motion].
        """
        centres, turns = self.bodies_in(position)[..., None]
        drifts, rates = self.bodies_in(velocities)
        spins = angular_velocity(turns, rates)
        return np.concatenate([spins, drifts - crossed(spins, centres)]).swapaxes(0, 1)

    def shifts(self, before: Array, after: Array) -> Array:
        """For each element, how far it takes three points of the chart between two positions."""
        (centres, turns), (new_centres, new_turns) = self.bodies_in(before), self.bodies_in(after)
        shifts = []
        for point in np.eye(3)[:, :, None]:
            arms = rotated(-turns, point - centres)
            shifts.append(new_centres + rotated(new_turns, arms) - point)
        return np.concatenate(shifts).T

    def wrenches(self, position: Array, entries: Array) -> Array:
        """For each row, the moment and force whose product with a twist is the row's rate.

        The twist is that of the second body less that of the first. ``entries`` are the Jacobian's.
        """
        evaluator = self.evaluator
        first, second = np.array([self._ends[owner] for owner in self.owners]).T
        is_held = ~evaluator.free[6 * second]
        elements = np.where(is_held, first, second)
        own = evaluator.entry_slots // 6 == elements[evaluator.entry_rows]
        gradients = np.zeros((6, len(self.owners)))
        gradients[evaluator.entry_slots[own] % 6, evaluator.entry_rows[own]] = entries[own]
        centres, turns = self.bodies_in(position)[:, :, elements]
        # The map from a turn's rate to an angular velocity is a rotation times this factor's root.
        stretch = (1 + (turns**2).sum(axis=0) / 16) ** 2
        moments = angular_velocity(turns, gradients[3:]) * stretch + crossed(centres, gradients[:3])
        return (np.concatenate([moments, gradients[:3]]) * np.where(is_held, -1.0, 1.0)).T
