"""The order in which a sketch's elements determine each other."""

from collections import defaultdict
from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from ...basics import strong_components
from ...numerics.triangular import triangular_blocks
from ...sketch.layout import Layout
from ...sketch.model import Kind
from ...sketch.system import SketchAnalysis
from ...sketch.variables import PARAMETER, SIZE, X, Y
from ..report import Step
from ..words.wording import Wording
from .holding import holds
from .incidence_order import incidence_steps
from .slot_names import SlotNames


def construction_order(words: Wording, analysis: SketchAnalysis) -> tuple[Step, ...]:
    """Steps that settle every vertex and size once, each from earlier ones alone.

    Where the sketch has freedom, the order is one of several.
    """
    steps = incidence_steps(words)
    return _block_steps(words, analysis) if steps is None else steps


def _block_steps(words: Wording, analysis: SketchAnalysis) -> tuple[Step, ...]:
    layout = Layout(analysis.system, analysis.position)
    echelon, behind = holds(analysis)
    pivots = {pivot.source: pivot.slot for pivot in echelon.pivots}
    blocks = triangular_blocks({row: hold.slots for row, hold in behind.items()}, pivots)

    # A joint is placed in one step, even where its x could be had before its y.
    roles, slots = layout.roles, analysis.here.free_slots
    node_of_thing: dict[int, int] = {}
    node_of = {
        slot: node_of_thing.setdefault(layout.joints[slot - (roles[slot] == Y)], len(node_of_thing))
        for slot in slots
    }
    needs: list[set[int]] = [set() for _ in node_of_thing]
    rows_at = defaultdict(list)
    for block in blocks:
        for row, slot in zip(block.rows, block.slots, strict=True):
            needs[node_of[slot]].update(node_of[other] for other in behind[row].slots)
            rows_at[node_of[slot]].append(row)
            if roles[slot] == PARAMETER:  # it cannot be named, so it goes with its point
                needs[node_of[min(behind[row].slots)]].add(node_of[slot])
    groups = _drawing_order(list(map(sorted, strong_components(needs))), needs)

    step_of = {node: index for index, group in enumerate(groups) for node in group}
    slots_in = defaultdict(list)
    for slot in slots:
        slots_in[step_of[node_of[slot]]].append(slot)
    names, steps = SlotNames(words, layout), []
    for index, group in enumerate(groups):
        rows = [row for node in group for row in rows_at[node]]
        numbers = tuple(sorted({number for row in rows for number in behind[row].constraints}))
        after = sorted({step_of[other] for node in group for other in needs[node]} - {index})
        own, free = slots_in[index], len(slots_in[index]) - len(rows)
        elements = (words.element(layout.ref(slot)) for slot in own if roles[slot] != PARAMETER)
        sources = [slots_in[earlier] for earlier in after]
        read = {node_of[slot] for row in rows for slot in behind[row].slots}
        inputs = [slot for source in sources for slot in source if node_of[slot] in read]
        text = _text(names, own, inputs, numbers, free)
        steps.append(Step(tuple(dict.fromkeys(elements)), numbers, tuple(after), free, text))
    return tuple(steps)


def _drawing_order(groups: list[list[int]], needs: list[set[int]]) -> list[list[int]]:
    """Each group after all that it needs, and otherwise in the order of drawing."""
    group_of = {node: group[0] for group in groups for node in group}
    members = {group[0]: group for group in groups}
    waiting = {
        g: {group_of[o] for n in nodes for o in needs[n]} - {g} for g, nodes in members.items()
    }
    users = defaultdict(list)
    for group, needed in waiting.items():
        for other in needed:
            users[other].append(group)
    ready, order = [group for group, needed in waiting.items() if not needed], []
    heapify(ready)
    while ready:
        group = heappop(ready)
        order.append(members[group])
        for user in users[group]:
            waiting[user].remove(group)
            if not waiting[user]:
                heappush(ready, user)
    return order


def _things(names: SlotNames, slots: Iterable[int]) -> str:
    layout = names.layout
    firsts = dict.fromkeys(layout.joints[s] for s in slots if layout.roles[s] in (X, SIZE))
    said = [names.point(s) if layout.roles[s] == X else names.size(s) for s in firsts]
    return names.words.join(said) or names.words.say("a place on a spline")


def _text(
    names: SlotNames, own: list[int], inputs: list[int], numbers: Iterable[int], free: int
) -> str:
    words, what = names.words, _things(names, own)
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
        text = words.say("{step} from {sources}", step=text, sources=_things(names, inputs))
    if by := words.constraints(telling or (() if inputs else numbers)):
        text = words.say("{step} by {constraints}", step=text, constraints=by)
    if free > 1:
        return words.say("{step}, with {count} freedoms left.", step=text, count=free)
    if free:
        return words.say("{step}, with one freedom left.", step=text)
    return words.say("{step}.", step=text)
