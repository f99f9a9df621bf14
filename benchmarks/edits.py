"""The edits that people make, each at one slot of the plate."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.awkward import with_constraints
from benchmarks.measuring import Verdict
from freecad_rigidity.core.diagnosis.placement import place
from freecad_rigidity.core.sketch.model import Constraint, Kind, Sketch
from freecad_rigidity.core.sketch.system import System

_ELEMENTS_PER_SLOT = 5


def edits(plate: Sketch, slot: int) -> Iterator[tuple[str, Sketch, Verdict]]:
    """The name, the result and the right verdict of each edit of a plate with one redundancy."""
    left = _ELEMENTS_PER_SLOT * slot
    index, spacing = next(
        (index, each)
        for index, each in enumerate(plate.constraints)
        if each.kind == Kind.DistanceX and each.second.geo == left
    )

    def swapped(*new: Constraint) -> Sketch:
        constraints = plate.constraints
        return replace(plate, constraints=(*constraints[:index], *new, *constraints[index + 1 :]))

    wider = _solved(swapped(replace(spacing, value=spacing.value + 1.3)))
    yield "change a dimension", wider, Verdict("redundant", 0, 1)
    equal = with_constraints(plate, ("Equal", left + 2, left + 3))
    yield "add a constraint", equal, Verdict("redundant", 0, 2)
    yield "delete a constraint", swapped(), Verdict("redundant", 1, 1)
    yield "make a reference", swapped(replace(spacing, driving=False)), Verdict("redundant", 1, 1)


def _solved(sketch: Sketch) -> Sketch:
    """As FreeCAD leaves it: with all the geometry moved that hangs on the dimension."""
    system = System(sketch)
    return system.variables.sketch_at(place(system).position)
