"""The ranges of a document's parameters, on request: for all its sketches, or for one."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ...core.diagnosis import Diagnosis, Parameter, ParameterReport, parameter_ranges
from ...reading import read
from ...rehearsal.inputs import Input
from ..documents import Address, active_sketches
from ..language import say
from ..session.expressions import ExpressionBridge
from ..session.session import Session
from ..session.snapshots import STYLE
from ..session.worker import Job, Progress
from ..widgets.entries import Action, Entry, Section
from .page import CardGroup, DocumentCardGroup, Page
from .true_ranges import TrueRangeCards


class _Cards:
    """The button that works out the ranges of parameters, and then a card for each."""

    def __init__(self, session: Session, refill: Callable[[], object]) -> None:
        self._session = session
        self._refill = refill
        self._report: ParameterReport | None = None
        self._running: tuple[Job, ExpressionBridge] | None = None
        self._true_ranges = TrueRangeCards(session, refill)

    def forget(self) -> bool:
        """Drop the ranges and stop any work on them. Return whether there was either."""
        had_any = bool(self._report or self._running)
        self._report = None
        self._true_ranges.forget()
        if self._running:
            job, bridge = self._running
            job.cancel()
            bridge.close()
            self._running = None
        return had_any

    def content(self, addresses: Sequence[Address]) -> Iterator[Entry | Section]:
        """The cards for the parameters that drive any of these sketches."""
        title = say("Parameters")
        if self._running:
            yield Entry(title, say("Working out their ranges…"))
        elif self._report is None:
            text = say("What may be typed into the cells and properties that set dimensions?")
            yield Entry(
                title, actions=[Action(text, say("Work out"), partial(self._start, addresses))]
            )
        elif self._report.parameters or self._report.notes:
            address, found = addresses[0], self._report.parameters
            cards = [(self._entry(address, each), Input.of_parameter(each)) for each in found]
            notes = [(Entry(text=note), None) for note in self._report.notes]
            yield from self._true_ranges.content(title, address, [*cards, *notes])
        else:
            yield Entry(title, say("No dimension reads a number that is typed elsewhere."))

    def _entry(self, address: Address, item: Parameter) -> Entry:
        """The card of a parameter, with a button for each other sketch that limits it."""
        ends = filter(None, dict.fromkeys((item.low_sketch, item.high_sketch)))
        others = [address._replace(name=name) for name in ends]
        actions = [
            Action(
                say("“{label}” ends the range.", label=each.live.Label),
                say("Show"),
                partial(self._session.show, each),
            )
            for each in others
            if each.live and each != self._session.address
        ]
        return Entry(text=item.text, actions=actions, actions_shown=2)

    def _start(self, addresses: Sequence[Address]) -> None:
        """Work out the ranges in the background. FreeCAD evaluates the expressions."""
        self.forget()
        if not (live := addresses[0].live):
            return
        sketches = read(live.Document)
        bridge = ExpressionBridge(
            self._session, lambda: getattr(addresses[0].live, "Document", None)
        )

        def work(progress: Progress) -> ParameterReport:
            engine = partial(bridge.ask, lambda: progress(job.share))
            return parameter_ranges(sketches, STYLE, progress, engine, {a.name for a in addresses})

        def end(report: ParameterReport | None) -> None:
            self.forget()
            self._report = report
            self._refill()

        def abandon(error: str | None) -> None:
            if error:
                notice = say("That could not be worked out. {error}", error=error)
                self._session.notified.emit(notice)
            end(None)

        job = Job(work, end, abandon)
        self._running = job, bridge
        self._session.worker.start(job, is_further_work=True)
        self._refill()


class DocumentParameters(DocumentCardGroup):
    """The parameters of all sketches, if any dimension has an expression."""

    def __init__(self, session: Session, refill: Callable[[], object]) -> None:
        super().__init__(session, refill)
        self._cards = _Cards(session, refill)

    def reset(self) -> None:
        self._cards.forget()

    def content(self) -> Iterator[Entry | Section]:
        addresses = active_sketches()
        paths = (path for each in addresses for path, _ in each.live.ExpressionEngine)
        if any("Constraints" in path for path in paths):
            yield from self._cards.content(addresses)


class SketchParameters(CardGroup):
    """The parameters that drive the panel's sketch."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self._cards = _Cards(page.session, page.refill)
        page.session.settled.connect(self._follow)

    def reset(self) -> None:
        self._cards.forget()

    def content(self, diagnosis: Diagnosis) -> Iterator[Entry | Section]:
        address = self.page.session.address
        constraints = diagnosis.words.sketch.constraints
        if address and any(each.expression or each.referenced for each in constraints):
            yield from self._cards.content([address])

    def _follow(self, may_have_changed: bool) -> None:
        """Forget the ranges after any change: they rest on other sketches than this one too."""
        if may_have_changed and self._cards.forget():
            self.page.refill()
