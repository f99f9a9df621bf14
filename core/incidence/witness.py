"""Exact random witnesses, which show that an incidence is a theorem of the others."""

import random
from collections.abc import Hashable, Iterable

from ..basics import expect
from .configuration import Configuration, point_and_line
from .errors import GaveUp
from .homogeneous import cross, dot
from .peeling import Apart, Link, Order, peel, without

Exact = tuple[int, int, int]
# Integers would double in length at each rank. Modulo a prime they stay short and exact, and a
# polynomial of degree d that is not zero vanishes at a random place with a chance of d / 2**127.
_PRIME = 2**127 - 1


def is_theorem(configuration: Configuration, point: Hashable, line: Hashable) -> bool:
    """Whether the other incidences put the point on the line, wherever the free objects are.

    The pair may or may not be an incidence of the configuration. Raises GaveUp if the others have
    no determining set, and leaving out more of them settles nothing.
    """
    expect(Configuration, configuration)
    link = point_and_line(configuration, point, line)
    verdict = _follows(configuration.with_incidence(*link), link, None)
    if verdict is None:
        raise GaveUp("the other incidences have no determining set that settles the question")
    return verdict


def first_theorem(
    configuration: Configuration, candidates: Iterable[Link], apart: Apart
) -> Link | None:
    """The first of some incidences that is shown to follow from the others.

    Only objects that are ``apart`` in the drawing at hand are joined or met, so that drawing is
    an instance of the construction and not a degenerate exception to it.
    """
    graph = configuration.neighbours
    # Where a construction can keep an incidence, it uses it, so a theorem lies among the stuck.
    stuck = set(peel(graph, graph, apart).stuck)
    suspects = (link for link in candidates if stuck.issuperset(link))
    return next((link for link in suspects if _follows(configuration, link, apart)), None)


def _follows(configuration: Configuration, link: Link, apart: Apart | None) -> bool | None:
    graph = without(configuration.neighbours, [link])
    order, _, dropped = peel(graph, graph, apart, drop=True)
    witness = _witness(order)
    if witness is None:
        return None

    def holds(a: Hashable, b: Hashable) -> bool:
        return dot(witness[a], witness[b]) % _PRIME == 0

    if holds(*link):
        return True
    return False if all(holds(*other) for other in dropped) else None


def _witness(order: Order) -> dict[Hashable, Exact] | None:
    """Carry out a construction from random choices. None if it cannot but degenerate."""
    generator = random.Random(0)

    def anywhere() -> Exact:
        return generator.randrange(_PRIME), generator.randrange(_PRIME), generator.randrange(_PRIME)

    witness: dict[Hashable, Exact] = {}
    for item, on in order.items():
        first, second, *_ = *(witness[other] for other in on), anywhere(), anywhere()
        x, y, w = cross(first, second)
        witness[item] = x % _PRIME, y % _PRIME, w % _PRIME
        if not any(witness[item]):
            return None
    return witness
