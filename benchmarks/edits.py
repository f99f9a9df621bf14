"""The edits that people make to the plate, and the time of a diagnosis after each."""

import gc
import math
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.awkward import with_constraints
from benchmarks.families import plate
from benchmarks.measuring import Verdict, best_time, check, checked_time, duration, print_table
from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.pipeline import Diagnosis, Options, examine
from freecad_rigidity.core.diagnosis.placement import place
from freecad_rigidity.core.sketch.geometry import Circle
from freecad_rigidity.core.sketch.model import Constraint, Kind, Sketch
from freecad_rigidity.core.sketch.system import System

_ELEMENTS_PER_SLOT = 5
_CONSTRAINTS_PER_SLOT = 12
#: In FreeCAD, up to 3 of 300 elements changed with an edit that moves nothing.
_ELEMENTS_PER_ALTERED = 100
#: The two ways are timed in turn so many times, so that both meet the machine's quiet moments.
_ROUNDS = 30


def print_edits(size: int) -> None:
    sketch = plate(size)
    earlier = examine(sketch, Options())
    # Every third slot has a length of its own.
    slots = range(2, size // _CONSTRAINTS_PER_SLOT, 3)
    pairs = zip(edits(sketch, slots[0]), edits(sketch, slots[-1]), strict=True)
    rows = ((early[0], *_cells(earlier, *early), *_cells(earlier, *late)) for early, late in pairs)
    heads = "at the start, full:", "new:", "share:", "at the end, full:", "new:", "share:"
    print_table(("edit", *heads), rows)


def _cells(earlier: Diagnosis, name: str, sketch: Sketch, expected: Verdict) -> tuple[str, ...]:
    sketch, fulls, news = as_read_again(sketch, earlier.words.sketch), [], []
    for _ in range(_ROUNDS):
        fulls.append(checked_time(name, sketch, expected, runs=1))
        gc.collect()
        report, seconds = best_time(lambda: examine(replace(sketch), Options(), earlier).report, 1)
        news.append(seconds)
    check(f"{name}, identical report", report == diagnose(sketch), True)
    return duration(min(fulls)), duration(min(news)), f"{min(news) / min(fulls):.0%}"


def as_read_again(sketch: Sketch, before: Sketch) -> Sketch:
    """The live reader keeps what is unchanged. But each solve alters some arcs in the last bit."""
    geometry = []
    for geo, (old, new) in enumerate(zip(before.geometry, sketch.geometry, strict=True)):
        if geo % _ELEMENTS_PER_ALTERED == 0 and isinstance(new, Circle):
            new = replace(new, radius=math.nextafter(new.radius, 0.0))
        geometry.append(old if new == old else new)
    return replace(sketch, geometry=tuple(geometry))


def edits(plate: Sketch, slot: int) -> Iterator[tuple[str, Sketch, Verdict]]:
    """The name, the result and the right verdict of each edit of a plate with one redundancy."""
    left, constraints = _ELEMENTS_PER_SLOT * slot, plate.constraints
    spacing = next(c for c in constraints if c.kind == Kind.DistanceX and c.second.geo == left)
    length = next(c for c in constraints if c.kind == Kind.Distance and c.first.geo == left + 2)
    # Only the redundant Parallel is within one slot.
    redundant = next(
        c for c in constraints if c.kind == Kind.Parallel and c.first.geo == c.second.geo + 1
    )

    def swapped(old: Constraint, *new: Constraint) -> Sketch:
        index = constraints.index(old)
        return replace(plate, constraints=(*constraints[:index], *new, *constraints[index + 1 :]))

    for name, old in (("change a spacing", spacing), ("change a length", length)):
        changed = swapped(old, replace(old, value=old.value + 1.3))
        yield name, _solved(changed), Verdict("redundant", 0, 1)
    equal = with_constraints(plate, ("Equal", left + 2, left + 3))
    yield "add a redundant constraint", equal, Verdict("redundant", 0, 2)
    yield "delete the redundant one", swapped(redundant), Verdict("fully-constrained", 0, 0)
    yield "delete a spacing", swapped(spacing), Verdict("redundant", 1, 1)
    reference = swapped(spacing, replace(spacing, driving=False))
    yield "make it a reference", reference, Verdict("redundant", 1, 1)


def _solved(sketch: Sketch) -> Sketch:
    """As FreeCAD leaves it: with all the geometry moved that hangs on the dimension."""
    system = System(sketch)
    return system.variables.sketch_at(place(system).position)
