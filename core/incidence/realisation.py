"""Draw a configuration from nothing, or prove that the real plane has no room for it."""

import math
import random
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import combinations, islice

from ..basics import expect, integer
from .collapse import close_pairs
from .configuration import Configuration
from .drawing import Drawing
from .errors import Collapse, GaveUp, NotRealisable
from .forcing import EXACT, settle
from .homogeneous import SAME, cross, dot, unit
from .peeling import peel
from .plan import rebuild
from .witness import Exact

_FRAME: tuple[Exact, ...] = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)
_MOST_FRAMES = 200
_LARGEST_COORDINATE = 2**512
# Objects this far apart are truly distinct, and not on their way to a collapse.
_CLEAR = 1e-3


def realise(configuration: Configuration, *, seed: int = 0, attempts: int = 50) -> Drawing:
    """A drawing with distinct points and distinct lines.

    Each attempt constructs all it can from random positions and forces the incidences left over.
    Raises NotRealisable where there is a proof that none can succeed, and otherwise GaveUp.
    """
    expect(Configuration, configuration)
    seed, attempts = integer("seed", seed), integer("attempts", attempts, 1)
    _refute(configuration)
    graph = configuration.neighbours
    order, _, dropped = peel(graph, graph, drop=True)
    generator = random.Random(seed)
    # Where nothing is forced, a near miss is chance, and a large drawing always has some.
    clear = _CLEAR if dropped else SAME
    for _attempt in range(attempts):
        positions = {
            item: unit((generator.gauss(0, 1), generator.gauss(0, 1), generator.gauss(0, 1)))
            for item in graph
        }
        with suppress(Collapse, GaveUp):
            rebuild(configuration, order, positions)
            if dropped:
                positions = settle(configuration, positions, list(graph), EXACT)
            kinds = configuration.points, configuration.lines
            if not any(close_pairs(list(kind), positions, clear) for kind in kinds):
                return Drawing(configuration, positions)
    raise GaveUp(f"no drawing without a collapse was found in {attempts} attempts")


def _refute(configuration: Configuration) -> None:
    joins: dict[Hashable, dict[Hashable, Hashable]] = {point: {} for point in configuration.points}
    for line in configuration.lines:
        for a, b in combinations(configuration.neighbours[line], 2):
            if b in joins[a]:
                raise _refusal(f"{joins[a][b]!r} and {line!r} both run through {a!r} and {b!r}")
            joins[a][b] = joins[b][a] = line
    for corners in islice(_quadrilaterals(joins), _MOST_FRAMES):
        _construct_from(configuration, corners)


def _quadrilaterals(
    joins: dict[Hashable, dict[Hashable, Hashable]],
) -> Iterator[tuple[Hashable, ...]]:
    """Four points that four distinct lines join in a ring, so that no three can be collinear."""
    for a, around in joins.items():
        for b, d in combinations(around, 2):
            for c in joins[b]:
                if c in joins[d] and len({around[b], joins[b][c], joins[d][c], around[d]}) == 4:
                    yield a, b, c, d


def _construct_from(configuration: Configuration, corners: tuple[Hashable, ...]) -> None:
    """Raise NotRealisable if what four points determine is contradictory in exact integers.

    A collineation takes any four points in general position to the standard frame, so a
    contradiction there is one in every drawing.
    """
    graph = configuration.neighbours
    placed = dict(zip(corners, _FRAME, strict=True))
    owners = {(True, at): item for item, at in placed.items()}
    queue = list(corners)
    for item in (other for reached in queue for other in graph[reached]):
        on = [other for other in graph[item] if other in placed]
        if item in placed or len(on) < 2:
            continue
        at = _lowest_terms(cross(placed[on[0]], placed[on[1]]))
        for other in on[2:]:
            if dot(at, placed[other]):
                raise _refusal(f"the other incidences keep {item!r} and {other!r} apart")
        twin = owners.setdefault((configuration.is_point(item), at), item)
        if twin != item:
            raise _refusal(f"the incidences make {twin!r} and {item!r} coincide")
        if max(map(abs, at)) > _LARGEST_COORDINATE:
            return
        placed[item] = at
        queue.append(item)


def _lowest_terms(at: Exact) -> Exact:
    divisor = math.gcd(*at) * (1 if at > (0, 0, 0) else -1)
    return at[0] // divisor, at[1] // divisor, at[2] // divisor


def _refusal(reason: str) -> NotRealisable:
    return NotRealisable(f"not realisable in the real plane: {reason}")
