"""Determining sets and augmented ones: the paper's FindDetSet, AugDetSet and DetermineObjects."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .errors import GaveUp
from .peeling import Graph, Order, peel


@dataclass(frozen=True)
class DeterminingSet:
    """Objects whose positions settle all others, with the construction that does so."""

    #: Every object with the none, one or two that it is placed on, in the order of construction.
    antecedents: Mapping[Hashable, tuple[Hashable, ...]]

    @cached_property
    def free(self) -> frozenset[Hashable]:
        """The objects that can be put anywhere."""
        return frozenset(item for item, on in self.antecedents.items() if not on)

    @cached_property
    def constrained(self) -> frozenset[Hashable]:
        """The points that slide on one line, and the lines that turn about one point."""
        return frozenset(item for item, on in self.antecedents.items() if len(on) == 1)

    @cached_property
    def ranks(self) -> Mapping[Hashable, int]:
        """0 for a free object, and otherwise one more than the highest rank of an antecedent."""
        ranks: dict[Hashable, int] = {}
        for item, on in self.antecedents.items():
            ranks[item] = 1 + max((ranks[antecedent] for antecedent in on), default=-1)
        return ranks

    @property
    def dimension(self) -> float:
        """k + c/2 for k free and c constrained objects: half the number of freedoms."""
        return len(self.free) + len(self.constrained) / 2


def find_determining_set(
    graph: Graph, given: Sequence[Hashable], augmented: bool, limit: int
) -> DeterminingSet | None:
    """A set in which the ``given`` objects are free, or None where there is none.

    Peeling decides whether there is an augmented set. Backtracking then looks for one without
    constrained objects, and next for one whose constrained objects rest on the free ones alone.
    """
    start: Order = dict.fromkeys(given, ())
    peeled = peel(graph, (item for item in graph if item not in start))
    if peeled.stuck:
        return None
    fallback = DeterminingSet(start | peeled.order)
    if not fallback.constrained:
        return fallback
    # Every set has 2k + c in common, so an odd c rules out c = 0.
    stages = [False] if len(fallback.constrained) % 2 == 0 else []
    if not augmented:
        return _backtrack(graph, start, False, limit) if stages else None
    for stage in (*stages, True):
        with suppress(GaveUp):
            if found := _backtrack(graph, start, stage, limit):
                return found
    return fallback


class _Branch(NamedTuple):
    placed: Order
    #: Objects that may yet be chosen. Only later ones follow a choice, so no set is tried twice.
    candidates: Sequence[Hashable]
    #: Whether the free objects are settled, and the candidates are constrained ones.
    constraining: bool


def _backtrack(graph: Graph, start: Order, augmented: bool, limit: int) -> DeterminingSet | None:
    placed = _determine_objects(graph, {}, start)
    stack = [iter([_Branch(placed, list(graph), False)])]
    while stack:
        branch = next(stack[-1], None)
        if branch is None:
            stack.pop()
            continue
        limit -= len(graph)
        if limit < 0:
            raise GaveUp("the search for a determining set reached its limit")
        if any(len(on) > 2 for on in branch.placed.values()):
            continue
        if len(branch.placed) == len(graph):
            return DeterminingSet(branch.placed)
        if not peel(graph, (item for item in graph if item not in branch.placed)).stuck:
            stack.append(_branches(graph, branch, augmented))
    return None


def _branches(graph: Graph, branch: _Branch, augmented: bool) -> Iterator[_Branch]:
    placed, candidates, constraining = branch
    for i, item in enumerate(candidates):
        on = _placed_neighbours(graph, placed, item)
        if item not in placed and len(on) == int(constraining):
            extended = _determine_objects(graph, placed, {item: on})
            yield _Branch(extended, candidates[i + 1 :], constraining)
    if augmented and not constraining:
        touched = [item for item in graph if _placed_neighbours(graph, placed, item)]
        yield _Branch(placed, touched, True)


def _determine_objects(graph: Graph, placed: Order, chosen: Order) -> Order:
    """Add the chosen objects, and then each object that is incident with two or more placed."""
    placed = placed | chosen
    queue = list(chosen)
    for item in queue:
        for other in graph[item]:
            if other not in placed and len(on := _placed_neighbours(graph, placed, other)) > 1:
                placed[other] = on
                queue.append(other)
    return placed


def _placed_neighbours(graph: Graph, placed: Order, item: Hashable) -> tuple[Hashable, ...]:
    return tuple(other for other in graph[item] if other in placed)
