"""Follow the cursor under all constraints, by small least-squares steps along their solutions."""

import cmath

import numpy as np

from ...numerics.arrays import Array
from ...numerics.least_squares import solve
from ...numerics.sparse import LU, Triples, diagonal, joined
from ...numerics.tolerances import SIGNIFICANT, STILL
from ...sketch.layout import Layout
from ...sketch.model import Ref, Sketch
from ...sketch.system import SketchAnalysis
from ..freedom.animation import sketch_at
from ..freedom.kinematics import Kinematics

#: How freely each kind of row gives way, beside 1 for moving a point: the constraints, the grip
#: on the cursor, and the wish that a dragged edge keeps its shape.
_RIGID, _GRIP, _WISH = 1e-13, 1e-7, 1e-3
#: Where equations are curved, nothing moves further in one step than this share of the size.
_STRIDE = 0.05
_MOST_STEPS, _MOST_HALVINGS = 40, 6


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
        system = self._system = analysis.system
        layout = self._layout = Layout(system, analysis.position)
        self._position = analysis.position
        self._start = analysis.position
        loose = system.free.copy()
        loose[[slot for _, slot in system.held]] = False
        self._loose = loose
        self._evaluator = system.evaluator.only(
            layout.rows_at(np.flatnonzero(loose)).tolist(), loose
        )
        self._stride = _STRIDE * system.size if self._evaluator.is_curved.any() else np.inf
        self._goal = max(SIGNIFICANT * system.tolerance, 10 * system.rounding)
        self._sizes = [slot for sizes in layout.sizes for slot in sizes]
        grip, wishes = _grip(layout, ref, cursor)
        #: Each row sums some slots. The first two give the x and y of the place that is held.
        self._rows = _matrix([*grip, *wishes])
        self._count = len(grip) + len(wishes)
        is_by_middle = not ref.pos and not layout.is_line(ref.geo) and not layout.is_round(ref.geo)
        self._offset = cursor - self._held(self._position) if is_by_middle else 0j

    def to(self, cursor: complex) -> Sketch:
        """The sketch with the grip as near the cursor as it gets from where it was."""
        target = cursor - self._offset
        for _ in range(_MOST_STEPS):
            gap = abs(target - self._held(self._position))
            moved = self._nearer(target, gap) if gap > self._goal else None
            if moved is None:
                break
            self._position = moved
            if gap - abs(target - self._held(moved)) < STILL * gap:
                break
        return sketch_at(self._layout, self._position)

    def _sums(self, position: Array) -> Array:
        rows = self._rows
        return np.bincount(rows.rows, rows.values * position[rows.columns], self._count)

    def _held(self, position: Array) -> complex:
        return complex(*self._sums(position)[:2])

    def _nearer(self, target: complex, gap: float) -> Array | None:
        step = self._step(target)
        longest = np.abs(step).max()
        if not self._goal < longest < np.inf:
            return None
        step *= min(1.0, self._stride / longest)
        for _ in range(_MOST_HALVINGS):
            solved = solve(self._evaluator, self._position + step, self._goal, iterations=30)
            is_whole = (solved.position[self._sizes] * self._start[self._sizes] >= 0).all()
            is_nearer = abs(target - self._held(solved.position)) < gap
            if solved.error <= 10 * self._goal and is_whole and is_nearer:
                return solved.position
            step /= 2
        return None

    def _step(self, target: complex) -> Array:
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
            Triples(own.rows + width + height, own.columns, own.values * self._loose[own.columns]),
        )
        counts = width, height, 2, self._count - 2
        slack = np.repeat([-1.0, _RIGID, _GRIP, _WISH], counts)
        targets = np.zeros(len(slack))
        miss = target - self._held(self._position)
        targets[width + height : width + height + 2] = miss.real, miss.imag
        matrix = joined(rows, rows.transposed(), diagonal(np.arange(len(slack)), slack))
        return LU(matrix, len(slack)).solve(targets)[:width]


_Sum = dict[int, float]


def _grip(layout: Layout, ref: Ref, cursor: complex) -> tuple[list[_Sum], list[_Sum]]:
    """The x and y of the place that is held, and sums that had better not change."""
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
    entries = [(row, slot, value) for row, each in enumerate(sums) for slot, value in each.items()]
    return Triples(*map(np.array, zip(*entries, strict=True)))
