"""One repair that swaps constraints which allow a mirror image for signed ones."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from ...sketch.arguments import to_arguments
from ...sketch.geometry import Line
from ...sketch.model import Constraint, Kind, Ref
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis
from ..flips import Jump, flipping_jumps
from ..ranges import Limits
from ..repairs import analysed, listed_constraints
from ..report import Repair
from ..words.wording import Wording
from .fixed_angles import equal_lines, fixed_corners
from .signed import signed_directions, signed_distances, signed_tangencies
from .uprights import Uprights

_MOST_ROUNDS = 4
_MOST_TRIED = 3


class _Hardened(NamedTuple):
    #: The new constraint for each number. One that only goes is deactivated.
    swaps: Mapping[int, Constraint]
    analysis: SketchAnalysis


def harden(
    words: Wording,
    analysis: SketchAnalysis,
    limits: Limits,
    progress: Callable[[float], object] = float,
) -> Repair | None:
    """None where no edit flips the sketch, or no signed constraint helps.

    Every Distance along an axis is swapped, and every edge tangency at a joint. Angles are harder
    to read than what they replace, so they go only where a line still turns round.
    """
    if not limits.jumps:
        return None

    def report(done: int, share: float) -> None:
        progress(0.95 + 0.05 * (done + share) / _MOST_ROUNDS)

    uprights = Uprights(analysis)
    now = _Hardened({}, analysis)
    best, jumps = now, limits.jumps
    left = jumps
    tried = _swapped(now, signed_distances(analysis, uprights)) or now
    tried = _swapped(tried, signed_tangencies(tried.analysis)) or tried
    for done in range(_MOST_ROUNDS):
        if tried is not now:
            now = tried
            jumps = flipping_jumps(now.analysis, limits.reach, partial(report, done))
            if _danger(jumps) < _danger(left):
                best, left = now, jumps
        tried = _with_angles(now, uprights, jumps)
        if tried is now:
            break
    if not best.swaps:
        return None
    trusted = _trusted_lines(analysis, uprights, best.swaps)
    return _as_repair(best.swaps, strung(_sentences(words, best.swaps, trusted, left), ". "))


def _trusted_lines(
    analysis: SketchAnalysis, uprights: Uprights, numbers: Iterable[int]
) -> list[Ref]:
    """The lines that distances are measured from, and that only external geometry holds upright."""
    system = analysis.system
    measured = (system.sketch.constraints[number - 1] for number in sorted(numbers))
    lines = [
        c.second for c in measured if c.kind == Kind.Distance and c.first.pos and not c.second.pos
    ]
    return [line for line in lines if uprights.axis_of(system.variables.shapes[line.geo]) is None]


def _danger(jumps: list[Jump]) -> tuple[int, int]:
    return sum(jump.is_modest for jump in jumps), len(jumps)


def _swapped(before: _Hardened, swaps: Mapping[int, Constraint]) -> _Hardened | None:
    """None unless the sketch stays where it is, as free as it was, with no new dependency."""
    if not swaps:
        return None
    old = before.analysis
    sketch = old.system.variables.sketch_at(old.position)
    constraints = tuple(swaps.get(n, each) for n, each in enumerate(sketch.constraints, 1))
    new = analysed(replace(sketch, constraints=constraints))
    if new is None or new.dof != old.dof or len(new.stresses) > len(old.stresses):
        return None
    if abs(new.placement.position - new.system.drawn).max() > 10 * old.system.tolerance:
        return None
    return _Hardened({**before.swaps, **swaps}, new)


def _with_angles(now: _Hardened, uprights: Uprights, jumps: list[Jump]) -> _Hardened:
    variables = now.analysis.system.variables
    elements = enumerate(variables.sketch.geometry)
    lines = {variables.shapes[geo]: geo for geo, each in elements if isinstance(each, Line)}
    chords = (side.measure.slots for jump in jumps for side in jump.sides)
    cornered: set[int] = set()
    for geo in dict.fromkeys(lines[chord] for chord in chords if chord in lines):
        before = now
        now = _first_that_fits(now, signed_directions(now.analysis, uprights, geo))
        if now is before and geo not in cornered:
            # A polygon that is signed in one corner would only fold in another.
            for line in equal_lines(now.analysis, geo):
                own = [number for number, new in now.swaps.items() if new.kind == Kind.Angle]
                now = _first_that_fits(now, fixed_corners(now.analysis, line, own))
                cornered.add(line)
    return now


def _first_that_fits(now: _Hardened, swaps: Iterator[tuple[int, Constraint]]) -> _Hardened:
    tried = (_swapped(now, {number: new}) for number, new in islice(swaps, _MOST_TRIED))
    return next(filter(None, tried), now)


def _as_repair(swaps: Mapping[int, Constraint], text: str) -> Repair:
    coming = [number for number in sorted(swaps) if swaps[number].active]
    # Sketcher locks the sense of a tangency only as it adds one to the end of its list.
    in_place = [number for number in coming if swaps[number].kind != Kind.Tangent]
    return Repair(
        text,
        remove=tuple(sorted(swaps)),
        add=tuple(to_arguments(swaps[number]) for number in coming),
        replaces=tuple((number, coming.index(number)) for number in in_place),
    )


def _sentences(
    words: Wording, swaps: Mapping[int, Constraint], trusted: list[Ref], left: list[Jump]
) -> Iterator[str]:
    by_kind = defaultdict(list)
    for number, new in sorted(swaps.items()):
        by_kind[new.kind if new.active else Kind.Tangent].append(number)
    for kind, numbers in sorted(by_kind.items()):
        old = listed_constraints(words, numbers)
        is_tangency = kind == Kind.Tangent
        name = words.say("endpoint tangency") if is_tangency else words.style.translate(kind.name)
        yield words.say("Replace {old} by {new}", old=old, new=name)
    if trusted:
        yield words.say("This relies on {edges} not turning", edges=words.elements(trusted))
    pushes = [jump.push for jump in left if jump.is_modest]
    names = [words.constraint(p.number) if p.number else words.element(Ref(p.geo)) for p in pushes]
    if names:
        yield words.say(
            "A jump of {inputs} can still flip it", inputs=words.join(list(dict.fromkeys(names)))
        )
