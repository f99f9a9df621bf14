"""Time FreeCAD's own solve(), which diagnoses as it goes. Runs inside FreeCAD."""

import signal
import sys
import time

import FreeCAD

_MOST_RUNS = 5
_ENOUGH = 3.0


def main(project: str, data: dict, patience: float) -> dict[str, float]:
    """The process is ended by SIGPROF if one solve takes ``patience`` seconds of CPU time."""
    sys.path.append(f"{project}/tests/harness")
    from drawing import draw

    sketch = draw(FreeCAD.newDocument(), "Sketch", data)
    times = []
    while len(times) < _MOST_RUNS and sum(times) < _ENOUGH:
        signal.setitimer(signal.ITIMER_PROF, patience)
        wall, cpu = time.perf_counter(), time.process_time()
        sketch.solve()
        # FreeCAD uses two threads, and other programs may run too. It gets the kinder clock.
        times.append(min(time.perf_counter() - wall, time.process_time() - cpu))
    signal.setitimer(signal.ITIMER_PROF, 0)
    return {
        "seconds": min(times),
        "dof": sketch.DoF,
        "redundant": len(sketch.RedundantConstraints),
    }
