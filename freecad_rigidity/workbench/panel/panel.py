"""The panel: a header over the document's subjects, three questions about one, or Explore."""

from ...core.assembly import AssemblyDiagnosis
from ...core.diagnosis import Diagnosis
from ...findings import list_findings
from .. import widgets
from ..documents import Address
from ..language import say
from ..pages.advanced import AdvancedPage
from ..pages.assemblies.joints import JointFaultsPage, SparePage
from ..pages.assemblies.motions import MotionsPage
from ..pages.faults import FaultsPage
from ..pages.freedom import FreedomPage
from ..pages.overview import Overview
from ..pages.risks import RisksPage, has_risks
from ..qt import Qt, QtCore, QtGui, QtWidgets
from ..scene.scene import Scene
from ..session.session import Session
from .explorer import Explorer
from .header import Header
from .question import QuestionBox

# FreeCAD has shortcuts on some of these, which would take them from the panel.
_OWN_KEYS = (
    Qt.Key.Key_Space,
    Qt.Key.Key_Escape,
    Qt.Key.Key_Return,
    Qt.Key.Key_Enter,
    Qt.Key.Key_Backspace,
    Qt.Key.Key_F5,
)
_FAULTS, _FREEDOM, _RISKS = range(3)
#: The panel's first width in digits, and its first height in pixels.
_WIDTH_DIGITS, _HEIGHT = 46, 600
_TABS = """
QTabBar::tab { background: transparent; border: none; border-bottom: 2px solid transparent;
    border-radius: 0; margin: 0; padding: 4px 3px; min-width: 0; font-weight: normal; }
QTabBar::tab:hover, QTabBar::tab:selected:focus { background: rgba(128, 128, 128, 44); }
QTabBar::tab:selected { border-bottom: 2px solid #3d9bd6; }
"""


class Panel(QtWidgets.QWidget):
    """Holds the header, the tabs and all pages, and shows the page that fits the session."""

    def __init__(self) -> None:
        super().__init__()
        self.session = session = Session(self)
        self._scene = scene = Scene(session)
        self._header = Header(session)
        self._overview = Overview(session)
        self._explorer = Explorer(session, scene)
        #: None while there is no diagnosis.
        self._has_faults: bool | None = None
        self._risks = RisksPage(session, scene)
        self._sketch_pages: dict[str, QtWidgets.QWidget] = {
            say("What’s wrong"): FaultsPage(session, scene),
            say("What moves"): FreedomPage(session, scene),
            say("What breaks"): self._risks,
            say("Advanced"): AdvancedPage(session, scene),
        }
        self._assembly_pages: dict[str, QtWidgets.QWidget] = {
            say("What’s wrong"): JointFaultsPage(session, scene),
            say("What moves"): MotionsPage(session, scene),
            say("What’s spare"): SparePage(session, scene),
        }
        self._pages = self._sketch_pages
        self._tabs = QtWidgets.QTabBar()
        self._tabs.setStyleSheet(_TABS)
        self._tabs.setDrawBase(False)
        self._tabs.setUsesScrollButtons(False)
        self._tabs.setElideMode(Qt.TextElideMode.ElideNone)
        for title in self._pages:
            self._tabs.addTab(title)
        pages = [*self._sketch_pages.values(), *self._assembly_pages.values()]
        self._body = widgets.stack(*pages, self._overview, self._explorer)
        column = widgets.column(self, spacing=0)
        column.addWidget(self._header)
        column.addWidget(QuestionBox(session, scene))
        column.addWidget(self._tabs)
        column.addWidget(self._body, 1)

        self._tabs.currentChanged.connect(self._show_page)
        self._tabs.tabBarClicked.connect(self._click_tab)
        self._overview.summarised.connect(self._header.show_verdict)
        self._overview.opened.connect(self._open_from_overview)
        self._header.explore_pressed.connect(self.explore)
        self._explorer.ended.connect(self._show_page)
        session.diagnosed.connect(self._show_diagnosis)
        session.sketcher_objected.connect(self._show_objection)
        session.settled.connect(self._on_settled)
        session.selection_changed.connect(self._pass_selection_on)

    def explore(self) -> None:
        """Start Explore on the shown sketch, once its diagnosis is current."""
        if self.session.address is None or self.session.shows_assembly:
            self.session.notified.emit(say("Select or edit a sketch to explore it."))
        else:
            self.session.refresh(then=self._begin_exploring)

    def take_focus(self) -> None:
        self._body.currentWidget().setFocus()

    def sizeHint(self) -> QtCore.QSize:
        return QtCore.QSize(_WIDTH_DIGITS * self.fontMetrics().horizontalAdvance("0"), _HEIGHT)

    def showEvent(self, event: QtGui.QShowEvent) -> None:
        if not self.session.is_watching:
            self.session.watch(True)
            self._show_page()

    def hideEvent(self, event: QtGui.QHideEvent) -> None:
        """Stop following FreeCAD and rehearsing, and clear the 3D view."""
        # Minimising FreeCAD must not end what the user was doing.
        if event.spontaneous():
            return
        self.session.watch(False)
        self._explorer.end()
        self._overview.stop()
        self._scene.show(None)

    def event(self, event: QtCore.QEvent) -> bool:
        """Claim the panel's own keys before FreeCAD's shortcuts get them."""
        if event.type() == QtCore.QEvent.Type.ShortcutOverride and event.key() in _OWN_KEYS:
            event.accept()
            return True
        return bool(super().event(event))

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        """F5 diagnoses again, Backspace goes to the overview, and Left and Right change tabs."""
        key = event.key()
        if key == Qt.Key.Key_F5:
            self.session.refresh()
        elif key == Qt.Key.Key_Backspace and not self._explorer.is_active:
            self.session.show(None)
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right) and self._tabs.isVisible():
            step = 1 if key == Qt.Key.Key_Right else -1
            self._tabs.setCurrentIndex((self._tabs.currentIndex() + step) % self._tabs.count())
        else:
            event.ignore()

    def _click_tab(self, index: int) -> None:
        """Clear the notice and the zoom. A click on the current tab enters its page again."""
        self.session.notified.emit("")
        self._scene.zoom_out()
        if index == self._tabs.currentIndex():
            # This takes up the page's work again, if it was cancelled.
            self._show_page()

    def _open_from_overview(self, address: Address) -> None:
        """Show a subject and zoom to it, as it may be hidden and anywhere in the model."""
        self.session.show(address, then=self._scene.zoom_to_sketch)

    def _begin_exploring(self) -> None:
        self._explorer.begin()
        self._show_page()

    def _show_diagnosis(self) -> None:
        """Show a new diagnosis, on the tab of a first fault or of an urgent risk if it has one."""
        self._explorer.end()
        self._name_tabs()
        diagnosis, had_faults = self.session.diagnosis, self._has_faults
        self._has_faults = _has_faults(self.session)
        if self._has_faults and not had_faults:
            self._tabs.setCurrentIndex(_FAULTS)
        elif self.session.result and had_faults is None:
            self._tabs.setCurrentIndex(_first_tab(self.session.result))
        elif diagnosis and self._risks.is_urgent(diagnosis):
            self._tabs.setCurrentIndex(_RISKS)
        self._show_page()

    def _name_tabs(self) -> None:
        """Replace the tabs if the subject has changed from a sketch to an assembly, or back."""
        pages = self._assembly_pages if self.session.shows_assembly else self._sketch_pages
        if pages is not self._pages:
            self._pages = pages
            self._tabs.blockSignals(True)
            while self._tabs.count():
                self._tabs.removeTab(0)
            for title in pages:
                self._tabs.addTab(title)
            self._tabs.blockSignals(False)

    def _show_objection(self) -> None:
        """Show what Sketcher has just taken back, or what it rejects."""
        if self.session.advice:
            self._tabs.setCurrentIndex(_FAULTS)
            self._show_page()
        elif not self._explorer.is_active:
            self._show_diagnosis()

    def _show_page(self, *_: object) -> None:
        """Show the current tab's page, the overview or Explore, as the session calls for."""
        had_focus = self._body.isAncestorOf(QtWidgets.QApplication.focusWidget())
        has_tabs = self.session.address is not None and not self._explorer.is_active
        self._tabs.setVisible(has_tabs)
        if has_tabs:
            self._overview.stop()
            self._body.setCurrentWidget(list(self._pages.values())[self._tabs.currentIndex()])
            self._body.currentWidget().enter()
        else:
            is_exploring = self._explorer.is_active
            self._body.setCurrentWidget(self._explorer if is_exploring else self._overview)
        if had_focus:
            self.take_focus()

    def _on_settled(self, may_have_changed: bool) -> None:
        """After a change in FreeCAD, update the overview, or end Explore if its sketch is stale."""
        if self.session.address is None:
            self._overview.update_rows(may_have_changed)
        elif not self.session.is_current:
            self._explorer.end()

    def _pass_selection_on(self) -> None:
        if self._tabs.isVisible():
            self._body.currentWidget().follow_selection()


def _has_faults(session: Session) -> bool | None:
    """Whether "What's wrong" has anything to show, or None without a diagnosis."""
    if session.result is None:
        return None
    report = session.result.report
    findings = list_findings(report, rejected=session.objections)
    return report.status == "incomplete" or any(each.needs_mending for each in findings)


def _first_tab(diagnosis: Diagnosis | AssemblyDiagnosis) -> int:
    """The tab to open for a subject without faults."""
    if isinstance(diagnosis, Diagnosis) and has_risks(list_findings(diagnosis.report)):
        return _RISKS
    return _FREEDOM if diagnosis.report.dof else _FAULTS
