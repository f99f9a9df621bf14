"""The point-line graph and the primitive cad graph, to look at and to export."""

from functools import partial
from pathlib import Path

from ... import pictures
from ...core.diagnosis import GraphView, graph_views
from .. import widgets
from ..language import say
from ..qt import Qt, QtCore, QtWidgets
from ..session.session import Session
from ..session.worker import Job
from ..widgets.svg_view import SvgView
from .page import incomplete_sketch_text

# Qt draws on the GUI thread, and more edges than these take it seconds.
_MOST_DRAWN = 2000
_SHARE_OF_SCREEN = 0.8


class GraphWindow(QtWidgets.QDialog):
    """A window with the graphs of the panel's sketch, which it follows while it is open."""

    def __init__(self, session: Session, parent: QtWidgets.QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("RigidityGraphs")
        self.session = session
        self._views: tuple[GraphView, ...] = ()
        self._choice = QtWidgets.QComboBox()
        self._choice.addItems([say("Point-line graph"), say("Primitive cad graph")])
        self._choice.currentIndexChanged.connect(lambda _index: self._draw())
        self._export = widgets.button(say("Export…"), self._ask_where)
        self._picture = SvgView()
        self._caption = widgets.label()
        column = widgets.column(self, margin=8)
        column.addLayout(widgets.row(self._choice, self._caption, self._export, stretch=1))
        column.addWidget(self._picture, 1)
        self.resize(parent.screen().availableSize() * _SHARE_OF_SCREEN)
        session.diagnosed.connect(self._follow)

    def open_on_sketch(self) -> None:
        self.show()
        self.raise_()
        self._follow()

    def _follow(self) -> None:
        """Work out the graphs of the present diagnosis in the background."""
        if not self.isVisible():
            return
        self._take(())
        diagnosis = self.session.diagnosis
        label = diagnosis.report.label if diagnosis else ""
        self.setWindowTitle(say("Graphs of “{label}”", label=label) if label else say("Graphs"))
        if diagnosis and (analysis := diagnosis.analysis):
            self.session.run_in_background(
                lambda _: graph_views(diagnosis.words, analysis), self._take
            )

    def _take(self, views: tuple[GraphView, ...]) -> None:
        self._views = views
        self._draw()

    def _draw(self) -> None:
        """Draw the chosen graph in the background, unless it is too large."""
        index = self._choice.currentIndex()
        captions = (
            say("Points and lines, tied by distances, angles and incidences."),
            say("Rigid parts, tied by what stops them turning or sliding."),
        )
        diagnosis = self.session.diagnosis
        is_incomplete = diagnosis is not None and diagnosis.analysis is None
        self._caption.setText(incomplete_sketch_text() if is_incomplete else captions[index])
        self._export.setEnabled(bool(self._views))
        self._picture.show_svg("")
        if not self._views:
            return
        view = self._views[index]
        if len(view.edges) > _MOST_DRAWN:
            self._caption.setText(say("This graph is too large to draw here. Export it instead."))
            return
        theme = pictures.DARK if widgets.is_dark(self) else pictures.LIGHT
        self.session.run_in_background(
            lambda _: pictures.graph_svg(view, theme), self._picture.show_svg
        )

    def _ask_where(self) -> None:
        """Ask for a file, and export the chosen graph to it."""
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
        """Export a graph in the background, as GraphML or SVG by the file's name."""

        def give_up(error: str | None) -> None:
            cause = error or say("it was cancelled.")
            self._report_failure(path, cause)

        is_graphml = Path(path).suffix.lower() == ".graphml"
        write = pictures.graph_graphml if is_graphml else pictures.graph_svg
        # Not tied to the diagnosis, as the file is wanted even if the sketch changes meanwhile.
        job = Job(lambda _: write(view), partial(self._save, path), give_up)
        self.session.worker.start(job, is_further_work=True)

    def _save(self, path: str, text: str) -> None:
        """Write a text to a file, and say whether that worked."""
        # It replaces an old file only once the new one is whole.
        file = QtCore.QSaveFile(path)
        if file.open(QtCore.QIODevice.OpenModeFlag.WriteOnly):
            file.write(text.encode())
            if file.commit():
                self._caption.setText(say("Saved {path}.", path=path))
                return
        self._report_failure(path, file.errorString())

    def _report_failure(self, path: str, cause: str) -> None:
        self._caption.setText(say("Could not save {path}: {cause}", path=path, cause=cause))
