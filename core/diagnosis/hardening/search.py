"""Find one repair that swaps constraints which allow a mirror image for signed ones."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from ...sketch.geometry import Line
from ...sketch.graphs.levels import Levels
from ...sketch.model import Kind, Ref
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis
from ...trials import Added, Edit, as_repair, combined, try_edit
from ..flips import Jump, Push, flipping_jumps
from ..ranges import SafeEdits
from ..repairs import listed_constraints
from ..report import Repair
from ..words.wording import Wording
from .swaps import (
    axis_along,
    equal_lines,
    lasting_levels,
    signed_corners,
    signed_directions,
    signed_distances,
    signed_tangencies,
)

#: Each round simulates the jumps again, and adds angles where a line still turns round.
_MOST_ROUNDS = 4
#: Of the swaps that would sign one line, so many are tried.
_MOST_TRIED = 3


class _Hardened(NamedTuple):
    """The swaps so far, and the sketch with them. Its constraints keep their numbers."""

    edit: Edit
    analysis: SketchAnalysis


def harden(
    words: Wording,
    analysis: SketchAnalysis,
    limits: SafeEdits,
    progress: Callable[[float], object] = float,
) -> Repair | None:
    """The repair after which fewest edits flip the sketch; None if none does, or nothing helps.

    Every Distance along an axis is swapped, and every edge tangency at a joint. Angles are harder
    to read than what they replace, so they go only where a line still turns round.
    """
    if not limits.jumps:
        return None

    def report(done: int, share: float) -> None:
        progress(0.95 + 0.05 * (done + share) / (_MOST_ROUNDS + 1))

    def flipping(push: Push) -> Push | None:
        return push if push.key in flipped else None

    def safe_so_far(push: Push) -> Push | None:
        return None if push.key in flipped else push.modest_part()

    flipped = {jump.push.key for jump in limits.jumps}
    levels = lasting_levels(analysis)
    now = _Hardened(Edit(), analysis)
    best, jumps = now, limits.jumps
    left = jumps
    tried = _swapped(now, signed_distances(analysis, levels)) or now
    tried = _swapped(tried, signed_tangencies(tried.analysis)) or tried
    for done in range(_MOST_ROUNDS):
        if tried is not now:
            now = tried
            jumps = flipping_jumps(now.analysis, limits.intervals, partial(report, done), flipping)
            if _flip_counts(jumps) < _flip_counts(left):
                best, left = now, jumps
        tried = _with_angles(now, levels, jumps)
        if tried is now:
            break
    if any(each.constraint.kind == Kind.Angle for each in best.edit.add):
        # An Angle changes the solver's way so much that an edit which was safe may now flip.
        tick = partial(report, _MOST_ROUNDS)
        left = left + flipping_jumps(best.analysis, limits.intervals, tick, safe_so_far)
    if _flip_counts(left) >= _flip_counts(limits.jumps):
        return None
    trusted = _trusted_lines(analysis, levels, best.edit.remove)
    text = strung(_sentences(words, best.edit, trusted, left), ". ")
    return as_repair(words.sketch, _for_sketcher(best.edit), text)


def _trusted_lines(analysis: SketchAnalysis, levels: Levels, numbers: Iterable[int]) -> list[Ref]:
    """The lines that distances are measured from, and that only external geometry holds upright."""
    system = analysis.system
    measured = (system.sketch.constraints[number - 1] for number in sorted(numbers))
    lines = [
        c.second for c in measured if c.kind == Kind.Distance and c.first.pos and not c.second.pos
    ]
    shapes = system.variables.shapes
    return [line for line in lines if axis_along(levels, shapes[line.geo]) is None]


def _flip_counts(jumps: list[Jump]) -> tuple[int, int]:
    """How many modest edits flip the sketch, and how many of any size."""
    return sum(jump.is_modest for jump in jumps), len(jumps)


def _swapped(before: _Hardened, swaps: Edit) -> _Hardened | None:
    """The sketch with further swaps, if it stays in place, as free and with no new dependency."""
    if not swaps.remove:
        return None
    old = before.analysis
    trial = try_edit(old, swaps, start=old.system.variables.sketch_at(old.position))
    if trial is None or not trial.passes(same_freedom=True, same_position=True):
        return None
    return _Hardened(combined([before.edit, swaps]), trial.after)


def _with_angles(now: _Hardened, levels: Levels, jumps: list[Jump]) -> _Hardened:
    """The sketch with an Angle for each line that one of the jumps turns round, if one fits."""
    variables = now.analysis.system.variables
    elements = enumerate(variables.sketch.geometry)
    lines = {variables.shapes[geo]: geo for geo, each in elements if isinstance(each, Line)}
    chords = (side.measure.slots for jump in jumps for side in jump.sides)
    cornered: set[int] = set()
    for geo in dict.fromkeys(lines[chord] for chord in chords if chord in lines):
        before = now
        now = _first_that_fits(now, signed_directions(now.analysis, levels, geo))
        if now is before and geo not in cornered:
            # A polygon that is signed in one corner would only fold in another.
            for line in equal_lines(now.analysis, geo):
                own = [number for new, number in now.edit.add if new.kind == Kind.Angle]
                now = _first_that_fits(now, signed_corners(now.analysis, line, own))
                cornered.add(line)
    return now


def _first_that_fits(now: _Hardened, swaps: Iterator[Edit]) -> _Hardened:
    """The sketch with the first of some swaps that passes, or as it is."""
    return next(filter(None, (_swapped(now, each) for each in islice(swaps, _MOST_TRIED))), now)


def _for_sketcher(edit: Edit) -> Edit:
    """The swaps in order, with tangencies appended: only then does Sketcher lock their sense."""
    ordered = sorted(edit.add, key=lambda each: each.replaces)
    add = [Added(new, 0 if new.kind == Kind.Tangent else number) for new, number in ordered]
    return replace(edit, add=add)


def _sentences(words: Wording, edit: Edit, trusted: list[Ref], left: list[Jump]) -> Iterator[str]:
    """What the repair replaces, what it relies on, and which modest edits still flip the sketch."""
    new_kinds = {number: new.kind for new, number in edit.add}
    by_kind = defaultdict(list)
    for number in sorted(edit.remove):
        # Only the joint of a tangency goes without a replacement.
        by_kind[new_kinds.get(number, Kind.Tangent)].append(number)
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
