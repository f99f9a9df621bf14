"""The order in which a sketch's elements determine each other, and so what drives what."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from typing import NamedTuple

from ...basics import strong_components
from ...numerics.echelon import Echelon
from ...numerics.triangular import triangular_blocks
from ...sketch.geometry import Line
from ...sketch.layout import Layout
from ...sketch.model import END, START, Kind, Ref, vertex_positions
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis
from ...sketch.variables import PARAMETER, SIZE, X, Y
from ..report import Step
from ..words.wording import Wording
from .incidence_order import incidence_steps
from .motion_words import SlotNames


class PivotRow(NamedTuple):
    """An independent row: the free slots that it reads, and the constraints behind it."""

    slots: Collection[int]
    constraints: Iterable[int]


def pivot_rows(analysis: SketchAnalysis) -> tuple[Echelon, dict[int, PivotRow]]:
    """An echelon of the motion that really exists, and what each of its pivot rows stands for."""
    equations, free = analysis.here.evaluator.equations, set(analysis.here.free_slots)
    found = {}
    for slot, rest, _, row in analysis.unblocked.pivots:
        if row in analysis.hidden_by:
            found[row] = PivotRow({slot, *rest}, analysis.constraints_of(analysis.hidden_by[row]))
        else:
            owner = analysis.system.owners[row]
            found[row] = PivotRow(free.intersection(equations[row].slots), [owner] if owner else [])
    blocks = {
        constraint.first.geo: number
        for number, constraint in enumerate(analysis.system.sketch.constraints, 1)
        if constraint.kind == Kind.Block and constraint.in_force and constraint.first.geo >= 0
    }
    for row, (geo, slot) in analysis.held.pins.items():
        found[row] = PivotRow([slot], [blocks[geo]])
    return analysis.echelon, found


def construction_order(words: Wording, analysis: SketchAnalysis) -> tuple[Step, ...]:
    """Steps that settle every vertex and size once, each from earlier ones alone.

    Where the sketch has freedom, the order is one of several.
    """
    steps = incidence_steps(words)
    return _block_steps(words, analysis) if steps is None else steps


def _block_steps(words: Wording, analysis: SketchAnalysis) -> tuple[Step, ...]:
    """The steps of any sketch, from the block triangular form of its Jacobian."""
    layout = Layout(analysis.system, analysis.position)
    echelon, row_at = pivot_rows(analysis)
    pivots = {pivot.source: pivot.slot for pivot in echelon.pivots}
    blocks = triangular_blocks({row: pivot_row.slots for row, pivot_row in row_at.items()}, pivots)

    # A joint is placed in one step, even where its x could be had before its y.
    roles, slots = layout.roles, analysis.here.free_slots
    node_numbers: dict[int, int] = {}
    node_of = {
        slot: node_numbers.setdefault(layout.joints[slot - (roles[slot] == Y)], len(node_numbers))
        for slot in slots
    }
    needs: list[set[int]] = [set() for _ in node_numbers]
    rows_at = defaultdict(list)
    for block in blocks:
        for row, slot in zip(block.rows, block.slots, strict=True):
            needs[node_of[slot]].update(node_of[other] for other in row_at[row].slots)
            rows_at[node_of[slot]].append(row)
            if roles[slot] == PARAMETER:  # it cannot be named, so it goes with its point
                needs[node_of[min(row_at[row].slots)]].add(node_of[slot])
    groups = _drawing_order(list(map(sorted, strong_components(needs))), needs)

    step_of = {node: index for index, group in enumerate(groups) for node in group}
    slots_in = defaultdict(list)
    for slot in slots:
        slots_in[step_of[node_of[slot]]].append(slot)
    names, steps = SlotNames(words, layout), []
    for index, group in enumerate(groups):
        rows = [row for node in group for row in rows_at[node]]
        numbers = tuple(sorted({number for row in rows for number in row_at[row].constraints}))
        after = sorted({step_of[other] for node in group for other in needs[node]} - {index})
        own, free = slots_in[index], len(slots_in[index]) - len(rows)
        elements = (words.element(layout.ref(slot)) for slot in own if roles[slot] != PARAMETER)
        sources = [slots_in[earlier] for earlier in after]
        read = {node_of[slot] for row in rows for slot in row_at[row].slots}
        inputs = [slot for source in sources for slot in source if node_of[slot] in read]
        text = _step_text(names, own, inputs, numbers, free)
        steps.append(Step(tuple(dict.fromkeys(elements)), numbers, tuple(after), free, text))
    return tuple(steps)


def _drawing_order(groups: list[list[int]], needs: list[set[int]]) -> list[list[int]]:
    """Sort groups of nodes: each after all that it needs, and otherwise in the order of drawing."""
    group_of = {node: group[0] for group in groups for node in group}
    members = {group[0]: group for group in groups}
    sorter = TopologicalSorter[int]()
    for first, nodes in members.items():
        sorter.add(first, *({group_of[other] for node in nodes for other in needs[node]} - {first}))
    sorter.prepare()
    ready: list[int] = []
    order = []
    while sorter.is_active():
        for first in sorter.get_ready():
            heappush(ready, first)
        order.append(members[ready[0]])
        sorter.done(heappop(ready))
    return order


def _name_slots(names: SlotNames, slots: Iterable[int]) -> str:
    """The points and sizes that some slots belong to, in words."""
    layout = names.layout
    firsts = dict.fromkeys(layout.joints[s] for s in slots if layout.roles[s] in (X, SIZE))
    said = [names.point(s) if layout.roles[s] == X else names.size(s) for s in firsts]
    return names.words.join(said) or names.words.say("a place on a spline")


def _step_text(
    names: SlotNames, own: list[int], inputs: list[int], numbers: Iterable[int], free: int
) -> str:
    """Say how a step finds its ``own`` slots from its ``inputs``, with ``free`` freedoms left."""
    words, what = names.words, _name_slots(names, own)
    # Every joint has its coincidences, so they go without saying.
    constraints = words.sketch.constraints
    telling = [n for n in numbers if constraints[n - 1].kind != Kind.Coincident]
    if free == 0:
        text = words.say("Find {what}", what=what)
    elif inputs or telling:
        text = words.say("Choose {what}", what=what)
    else:
        return words.say("Choose {what} freely.", what=what)
    if inputs:
        text = words.say("{step} from {sources}", step=text, sources=_name_slots(names, inputs))
    if by := words.constraints(telling or (() if inputs else numbers)):
        text = words.say("{step} by {constraints}", step=text, constraints=by)
    if free > 1:
        return words.say("{step}, with {count} freedoms left.", step=text, count=free)
    if free:
        return words.say("{step}, with one freedom left.", step=text)
    return words.say("{step}.", step=text)


@dataclass(frozen=True)
class Influence:
    """What an element depends on in a construction order, and what depends on it."""

    #: The elements that are settled before it and on which it depends.
    drivers: tuple[str, ...]
    #: The elements that are settled after it and depend on it.
    driven: tuple[str, ...]
    #: The constraints that settle it and its drivers.
    constraints: tuple[int, ...]
    text: str


def influence(words: Wording, steps: Sequence[Step], name: str) -> Influence:
    """What drives the edge or vertex that Sketcher calls ``name``, and what it drives."""
    sketch = words.sketch
    ref = sketch.ref_of(name)
    element = sketch.element(ref.geo) if ref else None
    if ref is None or element is None:
        raise ValueError(f"{sketch.label} has no element called {name!r}")
    if ref.geo < 0:
        return _influence_of_reference(words, steps, ref)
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
    drivers = _elements_of_steps(words, steps, before - own, name)
    driven = _elements_of_steps(words, steps, _downstream(steps, own) - own, name)
    numbers = tuple(sorted({number for index in before for number in steps[index].constraints}))
    if drivers:
        text = words.say("{name} is driven by {drivers}.", name=name, drivers=words.join(drivers))
    else:
        text = words.say("No other element drives {name}.", name=name)
    return Influence(drivers, driven, numbers, strung([text, _driven_sentence(words, driven)]))


def _influence_of_reference(words: Wording, steps: Sequence[Step], ref: Ref) -> Influence:
    """The influence of an axis, the origin or external geometry: it drives all tied to it."""
    tied = {
        number
        for number, constraint in enumerate(words.sketch.constraints, 1)
        if any(each.geo == ref.geo and ref.pos in (0, each.pos) for each in constraint.refs)
    }
    first = {index for index, step in enumerate(steps) if not tied.isdisjoint(step.constraints)}
    name = words.element(ref)
    driven = _elements_of_steps(words, steps, _downstream(steps, first), name)
    text = words.say("{name} is fixed.", name=name)
    return Influence((), driven, (), strung([text, _driven_sentence(words, driven)]))


def _driven_sentence(words: Wording, driven: Sequence[str]) -> str:
    if not driven:
        return words.say("It drives nothing.")
    return words.say("It drives {driven}.", driven=words.join(driven))


def _downstream(steps: Sequence[Step], start: set[int]) -> set[int]:
    """The indices of some steps, and of all that depend on them."""
    found = set(start)
    for index, step in enumerate(steps):
        if not found.isdisjoint(step.after):
            found.add(index)
    return found


def _elements_of_steps(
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
