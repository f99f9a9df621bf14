"""What a change of an input reaches, and in words, what of that a range cannot follow."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...sketch.formulas import Variable, dimension_number
from ...sketch.model import FIRST_EXTERNAL, Sketch
from ..words.wording import Style, Wording
from .amounts import FormulaError
from .driven_sketch import is_up_to_date
from .network import Network
from .parameter_words import failure_text


class Effects(NamedTuple):
    """What a change of one input reaches: by expressions, and through geometry."""

    #: The dimensions that read the input, by sketch.
    driven: dict[str, list[Variable]]
    #: The dimensions that read a measure of geometry which may move, each with that measure.
    measuring: dict[Variable, str]
    #: The sketches whose external geometry may move, each with the objects that it comes from.
    projecting: dict[str, list[str]]


class EffectTracer:
    """Finds the ``Effects`` of each input of one document."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._users: defaultdict[str, list[str]] = defaultdict(list)
        for user, sources in (network.formulas.built_on or {}).items():
            for source in sources:
                self._users[source].append(user)
        #: What is measured on each object, by a reference or by a look into its shape.
        self._measures: defaultdict[str, dict[Variable, str]] = defaultdict(dict)
        for variable in network.formulas.variables:
            if variable.kind == "reference":
                self._measures[variable.holder][variable] = network.label(variable)
            for token, referent in network.formula(variable).referents.items():
                if referent.inside:
                    self._measures[referent.inside][variable] = token.text

    def of(self, source: Variable) -> Effects:
        """The dimensions and sketches that a change of this input may reach."""
        network = self._network
        reached = network.downstream([source])
        driven = defaultdict(list)
        for variable in reached:
            if variable.kind == "dimension":
                driven[variable.holder].append(variable)
        moved, measuring = self._moved(reached) if driven else (set(), {})
        projecting = {
            sketch: found
            for sketch, sources in network.formulas.projected.items()
            if (found := [each for each in sources if each in moved])
        }
        return Effects(dict(driven), measuring, projecting)

    def _moved(self, reached: list[Variable]) -> tuple[set[str], dict[Variable, str]]:
        """The objects whose geometry may change, and the dimensions that measure any of them."""
        network = self._network
        built_on = network.formulas.built_on
        queue = [each.holder for each in reached]
        if built_on is None:
            queue += [each for sources in network.formulas.projected.values() for each in sources]
        moved = set()
        measuring: dict[Variable, str] = {}
        for name in queue:
            if name in moved or (built_on and name not in built_on):
                continue
            moved.add(name)
            queue += self._users.get(name, ())
            for measure, text in self._measures.get(name, {}).items():
                for variable in network.downstream([measure]):
                    queue.append(variable.holder)
                    if variable.kind == "dimension":
                        measuring.setdefault(variable, text)
        return moved, measuring


def in_force(sketches: Mapping[str, Sketch], dimensions: Iterable[Variable]) -> list[Variable]:
    """Those of the dimensions that are active, driving constraints of one of the sketches."""
    return [
        each
        for each in dimensions
        if (sketch := sketches.get(each.holder))
        and sketch.formulas
        and sketch.constraints[dimension_number(each) - 1].in_force
    ]


def on_external(sketch: Sketch) -> set[int]:
    """The numbers of the constraints that hold on to external geometry."""
    return {
        number
        for number, each in enumerate(sketch.constraints, 1)
        if each.in_force and any(ref.geo <= FIRST_EXTERNAL for ref in each.refs)
    }


class Unfollowed:
    """Says what a range could not take into account."""

    def __init__(self, network: Network, sketches: Sequence[Sketch], style: Style) -> None:
        self._network = network
        self._sketches = {each.name: each for each in sketches}
        self._on_external = {each.name for each in sketches if on_external(each)}
        self._words = Wording(sketches[0], style)

    def of(self, effects: Effects, faulty: Sequence[str]) -> Iterator[str]:
        """A phrase for each thing that an input may move and that was not followed."""
        words = self._words
        if faulty:
            listed = self._listed(faulty)
            yield words.say("{sketches}, where a fault must be mended first", sketches=listed)
        if projecting := [name for name in effects.projecting if name in self._on_external]:
            yield words.say(
                "the external geometry of {sketches}, which comes through {sources}",
                sketches=self._listed(projecting),
                sources=self._listed(
                    each for name in projecting for each in effects.projecting[name]
                ),
            )
        if effects.measuring:
            yield words.say(
                "the dimensions of {sketches} that read {measures}",
                sketches=self._listed(each.holder for each in effects.measuring),
                measures=words.join(list(dict.fromkeys(effects.measuring.values()))),
            )
        driven = (each for own in effects.driven.values() for each in own)
        yield from self._failures(each for each in driven if each not in effects.measuring)

    def unreadable(self, dimensions: Iterable[Variable]) -> Iterator[str]:
        """A note for each cause that keeps expressions of these dimensions from being followed.

        A dimension that reads a reference may lag behind it, which needs no note.
        """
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
        """A phrase for each cause, naming the dimensions whose expressions fail by it."""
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
