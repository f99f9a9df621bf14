"""Follow the cursor under all constraints, by small least-squares steps along their solutions."""

import cmath

import numpy as np

from ...numerics.arrays import Array
from ...numerics.continuation import Outcome, StepControl, trace
from ...numerics.sparse import LU, Triples, diagonal, joined
from ...numerics.tolerances import STILL
from ...sketch.layout import Layout
from ...sketch.model import Ref, Sketch
from ...sketch.system import SketchAnalysis
from ..freedom.animation import Corrector, sketch_at
from ..freedom.kinematics import Kinematics

#: How freely each kind of row gives way, beside 1 for moving a point: the constraints, the grip
#: on the cursor, and the preference that a dragged edge keeps its shape.
_RIGID, _GRIP, _PREFERRED = 1e-13, 1e-7, 1e-3
#: Where equations are curved, nothing moves further in one step than this share of the size.
_LONGEST_STEP = 0.05
#: A move of the mouse takes at most so many steps, and each is tried at so many lengths.
_MOST_STEPS, _MOST_TRIES = 40, 6
#: After a step that was taken, the next is tried in full.
_CONTROL = StepControl(fair=np.inf)


def draggable(analysis: SketchAnalysis) -> frozenset[Ref]:
    """The vertices and edges that can start to move. Ask once, and look each one up."""
    if not analysis.dof or analysis.placement.released:
        return frozenset()
    with np.errstate(all="ignore"):
        kinematics = Kinematics(analysis)
    layout = kinematics.layout
    slots = np.flatnonzero(kinematics.has_velocity & (layout.owner_array >= 0)).tolist()
    refs = set(map(layout.ref, slots))
    return frozenset(refs | {Ref(ref.geo) for ref in refs})


class Pull:
    """A grip on a vertex or an edge. All else moves as little as the constraints allow."""

    def __init__(self, analysis: SketchAnalysis, ref: Ref, cursor: complex) -> None:
        system = analysis.system
        layout = self._layout = Layout(system, analysis.position)
        self._position = analysis.position
        self._corrector = Corrector(analysis, layout, system.free)
        self._evaluator = self._corrector.evaluator
        self._longest = _LONGEST_STEP * system.size if self._evaluator.is_curved.any() else np.inf
        grip, preferred = _grip(layout, ref, cursor)
        #: Each row sums some slots. The first two give the x and y of the place that is gripped.
        self._rows = _matrix([*grip, *preferred])
        self._count = len(grip) + len(preferred)
        is_by_middle = not ref.pos and not layout.is_line(ref.geo) and not layout.is_round(ref.geo)
        self._offset = cursor - self._gripped(self._position) if is_by_middle else 0j
        #: Where the grip should go, how many more steps it may take, and the next one in full.
        self._target, self._steps_left = 0j, 0
        self._full_step: Array | None = None

    def to(self, cursor: complex) -> Sketch:
        """The sketch with the grip as near the cursor as it gets from where it was."""
        self._target, self._steps_left, self._full_step = cursor - self._offset, _MOST_STEPS, None
        trace(self, 1.0, _CONTROL, _MOST_STEPS * _MOST_TRIES)
        return sketch_at(self._layout, self._position)

    def predict(self, length: float) -> tuple[float, Array] | None:
        """A share of the full step to the target, with its guess; None if no step would help."""
        goal, share = self._corrector.goal, min(length, 1.0)
        if not self._steps_left or share <= 0.5**_MOST_TRIES or self._miss(self._position) <= goal:
            return None
        if self._full_step is None:
            self._full_step = self._step_to_target()
        longest = np.abs(self._full_step).max()
        if not goal < longest < np.inf:
            return None
        return share, self._position + share * min(1.0, self._longest / longest) * self._full_step

    def correct(self, prediction: tuple[float, Array]) -> tuple[float, Outcome]:
        """Move to the solution next to the guess, if that brings the grip nearer its target."""
        share, guess = prediction
        before, found = self._miss(self._position), self._corrector(guess)
        if found is None or not self._miss(found) < before:
            return share, Outcome.FAILED
        has_stalled = before - self._miss(found) < STILL * before
        self._steps_left = 0 if has_stalled else self._steps_left - 1
        self._position, self._full_step = found, None
        return share, Outcome.FAIR

    def _gripped(self, position: Array) -> complex:
        """Where the gripped place is in a position."""
        rows = self._rows
        return complex(*np.bincount(rows.rows, rows.values * position[rows.columns])[:2])

    def _miss(self, position: Array) -> float:
        """How far the gripped place is from its target in a position."""
        return abs(self._target - self._gripped(position))

    def _step_to_target(self) -> Array:
        """The shortest first-order motion that takes the grip as near the target as any does."""
        evaluator, own, width = self._evaluator, self._rows, len(self._position)
        entries, weights = evaluator.jacobian(self._position)
        height = len(weights)
        rows = joined(
            Triples(
                evaluator.entry_rows + width,
                evaluator.entry_slots,
                entries * weights[evaluator.entry_rows],
            ),
            Triples(
                own.rows + width + height, own.columns, own.values * evaluator.free[own.columns]
            ),
        )
        counts = width, height, 2, self._count - 2
        slack = np.repeat([-1.0, _RIGID, _GRIP, _PREFERRED], counts)
        targets = np.zeros(len(slack))
        miss = self._target - self._gripped(self._position)
        targets[width + height : width + height + 2] = miss.real, miss.imag
        matrix = joined(rows, rows.transposed(), diagonal(np.arange(len(slack)), slack))
        return LU(matrix, len(slack)).solve(targets)[:width]


_Sum = dict[int, float]


def _grip(layout: Layout, ref: Ref, cursor: complex) -> tuple[list[_Sum], list[_Sum]]:
    """The gripped place's x and y as weighted sums of slots, and sums to keep if possible.

    Those keep a circle's centre, or the vectors between the points of another edge.
    """
    if ref.pos:
        return [{slot: 1.0} for slot in layout.variables.vertices[ref]], []
    first, *others = points = layout.points[ref.geo]
    if layout.is_round(ref.geo):
        (radius,) = layout.sizes[ref.geo]
        way = cmath.rect(1.0, cmath.phase(cursor - layout.at(first)))
        grip = [{first: 1.0, radius: way.real}, {first + 1: 1.0, radius: way.imag}]
        return grip, [{first: 1.0}, {first + 1: 1.0}]
    shares = [1 / len(points)] * len(points)
    if layout.is_line(ref.geo) and layout.are_apart(*points):
        start, end = map(layout.at, points)
        share = min(max(((cursor - start) / (end - start)).real, 0.0), 1.0)
        shares = [1 - share, share]
    grip = [{p + axis: share for p, share in zip(points, shares, strict=True)} for axis in (0, 1)]
    return grip, [{first + axis: -1.0, other + axis: 1.0} for other in others for axis in (0, 1)]


def _matrix(sums: list[_Sum]) -> Triples:
    """The matrix with a row for each weighted sum of slots."""
    entries = [(row, slot, value) for row, each in enumerate(sums) for slot, value in each.items()]
    return Triples(*map(np.array, zip(*entries, strict=True)))
