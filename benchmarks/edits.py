"""The edits that people make to the plate, and the time of a diagnosis after each."""

import gc
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from benchmarks.families import plate
from benchmarks.measuring import Verdict, best_time, check, checked_time, duration, print_table
from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.pipeline import Diagnosis, Options, examine
from freecad_rigidity.core.diagnosis.placement import place
from freecad_rigidity.core.sketch.geometry import Circle
from freecad_rigidity.core.sketch.model import DIMENSIONS, Constraint, Kind, Sketch
from freecad_rigidity.core.sketch.system import System

_ELEMENTS_PER_SLOT = 5
_CONSTRAINTS_PER_SLOT = 12
#: In FreeCAD, up to 3 of 300 elements changed with an edit that moves nothing.
_ELEMENTS_PER_ALTERED = 100
#: The two ways are timed in turn so many times, so that both meet the machine's quiet moments.
_ROUNDS = 5
#: The plate's slots are constrained in so many ways, in turn.
_STYLES = 3
_TARGET = 0.2
_RELATIONS = {Kind.Tangent: "tangency", Kind.Equal: "Equal"}


def print_edits(size: int) -> None:
    """Edit each constraint of a slot of each style, near the start and near the end."""
    sketch, slots = plate(size), size // _CONSTRAINTS_PER_SLOT
    earlier, times = examine(sketch, Options()), defaultdict(list)
    # The slot in the middle holds the redundancy.
    for slot in sorted({*range(1, 1 + _STYLES), *range(slots - _STYLES, slots)} - {slots // 2}):
        for name, edited, expected in edits(sketch, slot):
            times[name].append(_times(earlier, name, edited, expected))
    heads = "edit", "edits:", "full:", "new:", "share:", "range:", "within a fifth:"
    print_table(heads, (_row(name, times[name]) for name in sorted(times)))


def _times(earlier: Diagnosis, name: str, sketch: Sketch, expected: Verdict) -> tuple[float, float]:
    sketch, fulls, news = as_read_again(sketch, earlier.words.sketch), [], []
    for _ in range(_ROUNDS):
        fulls.append(checked_time(name, sketch, expected, runs=1))
        gc.collect()
        report, seconds = best_time(lambda: examine(replace(sketch), Options(), earlier).report, 1)
        news.append(seconds)
    check(f"{name}, identical report", report == diagnose(sketch), True)
    return min(fulls), min(news)


def _row(name: str, times: list[tuple[float, float]]) -> tuple[object, ...]:
    shares = [new / full for full, new in times]
    medians = (duration(median(each)) for each in zip(*times, strict=True))
    spread, within = f"{min(shares):.0%} to {max(shares):.0%}", sum(s <= _TARGET for s in shares)
    return name, len(times), *medians, f"{median(shares):.0%}", spread, within


def as_read_again(sketch: Sketch, before: Sketch) -> Sketch:
    """The live reader keeps what is unchanged. But each solve alters some arcs in the last bit."""
    geometry = []
    for geo, (old, new) in enumerate(zip(before.geometry, sketch.geometry, strict=True)):
        if geo % _ELEMENTS_PER_ALTERED == 0 and isinstance(new, Circle):
            new = replace(new, radius=math.nextafter(new.radius, 0.0))
        geometry.append(old if new == old else new)
    return replace(sketch, geometry=tuple(geometry))


def edits(plate: Sketch, slot: int) -> Iterator[tuple[str, Sketch, Verdict]]:
    """The kind, the result and the right verdict of each edit of a slot that has no redundancy."""
    constraints = plate.constraints
    for index, old in enumerate(constraints):
        if max(ref.geo for ref in old.refs) // _ELEMENTS_PER_SLOT != slot:
            continue

        def swapped(*new: Constraint, at: int = index) -> Sketch:
            return replace(plate, constraints=(*constraints[:at], *new, *constraints[at + 1 :]))

        repeated = replace(plate, constraints=(*constraints, old))
        yield "add a constraint that is there already", repeated, Verdict("redundant", 0, 2)
        loose = Verdict("redundant", 3 if old.kind == Kind.Tangent else 1, 1)
        if old.kind in DIMENSIONS:
            changed = _solved(swapped(replace(old, value=old.value + 0.3)))
            yield "change a dimension", changed, Verdict("redundant", 0, 1)
            yield "make a dimension a reference", swapped(replace(old, driving=False)), loose
        kind = "dimension" if old.kind in DIMENSIONS else _RELATIONS.get(old.kind, "other relation")
        yield f"delete: {kind}", swapped(), loose


def _solved(sketch: Sketch) -> Sketch:
    """As FreeCAD leaves it: with all the geometry moved that hangs on the dimension."""
    system = System(sketch)
    return system.variables.sketch_at(place(system).position)
