"""The part of solids.py that runs in FreeCAD.

A random edit is made as a designer makes it: on a freshly opened copy, by ``setDatum`` or in the
cell, and then by FreeCAD's own recompute. It shares with the probes only what counts as a break.
"""

import json
import math
import random
import sys
import time
from pathlib import Path

import FreeCAD

from freecad_rigidity import diagnose, read
from freecad_rigidity.core.diagnosis import parameter_ranges, record
from freecad_rigidity.editing import breakage_text
from freecad_rigidity.editing.objects import is_sketch, with_dependents
from freecad_rigidity.editing.states import ModelState, compare
from freecad_rigidity.rehearsal import Crashed, RehearsalError, TimedOut, snapshot
from freecad_rigidity.rehearsal.inputs import Input
from freecad_rigidity.rehearsal.probing import first_idle, has_flipped, steps_of
from freecad_rigidity.rehearsal.true_ranges import TrueRanges

_REACH = 4
_JOB_SECONDS, _LONGEST_SECONDS = 600, 36_000
_controls = {}


def main(files, seed, values):
    # The background FreeCAD takes over this path, and finds the jobs below by it.
    sys.path.append(str(Path(__file__).parent))
    with TrueRanges(1) as finder:
        for path, file in files.items():
            chance = random.Random(f"{seed} {Path(path).name}")
            copy = snapshot(path)
            try:
                inputs = _run(finder, copy, "draw_inputs", chance.random())
            except RehearsalError:
                inputs = []
            rows = [_row(finder, copy, *each, chance, values) for each in inputs]
            Path(file).write_text(json.dumps({"inputs": rows}), encoding="utf-8")


def _run(finder, copy, job, *arguments):
    return finder.rehearsers[0].run(copy, f"solids_script:{job}", *arguments, seconds=_JOB_SECONDS)


def _row(finder, copy, source, alone, chance, values):
    """An input's true range, and what some random values do."""
    cpu, started = _run(finder, copy, "cpu_time"), time.monotonic()
    finder.submit(copy, [source])
    answer = finder.next_answer(_LONGEST_SECONDS)
    seconds, used = time.monotonic() - started, _run(finder, copy, "cpu_time") - cpu
    edits = []
    for _ in range(values if answer.solids else 0):
        value = source.value * _REACH ** chance.uniform(-1, 1)
        value = round(value) if source.is_whole else value
        try:
            edits.append((value, _run(finder, copy, "breakage", source, value)))
        except (Crashed, TimedOut) as error:
            edits.append((value, str(error)))
    return {
        "name": source.name,
        "value": source.value,
        "alone": alone,
        "range": answer.solids and (answer.solids.low, answer.solids.high),
        "text": answer.solids.text if answer.solids else answer.reason,
        "edits": edits,
        "seconds": seconds,
        # A FreeCAD that has crashed took its clock with it.
        "cpu": used if used > 0 else seconds,
    }


def cpu_time(_copy):
    return time.process_time()


def draw_inputs(copy, seed):
    """A random dimension that is typed and a random parameter, each with its sketches' range.

    They belong to sketches that a solid is built on, and are not zero, which has no multiples.
    """
    document, chance = copy.open(), random.Random(seed)
    sketches = read(document)
    used = [each for each in sketches if _has_solid(document.getObject(each.name))]
    chance.shuffle(used)
    inputs = []
    for sketch in used:
        rows = enumerate(sketch.constraints, 1)
        typed = {n for n, c in rows if record(c).is_dimension and c.value and not c.expression}
        ranges = diagnose(sketch, ranges=True).ranges if typed else ()
        if ranges := [each for each in ranges if each.constraint in typed]:
            found = chance.choice(ranges)
            inputs.append((Input.of_dimension(sketch, found), _interval(found)))
            break
    for sketch in [each for each in used if any(c.expression for c in each.constraints)][:1]:
        parameters = parameter_ranges(sketches, only={sketch.name}).parameters
        if parameters := [each for each in parameters if each.value]:
            found = chance.choice(parameters)
            inputs.append((Input.of_parameter(found), _interval(found)))
    return inputs


def _has_solid(sketch):
    users = (each for each in sketch.InListRecursive if each.isDerivedFrom("Part::Feature"))
    return any(each.Shape.Solids for each in users if not each.isDerivedFrom("PartDesign::Body"))


def _interval(found):
    """The values that the sketches allow in one edit."""
    lows = [each for each in (found.low, found.flips_below) if each is not None]
    highs = [each for each in (found.high, found.flips_above) if each is not None]
    return max(lows, default=-math.inf), min(highs, default=math.inf)


def breakage(copy, source, value):
    """How a value breaks the model, against a copy that is recomputed with the value as it is."""
    if (copy.path, source) not in _controls:
        _controls.clear()
        holder = copy.open().getObject(source.object)
        for item in with_dependents([holder]):
            item.enforceRecompute()
        _controls[copy.path, source] = _recomputed(holder)
    control, sketches, steps = _controls[copy.path, source]
    holder = copy.open().getObject(source.object)
    try:
        _type(holder, source, value)
    except ValueError as error:
        return f"refused: {error}"
    state, edited, new_steps = _recomputed(holder)
    flipped = [old.label for name, old in sketches.items() if has_flipped(old, edited[name])]
    found = breakage_text(compare(control, state, measure=False))
    if not found and (idle := first_idle(steps, new_steps)):
        return f"“{idle.label}” changes nothing"
    return found or "".join(f"“{label}” flips" for label in flipped[:1])


def _type(holder, source, value):
    text = f"{value!r} {source.unit}".strip()
    if holder.isDerivedFrom("Spreadsheet::Sheet"):
        holder.set(source.key, f"={text}")
    elif source.key.startswith("Constraints["):
        index = int(source.key.removeprefix("Constraints[").removesuffix("]"))
        holder.setExpression(source.key, None)
        holder.setDatum(index, FreeCAD.Units.Quantity(text))
    elif source.key in holder.PropertiesList:
        holder.setExpression(source.key, None)
        setattr(holder, source.key, value)
    else:
        holder.setExpression(source.key, text)


def _recomputed(holder):
    items = with_dependents([holder])
    holder.Document.recompute()
    sketches = {each.Name: read(each)[0] for each in items if is_sketch(each)}
    return ModelState.of(items), sketches, steps_of(items)
