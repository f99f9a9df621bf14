"""What drives an element, and what it drives, in a construction order."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...sketch.geometry import Line
from ...sketch.model import END, START, Ref, vertex_positions
from ...sketch.sentences import strung
from ..report import Step
from ..words.wording import Wording


@dataclass(frozen=True)
class Influence:
    #: The elements that are settled before it and on which it depends.
    drivers: tuple[str, ...]
    #: The elements that are settled after it and depend on it.
    driven: tuple[str, ...]
    #: The constraints that settle it and its drivers.
    constraints: tuple[int, ...]
    text: str


def influence(words: Wording, steps: Sequence[Step], name: str) -> Influence:
    """Follow ``steps`` back and forth from the edge or vertex that Sketcher calls ``name``."""
    sketch = words.sketch
    ref = sketch.ref_of(name)
    element = sketch.element(ref.geo) if ref else None
    if ref is None or element is None:
        raise ValueError(f"{sketch.label} has no element called {name!r}")
    if ref.geo < 0:
        return _of_reference(words, steps, ref)
    step_of = {each: index for index, step in enumerate(steps) for each in step.elements}
    parts = {name}
    # In an incidence sketch a line has a step of its own. Elsewhere its ends stand for it.
    if not ref.pos and not (isinstance(element, Line) and name in step_of):
        parts.update(words.element(Ref(ref.geo, pos)) for pos in vertex_positions(element))
    own = {step_of[part] for part in parts if part in step_of}
    before = set(own)
    for index in reversed(range(len(steps))):
        if index in before:
            before.update(steps[index].after)
    drivers = _elements(words, steps, before - own, name)
    driven = _elements(words, steps, _downstream(steps, own) - own, name)
    numbers = tuple(sorted({number for index in before for number in steps[index].constraints}))
    if drivers:
        text = words.say("{name} is driven by {drivers}.", name=name, drivers=words.join(drivers))
    else:
        text = words.say("No other element drives {name}.", name=name)
    return Influence(drivers, driven, numbers, strung([text, _drives(words, driven)]))


def _of_reference(words: Wording, steps: Sequence[Step], ref: Ref) -> Influence:
    """An axis, the origin or external geometry drives whatever is tied to it."""
    tied = {
        number
        for number, constraint in enumerate(words.sketch.constraints, 1)
        if any(each.geo == ref.geo and ref.pos in (0, each.pos) for each in constraint.refs)
    }
    first = {index for index, step in enumerate(steps) if not tied.isdisjoint(step.constraints)}
    name = words.element(ref)
    driven = _elements(words, steps, _downstream(steps, first), name)
    text = words.say("{name} is fixed.", name=name)
    return Influence((), driven, (), strung([text, _drives(words, driven)]))


def _drives(words: Wording, driven: Sequence[str]) -> str:
    if not driven:
        return words.say("It drives nothing.")
    return words.say("It drives {driven}.", driven=words.join(driven))


def _downstream(steps: Sequence[Step], start: set[int]) -> set[int]:
    found = set(start)
    for index, step in enumerate(steps):
        if not found.isdisjoint(step.after):
            found.add(index)
    return found


def _elements(
    words: Wording, steps: Sequence[Step], indices: Iterable[int], but: str
) -> tuple[str, ...]:
    """The elements of some steps, after the lines that have no step but both ends among them."""
    names = dict.fromkeys(name for index in sorted(indices) for name in steps[index].elements)
    listed = {name for step in steps for name in step.elements}
    lines = (
        words.element(Ref(geo))
        for geo, element in enumerate(words.sketch.geometry)
        if isinstance(element, Line)
        and all(words.element(Ref(geo, pos)) in names for pos in (START, END))
    )
    return tuple(n for n in (*(line for line in lines if line not in listed), *names) if n != but)
