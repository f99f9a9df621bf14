"""Which points are one: by the constraints that join them, and by the rows of a system."""

from collections import defaultdict
from collections.abc import Container
from functools import cached_property
from typing import Literal

import numpy as np

from ..numerics.arrays import Array
from ..numerics.grouping import linked_labels
from . import forms
from .equations import Role
from .geometry import Point
from .kinds import KINDS
from .model import END, START, UNUSED, Constraint, Ref, Sketch
from .system import System

#: What links two slots: a coincidence, any relation that holds them equal, or that or a dimension.
SlotTie = Literal["coincident", "equal", "offset"]
#: The search for the vertices that are joined to one stops at this many.
_MOST_JOINED = 32


def is_joint(constraint: Constraint) -> bool:
    """Whether the constraint holds two points together."""
    has_two_points = bool(constraint.first.pos and constraint.second.pos)
    return KINDS[constraint.kind].joins and has_two_points and constraint.third.geo == UNUSED


def joins_curves(sketch: Sketch, constraint: Constraint) -> bool:
    """Whether it is a joint between the ends of two of the sketch's own curves."""
    return is_joint(constraint) and all(
        ref.geo >= 0 and ref.pos in (START, END) and not isinstance(sketch.geometry[ref.geo], Point)
        for ref in constraint.refs
    )


class JoinedVertices:
    def __init__(self, sketch: Sketch) -> None:
        self._sketch = sketch

    def at(self, point: Ref, without: Container[int] = ()) -> dict[Ref, tuple[int, ...]]:
        """The vertices that joints hold on a point, itself first, each with the joints between."""
        found: dict[Ref, tuple[int, ...]] = {point: ()}
        queue = [point]
        for ref in queue:
            for other, number in self._joints.get(ref, ()):
                if len(found) >= _MOST_JOINED:
                    return found
                if other not in found and number not in without:
                    found[other] = (*found[ref], number)
                    queue.append(other)
        return found

    @cached_property
    def _joints(self) -> dict[Ref, list[tuple[Ref, int]]]:
        joints = defaultdict(list)
        for number, constraint in enumerate(self._sketch.constraints, 1):
            if constraint.in_force and is_joint(constraint):
                joints[constraint.first].append((constraint.second, number))
                joints[constraint.second].append((constraint.first, number))
        return joints


def links(system: System, tie: SlotTie) -> tuple[Array, Array]:
    """The rows that link two free slots in this way, and the pair of each."""
    rows, slots = system.evaluator.of_form(forms.DIFFERENCE)
    kept = system.free[slots].all(axis=0)
    if tie == "equal":
        kept &= ~system.evaluator.is_dimension[rows]
    elif tie == "coincident":
        roles = (system.equations[row].role for row in rows.tolist())
        kept &= np.array([role is Role.X or role is Role.Y for role in roles], dtype=bool)
    return rows[kept], slots.T[kept]


def linked_slots(system: System, tie: SlotTie) -> Array:
    """For each slot, the lowest that is linked to it."""
    return linked_labels(len(system.free), links(system, tie)[1])
