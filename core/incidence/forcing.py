"""Incidence forcing: linearise the incidences, take the least movement that meets them, repeat."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence

import numpy as np

from .collapse import refuse_collapse
from .configuration import Configuration
from .errors import Collapse, GaveUp, Immovable, IncidenceError
from .homogeneous import Positions, Triple, dot, onto
from .peeling import Link
from .plan import distances_from, make_plan

#: The product of the unit triples of an incident point and line stays below this.
EXACT = 1e-12
_MOST_ITERATIONS = 60
_MOST_STALLS = 4
_LONGEST_STEP = 0.2
# An incidence that is a theorem of the others leaves a singular value at the level of rounding.
_RANK_CUT = 1e-9


def misfit(positions: Positions, links: Iterable[Link]) -> float:
    """How far the worst of the incidences is from holding."""
    return max((abs(dot(positions[a], positions[b])) for a, b in links), default=0.0)


def tolerance_of(configuration: Configuration, positions: Positions) -> float:
    """What forcing can reach: objects that stay put keep the inaccuracy they came with."""
    return max(EXACT, 4 * misfit(positions, configuration.incidences))


def surroundings(configuration: Configuration, items: Sequence[Hashable]) -> list[Hashable]:
    """The objects together with all that are incident with them."""
    beside = (other for item in items for other in configuration.neighbours[item])
    return list(dict.fromkeys([*items, *beside]))


def settle(
    configuration: Configuration,
    positions: Positions,
    movable: Sequence[Hashable],
    tolerance: float,
) -> dict[Hashable, Triple]:
    """Move only ``movable`` objects until their incidences hold, or raise GaveUp."""
    objects = surroundings(configuration, movable)
    index = {item: i for i, item in enumerate(objects)}
    count = len(movable)
    links = [
        (index[point], index[line])
        for point, line in configuration.incidences
        if min(index.get(point, count), index.get(line, count)) < count
    ]
    points, lines = np.array(links, dtype=int).reshape(-1, 2).T
    rows = np.arange(len(links))
    vectors = np.array([positions[item] for item in objects]).reshape(-1, 3)
    best, least, stalls = vectors.copy(), np.inf, 0
    for _ in range(_MOST_ITERATIONS):
        errors = np.sum(vectors[points] * vectors[lines], axis=1)
        worst = np.abs(errors).max(initial=0.0)
        stalls = 0 if worst < 0.99 * least else stalls + 1
        if worst < least:
            best, least = vectors.copy(), worst
        if worst < EXACT / 100 or stalls == _MOST_STALLS:
            break
        # Scaling a triple moves nothing, so each derivative is taken along the unit sphere.
        jacobian = np.zeros((len(links), len(objects), 3))
        jacobian[rows, points] = vectors[lines] - errors[:, None] * vectors[points]
        jacobian[rows, lines] = vectors[points] - errors[:, None] * vectors[lines]
        matrix = jacobian[:, :count].reshape(len(links), -1)
        step = np.linalg.lstsq(matrix, -errors, rcond=max(_RANK_CUT, min(worst, 1e-3)))[0]
        damping = _LONGEST_STEP / max(_LONGEST_STEP, np.abs(step).max())
        vectors[:count] += damping * step.reshape(-1, 3)
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    if least > tolerance:
        raise GaveUp("no nearby position was found in which all incidences hold")
    settled = zip(movable, best[:count].tolist(), strict=True)
    return {**positions, **{item: (x, y, w) for item, (x, y, w) in settled}}


def force_incidence(
    configuration: Configuration,
    positions: Positions,
    point: Hashable,
    line: Hashable,
    held: Collection[Hashable],
    overlooked: Collection[Hashable] = (),
) -> Positions:
    """Positions in which the point also lies on the line (M7).

    It counts as no collapse if something comes to coincide with an ``overlooked`` object.
    """
    forced = configuration.with_incidence(point, line)
    tolerance = tolerance_of(configuration, positions)
    if misfit(positions, [(point, line)]) <= tolerance:
        return positions
    linked = distances_from(forced.neighbours, point, ())
    watched = [item for item in linked if item not in overlooked]
    failures: list[IncidenceError] = []
    for start, movable in _attempts(configuration, positions, point, line, held):
        try:
            settled = settle(forced, start, movable, tolerance)
            refuse_collapse(forced, positions, settled, watched)
        except (Collapse, GaveUp) as failure:
            failures.append(failure)
        else:
            return settled
    if not failures:
        raise Immovable(f"the held objects fix both {point!r} and {line!r}")
    raise most_telling(failures)


def most_telling(failures: Sequence[IncidenceError]) -> IncidenceError:
    """A collapse names objects, so it explains more than a search that gave up."""
    return max(failures, key=lambda failure: isinstance(failure, Collapse))


def _attempts(
    configuration: Configuration,
    positions: Positions,
    point: Hashable,
    line: Hashable,
    held: Collection[Hashable],
) -> Iterator[tuple[Positions, Sequence[Hashable]]]:
    """Where to start and what to move: the point with its followers, the line, then everything."""
    reach: list[Hashable] = []
    for item, other in ((point, line), (line, point)):
        try:
            plan = make_plan(configuration, positions, item, held, [other])
        except Immovable:
            continue
        reach += plan.reach
        start = positions
        if not plan.dropped and other not in plan.followers:
            try:
                start = plan.run(positions, onto(positions[item], positions[other], item == point))
            except Collapse:
                start = positions
        yield start, [item, *plan.followers]
    if reach:
        yield positions, list(dict.fromkeys(reach))
