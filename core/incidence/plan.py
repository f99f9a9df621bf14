"""What follows when one object moves: a determining set that leaves as much as it can still."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from itertools import combinations

from .configuration import Configuration
from .errors import Collapse, Immovable
from .homogeneous import SAME, Positions, Triple, cross, onto, separation, unit
from .peeling import Apart, Graph, Link, Order, apart_in, peel, without


@dataclass(frozen=True)
class Plan:
    configuration: Configuration
    moving: Hashable
    #: The fixed object that ``moving`` must stay incident with, or None.
    pivot: Hashable
    #: The objects that are rebuilt after ``moving``.
    followers: Order
    #: The incidences that rebuilding leaves out, and so may break.
    dropped: tuple[Link, ...]
    #: The objects that are not fixed and that incidences connect to ``moving``, itself first.
    reach: tuple[Hashable, ...]

    def run(self, positions: Positions, target: Triple) -> dict[Hashable, Triple]:
        """All positions once the moving object is at the target, in linear time."""
        moved = {**positions, self.moving: self.allowed(positions, target)}
        rebuild(self.configuration, self.followers, moved)
        return moved

    def allowed(self, positions: Positions, target: Triple) -> Triple:
        if self.pivot is None:
            return target
        return onto(target, positions[self.pivot], self.configuration.is_point(self.moving))


def rebuild(configuration: Configuration, order: Order, positions: dict[Hashable, Triple]) -> None:
    """Put each object of the order back on its antecedents, in place."""
    for item, on in order.items():
        if len(on) == 1:
            positions[item] = onto(positions[item], positions[on[0]], configuration.is_point(item))
        elif on:
            first, second = positions[on[0]], positions[on[1]]
            if separation(first, second) <= SAME:
                raise Collapse(*on)
            positions[item] = unit(cross(first, second))


def fixed_by(graph: Graph, held: Collection[Hashable], apart: Apart) -> set[Hashable]:
    """The held objects, and all that joining and meeting them determines."""
    fixed = set(held)
    queue = list(fixed)
    for item in queue:
        for other in graph[item]:
            if other not in fixed:
                on = [neighbour for neighbour in graph[other] if neighbour in fixed]
                if any(apart(a, b) for a, b in combinations(on, 2)):
                    fixed.add(other)
                    queue.append(other)
    return fixed


def make_plan(
    configuration: Configuration,
    positions: Positions,
    moving: Hashable,
    held: Collection[Hashable],
    reluctant: Collection[Hashable] = (),
) -> Plan:
    """Plan a movement. Where there is a choice, ``reluctant`` objects stay, then points."""
    graph: Graph = configuration.neighbours
    apart = apart_in(positions)
    fixed = fixed_by(graph, held, apart)
    if moving in fixed:
        raise Immovable(f"the held objects fix {moving!r}")
    distances = distances_from(graph, moving, fixed)
    dropped: tuple[Link, ...] = ()
    loose = _smallest_ball(graph, distances, apart)
    if loose is None:
        dropped = peel(graph, list(distances)[1:], apart, drop=True).dropped
        graph = without(graph, dropped)
        loose = _smallest_ball(graph, distances, apart) or list(distances)[1:]

    def eagerness(item: Hashable) -> tuple[bool, bool, int]:
        return item not in reluctant, not configuration.is_point(item), -distances[item]

    for item in sorted((item for item in loose if distances[item] > 1), key=eagerness):
        rest = [other for other in loose if other != item]
        if not peel(graph, rest, apart).stuck:
            loose = rest
    stirred = {moving, *loose}
    return Plan(
        configuration,
        moving,
        next((other for other in configuration.neighbours[moving] if other in fixed), None),
        peel(graph, loose, apart).order,
        tuple(link for link in dropped if not stirred.isdisjoint(link)),
        tuple(distances),
    )


def distances_from(
    graph: Graph, start: Hashable, fixed: Collection[Hashable]
) -> dict[Hashable, int]:
    distances = {start: 0}
    queue = [start]
    for item in queue:
        for other in graph[item]:
            if other not in distances and other not in fixed:
                distances[other] = distances[item] + 1
                queue.append(other)
    return distances


def _smallest_ball(
    graph: Graph, distances: dict[Hashable, int], apart: Apart
) -> Sequence[Hashable] | None:
    """The objects around the moving one that can be rebuilt while all beyond them stay."""
    radius = 2
    while True:
        ball = [item for item, distance in distances.items() if 0 < distance <= radius]
        if not peel(graph, ball, apart).stuck:
            return ball
        if len(ball) == len(distances) - 1:
            return None
        radius *= 2
