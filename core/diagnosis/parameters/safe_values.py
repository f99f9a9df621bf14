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
from ..report import Parameter
from ..words.wording import Style, Wording
from .amounts import FormulaError
from .drive import Drive, amount_of, is_up_to_date
from .fallout import Fallout, Fallouts
from .gaps import Gaps, in_force, on_external
from .input_jumps import add_flips
from .network import Engine, Network
from .parameter_words import span_text
from .settings import cure_by
from .standing import Standing
from .sweeping import InputLimit, Span, limits_of


@dataclass(frozen=True)
class ParameterReport:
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
    """Takes all the sketches of one document. ``progress`` may raise to cancel.

    With ``only``, inputs that drive none of the sketches of these names are left out.
    """
    formulas = next((each.formulas for each in sketches if each.formulas), None)
    if formulas is None:
        return ParameterReport()
    network = Network(formulas, engine)
    gaps = Gaps(network, sketches, style)
    survey = _Survey(network, sketches, style, gaps)
    dimensions = [each for each in formulas.variables if each.kind == "dimension"]
    dimensions = [each for each in dimensions if only is None or each.holder in only]
    read = set(network.upstream(dimensions))
    inputs = [each for each in formulas.variables if each in read and network.is_input(each)]
    spans = []
    with np.errstate(all="ignore"):
        for index, source in enumerate(inputs):
            spans.append(survey.span(source, partial(progress, 0.7 * index / len(inputs))))
        add_flips(spans, lambda share: progress(0.7 + 0.3 * share))
    words = Wording(sketches[0], style)
    parameters = tuple(_parameter(words, network, each) for each in spans if each.sketches)
    notes = tuple(gaps.unreadable(dimensions))
    progress(1.0)
    return ParameterReport(parameters, notes)


def _parameter(words: Wording, network: Network, span: Span) -> Parameter:
    amount = amount_of(network, span.source)

    def finite(limit: InputLimit) -> float | None:
        return limit.value if math.isfinite(limit.value) else None

    return Parameter(
        name=network.name(span.source),
        value=amount.value,
        low=finite(span.low),
        high=finite(span.high),
        text=span_text(words, network, span),
        label=network.label(span.source),
        unit=amount.unit,
        low_condition=span.low.condition,
        high_condition=span.high.condition,
        low_sketch=span.low.sketch,
        high_sketch=span.high.sketch,
        low_elements=elements_in(span.low.phrase),
        high_elements=elements_in(span.high.phrase),
        flips_below=finite(span.flips[0]),
        flips_above=finite(span.flips[1]),
        sketches=span.sketches,
        unfollowed=span.gaps,
    )


def _tighter(known: InputLimit, found: InputLimit, way: int) -> InputLimit:
    """Of two limits in one place, the one that a sketch sets is named, and else the first."""
    if math.isclose(known.value, found.value, rel_tol=STILL):
        return known if known.sketch else found
    return found if way * found.value < way * known.value else known


class _Survey:
    def __init__(
        self, network: Network, sketches: Sequence[Sketch], style: Style, gaps: Gaps
    ) -> None:
        self._network = network
        self._gaps = gaps
        self._fallouts = Fallouts(network)
        self._sketches = {sketch.name: sketch for sketch in sketches}
        firsts: dict[Sketch, str] = {}
        self._originals = {
            each.name: firsts.setdefault(replace(each, name="", label=""), each.name)
            for each in sketches
            if each.formulas
        }
        self._words = Wording(sketches[0], style)
        self._standings: dict[tuple[str, frozenset[int]], Standing] = {}

    def span(self, source: Variable, tick: Callable[[], object]) -> Span:
        fallout = self._fallouts.of(source)
        driven = [name for name, own in fallout.driven.items() if in_force(self._sketches, own)]
        span = Span(source, tuple(driven))
        if source.domain == "size":
            span.low = InputLimit(0.0, "zero")
        faulty = []
        for name in sorted(driven, key=self._turn):
            tick()
            try:
                is_sound = self._narrow(span, name, fallout, tick)
            except FormulaError:
                is_sound = False
            if not is_sound:
                faulty.append(name)
        if not span.is_followed:
            span.low = span.high = InputLimit(amount_of(self._network, source).value, "unknown")
        span.gaps = tuple(self._gaps.of(fallout, faulty))
        return span

    def _turn(self, name: str) -> tuple[bool, int]:
        """Sound and small sketches come first. What they find spares the others the way beyond."""
        return not self._standing(name, frozenset()).is_sound, len(self._sketches[name].constraints)

    def _narrow(self, span: Span, name: str, fallout: Fallout, tick: Callable[[], object]) -> bool:
        """Take in the limits of one sketch. Returns False if a fault of it is in the way.

        What may move in a way that is not known is let go. The rest can then only go further than
        it really does, so each limit that is found is a true one.
        """
        dimensions = in_force(self._sketches, fallout.driven[name])
        unknown = {each for each in fallout.measuring if each.holder == name}
        unknown.update(each for each in dimensions if not is_up_to_date(self._network, each))
        loose = set(map(dimension_number, unknown))
        if name in fallout.projecting:
            loose |= on_external(self._sketches[name])
        known = [each for each in dimensions if dimension_number(each) not in loose]
        if not known:
            return True
        standing = self._standing(name, frozenset(loose))
        drive = Drive(self._network, span.source, known)
        start = drive.amount.value
        within = span.low.value, span.high.value
        if not standing.is_sound:
            cure = None if standing.words.sketch.problems else cure_by(standing, drive)
            if cure is None or not within[0] < cure.value < within[1]:
                return False
            start = cure.value
            standing = cure.after
        elif drive.is_linear and not loose:
            span.drives.append((standing, drive))
        low, high = limits_of(standing, drive, start, within, tick)
        span.low = _tighter(span.low, low, -1)
        span.high = _tighter(span.high, high, 1)
        span.is_followed = True
        return True

    def _standing(self, name: str, loose: frozenset[int]) -> Standing:
        """Copies of a sketch share one. Where anything is loose, the profile could be any."""
        key = self._originals[name], loose
        if key not in self._standings:
            sketch = self._sketches[name]
            rows = enumerate(sketch.constraints, 1)
            kept = tuple(replace(each, active=False) if n in loose else each for n, each in rows)
            words = replace(self._words, sketch=replace(sketch, constraints=kept))
            self._standings[key] = Standing(words, hard_only=bool(loose))
        return self._standings[key]
