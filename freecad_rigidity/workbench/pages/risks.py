"""What will break: fragile places, locks, flips, and how far each dimension can change."""

from collections.abc import Iterator
from functools import partial

from ...core.diagnosis import Diagnosis, Range, Sketch, safe_ranges
from ...findings import Finding, Severity, of_kind
from ...rehearsal.inputs import Input
from .. import colours
from ..language import say
from ..scene import marks
from ..scene.marks import Mark
from ..scene.scene import Scene
from ..session.session import Session
from ..widgets.entries import Action, Entry, Section
from .cards import finding_card, position_guides, position_numbers
from .dependencies import dependency_marks
from .hardening import JustFlipped, SketchHardening
from .page import CardGroup, Page, incomplete_sketch_text
from .parameters import SketchParameters
from .true_ranges import TrueRangeCards

#: More guides than those of so many special positions would hide the sketch.
_MOST_GUIDES = 20


class RisksPage(Page):
    """What breaks: its groups of cards, one below the other."""

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__(session, scene)
        self._groups = [
            JustFlipped(self),
            FragilePlaces(self),
            NearLocks(self),
            OtherRisks(self),
            SketchHardening(self),
            SafeRanges(self),
            SketchParameters(self),
        ]

    def reset(self) -> None:
        for group in self._groups:
            group.reset()

    def is_urgent(self, diagnosis: Diagnosis) -> bool:
        """Whether the panel should turn to this page, now that this diagnosis has come."""
        return any(group.is_urgent(diagnosis) for group in self._groups)

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        if diagnosis.analysis is None:
            yield from FragilePlaces(self).content(diagnosis)
            yield Entry(text=incomplete_sketch_text())
            return
        if not has_risks(self.findings(diagnosis)) and not self.is_urgent(diagnosis):
            yield Entry(text=say("Nothing was found that is close to locking or flipping."))
        for group in self._groups:
            yield from group.content(diagnosis)

    def default_marks(self, diagnosis: Diagnosis) -> list[Mark]:
        return [mark for group in self._groups for mark in group.default_marks(diagnosis)]


def has_risks(findings: list[Finding]) -> bool:
    """Whether anything may lock, shake or flip, even where Sketcher makes a fault of that."""
    return any(each.severity is Severity.RISK or each.kind.name == "singular" for each in findings)


class FragilePlaces(CardGroup):
    """The singular sets that Sketcher accepts. The sketch works, so they are no faults."""

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        report, sets = diagnosis.report, of_kind(self.page.findings(diagnosis), "fragile")
        if report.repair and len(sets) == len(report.dependencies) > 1:
            yield self.page.mend_all(diagnosis, report.repair)
        card = partial(finding_card, self.page, diagnosis)
        yield Section("", sets, card, shown_at_first=3, min_visible=2)

    def default_marks(self, diagnosis: Diagnosis) -> list[Mark]:
        sets = of_kind(self.page.findings(diagnosis), "fragile")
        return dependency_marks(diagnosis.words.sketch, [each.item for each in sets])


class NearLocks(CardGroup):
    """The special positions that the sketch is in, or close to."""

    def content(self, diagnosis: Diagnosis) -> Iterator[Section]:
        card = partial(finding_card, self.page, diagnosis)
        yield Section("", self._positions(diagnosis), card, shown_at_first=3)

    def default_marks(self, diagnosis: Diagnosis) -> list[Mark]:
        sketch, near = diagnosis.words.sketch, [each.item for each in self._positions(diagnosis)]
        drawn = [position_guides(each) for each in near[:_MOST_GUIDES]]
        if len(near) == 1:
            drawn += [position_numbers(sketch, near[0]), marks.of_names(sketch, near[0].text)]
        return drawn

    def _positions(self, diagnosis: Diagnosis) -> list[Finding]:
        """Its findings, without a dead point that has a card as a fragile place already."""
        findings = self.page.findings(diagnosis)
        told = [{*it.item.constraints, *it.item.because} for it in of_kind(findings, "fragile")]
        return [
            each
            for each in of_kind(findings, "special-position")
            if not (each.item.active and any(map({*each.item.constraints}.issubset, told)))
        ]


class OtherRisks(CardGroup):
    """The risks of any kind that no other group of cards shows."""

    def content(self, diagnosis: Diagnosis) -> Iterator[Section]:
        placed = "fragile", "special-position", "flip"
        risks = [each for each in self.page.findings(diagnosis) if each.severity is Severity.RISK]
        others = [each for each in risks if each.kind.name not in placed]
        yield Section("", others, partial(finding_card, self.page, diagnosis))


class SafeRanges(CardGroup):
    """How far each dimension can change, worked out on request."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self._ranges: tuple[Range, ...] | None = None
        self._true_ranges = TrueRangeCards(page.session, page.refill)
        page.session.settled.connect(self._follow)

    def reset(self) -> None:
        self._ranges = None
        self._true_ranges.forget()

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        if self._ranges is None:
            text = say("How far can each dimension change before the sketch locks or collapses?")
            action = Action(text, say("Work out"), lambda: self._find(diagnosis))
            yield Entry(say("Safe ranges"), actions=[action])
        elif not self._ranges:
            yield Entry(say("Safe ranges"), say("No dimension has a range to show."))
        elif address := self.page.session.address:
            sketch = diagnosis.words.sketch
            cards = [
                (_range_card(sketch, it), Input.of_dimension(sketch, it)) for it in self._ranges
            ]
            yield from self._true_ranges.content(say("Safe ranges"), address, cards)

    def _follow(self, may_have_changed: bool) -> None:
        """Forget the true ranges after any change: they rest on all that is built on the sketch."""
        if may_have_changed and self._true_ranges.forget():
            self.page.refill()

    def _find(self, diagnosis: Diagnosis) -> None:
        """Work out the ranges in the background, and list them then."""

        def take(ranges: tuple[Range, ...]) -> None:
            self._ranges = ranges
            self.page.refill()

        assert diagnosis.analysis is not None
        self.page.session.run_in_background(
            partial(safe_ranges, diagnosis.words, diagnosis.analysis), take
        )


def _range_card(sketch: Sketch, found: Range) -> Entry:
    """The card of a dimension's range, which marks that dimension."""
    number = found.constraint
    return Entry(
        text=found.text,
        drawing=lambda: [
            marks.of_refs(sketch, sketch.constraints[number - 1].refs, colours.SKY),
            marks.of_numbers(sketch, [number], colours.SKY),
        ],
    )
