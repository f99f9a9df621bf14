"""The construction order of a sketch that has only points, lines and incidences."""

from collections.abc import Hashable
from dataclasses import replace

from ...incidence.peeling import Order, apart_in, peel
from ...sketch.geometry import Line, Point
from ...sketch.incidences import DIRECTION, HORIZON, HORIZONTAL, VERTICAL, Incidences, incidences_of
from ...sketch.kinds import record
from ..report import Step
from ..words.incidence_names import object_name
from ..words.wording import Wording


def incidence_steps(words: Wording) -> tuple[Step, ...] | None:
    """One step for each point and line, in the order of an augmented determining set.

    None if the sketch has curves, other constraints in force, or no determining set.
    """
    sketch = words.sketch
    if (
        sketch.problems
        or any(c.in_force and not record(c).is_incidence for c in sketch.constraints)
        or not all(isinstance(element, Point | Line) for element in sketch.geometry)
    ):
        return None
    found = incidences_of(sketch)
    if found.others or found.ambiguous:
        return None
    graph = found.configuration.neighbours
    # Directions come last, so each is peeled as soon as it can be: it is then that of one line.
    loose = sorted(
        (item for item in graph if item not in found.held),
        key=lambda i: _position_of(found, i) == DIRECTION,
    )
    order, stuck, _ = peel(graph, loose, apart_in(found.positions))
    return None if stuck else _steps(words, found, order)


def _position_of(found: Incidences, item: Hashable) -> int:
    """Which part of its element an object of the configuration is, such as its direction."""
    return found.members[item][0].pos


def _steps(words: Wording, found: Incidences, order: Order) -> tuple[Step, ...]:
    """The report's steps for an order of points and lines, after those of the fixed ones."""
    steps: list[Step] = []
    # The steps that settle each object. An unseen one that others determine passes theirs on.
    sources: dict[Hashable, set[int]] = {}
    owners: dict[int, int] = {}
    graph = found.configuration.neighbours
    tied = [item for item in graph if item in found.held and _own_names(words, found, item)]
    for item in (*tied, *order):
        on = order.get(item, ())
        after = {step for other in on for step in sources.get(other, ())}
        elements = _own_names(words, found, item)
        if not elements and len(on) == 2:
            sources[item] = after
            continue
        if item in order:
            free, text = 2 - len(on), _text(words, found, order, item)
        else:
            on = tuple(found.held.intersection(graph[item]))
            fixed = object_name(words, found, item)
            free = 0
            text = words.say(
                "{fixed} holds {elements}.", fixed=fixed, elements=words.join(elements)
            )
        links = (pair for other in on for pair in ((item, other), (other, item)))
        stated = (number for link in links for number in found.constraints.get(link, ()))
        # A constraint on several objects belongs to the step that settles the last of them.
        owners.update(dict.fromkeys((*found.merges[item], *stated), len(steps)))
        sources[item] = {len(steps)}
        steps.append(Step(elements, (), tuple(sorted(after)), free, text))
    for number, index in sorted(owners.items()):
        steps[index] = replace(steps[index], constraints=(*steps[index].constraints, number))
    return tuple(steps)


def _own_names(words: Wording, found: Incidences, item: Hashable) -> tuple[str, ...]:
    """The names of the sketch's own elements that make up a point or line of the configuration."""
    return tuple(words.element(ref) for ref in found.members[item] if min(ref) >= 0)


def _text(words: Wording, found: Incidences, order: Order, item: Hashable) -> str:
    """Say how a point or line follows from those that it is built on."""
    name = object_name(words, found, item)
    ways = [other for other in order[item] if _position_of(found, other) == DIRECTION]
    names = [object_name(words, found, other) for other in order[item] if other not in ways]
    if not order[item]:
        return words.say("Place {name} anywhere.", name=name)
    if found.configuration.is_point(item):
        if len(names) == 1:
            return words.say("Slide {point} along {line}.", point=name, line=names[0])
        return words.say(
            "{point} is where {first} meets {second}.", point=name, first=names[0], second=names[1]
        )
    if not ways:
        if len(names) == 1:
            return words.say("Turn {line} about {point}.", line=name, point=names[0])
        return words.say(
            "{line} runs through {first} and {second}.", line=name, first=names[0], second=names[1]
        )
    way = _direction_words(words, found, order, ways[0])
    if names:
        return words.say("{line} runs {way} through {point}.", line=name, way=way, point=names[0])
    return words.say("Shift {line}, which runs {way}.", line=name, way=way)


def _direction_words(words: Wording, found: Incidences, order: Order, direction: Hashable) -> str:
    """Say which way a line runs: horizontally, vertically, or parallel to another."""
    if direction == HORIZONTAL:
        return words.say("horizontally")
    if direction == VERTICAL:
        return words.say("vertically")
    line = next(other for other in order[direction] if other != HORIZON)
    return words.say("parallel to {line}", line=object_name(words, found, line))
