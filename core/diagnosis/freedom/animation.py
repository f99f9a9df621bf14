"""Frames of the real, finite motion that a first-order one begins."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...numerics.arrays import Array
from ...numerics.continuation import secant_path
from ...numerics.least_squares import solve
from ...numerics.tolerances import SIGNIFICANT
from ...sketch.layout import Layout
from ...sketch.model import Sketch
from ...sketch.system import SketchAnalysis
from ...sketch.variables import PARAMETER, SIZE, X, Y
from .kinematics import Kinematics
from .simple_motions import Columns, simple_motions

_STEPS_EACH_WAY = 6
#: The fastest point travels at most this share of the sketch's size ...
_SWING = 0.12
#: ... and no chord or radius changes by more than about this share of itself.
_STRAIN = 0.45
#: Where the motion meets a limit, the step is halved this often.
_MOST_HALVINGS = 6
#: Near a singular position the solver converges only linearly, and needs many iterations.
_MOST_CORRECTIONS = 40
#: The corrector's goal stays this factor above rounding, and a solution may miss it by as much.
_MARGIN = 10


def animate(analysis: SketchAnalysis, index: int) -> list[Sketch]:
    """A loop of frames for the report's motion ``index``: from rest, to one side and the other.

    Every constraint that holds now holds in every frame.
    """
    if not 0 <= index < analysis.dof:
        raise IndexError(f"there is no motion {index}: the sketch has {analysis.dof}")
    with np.errstate(all="ignore"):
        columns = Columns(Kinematics(analysis))
        layout = columns.layout
        velocity = np.zeros(len(analysis.position))
        for column, speed in simple_motions(columns)[index].items():
            velocity[columns.slots[column]] = speed
        step = velocity * _amplitude(layout, velocity) / _STEPS_EACH_WAY
        # The rest of the sketch stays put, unless the motion needs it beyond first order.
        start = analysis.position
        paths: list[list[Array]] = []
        for loose in (_moved_by(layout, velocity), columns.kinematics.moves, analysis.system.free):
            corrector = Corrector(analysis, layout, loose)
            found = [
                secant_path(corrector, start, way, _STEPS_EACH_WAY, _MOST_HALVINGS)
                for way in (step, -step)
            ]
            paths = max(paths, found, key=lambda each: _travel(start, each))
            if _travel(start, paths) > _STEPS_EACH_WAY * np.abs(step).max() / 2:
                break
    rest = sketch_at(layout, analysis.position)
    frames = []
    for path in filter(None, paths):
        out = [sketch_at(layout, position) for position in path]
        frames += [rest, *out, *out[-2::-1]]
    return frames or [rest]


def _travel(start: Array, paths: list[list[Array]]) -> float:
    """How far the paths lead from their start, summed."""
    return float(sum(np.abs(path[-1] - start).max() for path in paths if path))


def _amplitude(layout: Layout, velocity: Array) -> float:
    """The largest multiple of a velocity that keeps within ``_SWING`` and ``_STRAIN``."""
    padded = np.append(velocity, 0.0)
    moves = padded[:-1] + 1j * padded[1:]
    roles = layout.role_array
    sizes = np.flatnonzero((roles == SIZE) & (velocity != 0))
    pairs = [pair for points in layout.points for pair in pairwise(points)]
    starts, ends = np.array(pairs, dtype=int).reshape(-1, 2).T
    lengths = np.append(layout.places[ends] - layout.places[starts], layout.position[sizes])
    changes = np.append(moves[ends] - moves[starts], velocity[sizes])
    is_long = np.abs(lengths) > layout.system.tolerance
    strain = np.abs(changes[is_long] / lengths[is_long]).max(initial=0.0) / _STRAIN
    speed = np.abs(velocity[roles != PARAMETER]).max() / (_SWING * layout.size)
    return float(1 / (max(strain, speed) or 1 / _SWING))


def _moved_by(layout: Layout, velocity: Array) -> Array:
    """The slots that have a velocity, and the other coordinate of their points."""
    roles, moved = layout.role_array, velocity != 0
    loose = moved | ((roles == PARAMETER) & layout.system.free)
    loose[np.flatnonzero(moved & (roles == X)) + 1] = True
    loose[np.flatnonzero(moved & (roles == Y)) - 1] = True
    return loose


class Corrector:
    """Gives the solution next to a guess, changing only ``loose`` slots that nothing holds."""

    def __init__(self, analysis: SketchAnalysis, layout: Layout, loose: Array) -> None:
        system, here = analysis.system, analysis.here
        loose = loose.copy()
        loose[[slot for _, slot in system.held]] = False
        rows = layout.rows_at(np.flatnonzero(loose))
        self.evaluator = here.evaluator.only(rows.tolist(), loose)
        # A conflicting constraint keeps the error that it has.
        self._values = (here.evaluator.values + here.errors / here.weights)[rows]
        self._start = analysis.position
        self.goal = max(SIGNIFICANT * system.tolerance, _MARGIN * system.rounding)
        self._sizes = [slot for sizes in layout.sizes for slot in sizes if loose[slot]]

    def __call__(self, guess: Array) -> Array | None:
        """The solution, or None if none is found or a radius has changed its sign."""
        solved = solve(
            self.evaluator, guess, self.goal, values=self._values, iterations=_MOST_CORRECTIONS
        )
        keeps_signs = (solved.position[self._sizes] * self._start[self._sizes] >= 0).all()
        return solved.position if keeps_signs and solved.error <= _MARGIN * self.goal else None


def sketch_at(layout: Layout, position: Array) -> Sketch:
    """The sketch at a position. An element that is where it was drawn stays the same object."""
    geometry, values = list(layout.sketch.geometry), position.tolist()
    moved = np.flatnonzero(np.abs(position - layout.system.drawn) > layout.system.rounding)
    for geo in {layout.owners[slot] for slot in moved.tolist()} - {-1}:
        geometry[geo] = layout.variables.element_at(geo, values)
    return replace(layout.sketch, geometry=tuple(geometry))
