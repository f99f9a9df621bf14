"""Time diagnose() beside FreeCAD's solver, check the verdicts, and print Markdown tables."""

import os

# Threads only cost time on matrices this small. This must be set before numpy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from benchmarks import live, scaling
from benchmarks.corpus import print_corpus
from benchmarks.families import plate
from benchmarks.measuring import WrongVerdictError, check, checked_time, duration, print_table
from freecad_rigidity.core.sketch.model import Sketch
from tests.builder import as_data
from tests.harness import collection
from tests.harness.freecad import PROJECT, VERSIONS, FreeCAD, FreeCADFailure

_PLATE_SIZES = 12, 24, 48, 72, 96, 240, 600, 1200, 2400
#: FreeCAD is stopped after this many seconds, as the largest plate would take it many minutes.
_PATIENCE = 60.0
_CORPUS = PROJECT.parent / "shared/corpus"
#: Reading the corpus takes longer than diagnosing it, so the copy that the tests keep is shared.
_CACHE = PROJECT / ".pytest_cache/d/sketches"
_FIRST_CALL = """
import time
from freecad_rigidity import diagnose, read
diagnose(read("examples/toggle_clamp.FCStd")[0])
print(time.process_time())
import scipy.sparse.linalg
print(time.process_time())
import scipy.interpolate
print(time.process_time())
"""


class MissingError(Exception):
    """Something that a section needs is not on this machine."""


def _freecad(version: str, scratch: Path) -> FreeCAD:
    freecad = FreeCAD(version, scratch)
    if reason := freecad.why_missing():
        raise MissingError(reason)
    return freecad


def _solve_time(freecad: FreeCAD, sketch: Sketch, patience: float) -> float | None:
    """None if FreeCAD was stopped."""
    script = Path(__file__).with_name("peer.py")
    arguments = {"project": PROJECT, "data": as_data(sketch), "patience": patience}
    try:
        result = freecad.run(script, mods={}, timeout=60 + 10 * patience, **arguments)
    except FreeCADFailure as failure:
        if f"(exit {-signal.SIGPROF})" in str(failure):
            return None
        raise
    check("plate in FreeCAD", (result["dof"], result["redundant"]), (0, 1))
    return result["seconds"]


def peer(scratch: Path, sizes: Iterable[int] = _PLATE_SIZES, patience: float = _PATIENCE) -> None:
    """The plate beside one solve() of FreeCAD 1.0"""
    freecad = _freecad("1.0", scratch)

    def row(size: int) -> tuple[object, ...]:
        sketch = plate(size)
        ours = checked_time("plate", sketch, scaling.ONE_REDUNDANCY)
        seconds = _solve_time(freecad, sketch, patience)
        bound, seconds = ("over ", patience) if seconds is None else ("", seconds)
        ratio = f"{seconds / ours:.2f}" if seconds < 10 * ours else f"{seconds / ours:.0f}"
        return len(sketch.constraints), bound + duration(seconds), duration(ours), bound + ratio

    print_table(("constraints:", "FreeCAD:", "diagnose():", "ratio:"), map(row, sizes))


def families(_: Path) -> None:
    """Families at two sizes"""
    scaling.print_growth(scaling.FAMILIES)


def awkward(_: Path) -> None:
    """Awkward shapes at two sizes"""
    scaling.print_growth(scaling.AWKWARD)


def _real_sketches() -> collection.Collection:
    if not (_CORPUS / "expected.json").exists():
        raise MissingError("../shared/corpus is missing")
    _CACHE.mkdir(parents=True, exist_ok=True)
    return collection.load(_CORPUS, _CACHE)


def corpus(_: Path) -> None:
    """Real sketches"""
    print_corpus(_real_sketches())


def large(scratch: Path) -> None:
    """The largest real sketches, live in FreeCAD 1.1"""
    live.print_large(_freecad("1.1", scratch), _real_sketches())


def conflicts(scratch: Path) -> None:
    """Conflicts added to real sketches, live in FreeCAD 1.1"""
    live.print_conflicts(_freecad("1.1", scratch), _real_sketches())


def start(scratch: Path) -> None:
    """Starting up"""
    command = [sys.executable, "-c", _FIRST_CALL]
    runs = (subprocess.check_output(command, cwd=PROJECT).split() for _ in range(3))
    first, sparse, splines = min(list(map(float, run)) for run in runs)
    rows = (
        ("start Python, import, read the example, diagnose its first sketch", duration(first)),
        ("import SciPy's sparse solver, for a large unsolved sketch", duration(sparse - first)),
        ("import SciPy's splines after that, for a B-spline", duration(splines - sparse)),
    )
    print_table(("once per process", "time:"), rows)

    def row(version: str) -> tuple[str, ...]:
        freecad = _freecad(version, scratch)
        alone, beside = (set(freecad.run(_modules, gui=True, mods=mods)) for mods in ({}, None))
        check("the workbench is loaded", "freecad_rigidity" in beside, True)
        heavy = [m for m in ("numpy", "scipy", "freecad_rigidity.core") if m in beside - alone]
        check("what the workbench imports at the start", heavy, [])
        return version, *("yes" if "numpy" in each else "no" for each in (alone, beside - alone))

    print_table(("FreeCAD", "imports numpy itself", "the workbench adds it"), map(row, VERSIONS))


def _modules() -> list[str]:
    import sys

    return list(sys.modules)


_SECTIONS = {
    each.__name__: each for each in (large, conflicts, corpus, peer, families, awkward, start)
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(_SECTIONS)}; default: all")
    names = parser.parse_args().sections or _SECTIONS
    if unknown := [name for name in names if name not in _SECTIONS]:
        parser.error(f"there is no section {unknown[0]!r}; choose from {', '.join(_SECTIONS)}")
    status = 0
    with tempfile.TemporaryDirectory() as scratch:
        for name in names:
            print(f"## {_SECTIONS[name].__doc__}\n", flush=True)
            try:
                _SECTIONS[name](Path(scratch))
            except (MissingError, WrongVerdictError) as error:
                print(f"{name} was not measured: {error}", file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
