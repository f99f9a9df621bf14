"""The safe range of each input of a document, over all the sketches that it drives."""

import math
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...numerics.tolerances import STILL
from ...sketch.formulas import Variable, dimension_number
from ...sketch.model import Sketch
from ...sketch.sentences import elements_in
from ..ranges import Limit
from ..report import Parameter
from ..words.wording import Style, Wording
from .amounts import FormulaError
from .driven_sketch import DrivenDimensions, SolvedSketch, amount_of, is_up_to_date
from .effects import Effects, EffectTracer, Unfollowed, in_force, on_external
from .input_jumps import add_flips
from .network import Engine, Network
from .parameter_words import parameter_text
from .settings import mending_value
from .sweeping import InputRange, last_whole, limits_of

#: The share of the progress that the ranges take, before flips are tried.
_BEFORE_FLIPS = 0.7


@dataclass(frozen=True)
class ParameterReport:
    """The ranges of a document's inputs."""

    parameters: tuple[Parameter, ...] = ()
    #: The dimensions whose expressions cannot be followed.
    notes: tuple[str, ...] = ()


def parameter_ranges(
    sketches: Sequence[Sketch],
    style: Style = Style(),  # noqa: B008 - it is frozen
    progress: Callable[[float], object] = float,
    engine: Engine | None = None,
    only: Container[str] | None = None,
) -> ParameterReport:
    """The safe range of each input, given all the sketches of one document.

    ``progress`` may raise to cancel. With ``only``, inputs that drive none of the sketches of these
    names are left out.
    """
    formulas = next((each.formulas for each in sketches if each.formulas), None)
    if formulas is None:
        return ParameterReport()
    network = Network(formulas, engine)
    unfollowed = Unfollowed(network, sketches, style)
    finder = _RangeFinder(network, sketches, style, unfollowed)
    dimensions = [each for each in formulas.variables if each.kind == "dimension"]
    dimensions = [each for each in dimensions if only is None or each.holder in only]
    read = set(network.upstream(dimensions))
    inputs = [each for each in formulas.variables if each in read and network.is_input(each)]
    ranges = []
    with np.errstate(all="ignore"):
        for index, source in enumerate(inputs):
            tick = partial(progress, _BEFORE_FLIPS * index / len(inputs))
            ranges.append(finder.range_of(source, tick))
        add_flips(ranges, lambda share: progress(_BEFORE_FLIPS + (1 - _BEFORE_FLIPS) * share))
    words = Wording(sketches[0], style)
    parameters = tuple(_parameter(words, network, each) for each in ranges if each.sketches)
    notes = tuple(unfollowed.unreadable(dimensions))
    progress(1.0)
    return ParameterReport(parameters, notes)


def unlimited_parameter(network: Network, source: Variable) -> Parameter:
    """The entry for an input that sets no dimension, so that only FreeCAD can find its range."""
    return _parameter(Wording(Sketch("", "", (), ()), Style()), network, InputRange(source, ()))


def _parameter(words: Wording, network: Network, found: InputRange) -> Parameter:
    """The report's entry for an input's range."""
    amount = amount_of(network, found.source)

    def finite(limit: Limit) -> float | None:
        return limit.value if math.isfinite(limit.value) else None

    return Parameter(
        name=network.name(found.source),
        value=amount.value,
        low=finite(found.low),
        high=finite(found.high),
        text=parameter_text(words, network, found),
        label=network.label(found.source),
        unit=amount.unit,
        low_condition=found.low.condition,
        high_condition=found.high.condition,
        low_sketch=found.low.sketch,
        high_sketch=found.high.sketch,
        low_elements=elements_in(found.low.phrase),
        high_elements=elements_in(found.high.phrase),
        flips_below=finite(found.flips[0]),
        flips_above=finite(found.flips[1]),
        sketches=found.sketches,
        unfollowed=found.unfollowed,
        variable=found.source,
    )


def _tighter(known: Limit, new: Limit, way: int) -> Limit:
    """The nearer of two limits. If they agree, the known one, unless no sketch sets it."""
    if math.isclose(known.value, new.value, rel_tol=STILL):
        return known if known.sketch else new
    return new if way * new.value < way * known.value else known


class _RangeFinder:
    """Finds the range of each input of a document, sketch by sketch."""

    def __init__(
        self, network: Network, sketches: Sequence[Sketch], style: Style, unfollowed: Unfollowed
    ) -> None:
        self._network = network
        self._unfollowed = unfollowed
        self._tracer = EffectTracer(network)
        self._sketches = {sketch.name: sketch for sketch in sketches}
        firsts: dict[Sketch, str] = {}
        self._originals = {
            each.name: firsts.setdefault(replace(each, name="", label=""), each.name)
            for each in sketches
            if each.formulas
        }
        self._words = Wording(sketches[0], style)
        self._solved_sketches: dict[tuple[str, frozenset[int]], SolvedSketch] = {}

    def range_of(self, source: Variable, tick: Callable[[], object]) -> InputRange:
        """The values of an input that all its sketches allow. Flips are not tried yet."""
        effects = self._tracer.of(source)
        names = [name for name, own in effects.driven.items() if in_force(self._sketches, own)]
        found = InputRange(source, tuple(names))
        if source.domain == "size":
            found.low = Limit(0.0, "zero")
        faulty = []
        for name in sorted(names, key=self._order):
            tick()
            try:
                is_sound = self._narrow(found, name, effects, tick)
            except FormulaError:
                is_sound = False
            if not is_sound:
                faulty.append(name)
        if not found.is_followed:
            found.low = found.high = Limit(amount_of(self._network, source).value, "unknown")
        found.unfollowed = tuple(self._unfollowed.of(effects, faulty))
        return found

    def _order(self, name: str) -> tuple[bool, int]:
        """A key that puts sound and small sketches first, whose limits spare the others work."""
        return not self._solved(name, frozenset()).is_sound, len(self._sketches[name].constraints)

    def _narrow(
        self, found: InputRange, name: str, effects: Effects, tick: Callable[[], object]
    ) -> bool:
        """Narrow a range to the limits of one sketch. Returns False if a fault is in the way.

        Constraints that may move in a way that is not known are switched off. The rest can then
        only go further than it really does, so each limit that is found is a true one.
        """
        dimensions = in_force(self._sketches, effects.driven[name])
        unknown = {each for each in effects.measuring if each.holder == name}
        unknown.update(each for each in dimensions if not is_up_to_date(self._network, each))
        loose = set(map(dimension_number, unknown))
        if name in effects.projecting:
            loose |= on_external(self._sketches[name])
        known = [each for each in dimensions if dimension_number(each) not in loose]
        if not known:
            return True
        solved = self._solved(name, frozenset(loose))
        driven = DrivenDimensions(self._network, found.source, known)
        start = driven.amount.value
        is_whole = found.source.domain == "whole"
        # An integer's limits hold themselves, so another sketch may fail just there.
        margin = 1 if is_whole else 0
        within = found.low.value - margin, found.high.value + margin
        if not solved.is_sound:
            mending = None if solved.words.sketch.problems else mending_value(solved, driven)
            if mending is None or not within[0] < mending.value < within[1]:
                return False
            start = mending.value
            solved = mending.after
        elif driven.is_linear and not loose:
            found.editable.append((solved, driven))
        low, high = limits_of(solved, driven, start, within, tick)
        if is_whole:
            low, high = last_whole(driven, start, low, -1), last_whole(driven, start, high, 1)
        found.low = _tighter(found.low, low, -1)
        found.high = _tighter(found.high, high, 1)
        found.is_followed = True
        return True

    def _solved(self, name: str, loose: frozenset[int]) -> SolvedSketch:
        """A sketch, solved with the ``loose`` constraints switched off. Copies share one.

        Where anything is loose the profile could be any, so it is not watched.
        """
        key = self._originals[name], loose
        if key not in self._solved_sketches:
            sketch = self._sketches[name]
            rows = enumerate(sketch.constraints, 1)
            kept = tuple(replace(each, active=False) if n in loose else each for n, each in rows)
            words = replace(self._words, sketch=replace(sketch, constraints=kept))
            self._solved_sketches[key] = SolvedSketch(words, hard_only=bool(loose))
        return self._solved_sketches[key]
