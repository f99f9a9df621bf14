"""A sketch's slots as points and sizes. A point goes by the slot of its x."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...numerics.arrays import Array
from ...numerics.grouping import Groups, distinct, linked_labels
from ...sketch import forms
from ...sketch.equations import Role
from ...sketch.geometry import BSpline, Circle, Line, Point
from ...sketch.model import END, START, Ref
from ...sketch.system import SketchAnalysis, System
from ...sketch.variables import Variables

X, Y, SIZE, PARAMETER = range(4)


class _Elements:
    """What the slots of the sketch's own geometry are."""

    def __init__(self, system: System) -> None:
        variables, count = system.variables, system.own_slots
        self.points: list[tuple[int, ...]] = []
        self.sizes: list[tuple[int, ...]] = []
        self.roles, self.owners = [X] * count, [0] * count
        for geo in range(len(variables.sketch.geometry)):
            self._add(variables, geo)
        self.role_array, self.owner_array = np.array([self.roles, self.owners], dtype=int)
        slots, is_point = np.arange(len(self.roles)), self.role_array == X
        self.slots_of = Groups(self.owner_array, slots, len(self.points))
        self.points_of = Groups(self.owner_array[is_point], slots[is_point], len(self.points))
        refs = variables.refs[:count]
        self.is_vertex = np.array([bool(ref and ref.pos) for ref in refs], dtype=bool)

    def _add(self, variables: Variables, geo: int) -> None:
        element, shape = variables.sketch.geometry[geo], variables.shapes[geo]
        points, sizes = shape[::2], shape[:0]
        if not isinstance(element, Line | Point):
            if isinstance(element, BSpline):
                points, sizes = shape[::3], shape[2::3]
            elif len(shape) % 2:
                points, sizes = shape[:-1:2], shape[-1:]
            ends = (variables.vertices.get(Ref(geo, pos)) for pos in (START, END))
            points += tuple(end[0] for end in ends if end)
        self.points.append(points)
        self.sizes.append(sizes)
        for slot in points:
            self.roles[slot + 1] = Y
            self.owners[slot] = self.owners[slot + 1] = geo
        for slot in sizes:
            self.roles[slot], self.owners[slot] = SIZE, geo


class Layout:
    """The tables that loops read are lists. Those for work on many slots at once are arrays."""

    def __init__(self, analysis: SketchAnalysis) -> None:
        self.analysis = analysis
        self.sketch, self.size = analysis.system.sketch, analysis.system.size
        self.variables, self._evaluator = analysis.system.variables, analysis.here.evaluator
        self.equations = analysis.system.equations
        own = _Elements(analysis.system)
        #: The points of each element, by geometry id.
        self.points, self.points_of = own.points, own.points_of
        #: The slots of each element's radius, minor radius or weights, and all its slots.
        self.sizes, self.slots_of = own.sizes, own.slots_of
        #: Whether each slot of the sketch's own geometry places a vertex.
        self.is_vertex = own.is_vertex
        further = len(analysis.position) - len(own.roles)
        #: What each slot is. Constants count as parameters.
        self.roles = own.roles + [PARAMETER] * further
        self.role_array = np.concatenate([own.role_array, np.full(further, PARAMETER)])
        #: The geometry id of each slot; -1 for a parameter.
        self.owners = own.owners + [-1] * further
        self.owner_array = np.concatenate([own.owner_array, np.full(further, -1)])
        position = np.append(analysis.position, 0.0)
        #: Where each point is, as a complex number.
        self.places: Array = position[:-1] + 1j * position[1:]

    @cached_property
    def place_list(self) -> list[complex]:
        places: list[complex] = self.places.tolist()
        return places

    @cached_property
    def differences(self) -> tuple[Array, Array]:
        """The rows that keep two of the sketch's own slots a set distance apart, and each pair."""
        rows, slots = self._evaluator.of_form(forms.DIFFERENCE)
        own = (self.owner_array[slots] >= 0).all(axis=0)
        return rows[own], slots.T[own]

    @cached_property
    def joint_array(self) -> Array:
        """For each slot, the lowest that a coincidence makes the same."""
        (rows, links), equations, of_joints = self.differences, self.equations, (Role.X, Role.Y)
        is_joint = [equations[row].role in of_joints for row in rows.tolist()]
        return linked_labels(len(self.roles), links[is_joint])

    @cached_property
    def joints(self) -> list[int]:
        joints: list[int] = self.joint_array.tolist()
        return joints

    @cached_property
    def merged_into(self) -> Groups:
        """The slots under the lowest that a coincidence makes the same."""
        return Groups(self.joint_array, np.arange(len(self.roles)), len(self.roles))

    @cached_property
    def slots_in(self) -> Groups:
        """The free slots in each row's equation."""
        return Groups(self._evaluator.entry_rows, self._evaluator.entry_slots, len(self.equations))

    @cached_property
    def rows_with(self) -> Groups:
        """The rows in whose equations each free slot stands."""
        return Groups(self._evaluator.entry_slots, self._evaluator.entry_rows, len(self.roles))

    def rows_at(self, slots: Array | Sequence[int]) -> Array:
        """The rows whose equations have any of some free slots, in rising order."""
        return distinct(self.rows_with.of(slots), len(self.equations))

    def rows_beyond_differences(self, slots: Array | Sequence[int]) -> Array:
        rows = self.rows_at(slots)
        return rows[~self._is_difference[rows]]

    @cached_property
    def _is_difference(self) -> Array:
        return np.bincount(self.differences[0], minlength=len(self.equations)) > 0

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
