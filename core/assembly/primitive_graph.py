"""The primitive cad graph of some mates, and the [3,3]-game on it.

A vertex is a body and an edge is an equation. An angular edge is red, and a blind one black.
The game counts as if the joints were anywhere on their parts, so what it calls dependent is so in
any pose. What it calls independent need not be: axes are aligned on purpose, and the three edges
of a shared point are not generic.
"""

from collections.abc import Iterable
from typing import NamedTuple

from ..basics import Classes
from ..bodycad import ABGame, ab_pebble_game
from .linkage import Ends
from .mates import Mate


class PrimitiveEdge(NamedTuple):
    """One equation of a mate, as an edge between its two bodies."""

    mate: Mate
    #: Which of the mate's equations it is.
    equation: int

    @property
    def is_angular(self) -> bool:
        return self.equation < self.mate.angular_count


def cad_game(ends: Ends, bodies: Iterable[str] = ()) -> tuple[ABGame, list[PrimitiveEdge]]:
    """Play the [3,3]-game on some mates. Return it, and its edges in the order of their indices."""
    edges = [PrimitiveEdge(mate, each) for mate in ends for each in range(mate.equation_count)]
    red = [index for index, edge in enumerate(edges) if edge.is_angular]
    return ab_pebble_game([ends[edge.mate] for edge in edges], 3, 3, red, vertices=bodies), edges


class GenericCount(NamedTuple):
    """What some mates would do if they were anywhere on their bodies."""

    spare_equations: int
    #: The sets of bodies that the factors lock together.
    locked: list[list[str]]


class GenericCounts:
    """Plays each shape of graph once. The loops of one assembly are often alike."""

    def __init__(self) -> None:
        self._known: dict[tuple[tuple[int, ...], ...], tuple[int, list[list[int]]]] = {}

    def of(self, ends: Ends) -> GenericCount:
        """The spare equations and locked bodies of some mates in general position."""
        bodies = list(dict.fromkeys(body for pair in ends.values() for body in pair))
        index_of = {body: index for index, body in enumerate(bodies)}
        shape = tuple(
            (*sorted(index_of[body] for body in pair), mate.angular_count, mate.equation_count)
            for mate, pair in ends.items()
        )
        if shape not in self._known:
            game, edges = cad_game(ends)
            locked = Classes[int]()
            for factor in (each for each in game.factors() if each.kind != "angular"):
                locked.merge(index_of[str(body)] for own in factor.bodies for body in own)
            self._known[shape] = len(edges) - game.rank, locked.groups(range(len(bodies)))
        spare, groups = self._known[shape]
        return GenericCount(spare, [[bodies[index] for index in group] for group in groups])
