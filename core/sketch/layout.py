"""The table of a sketch's unknowns at one position. A point goes by the slot of its x."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ..numerics.arrays import Array
from ..numerics.grouping import Groups, distinct
from .geometry import Circle, Line
from .joints import linked_slots, links
from .model import Ref
from .system import System
from .variables import SIZE, X, Y


class Layout:
    """What each slot of a system means, where it stands, and which rows read it.

    Tables that loops read are lists. Those for work on many slots at once are arrays.
    """

    def __init__(self, system: System, position: Array) -> None:
        self.system = system
        self.position = position
        self.sketch = system.sketch
        self.size = system.size
        self.variables = system.variables
        self.equations = system.equations
        #: A further, constant point, since a sketch that never uses the origin has no slot for it.
        #: The next three lists include it.
        self.origin = len(position)
        self.values: list[float] = [*position.tolist(), 0.0, 0.0]
        self.free = [*self.variables.free, False, False]
        self.roles = [*self.variables.roles, X, Y]

    def at(self, point: int) -> complex:
        return complex(self.values[point], self.values[point + 1])

    def are_apart(self, a: int, b: int) -> bool:
        return abs(self.at(a) - self.at(b)) > self.system.tolerance

    def points_of(self, row: int) -> list[int]:
        """The points that a row reads."""
        form, slots = self.equations[row][:2]
        roles = self.roles
        if form.coefficients:
            return [slot - roles[slot] for slot in slots if roles[slot] < SIZE]
        return [slot for slot in slots if roles[slot] == X]

    def constraints_of(self, rows: Iterable[int]) -> tuple[int, ...]:
        return tuple(sorted(self.system.constraints_of(rows)))

    @cached_property
    def twins(self) -> dict[int, int]:
        """For each constant point, the one that stands for all constant points in its place."""
        constants = [self.origin, *(p for p in self.variables.points if not self.free[p])]
        first_at: dict[complex, int] = {}
        return {point: first_at.setdefault(self.at(point), point) for point in constants}

    @cached_property
    def places(self) -> Array:
        """Where each point is, as a complex number."""
        return self.position + 1j * np.append(self.position[1:], 0.0)

    @cached_property
    def place_list(self) -> list[complex]:
        places: list[complex] = self.places.tolist()
        return places

    @cached_property
    def role_array(self) -> Array:
        return np.array(self.variables.roles, dtype=int)

    @cached_property
    def owners(self) -> list[int]:
        """The geometry id of each slot; -1 for a parameter or a constant."""
        return [ref.geo if ref and ref.geo >= 0 else -1 for ref in self.variables.refs]

    @cached_property
    def owner_array(self) -> Array:
        return np.array(self.owners, dtype=int)

    @cached_property
    def is_vertex(self) -> Array:
        return np.array([bool(ref and ref.pos) for ref in self.variables.refs], dtype=bool)

    @cached_property
    def points(self) -> list[list[int]]:
        """The points of each element, by geometry id."""
        return self._by_element(X)

    @cached_property
    def sizes(self) -> list[list[int]]:
        """The slots of each element's radius, minor radius or weights."""
        return self._by_element(SIZE)

    def _by_element(self, role: int) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.sketch.geometry]
        owners = self.owners
        for slot in np.flatnonzero((self.role_array == role) & self.system.free).tolist():
            found[owners[slot]].append(slot)
        return found

    @cached_property
    def element_slots(self) -> Groups:
        return self._grouped(self.owner_array >= 0)

    @cached_property
    def element_points(self) -> Groups:
        return self._grouped((self.owner_array >= 0) & (self.role_array == X))

    def _grouped(self, chosen: Array) -> Groups:
        return Groups(self.owner_array[chosen], np.flatnonzero(chosen), len(self.sketch.geometry))

    @cached_property
    def joint_array(self) -> Array:
        """For each slot, the lowest that a coincidence makes the same."""
        return linked_slots(self.system, "coincident")

    @cached_property
    def joints(self) -> list[int]:
        joints: list[int] = self.joint_array.tolist()
        return joints

    @cached_property
    def merged_into(self) -> Groups:
        """The slots under the lowest that a coincidence makes the same."""
        return Groups(self.joint_array, np.arange(self.origin), self.origin)

    @cached_property
    def slots_in(self) -> Groups:
        """The free slots in each row's equation."""
        return Groups(
            self.system.evaluator.entry_rows, self.system.evaluator.entry_slots, len(self.equations)
        )

    @cached_property
    def rows_with(self) -> Groups:
        """The rows in whose equations each free slot stands."""
        return Groups(
            self.system.evaluator.entry_slots, self.system.evaluator.entry_rows, self.origin
        )

    def rows_at(self, slots: Array | Sequence[int]) -> Array:
        """The rows whose equations have any of some free slots, in rising order."""
        return distinct(self.rows_with.of(slots), len(self.equations))

    def rows_beyond_differences(self, slots: Array | Sequence[int]) -> Array:
        rows = self.rows_at(slots)
        return rows[~self._is_difference[rows]]

    @cached_property
    def _is_difference(self) -> Array:
        return np.bincount(links(self.system, "offset")[0], minlength=len(self.equations)) > 0

    @cached_property
    def at_joint(self) -> dict[int, list[int]]:
        """The points that meet at each joint."""
        met: dict[int, list[int]] = {}
        joints = self.joints
        for points in self.points:
            for point in points:
                met.setdefault(joints[point], []).append(point)
        return met

    def ref(self, slot: int) -> Ref:
        """The vertex that a slot places, or else the edge that it shapes."""
        return self.variables.refs[slot] or Ref(self.owners[slot])

    def is_round(self, geo: int) -> bool:
        """Whether an element is a circle or an arc of one."""
        return isinstance(self.sketch.geometry[geo], Circle)

    def is_line(self, geo: int) -> bool:
        return isinstance(self.sketch.geometry[geo], Line)
