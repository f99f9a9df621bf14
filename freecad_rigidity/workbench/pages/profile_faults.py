"""Why a feature cannot use the sketch: the faults of its profile, with their repairs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ... import vocabulary
from ...core.diagnosis import Diagnosis, FailedFeature, ProfileFault, Ref, Sketch
from ...pictures.subjects import refs_named
from .. import colours
from ..language import say
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..widgets.entries import Action, Entry, Section
from .topic import Topic
from .verdict import is_explained, profile_status

_SHOWN_AT_FIRST, _BESIDE_ONE_BUTTON = 5, 2


class ProfileAlarms(Topic):
    """What spoils a feature."""

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report = diagnosis.report
        if any(fault.kind == "gap" for fault in report.profile_alarms):
            yield from (Entry(actions=[each]) for each in _close_gaps(self, diagnosis))
        entry = partial(_fault_entry, self, diagnosis)
        is_one_job = report.close_gaps and all(each.kind == "gap" for each in report.profile_alarms)
        shown = _BESIDE_ONE_BUTTON if is_one_job else _SHOWN_AT_FIRST
        yield Section("", report.profile_alarms, entry, shown, min_visible=3)
        others = [each for each in report.failed_features if not is_explained(each, report)]
        yield Section("", others, _failure_entry)

    def backdrop(self, diagnosis: Diagnosis) -> list[Mark]:
        alarms = diagnosis.report.profile_alarms
        return [
            mark
            for colour in (colours.YELLOW, colours.PURPLE)
            for mark in rings_around([each for each in alarms if _colour(each) == colour], colour)
        ]


class ProfileRemarks(Topic):
    """What harms nothing yet. Its places are marked only on request."""

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report = diagnosis.report
        quiet = [fault for fault in report.profile if not fault.alarm]
        if report.profile_note:
            drawing = partial(rings_around, quiet, colours.YELLOW)
            actions = _close_gaps(self, diagnosis)
            yield Entry(
                text=report.profile_note, drawing=drawing if quiet else None, actions=actions
            )
        title = "" if report.profile_note else say("In the profile")
        shown = 0 if report.profile_note else 2
        yield Section(title, quiet, partial(_fault_entry, self, diagnosis), shown)


def _close_gaps(topic: Topic, diagnosis: Diagnosis) -> list[Action]:
    repair = diagnosis.report.close_gaps
    return [topic.page.offer(diagnosis, repair, say("Close all"))] if repair else []


def _colour(fault: ProfileFault) -> str:
    """An import has many unjoined ends, among which the gaps must stand out."""
    return colours.PURPLE if fault.alarm and fault.kind != "unjoined" else colours.YELLOW


def _fault_entry(topic: Topic, diagnosis: Diagnosis, _index: int, fault: ProfileFault) -> Entry:
    # That one has a button of its own.
    repairs = [each for each in fault.repairs if each != diagnosis.report.close_gaps]
    return Entry(
        vocabulary.profile_fault(say, fault),
        fault.text,
        profile_status([fault]) if fault.alarm else "",
        drawing=partial(fault_marks, diagnosis.words.sketch, fault, _colour(fault)),
        actions=[topic.page.offer(diagnosis, each, say("Apply")) for each in repairs],
    )


def _failure_entry(_index: int, feature: FailedFeature) -> Entry:
    lines = [say("FreeCAD says: {error}", error=feature.error)] if feature.error else []
    lines.append(say("No cause was found in this sketch. If you have just mended it, recompute."))
    return Entry(say("“{label}” failed", label=feature.label), "\n".join(lines))


def rings_around(faults: Sequence[ProfileFault], colour: str) -> list[Mark]:
    places = [at for fault in faults for at in (fault.at, *fault.also_at)]
    return [Mark(colour, rings=places)] if places else []


def fault_marks(sketch: Sketch, fault: ProfileFault, colour: str) -> list[Mark]:
    """A ring at its place, and a halo on the edges that meet there."""
    edges = [Ref(ref.geo) for ref in refs_named(sketch, fault.elements)]
    halo = marks.of_refs(sketch, edges, colour, Pen.FAINT)
    (ringed,) = rings_around([fault], colour)
    if fault.kind in ("duplicate", "overlap"):
        # Such a fault runs along its edges, so a zoom must show them too.
        return [replace(halo, rings=ringed.rings)]
    return [halo, ringed]
