"""Time reading and diagnosing live sketches beside their solve(). Runs inside FreeCAD."""

import time
from pathlib import Path
from random import Random

import FreeCAD
import Sketcher

from benchmarks.faults import wrong_dimension, wrong_relation
from freecad_rigidity import Options, diagnose, read
from freecad_rigidity.core.diagnosis import examine_faults
from freecad_rigidity.core.sketch.arguments import to_arguments

_RUNS = 3
_ENOUGH = 2.0


def _least(work):
    """The result and the least time. FreeCAD uses two threads, so the kinder clock counts."""
    times = []
    while len(times) < _RUNS and sum(times) < _ENOUGH:
        wall, cpu = time.perf_counter(), time.process_time()
        result = work()
        times.append(min(time.perf_counter() - wall, time.process_time() - cpu))
    return result, min(times)


def _timed(live):
    _, solve = _least(live.solve)
    _, reading = _least(lambda: read(live))
    # A sketch remembers the names of its vertices, so each run gets one that does not yet.
    sketch, *copies = (read(live)[0] for _ in range(2 * _RUNS + 1))
    report, whole = _least(lambda: diagnose(copies.pop()))
    _, panel = _least(lambda: examine_faults(copies.pop(), Options()))
    return {
        "constraints": len(sketch.constraints),
        "status": report.status,
        "dof": report.dof,
        "solve": solve,
        "reading": reading,
        "panel": panel,
        "whole": whole,
    }


def _with_conflicts(live, rng):
    """Times with a wrong dimension and with a wrong relation, where FreeCAD fails on them."""
    if live.solve() != 0:
        return
    (sound,) = read(live)
    for fault in (wrong_dimension, wrong_relation):
        if worse := fault(sound, rng):
            live.Document.openTransaction("Damage")
            live.addConstraint(Sketcher.Constraint(*to_arguments(worse.constraints[-1])))
            if live.solve() != 0:
                yield _timed(live)
            live.Document.abortTransaction()


def main(files, seed=None):
    """``files`` maps paths to names of sketches. With a ``seed``, each gets conflicts."""
    results = []
    for path, names in files.items():
        document = FreeCAD.openDocument(path)
        document.UndoMode = 1
        for name in names:
            live, rng = document.getObject(name), Random(f"{seed} {Path(path).name} {name}")
            found = [_timed(live)] if seed is None else _with_conflicts(live, rng)
            results += [{"path": path, "name": name, **each} for each in found]
        FreeCAD.closeDocument(document.Name)
    return results
