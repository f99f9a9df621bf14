"""The point-line graph and the primitive cad graph, to look at and to export."""

from functools import partial
from pathlib import Path

from ... import pictures
from ...core.diagnosis import GraphView, graph_views
from .. import widgets
from ..language import say
from ..qt import Qt, QtCore, QtWidgets
from ..session import Session
from ..stage import Stage
from ..svg_view import SvgView
from ..worker import Job
from .page import Page, needs_diagnosis

# Qt draws on the GUI thread, and more edges than these take it seconds.
_MOST_DRAWN = 2000


class GraphsPage(Page):
    def __init__(self, session: Session, stage: Stage) -> None:
        super().__init__(session, stage)
        self._views: tuple[GraphView, ...] = ()
        self._choice = QtWidgets.QComboBox()
        self._choice.addItems([say("Point-line graph"), say("Primitive cad graph")])
        self._choice.setMinimumWidth(60)
        self._choice.currentIndexChanged.connect(lambda _index: self._draw())
        self._export = widgets.button(say("Export…"), self._ask_where)
        self._enlarge = widgets.button(say("Enlarge"), self._open_window)
        self._svg = ""
        self._picture = SvgView()
        self._caption = widgets.label()
        self.list.hide()
        self.setFocusProxy(self._choice)
        self.column.setContentsMargins(8, 8, 8, 8)
        self.column.setSpacing(8)
        self.column.addWidget(self._choice)
        self.column.addWidget(self._caption)
        self.column.addLayout(widgets.row(widgets.label(), self._enlarge, self._export))
        self.column.addWidget(self._picture, 1)

    def reset(self) -> None:
        self._views = ()
        self._draw()

    def enter(self) -> None:
        super().enter()
        self.ask_once(graph_views, self._take)
        if self._views and not self._svg:
            self._draw()

    def _take(self, views: tuple[GraphView, ...]) -> None:
        self._views = views
        self._draw()

    def _draw(self) -> None:
        index = self._choice.currentIndex()
        captions = (
            say("Points and lines, tied by distances, angles and incidences."),
            say("Rigid parts, tied by what stops them turning or sliding."),
        )
        is_incomplete = self.diagnosis is not None and self.diagnosis.analysis is None
        self._caption.setText(needs_diagnosis() if is_incomplete else captions[index])
        self._export.setEnabled(bool(self._views))
        self._show_svg("")
        if not self._views:
            return
        view = self._views[index]
        if len(view.edges) > _MOST_DRAWN:
            self._caption.setText(say("This graph is too large to draw here. Export it instead."))
            return
        theme = pictures.DARK if widgets.is_dark(self) else pictures.LIGHT
        self.session.ask(lambda _: pictures.graph_svg(view, theme), self._show_svg)

    def _show_svg(self, svg: str) -> None:
        self._svg = svg
        self._picture.show_svg(svg)
        self._enlarge.setEnabled(bool(svg))

    def _open_window(self) -> None:
        window, picture = QtWidgets.QDialog(self), SvgView()
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.setWindowTitle(self._choice.currentText())
        picture.show_svg(self._svg)
        widgets.column(window).addWidget(picture)
        window.resize(self.screen().availableSize() * 0.75)
        window.show()

    def _ask_where(self) -> None:
        view = self._views[self._choice.currentIndex()]
        suffixes = {
            say("SVG picture") + " (*.svg)": "svg",
            say("GraphML graph") + " (*.graphml)": "graphml",
        }
        dialog = QtWidgets.QFileDialog(self, say("Export the graph"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setAcceptMode(QtWidgets.QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(suffixes))
        dialog.setDefaultSuffix("svg")
        dialog.filterSelected.connect(lambda name: dialog.setDefaultSuffix(suffixes[name]))
        dialog.fileSelected.connect(lambda path: self._write(view, path))
        dialog.open()

    def _write(self, view: GraphView, path: str) -> None:
        def give_up(error: str | None) -> None:
            cause = error or say("it was cancelled.")
            self._report_failure(path, cause)

        is_graphml = Path(path).suffix.lower() == ".graphml"
        write = pictures.graph_graphml if is_graphml else pictures.graph_svg
        # Not tied to the diagnosis, as the file is wanted even if the sketch changes meanwhile.
        job = Job(lambda _: write(view), partial(self._save, path), give_up)
        self.session.worker.start(job, is_further_work=True)

    def _save(self, path: str, text: str) -> None:
        # It replaces an old file only once the new one is whole.
        file = QtCore.QSaveFile(path)
        if file.open(QtCore.QIODevice.OpenModeFlag.WriteOnly):
            file.write(text.encode())
            if file.commit():
                self.session.noticed.emit(say("Saved {path}.", path=path))
                return
        self._report_failure(path, file.errorString())

    def _report_failure(self, path: str, cause: str) -> None:
        self.session.noticed.emit(say("Could not save {path}: {cause}", path=path, cause=cause))
