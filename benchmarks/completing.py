"""How many of the author's own dimensions completion proposes, once they are all deleted.

    python -m benchmarks.completing [CORPUS]

A proposal counts as the author's if it measures the same thing under the relations that are left,
as the length of a rectangle's top does for the width of its bottom.
"""

import argparse
import math
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.measuring import print_table
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis.completion import complete
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.numerics.arrays import Row
from freecad_rigidity.core.sketch.additions import Additions
from freecad_rigidity.core.sketch.arguments import from_arguments
from freecad_rigidity.core.sketch.kinds import record
from freecad_rigidity.core.sketch.model import Constraint, Sketch
from freecad_rigidity.core.sketch.system import SketchAnalysis, System
from tests.harness import collection

#: So that no one author decides the figures.
_MOST_PER_REPOSITORY = 60


def halves(sketches: Iterable[tuple[str, Sketch]]) -> dict[str, list[Sketch]]:
    """Dimensioned sketches, split by repository: every other one in the order of their names."""
    by_repository = defaultdict(list)
    for file, sketch in sketches:
        if not sketch.problems and any(map(_is_driving, sketch.constraints)):
            by_repository[Path(file).parts[0]].append(sketch)
    found: dict[str, list[Sketch]] = {"tuned on": [], "held out": []}
    for index, (_, own) in enumerate(sorted(by_repository.items())):
        step = math.ceil(len(own) / _MOST_PER_REPOSITORY)
        found["held out" if index % 2 else "tuned on"] += own[::step]
    return found


def _is_driving(constraint: Constraint) -> bool:
    return constraint.in_force and record(constraint).is_dimension


def _measures(analysis: SketchAnalysis, dimensions: list[Constraint]) -> list[Row]:
    """What each dimension measures: its row in the free slots, at length 1."""
    found = []
    for each in Additions(analysis.system, analysis.position).linearised(dimensions):
        left = analysis.echelon.reduce(each.rows[0], 1e-7)[0] if each.rows else {}
        length = math.hypot(*left.values())
        found.append({slot: value / length for slot, value in left.items()})
    return found


def _is_same(one: Row, other: Row) -> bool:
    return abs(sum(value * other.get(slot, 0.0) for slot, value in one.items())) > 1 - 1e-8


def compared(sketch: Sketch) -> tuple[list[tuple[Constraint, bool]], list[tuple[Constraint, bool]]]:
    """The author's dimensions and the proposed ones, each with whether the others have it."""
    whole = analyse(System(sketch))
    if whole.stresses or whole.system.malformed or whole.dof:
        return [], []
    own = list(filter(_is_driving, sketch.constraints))
    solved = whole.system.variables.sketch_at(whole.position)
    stripped = replace(solved, constraints=tuple(c for c in sketch.constraints if c not in own))
    analysis = analyse(System(stripped))
    added = (from_arguments(each.constraint) for each in complete(Wording(stripped), analysis))
    proposed = list(filter(_is_driving, added))
    theirs, ours = _measures(analysis, own), _measures(analysis, proposed)
    same = [[_is_same(one, other) for other in ours] for one in theirs]
    return (
        [(each, any(line)) for each, line in zip(own, same, strict=True)],
        [(each, any(line[n] for line in same)) for n, each in enumerate(proposed)],
    )


def _is_from_origin(dimension: Constraint) -> bool:
    is_coordinate = record(dimension).measures == "coordinate" and len(dimension.refs) == 1
    is_on_axis = any(-2 <= ref.geo < 0 for ref in dimension.refs)
    return is_on_axis or (is_coordinate and bool(dimension.first.pos))


def figures(sketches: Iterable[Sketch]) -> tuple[object, ...]:
    count: Counter[str] = Counter()
    for sketch in sketches:
        with np.errstate(all="ignore"):
            own, proposed = compared(sketch)
        count["sketches"] += bool(own)
        count["own"] += len(own)
        count["found"] += sum(is_found for _, is_found in own)
        count["proposed"] += len(proposed)
        count["right"] += sum(is_own for _, is_own in proposed)
        count["origin"] += sum(_is_from_origin(each) for each, _ in proposed)
        count["negative"] += sum(each.value < 0 for each, _ in proposed)
    shares = (
        f"{count[key] / (count['proposed'] or 1):.1%}" for key in ("right", "origin", "negative")
    )
    found = f"{count['found'] / (count['own'] or 1):.1%}"
    return count["sketches"], count["own"], found, count["proposed"], *shares


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=Path("../shared/corpus"))
    with tempfile.TemporaryDirectory() as cache:
        rows = collection.load(parser.parse_args().corpus, Path(cache))
        groups = halves((row["file"], sketch) for row, sketch in rows)
    heads = "repositories", "sketches:", "author's dimensions:", "of them proposed:"
    heads += "proposed dimensions:", "the author's:", "from the origin:", "negative:"
    print_table(heads, [(name, *figures(sketches)) for name, sketches in groups.items()])


if __name__ == "__main__":
    main()
