"""The card of a dependent set, and its marks."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...core.diagnosis import (
    Dependency,
    Diagnosis,
    Inference,
    Ref,
    Repair,
    Sketch,
    Wording,
    changed_constraints,
)
from ...findings import evidence_text
from ...pictures.targets import drawable_location, numbers_mentioned, numbers_to_show
from .. import colours
from ..language import say, translate
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..widgets.entries import Action, Entry, Step
from .page import MOST_MARKED

#: How many of a set's constraints its details name.
_MOST_DETAILED = 60
#: Sketcher's symbols for more constraints than this drown a halo, so the first sets get rings too.
_CROWD, _MOST_RINGED_SETS = 60, 8


def dependency_entry(
    diagnosis: Diagnosis, index: int, found: Dependency, actions: Sequence[Action]
) -> Entry:
    """The card of a dependent set, without a title. ``index`` gives its letter and colour."""
    sketch, colour = diagnosis.words.sketch, colours.of_set(index)
    return Entry(
        text=found.explanation,
        emblem=(colours.letter(index), colour),
        blamed=blamed(found.repairs),
        drawing=lambda: [
            marks.of_refs(sketch, _refs(sketch, found.constraints), colour),
            marks.of_numbers(sketch, numbers_to_show(found), colour),
            marks.of_numbers(
                sketch, numbers_mentioned(found.because, found.explanation), colours.GREY
            ),
        ],
        actions=actions,
        steps=[Step(step.text, partial(_step_marks, sketch, step, colour)) for step in found.steps],
        details=lambda: _details(diagnosis.words, found),
    )


def dependency_marks(sketch: Sketch, dependencies: Sequence[Dependency]) -> list[Mark]:
    """The marks of several dependent sets, each in its colour and with its letter."""
    drawn = []
    for index, found in enumerate(dependencies[:MOST_MARKED]):
        colour = colours.of_set(index)
        halo = marks.of_refs(sketch, _refs(sketch, found.constraints), colour)
        links = marks.of_numbers(sketch, found.constraints, colour)
        drawn += [halo, Mark(colour, Pen.DASHED, links.lines)]
        if index < colours.MOST_LETTERED:
            drawn.append(_letter_tag(sketch, found, colours.letter(index), colour))
        if index < _MOST_RINGED_SETS and len(sketch.constraints) > _CROWD:
            drawn.append(_rings(sketch, found, colour))
    return drawn


def blamed(repairs: Sequence[Repair]) -> int | None:
    """The constraint that the best repair changes; of several, the newest."""
    return max(changed_constraints(repairs[0]), default=None) if repairs else None


def _rings(sketch: Sketch, found: Dependency, colour: str) -> Mark:
    """Rings around the elements of the constraint that is blamed."""
    refs = (ref for ref in _refs(sketch, [_blamed_or_newest(found)]) if ref.geo >= 0)
    return Mark(colour, rings=[at for ref in refs if (at := drawable_location(sketch, ref))])


def _blamed_or_newest(found: Dependency) -> int:
    return blamed(found.repairs) or found.constraints[-1]


def _letter_tag(sketch: Sketch, found: Dependency, letter: str, colour: str) -> Mark:
    """A set's letter on an edge of the sketch's own, if possible one of the blamed constraint."""
    refs = list(_refs(sketch, [_blamed_or_newest(found), *reversed(found.constraints)]))
    seat = next((ref for ref in refs if ref.geo >= 0), None)
    return marks.tag_on(marks.of_refs(sketch, [Ref(seat.geo)] if seat else refs, colour), letter)


def _refs(sketch: Sketch, numbers: Sequence[int]) -> Iterator[Ref]:
    """The edges and vertices that some constraints refer to."""
    return (ref for number in numbers for ref in sketch.constraints[number - 1].refs)


def _step_marks(sketch: Sketch, step: Inference, colour: str) -> list[Mark]:
    """The elements and constraints of one step of a derivation."""
    return [
        marks.of_elements(sketch, step.elements, colour),
        marks.of_numbers(sketch, step.constraints, colour),
        marks.of_names(sketch, step.text),
    ]


def _details(words: Wording, found: Dependency) -> str:
    """A set's members in words, what else it rests on, and the evidence."""
    parts = {part.constraint: f": {part.name}" for part in found.parts}
    listed = [words.constraint(n) + parts.get(n, "") for n in found.constraints[:_MOST_DETAILED]]
    if (left := len(found.constraints) - _MOST_DETAILED) > 0:
        listed.append(say("{count} more", count=left))
    members = words.join_all(listed)
    lines = [say("These depend on each other, and no fewer do: {members}.", members=members)]
    if found.because:
        forcing = words.constraints(found.because)
        lines.append(say("It also rests on {constraints}.", constraints=forcing))
    return " ".join([*lines, evidence_text(found, translate)])
