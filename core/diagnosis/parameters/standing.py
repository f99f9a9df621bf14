"""A sketch that is solved for some values of its dimensions, from which an input may move it on."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...dependence.analysis import analyse
from ...numerics.continuation import Homotopy
from ...numerics.evaluation import Evaluator
from ...sketch.model import Sketch
from ...sketch.system import SketchAnalysis, System
from ..inputs import prepare
from ..ranges.together import JointChange, Reaches, Stop
from ..words.wording import Wording
from .drive import Values, with_values

_STAGES = 4


class Standing:
    """``hard_only``: as for ``JointChange``."""

    def __init__(self, words: Wording, *, hard_only: bool = True) -> None:
        self._hard_only = hard_only
        self.words = words
        self.prepared = prepare(words)

    @property
    def is_sound(self) -> bool:
        faults = self.words.sketch.problems, self.prepared.culprits
        return not (any(faults) or self.prepared.placement.released)

    @property
    def size(self) -> float:
        return self.prepared.system.size

    @cached_property
    def analysis(self) -> SketchAnalysis:
        return analyse(self.prepared.system, self.prepared.placement)

    @cached_property
    def _change(self) -> JointChange:
        return JointChange(self.words, self.analysis, hard_only=self._hard_only)

    def stops(
        self, rates: Values, reaches: Reaches, tick: Callable[[], object]
    ) -> tuple[Stop, Stop]:
        return self._change.stops(rates, reaches, tick)

    def jumped_to(self, values: Values) -> "Standing":
        """Solved from the drawing in one go, as after an edit."""
        return self._of(with_values(self.words.sketch, values))

    def moved_to(self, values: Values) -> "Standing":
        """Solved by small steps, on which the sketch keeps its branch."""
        system, analysis = self.prepared.system, self.analysis
        missing = np.zeros(len(system.equations))
        for number, value in values.items():
            row = system.rows_of[number][-1]
            old = system.sketch.constraints[number - 1].value
            missing[row] = system.equations[row].gain * (old - value)
        equations = [
            each._replace(value=each.value - gap)
            for each, gap in zip(system.equations, missing.tolist(), strict=True)
        ]
        evaluator = Evaluator(equations, system.free, system.size)
        goals = system.tolerance, 1e3 * system.rounding
        solution = Homotopy(evaluator, missing).in_stages(analysis.position, _STAGES, goals, [])
        return self._of(with_values(system.variables.sketch_at(solution.position), values))

    def measure(self, number: int, *, as_drawn: bool = False) -> float:
        """What a dimension or a reference measures, when solved or in the stored drawing."""
        sketch = self.words.sketch
        if not as_drawn:
            sketch = self.prepared.system.variables.sketch_at(self.prepared.placement.position)
        dimension = self.words.sketch.constraints[number - 1]
        guess = abs(dimension.value) or 1.0
        probe = replace(dimension, value=guess, driving=True)
        alone = System(replace(sketch, constraints=(probe,)))
        row = alone.rows_of[1][-1] if 1 in alone.rows_of else None
        if row is None or not alone.equations[row].gain:
            return dimension.value
        error = float(alone.evaluator.residuals(alone.drawn)[row])
        return guess + error / alone.equations[row].gain

    def _of(self, sketch: Sketch) -> "Standing":
        return Standing(replace(self.words, sketch=sketch), hard_only=self._hard_only)
