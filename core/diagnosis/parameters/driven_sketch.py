"""A sketch's dimensions as functions of one input, and the sketch solved for their values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...dependence.analysis import analyse
from ...numerics.continuation import Homotopy
from ...numerics.evaluation import Evaluator
from ...numerics.tolerances import TOLERANCE
from ...sketch.formulas import Variable, dimension_number
from ...sketch.kinds import record
from ...sketch.model import Sketch
from ...sketch.system import SketchAnalysis, System
from ..inputs import prepare
from ..ranges import CoupledLimits
from ..words.wording import Wording
from .amounts import Amount, FormulaError
from .network import Network

#: By constraint number, in millimetres or radians.
Values = Mapping[int, float]
#: A move was followed before and found to meet no event, so a few stages keep it on its branch.
_STAGES = 4
#: The last stage is solved to this multiple of rounding, which any solvable sketch reaches.
_GOAL = 1e3


class DrivenDimensions:
    """The dimensions of one sketch that read the input ``source``, or are that input."""

    def __init__(self, network: Network, source: Variable, dimensions: Iterable[Variable]) -> None:
        self.network = network
        self.source = source
        self.dimensions = {dimension_number(each): each for each in dimensions}
        self.sketch = next(iter(self.dimensions.values())).holder
        self._order = network.upstream(self.dimensions.values())
        self.amount = amount_of(network, source)
        degrees = network.degrees(source, self._order)
        self.is_linear = all(degrees.get(each, 0) < 2 for each in self.dimensions.values())
        #: A change of the input that is neither tiny nor huge.
        self.scale = abs(self.amount.value) or 1.0

    def at(self, value: float) -> Values:
        """Their values for a value of the input. Raises FormulaError if one has none."""
        changed = self.network.values_with({self.source: value}, self._order)
        found = {}
        for number, dimension in self.dimensions.items():
            amount = changed.get(dimension) or self.network.value(dimension)
            if not isinstance(amount, Amount):
                raise FormulaError("undefined", dimension.key)
            found[number] = math.radians(amount.value) if dimension.unit == "deg" else amount.value
        return found


class SolvedSketch:
    """A sketch, solved as far as it can be, from which an input may move it on.

    ``hard_only`` is as for ``CoupledLimits``.
    """

    def __init__(self, words: Wording, *, hard_only: bool = True) -> None:
        self._hard_only = hard_only
        self.words = words
        self.prepared = prepare(words)

    @property
    def is_sound(self) -> bool:
        """Whether it was read in full, and has neither a faulty input nor a conflict."""
        faults = self.words.sketch.problems, self.prepared.culprits
        return not (any(faults) or self.prepared.placement.released)

    @property
    def size(self) -> float:
        return self.prepared.system.size

    @cached_property
    def analysis(self) -> SketchAnalysis:
        return analyse(self.prepared.system, self.prepared.placement)

    @cached_property
    def coupled(self) -> CoupledLimits:
        return CoupledLimits(self.words, self.analysis, hard_only=self._hard_only)

    def jumped_to(self, values: Values) -> "SolvedSketch":
        """The sketch with other values, solved from the drawing in one go as after an edit."""
        return self._for(with_values(self.words.sketch, values))

    def moved_to(self, values: Values) -> "SolvedSketch":
        """The sketch with other values, solved by small steps so that it keeps its branch."""
        system, analysis = self.prepared.system, self.analysis
        missing = np.zeros(len(system.equations))
        for number, value in values.items():
            row = system.rows_of[number][-1]
            old = system.sketch.constraints[number - 1].value
            missing[row] = system.equations[row].gain * (old - value)
        equations = [
            each._replace(value=each.value - own)
            for each, own in zip(system.equations, missing.tolist(), strict=True)
        ]
        evaluator = Evaluator(equations, system.free, system.size)
        goals = system.tolerance, _GOAL * system.rounding
        solution = Homotopy(evaluator, missing).in_stages(analysis.position, _STAGES, goals, [])
        return self._for(with_values(system.variables.sketch_at(solution.position), values))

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

    def _for(self, sketch: Sketch) -> "SolvedSketch":
        return SolvedSketch(replace(self.words, sketch=sketch), hard_only=self._hard_only)


def network_of(sketch: Sketch) -> Network | None:
    """The network of a sketch's formulas; None without any, or if an edit has outdated them."""
    if sketch.formulas is None:
        return None
    own = {
        dimension_number(each): each
        for each in sketch.formulas.variables
        if each.holder == sketch.name and each.kind in ("dimension", "reference")
    }
    for number, variable in own.items():
        if number > len(sketch.constraints):
            return None
        row = sketch.constraints[number - 1]
        is_same = (row.name, row.expression) == (variable.alias, variable.formula)
        if not is_same or not math.isclose(record(row).shown(row.value), variable.value or 0.0):
            return None
    return Network(sketch.formulas)


def amount_of(network: Network, source: Variable) -> Amount:
    """The number and unit that a variable comes to. Raises FormulaError if it has none."""
    amount = network.value(source)
    if not isinstance(amount, Amount):
        raise FormulaError("undefined", source.key)
    return amount


def is_up_to_date(network: Network, dimension: Variable) -> bool:
    """Whether a dimension's expression comes to the value that the sketch holds."""
    amount = network.value(dimension)
    return isinstance(amount, Amount) and math.isclose(
        amount.value, dimension.value or 0.0, rel_tol=TOLERANCE, abs_tol=TOLERANCE
    )


def with_values(sketch: Sketch, values: Values) -> Sketch:
    """A copy of a sketch in which some dimensions have other values. Nothing is solved."""
    numbered = enumerate(sketch.constraints, 1)
    changed = (replace(each, value=values[n]) if n in values else each for n, each in numbered)
    return replace(sketch, constraints=tuple(changed))


def shown_values(sketch: Sketch, values: Values) -> tuple[tuple[int, float], ...]:
    """Pairs of a constraint's number and its value, in the report's units."""
    return tuple((n, record(sketch.constraints[n - 1]).shown(values[n])) for n in sorted(values))
