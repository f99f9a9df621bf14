"""How time and memory grow from a sketch to one that is ten times as large."""

from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from benchmarks import awkward, families
from benchmarks.measuring import Verdict, checked_time, duration, print_table
from freecad_rigidity import diagnose
from freecad_rigidity.core.sketch.model import Sketch


class Case(NamedTuple):
    name: str
    make: Callable[[int], Sketch]
    #: The verdict that follows from the way in which a sketch of some size is built.
    expected: Callable[[int], Verdict]
    smaller: int = 2400


RIGID, ONE_REDUNDANCY = Verdict("fully-constrained", 0, 0), Verdict("redundant", 0, 1)


def _fifths(constraints: int) -> int:
    """How many rectangles are a fifth one, counting from the first."""
    return len(range(0, constraints // 12, 5))


FAMILIES = (
    Case("plate", families.plate, lambda n: ONE_REDUNDANCY),
    Case("triangulated truss", families.truss, lambda n: RIGID),
    Case("chain of tangent arcs", families.arc_chain, lambda n: RIGID),
    Case("flexible linkage", families.linkage, lambda n: Verdict("under-constrained", n // 7, 0)),
    Case(
        "separate rectangles",
        families.rectangles,
        lambda n: Verdict("under-constrained", _fifths(n), 0),
    ),
    Case(
        "plate with 200 redundancies",
        families.plate_with_redundancies,
        lambda n: Verdict("redundant", 0, min(200, n // 12)),
    ),
    Case("one block", families.one_block, lambda n: RIGID, 240),
)
AWKWARD = (
    Case(
        "singular edge tangencies",
        awkward.edge_tangencies,
        lambda n: Verdict("singular", 0, n // 16 * 4),
        1200,
    ),
    Case(
        "many conflicts",
        awkward.conflicts,
        lambda n: Verdict("conflicting", _fifths(n), _fifths(n)),
        1200,
    ),
    Case("drawn unsolved", awkward.unsolved, lambda n: ONE_REDUNDANCY, 1200),
    Case("one long dependency", awkward.long_dependency, lambda n: ONE_REDUNDANCY, 1200),
    Case("one hub", awkward.hub, lambda n: Verdict("under-constrained", 4, 0), 1200),
    Case("a Block on every line", awkward.blocks, lambda n: RIGID, 1200),
    Case("over-constrained lattice", awkward.grid, lambda n: Verdict("redundant", 3, None), 260),
)


def print_growth(cases: Iterable[Case]) -> None:
    heads = "sketch", "constraints:", "time:", "constraints:", "time:", "growth:", "peak memory:"
    print_table(heads, map(_row, cases))


def _row(case: Case) -> tuple[object, ...]:
    work = [(case.name, case.make, n, case.expected(n)) for n in (case.smaller, 10 * case.smaller)]
    # A process of its own, so that the peak is this sketch's.
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        (few, short), (many, long) = (process.submit(_measure, *each).result() for each in work)
        peak = process.submit(_peak_megabytes).result()
    return (
        case.name,
        few,
        duration(short),
        many,
        duration(long),
        f"{long / short:.1f}",
        f"{peak} MB",
    )


def _measure(
    name: str, make: Callable[[int], Sketch], size: int, expected: Verdict
) -> tuple[int, float]:
    diagnose(make(240))  # Imports happen once, and are timed elsewhere.
    sketch = make(size)
    return len(sketch.constraints), checked_time(name, sketch, expected)


def _peak_megabytes() -> int:
    """getrusage() would count the peak of the parent process too."""
    fields = Path("/proc/self/status").read_text().split()
    return round(int(fields[fields.index("VmHWM:") + 1]) * 1024 / 1e6)
