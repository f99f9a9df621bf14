"""A sketch's slots as points and sizes. A point goes by the slot of its x."""

from functools import cached_property

import numpy as np

from ...sketch import forms
from ...sketch.equations import Role
from ...sketch.forms import Array
from ...sketch.geometry import BSpline, Circle, Line, Point
from ...sketch.model import END, START, Ref
from ..analysis import Analysis
from ..grouping import linked_labels

X, Y, SIZE, PARAMETER = range(4)


class Layout:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.sketch, self.size = analysis.system.sketch, analysis.system.size
        self.variables = analysis.system.variables
        self.equations = analysis.here.evaluator.equations
        #: The points of each element, by geometry id.
        self.points: list[tuple[int, ...]] = []
        #: The slots of each element's radius, minor radius or weights.
        self.sizes: list[tuple[int, ...]] = []
        #: What each slot is. Constants count as parameters.
        self.roles = [PARAMETER] * len(analysis.position)
        #: The geometry id of each slot; -1 for a parameter.
        self.owners = [-1] * len(analysis.position)
        for geo in range(len(self.sketch.geometry)):
            self._add(geo)
        position = np.append(analysis.position, 0.0)
        #: Where each point is, as a complex number.
        self.places: Array = position[:-1] + 1j * position[1:]

    def _add(self, geo: int) -> None:
        element, shape = self.sketch.geometry[geo], self.variables.shapes[geo]
        points, sizes = shape[::2], shape[:0]
        if not isinstance(element, Line | Point):
            if isinstance(element, BSpline):
                points, sizes = shape[::3], shape[2::3]
            elif len(shape) % 2:
                points, sizes = shape[:-1:2], shape[-1:]
            ends = (self.variables.vertices.get(Ref(geo, pos)) for pos in (START, END))
            points += tuple(end[0] for end in ends if end)
        self.points.append(points)
        self.sizes.append(sizes)
        for slot in points:
            self.roles[slot], self.roles[slot + 1] = X, Y
            self.owners[slot] = self.owners[slot + 1] = geo
        for slot in sizes:
            self.roles[slot], self.owners[slot] = SIZE, geo

    @cached_property
    def place_list(self) -> list[complex]:
        places: list[complex] = self.places.tolist()
        return places

    @cached_property
    def differences(self) -> list[int]:
        """The rows that keep one of the sketch's own slots a set distance from another."""
        owners = self.owners
        return [
            row
            for row, equation in enumerate(self.equations)
            if equation.form is forms.DIFFERENCE
            and owners[equation.slots[0]] >= 0 <= owners[equation.slots[1]]
        ]

    @cached_property
    def joints(self) -> list[int]:
        """For each slot, the lowest that a coincidence makes the same."""
        equations = (self.equations[row] for row in self.differences)
        links = [each.slots for each in equations if each.role in (Role.X, Role.Y)]
        joints: list[int] = linked_labels(len(self.roles), links).tolist()
        return joints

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
