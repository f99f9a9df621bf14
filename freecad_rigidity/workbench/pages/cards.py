"""The card of each finding of a sketch, and what choosing it draws."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...core.diagnosis import (
    Dependency,
    Diagnosis,
    FailedFeature,
    Flip,
    ProfileFault,
    Ref,
    Sketch,
    SpecialPosition,
    Wording,
)
from ...findings import Finding
from ...pictures.targets import numbers_mentioned, refs_mentioned, refs_named
from .. import colours
from ..language import say
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..widgets.entries import Entry
from .dependencies import blamed, dependency_entry
from .page import Page


def finding_card(page: Page, diagnosis: Diagnosis, index: int, finding: Finding) -> Entry:
    """The card of any finding, with a button for each repair.

    ``index`` is its place in its section, from which a dependent set takes its letter and colour.
    """
    item, sketch = finding.item, diagnosis.words.sketch
    actions = [page.offer(diagnosis, each, say("Apply")) for each in finding.repairs]
    card = Entry(finding.title, finding.text, finding.icon, actions=actions)
    if isinstance(item, Dependency):
        return replace(dependency_entry(diagnosis, index, item, actions), title=finding.title)
    if isinstance(item, FailedFeature):
        return _failure_card(item)
    if isinstance(item, ProfileFault):
        return replace(card, drawing=partial(_profile_marks, sketch, item))
    if isinstance(item, Flip):
        return replace(card, emblem="redundant", drawing=partial(_flip_marks, sketch, item))
    if isinstance(item, SpecialPosition):
        badge = _margin_text(diagnosis.words, item), _position_colour(item)
        return replace(card, emblem=badge, drawing=partial(_position_marks, sketch, item))
    # A note is a bare text. As a Sentence, it has the elements and constraints that it names.
    has_marks = getattr(item, "elements", ()) or getattr(item, "constraints", ())
    drawing = partial(plain_marks, sketch, finding) if has_marks else None
    return replace(card, blamed=blamed(finding.repairs), drawing=drawing)


def plain_marks(sketch: Sketch, finding: Finding) -> list[Mark]:
    """The elements and constraints of a finding whose kind has no drawing of its own."""
    colour = colours.PURPLE if finding.needs_mending else colours.YELLOW
    refs = refs_named(sketch, getattr(finding.item, "elements", ()))
    numbers = dict.fromkeys(getattr(finding.item, "constraints", ()))
    return [
        marks.of_refs(sketch, [*refs, *refs_mentioned(sketch, finding.text)], colour),
        marks.of_numbers(sketch, numbers, colour),
    ]


def _failure_card(feature: FailedFeature) -> Entry:
    """The card of a feature that has failed for a cause that the report does not have."""
    lines = [say("FreeCAD says: {error}", error=feature.error)] if feature.error else []
    lines.append(say("No cause was found in this sketch. If you have just mended it, recompute."))
    return Entry(say("“{label}” failed", label=feature.label), "\n".join(lines))


def profile_rings(faults: Sequence[ProfileFault]) -> list[Mark]:
    """A ring at each place of some faults of the profile. The graver colour lies on top."""
    rings = []
    for colour in (colours.YELLOW, colours.PURPLE):
        alike = (fault for fault in faults if _profile_colour(fault) == colour)
        if places := [at for fault in alike for at in (fault.at, *fault.also_at)]:
            rings.append(Mark(colour, rings=places))
    return rings


def _profile_colour(fault: ProfileFault) -> str:
    """Purple for an alarm, but not for unjoined ends: an import has many, which would hide gaps."""
    return colours.PURPLE if fault.alarm and fault.kind != "unjoined" else colours.YELLOW


def _profile_marks(sketch: Sketch, fault: ProfileFault) -> list[Mark]:
    """A ring at a fault's place, and a halo on the edges that meet there."""
    edges = [Ref(ref.geo) for ref in refs_named(sketch, fault.elements)]
    halo = marks.of_refs(sketch, edges, _profile_colour(fault), Pen.FAINT)
    (ringed,) = profile_rings([fault])
    if fault.kind in ("duplicate", "overlap"):
        # Such a fault runs along its edges, so a zoom must show them too.
        return [replace(halo, rings=ringed.rings)]
    return [halo, ringed]


def _flip_marks(sketch: Sketch, flip: Flip) -> list[Mark]:
    """What would flip, in blue, and the dimension or external element that does it, in yellow."""
    return [
        marks.of_elements(sketch, flip.elements, colours.SKY),
        marks.of_numbers(sketch, {*flip.constraints} - {flip.edited}, colours.SKY),
        marks.of_numbers(sketch, [flip.edited] if flip.edited else [], colours.YELLOW),
        marks.of_elements(sketch, [flip.moved] if flip.moved else [], colours.YELLOW),
    ]


def _margin_text(words: Wording, position: SpecialPosition) -> str:
    """How far the sketch is from a special position, in the user's units."""
    write = words.style.angle if position.margin.unit == "deg" else words.style.length
    return say("now") if position.active else write(position.margin.value)


def _position_colour(position: SpecialPosition) -> str:
    if position.active:
        return colours.PURPLE
    return colours.YELLOW if position.near else colours.SKY


def _position_marks(sketch: Sketch, position: SpecialPosition) -> list[Mark]:
    halo = marks.of_elements(sketch, position.elements, _position_colour(position), Pen.FAINT)
    return [halo, position_guides(position), position_numbers(sketch, position)]


def position_guides(position: SpecialPosition) -> Mark:
    """The guide lines of a special position: solid if the sketch is in it, and else dashed."""
    guides = position.guides
    pen = Pen.SOLID if position.active else Pen.DASHED
    tags = [(guides.label_at, guides.label)] if guides.label else []
    return Mark(_position_colour(position), pen, guides.lines, guides.points, tags)


def position_numbers(sketch: Sketch, position: SpecialPosition) -> Mark:
    """Tags on the constraints that a special position's text cites. The guides draw their lines."""
    numbers = numbers_mentioned(position.constraints, position.text)
    return replace(marks.of_numbers(sketch, numbers, _position_colour(position)), lines=())
