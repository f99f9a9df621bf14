"""The dimensions of one sketch as functions of one input."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ...sketch.formulas import Variable, dimension_number
from ...sketch.kinds import record
from ...sketch.model import Sketch
from .amounts import Amount, FormulaError
from .network import Network

#: By constraint number, in millimetres or radians.
Values = Mapping[int, float]


class Drive:
    """``dimensions`` are those of the sketch that read the ``source``, or are the source."""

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
        """Raises FormulaError where an expression has no value."""
        changed = self.network.values_with({self.source: value}, self._order)
        found = {}
        for number, dimension in self.dimensions.items():
            amount = changed.get(dimension) or self.network.value(dimension)
            if not isinstance(amount, Amount):
                raise FormulaError("undefined", dimension.key)
            found[number] = math.radians(amount.value) if dimension.unit == "deg" else amount.value
        return found


def network_of(sketch: Sketch) -> Network | None:
    """None if the sketch has no formulas, or is an edited copy that they no longer describe."""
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
    amount = network.value(source)
    if not isinstance(amount, Amount):
        raise FormulaError("undefined", source.key)
    return amount


def is_up_to_date(network: Network, dimension: Variable) -> bool:
    """Whether its expression comes to the value that the sketch holds."""
    amount = network.value(dimension)
    return isinstance(amount, Amount) and math.isclose(
        amount.value, dimension.value or 0.0, rel_tol=1e-7, abs_tol=1e-7
    )


def with_values(sketch: Sketch, values: Values) -> Sketch:
    numbered = enumerate(sketch.constraints, 1)
    changed = (replace(each, value=values[n]) if n in values else each for n, each in numbered)
    return replace(sketch, constraints=tuple(changed))


def shown_values(sketch: Sketch, values: Values) -> tuple[tuple[int, float], ...]:
    """In the report's units."""
    return tuple((n, record(sketch.constraints[n - 1]).shown(values[n])) for n in sorted(values))
