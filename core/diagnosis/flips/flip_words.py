"""The words for a flip."""

import math
from collections.abc import Iterable

from ...numerics.tolerances import STILL
from ...sketch import forms
from ...sketch.kinds import record
from ...sketch.model import ORIGIN, Ref
from ...sketch.sentences import elements_in
from ...sketch.system import SketchAnalysis
from ..report import Flip
from ..words.wording import Wording
from .jumps import Jump
from .pushes import Push
from .sides import Side


def jump_warnings(
    words: Wording, analysis: SketchAnalysis, jumps: Iterable[Jump]
) -> tuple[Flip, ...]:
    """A warning for each jump that a modest edit causes, the mildest first."""
    modest = [jump for jump in jumps if jump.is_modest]
    modest.sort(key=lambda jump: round(abs(jump.change) / jump.push.modest, 6))
    return tuple(_warning(words, analysis, jump) for jump in modest)


def _warning(words: Wording, analysis: SketchAnalysis, jump: Jump) -> Flip:
    """The report's warning of one jump."""
    push = jump.push
    if push.number:
        edit = dimension_edit(words, push.number, jump.change)
        dimension = words.sketch.constraints[push.number - 1]
        beyond, moved = record(dimension).shown(dimension.value + jump.change), None
    else:
        edit = _external_edit(words, push, abs(jump.change))
        beyond, moved = abs(jump.change), words.sketch.name_of(Ref(push.geo))
    if jump.sides:
        unsigned, names, text = turning_over(words, analysis, edit, jump.sides[0])
        return Flip(push.number, beyond, (unsigned,), names, text, moved)
    name = words.point(analysis.system.variables.refs[jump.slot] or ORIGIN)
    text = words.say(
        "{edit}, {element} can land in another place that meets the same constraints.",
        edit=edit,
        element=name,
    )
    return Flip(push.number, beyond, (), elements_in(name), text, moved)


def rounded_threshold(words: Wording, number: int, change: float) -> float:
    """A dimension's value after a change of which two digits are known."""
    dimension = words.sketch.constraints[number - 1]
    facts = record(dimension)
    digits = 1 - math.floor(math.log10(abs(facts.shown(change))))
    return facts.stored(round(facts.shown(dimension.value + change), digits))


def dimension_edit(words: Wording, number: int, change: float) -> str:
    """Such as "If Distance (4) jumps above about 30 mm"."""
    value = words.value(number, rounded_threshold(words, number, change))
    said = {"edited": words.constraint(number), "value": value}
    if change > 0:
        return words.say("If {edited} jumps above about {value}", **said)
    return words.say("If {edited} jumps below about {value}", **said)


def _external_edit(words: Wording, push: Push, way: float) -> str:
    """Such as "If ExternalEdge1 jumps more than about 5 mm upwards"."""
    said = {"element": words.element(Ref(push.geo)), "way": words.length(float(f"{way:.2g}"))}
    heading = push.sense * push.heading
    if not heading and push.sense > 0:
        return words.say("If the radius of {element} grows by more than about {way}", **said)
    if not heading:
        return words.say("If the radius of {element} shrinks by more than about {way}", **said)
    if abs(heading.real) >= abs(heading.imag) - STILL:
        side = words.say("to the right") if heading.real > 0 else words.say("to the left")
    else:
        side = words.say("upwards") if heading.imag > 0 else words.say("downwards")
    return words.say("If {element} jumps more than about {way} {side}", side=side, **said)


def turning_over(
    words: Wording, analysis: SketchAnalysis, edit: str, side: Side
) -> tuple[int, tuple[str, ...], str]:
    """The unsigned constraint, the elements that turn over, and the whole sentence."""
    unsigned = analysis.system.owners[side.row]
    names = turned_elements(words, analysis, side)
    if len(names) == 1:
        outcome = words.say("{element} can turn back on itself", element=names[0])
    elif side.look == "reverses":
        outcome = words.say("{a} and {b} can change sides", a=names[0], b=names[1])
    else:
        outcome = words.say("{a} can land on the other side of {b}", a=names[0], b=names[1])
    text = words.say(
        "{edit}, {outcome}: {unsigned} allows either way.",
        edit=edit,
        outcome=outcome,
        unsigned=words.constraint(unsigned),
    )
    return unsigned, tuple(names), text


def turned_elements(words: Wording, analysis: SketchAnalysis, side: Side) -> list[str]:
    """The names of the edge that turns round, or of the two elements that change sides."""
    system = analysis.system
    refs = words.sketch.constraints[system.owners[side.row] - 1].refs
    if side.look == "reverses":
        tail, head = (system.variables.refs[slot] or ORIGIN for slot in side.measure.slots[::2])
        refs = (Ref(tail.geo),) if tail.geo == head.geo else (tail, head)
    elif side.measure.form is forms.LINE_GAP:
        refs = refs[::-1]  # it is the line that crosses the circle
    return [words.element(ref) for ref in refs]
