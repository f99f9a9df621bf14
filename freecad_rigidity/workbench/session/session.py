"""Which sketch or assembly the panel is about, and its diagnosis, kept up to date."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import FreeCAD

from ...core.assembly import AssemblyDiagnosis
from ...core.diagnosis import Diagnosis
from .. import preferences
from ..documents import Address, active_subjects, focused_subject
from ..language import say
from ..qt import QtCore
from . import selection
from .applying import Applier
from .observers import Watcher
from .rehearsals import Rehearsals
from .rejections import Advice, CommandTrace, advise
from .sketcher_verdict import SketcherVerdict, sketcher_verdict
from .snapshots import STYLE, AssemblySnapshot, Snapshot, snapshot_of
from .worker import Job, Progress, Worker, is_dragging

# Long enough to gather the many signals of one edit.
_SETTLE_MS = 80


class Session(QtCore.QObject):
    """Holds the shown sketch or assembly, the "subject", and diagnoses it again as it changes."""

    #: There is another subject, or another diagnosis of it.
    diagnosed = QtCore.Signal()
    #: FreeCAD has come to rest after any change. The argument: whether the model may have changed.
    settled = QtCore.Signal(bool)
    #: A sentence for the user, or "" to take the last one back.
    notified = QtCore.Signal(str)
    #: The user has selected other elements of the sketch.
    selection_changed = QtCore.Signal()
    #: The panel has changed the model. The arguments: the Change, its Rehearsal and its Outcome.
    applied = QtCore.Signal(object, object, object)
    #: Anything has changed on which a recompute may depend.
    model_changed = QtCore.Signal()
    #: The subject has changed, or another one is shown.
    outdated = QtCore.Signal()
    #: A part may look different, which need not change the diagnosis.
    part_changed = QtCore.Signal()
    #: The user is dragging the parts of the assembly.
    parts_dragged = QtCore.Signal()
    #: The document of this name has begun, undone or redone an undo step.
    undo_stack_changed = QtCore.Signal(str)
    #: Sketcher has taken a constraint back, or objects to other constraints than before.
    sketcher_objected = QtCore.Signal()

    def __init__(self, parent: QtCore.QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.rehearsals = Rehearsals(self)
        self.applier = Applier(self)
        #: None while the panel shows the whole document.
        self.address: Address | None = None
        #: The diagnosis of either kind of subject.
        self.result: Diagnosis | AssemblyDiagnosis | None = None
        #: Whether the diagnosis is that of the subject as it is now.
        self.is_current = False
        #: Whether the page that is shown needs more than a brief diagnosis.
        self.needs_whole = False
        self.sketcher = SketcherVerdict()
        #: On what Sketcher has just taken back. It lasts until the next edit.
        self.advice: Advice | None = None
        self._snapshot: Snapshot | AssemblySnapshot | None = None
        self._trace = CommandTrace()
        self._jobs: list[Job] = []
        self._completing: Job | None = None
        self._focused: Address | None = None
        self._document: str | None = None
        self._selection: tuple[str, ...] = ()
        self._is_dirty = False
        self._lists_assemblies = False
        self._is_suspended = False
        self._timer = QtCore.QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(_SETTLE_MS)
        self._timer.timeout.connect(self._settle)
        self._watcher = Watcher(self)
        self._watcher.model_changed.connect(self.rehearsals.drop)
        self._watcher.model_changed.connect(self.model_changed)
        self._watcher.edited.connect(self._mark_dirty)
        self._watcher.part_edited.connect(self._on_part_edited)
        self._watcher.settings_changed.connect(self._mark_dirty)
        self._watcher.focus_moved.connect(self._settle_soon)
        self._watcher.undo_stack_changed.connect(self.undo_stack_changed)
        self._watcher.undo_stack_changed.connect(self._begin_trace)
        self._watcher.constraints_changed.connect(self._trace.note_change)
        self._watcher.aborted.connect(self._trace.note_abort)

    @property
    def diagnosis(self) -> Diagnosis | None:
        """None unless a sketch is shown."""
        return self.result if isinstance(self.result, Diagnosis) else None

    @property
    def assembly_diagnosis(self) -> AssemblyDiagnosis | None:
        return self.result if isinstance(self.result, AssemblyDiagnosis) else None

    @property
    def shows_assembly(self) -> bool:
        return self.address is not None and self.address.is_assembly

    @property
    def objections(self) -> frozenset[int]:
        """The constraints that Sketcher rejects."""
        return self.sketcher.objections

    @property
    def is_settling(self) -> bool:
        """Whether something has happened that the panel has yet to look at."""
        return bool(self._timer.isActive())

    @property
    def is_watching(self) -> bool:
        return self._watcher.is_on

    def watch(self, on: bool) -> None:
        """Start or stop following FreeCAD, so that a hidden panel costs nothing."""
        self._watcher.switch(on)
        self.applier.withdraw()
        self.rehearsals.drop()
        if on:
            self._mark_dirty()
        else:
            self._timer.stop()

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """Neither read the subject nor work on it, while it is in the middle of a change."""
        self.worker.cancel()
        self._is_suspended = True
        try:
            yield
        finally:
            self._is_suspended = False

    def show(self, address: Address | None, then: Callable[[], object] | None = None) -> None:
        """Turn to a sketch or an assembly, or with None to the whole document."""
        self._note_focus()
        if address != self.address:
            self._drop_diagnosis()
            self._trace.restart(None)
            self.address, self.result, self._selection = address, None, ()
            self.sketcher = SketcherVerdict()
            self.notified.emit("")
            self.diagnosed.emit()
        self.refresh(then)

    def refresh(self, then: Callable[[], object] | None = None) -> None:
        """Diagnose unless the diagnosis is current, and call ``then`` once it is."""
        # Announced again later, the changes so far would cancel work that is asked for meanwhile.
        self._is_dirty = False
        if self.address and self.address.live is None:
            self.show(None)
        elif self.address:
            snapshot = snapshot_of(self.address)
            if snapshot != self._snapshot or not self.is_current:
                self._diagnose(snapshot, then)
            elif then:
                then()
        self._emit_settled(True)

    def run_in_background(
        self,
        work: Callable[[Progress], Any],
        on_result: Callable[[Any], object],
        on_failure: Callable[[], object] = lambda: None,
    ) -> Job:
        """Run further work on the current diagnosis in a thread, and pass on its result.

        The result is dropped if the subject changes first. ``on_failure`` is called if the work
        raises, the user cancels it, or the diagnosis is not current.
        """

        def give_up(error: str | None) -> None:
            if error:
                self.notified.emit(say("That could not be worked out. {error}", error=error))
            on_failure()

        def finish(result: object) -> None:
            self._jobs.remove(job)
            on_result(result)

        job = Job(work, finish, give_up)
        if not self.is_current:
            on_failure()
            return job
        self._jobs.append(job)
        return self.worker.start(job, is_further_work=True)

    def complete_diagnosis(self) -> None:
        """Replace a brief diagnosis by the whole one."""

        def take(whole: Diagnosis) -> None:
            self.result = whole
            self.diagnosed.emit()

        if self._completing:
            self._completing.cancel()
        if isinstance(self._snapshot, Snapshot):
            self._completing = self.run_in_background(self._snapshot.diagnose_whole, take)

    def select_constraint(self, number: int | None) -> None:
        """Select one constraint of the sketch in FreeCAD, or with None clear the selection."""
        if self.address and self.address.live:
            # The numbers of an old diagnosis may mean other constraints by now.
            selection.select_constraint(self.address, number if self.is_current else None)
            # Neither is the user's doing, so neither is followed.
            self._selection = selection.selected_names(self.address)
            self._focused = focused_subject()

    def selected_elements(self) -> list[str]:
        """The names of the sketch's selected elements. Empty unless the diagnosis is current."""
        if self.address and self.address.live and self.diagnosis and self.is_current:
            return selection.selected_elements(self.address, self.diagnosis.words.sketch)
        return []

    def _diagnose(
        self, snapshot: Snapshot | AssemblySnapshot, then: Callable[[], object] | None
    ) -> None:
        """Start to diagnose a snapshot in a thread, and call ``then`` once that has succeeded."""

        def on_result(diagnosis: Diagnosis | AssemblyDiagnosis) -> None:
            self.result, self.is_current = diagnosis, True
            self.sketcher = sketcher_verdict(self.address)
            self.diagnosed.emit()
            self._check_sketcher()
            if then:
                then()

        def on_failure(error: str | None) -> None:
            self.result = None
            self.diagnosed.emit()
            if error:
                self.notified.emit(say("The diagnosis failed. {error}", error=error))

        self._drop_diagnosis(is_outdated=snapshot != self._snapshot)
        self._snapshot = snapshot
        self.notified.emit("")
        work: Callable[[Progress], object] = snapshot.diagnose
        if isinstance(snapshot, Snapshot) and self.needs_whole:
            work = snapshot.diagnose_whole
        self._jobs = [self.worker.start(Job(work, on_result, on_failure))]

    def _drop_diagnosis(self, *, is_outdated: bool = True) -> None:
        """Mark the diagnosis as not current, and cancel all work on it."""
        if is_outdated:
            self.advice = None
            self.outdated.emit()
        for job in self._jobs:
            job.cancel()
        self._jobs, self._snapshot, self.is_current = [], None, False

    def _mark_dirty(self) -> None:
        """Note that the model may have changed, and look at it once FreeCAD is at rest."""
        self._is_dirty = True
        self._timer.start()
        if self.shows_assembly and is_dragging():
            self.parts_dragged.emit()

    def _on_part_edited(self) -> None:
        """Note a change of an object, which matters only while an assembly is shown or listed."""
        self.part_changed.emit()
        if self.shows_assembly or self._lists_assemblies:
            self._mark_dirty()

    def _settle_soon(self) -> None:
        self._timer.start()

    def _settle(self) -> None:
        """Catch up with FreeCAD after a burst of signals: the subject, its edits, the selection."""
        if is_dragging() or self._is_suspended:
            self._timer.start()
            return
        is_dirty, self._is_dirty = self._is_dirty, False
        address = self._subject_to_show()
        if address != self.address:
            self.show(address)
            return
        snapshot = snapshot_of(address) if address and is_dirty else None
        if snapshot and snapshot != self._snapshot:
            if preferences.FOLLOW_EDITS.get():
                self._diagnose(snapshot, None)
            else:
                self._drop_diagnosis()
                self.notified.emit(
                    say("The assembly has changed since this diagnosis.")
                    if self.shows_assembly
                    else say("The sketch has changed since this diagnosis.")
                )
        self._check_sketcher()
        self._emit_settled(is_dirty)
        if address and (names := selection.selected_names(address)) != self._selection:
            self._selection = names
            self.selection_changed.emit()

    def _emit_settled(self, may_have_changed: bool) -> None:
        listed = [] if self.address else active_subjects()
        self._lists_assemblies = any(each.is_assembly for each in listed)
        self.settled.emit(may_have_changed)

    def _begin_trace(self, _document: str) -> None:
        """Start to record a command of Sketcher's, as an undo step has begun."""
        self._trace.restart(None if self._is_suspended or self.shows_assembly else self.address)

    def _check_sketcher(self) -> None:
        """Read Sketcher's verdict, and seek advice on what its last command has taken back."""
        if not self.is_current or not isinstance(self._snapshot, Snapshot) or self._is_dirty:
            return
        before, self.sketcher = self.objections, sketcher_verdict(self.address)
        if self.objections != before:
            self.sketcher_objected.emit()
        if self._trace.is_open:
            return
        if rejection := self._trace.rejection(self._snapshot.sketch):
            self.run_in_background(partial(advise, rejection, STYLE), self._take_advice)
        self._trace.restart(self.address)

    def _take_advice(self, advice: Advice | None) -> None:
        if advice:
            self.advice = advice
            self.sketcher_objected.emit()

    def _note_focus(self) -> None:
        """Note where the user is. A notice does not follow them to another document."""
        if self._document != _active_document():
            self.notified.emit("")
        self._focused, self._document = focused_subject(), _active_document()

    def _subject_to_show(self) -> Address | None:
        """The subject that the user has just turned to, or else the one that is shown."""
        before = self._focused, self._document
        self._note_focus()
        if self._document != before[1] or (self._focused and self._focused != before[0]):
            return self._focused
        return self.address if self.address and self.address.live else None


def _active_document() -> str | None:
    return FreeCAD.ActiveDocument.Name if FreeCAD.ActiveDocument else None
