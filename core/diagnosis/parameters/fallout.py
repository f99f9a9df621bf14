"""What a change of an input reaches: by expressions, which we follow, and through geometry."""

from collections import defaultdict
from typing import NamedTuple

from ...sketch.formulas import Variable
from .network import Network


class Fallout(NamedTuple):
    #: The dimensions that read the input, by sketch.
    driven: dict[str, list[Variable]]
    #: The dimensions that read a measure of geometry which may move, each with that measure.
    measuring: dict[Variable, str]
    #: The sketches whose external geometry may move, each with the objects that it comes from.
    projecting: dict[str, list[str]]


class Fallouts:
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

    def of(self, source: Variable) -> Fallout:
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
        return Fallout(dict(driven), measuring, projecting)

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
