"""What an explanation says of external geometry, whose sizes no constraint shows."""

from collections.abc import Iterator

from ...sketch import forms
from ...sketch.geometry import Line
from ...sketch.kinds import record
from ...sketch.model import CENTRE, FIRST_EXTERNAL, Kind, Ref
from ...sketch.variables import SIZE
from ..words.wording import Wording
from .argument import Argument

_ON_LINES = (forms.OFFSET, forms.LINE_GAP, forms.MIDPOINT_OFFSET, forms.SHIFT_ALONG)


def external_sizes(words: Wording, argument: Argument) -> Iterator[str]:
    """The lengths, radii and distances of external geometry that the result depends on."""
    system = argument.system
    variables, position = system.variables, argument.analysis.position
    points: dict[Ref, complex] = {}
    for row in sorted(argument.dependent.rows):
        equation = system.equations[row]
        for index, slot in enumerate(equation.slots):
            ref, role = variables.refs[slot], variables.roles[slot]
            if ref is None or ref.geo > FIRST_EXTERNAL:
                continue
            # A line that lends only its direction or its place has no size that matters.
            is_line_alone = equation.form.angular or (
                equation.form in _ON_LINES and index >= len(equation.slots) - 4
            )
            if role == SIZE:
                points[ref] = position[slot]
            elif not is_line_alone:
                points[ref] = complex(*position[slot - role : slot - role + 2])
    for ref in [each for each in points if not each.pos]:
        radius = words.length(points.pop(ref).real)
        yield words.say("{a} has a radius of {value}", a=words.element(ref), value=radius)
    if len(points) != 2:
        return
    (a, start), (b, end) = points.items()
    if not _is_about_sizes(argument):
        yield from _lie(words, a, b, end - start, system.tolerance)
        return
    said = {"value": words.length(abs(end - start))}
    if a.geo == b.geo and isinstance(words.sketch.element(a.geo), Line):
        yield words.say("{a} is {value} long", a=words.element(Ref(a.geo)), **said)
    elif abs(end - start) > system.tolerance:
        yield words.say(
            "{a} is {value} from {b}", a=_external(words, a), b=_external(words, b), **said
        )


def _lie(words: Wording, a: Ref, b: Ref, span: complex, tolerance: float) -> Iterator[str]:
    said = {"a": _external(words, a), "b": _external(words, b)}
    if abs(span) <= tolerance:
        yield words.say("{a} and {b} are in one place", **said)
    elif abs(span.imag) <= tolerance:
        yield words.say("{a} and {b} are level", **said)
    elif abs(span.real) <= tolerance:
        yield words.say("{a} and {b} are one above the other", **said)


def _is_about_sizes(argument: Argument) -> bool:
    members = (argument.system.sketch.constraints[n - 1] for n in argument.dependent.constraints)
    is_conflict = argument.dependent.kind == "conflicting"
    return is_conflict or any(record(each).is_length or each.kind == Kind.Equal for each in members)


def _external(words: Wording, ref: Ref) -> str:
    if ref.pos == CENTRE:
        return words.point(ref)
    return words.say(
        "{vertex} of {edge}", vertex=words.element(ref), edge=words.element(Ref(ref.geo))
    )
