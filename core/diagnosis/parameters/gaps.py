"""What a range could not take into account, in words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ...sketch.formulas import Variable, dimension_number
from ...sketch.model import FIRST_EXTERNAL, Sketch
from ..words.wording import Style, Wording
from .amounts import FormulaError
from .drive import is_up_to_date
from .fallout import Fallout
from .network import Network
from .parameter_words import failure_text


def in_force(sketches: Mapping[str, Sketch], dimensions: Iterable[Variable]) -> list[Variable]:
    return [
        each
        for each in dimensions
        if (sketch := sketches.get(each.holder))
        and sketch.formulas
        and sketch.constraints[dimension_number(each) - 1].in_force
    ]


def on_external(sketch: Sketch) -> set[int]:
    """The constraints that hold on to external geometry."""
    return {
        number
        for number, each in enumerate(sketch.constraints, 1)
        if each.in_force and any(ref.geo <= FIRST_EXTERNAL for ref in each.refs)
    }


class Gaps:
    def __init__(self, network: Network, sketches: Sequence[Sketch], style: Style) -> None:
        self._network = network
        self._sketches = {each.name: each for each in sketches}
        self._on_external = {each.name for each in sketches if on_external(each)}
        self._words = Wording(sketches[0], style)

    def of(self, fallout: Fallout, faulty: Sequence[str]) -> Iterator[str]:
        """What an input may move besides that which was followed."""
        words = self._words
        if faulty:
            listed = self._listed(faulty)
            yield words.say("{sketches}, where a fault must be mended first", sketches=listed)
        if projecting := [name for name in fallout.projecting if name in self._on_external]:
            yield words.say(
                "the external geometry of {sketches}, which comes through {sources}",
                sketches=self._listed(projecting),
                sources=self._listed(
                    each for name in projecting for each in fallout.projecting[name]
                ),
            )
        if fallout.measuring:
            yield words.say(
                "the dimensions of {sketches} that read {measures}",
                sketches=self._listed(each.holder for each in fallout.measuring),
                measures=words.join(list(dict.fromkeys(fallout.measuring.values()))),
            )
        driven = (each for own in fallout.driven.values() for each in own)
        yield from self._failures(each for each in driven if each not in fallout.measuring)

    def unreadable(self, dimensions: Iterable[Variable]) -> Iterator[str]:
        """A dimension that reads a reference may lag behind it, which needs no note."""
        network = self._network
        for failure in self._failures(
            each
            for each in dimensions
            if isinstance(network.value(each), FormulaError)
            or all(read.kind != "reference" for read in network.upstream([each]))
        ):
            yield self._words.say("Not followed: {gaps}.", gaps=failure)

    def _listed(self, names: Iterable[str]) -> str:
        return self._words.join([self._network.label_of(each) for each in dict.fromkeys(names)])

    def _failures(self, dimensions: Iterable[Variable]) -> Iterator[str]:
        """The dimensions whose expressions cannot be followed, by cause."""
        network = self._network
        by_cause = defaultdict(list)
        for each in in_force(self._sketches, dimensions):
            if not is_up_to_date(network, each):
                words = replace(self._words, sketch=self._sketches[each.holder])
                name = words.say(
                    "{constraint} in {sketch}",
                    constraint=words.constraint(dimension_number(each)),
                    sketch=network.label_of(each.holder),
                )
                by_cause[failure_text(words, network.value(each))].append(name)
        for cause, names in by_cause.items():
            listed = self._words.join(names)
            yield self._words.say("{dimensions}, as {cause}", dimensions=listed, cause=cause)
