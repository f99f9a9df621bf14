"""A picture that fits its widget, and that the mouse can zoom and pan."""

from .. import widgets
from ..language import say
from ..qt import Qt, QtCore, QtGui, QtWidgets, position_of

try:
    from PySide import QtSvg
except ImportError:  # Some systems package it apart.
    QtSvg = None

#: Qt's angle for one notch of a mouse wheel, in eighths of a degree.
_WHEEL_NOTCH = 120
_ZOOM_PER_NOTCH = 1.25
_MOST_ZOOM = 200.0


class SvgView(QtWidgets.QWidget):
    """Shows an SVG picture, or says that it cannot where PySide lacks QtSvg."""

    def __init__(self) -> None:
        super().__init__()
        self._renderer = QtSvg and QtSvg.QSvgRenderer(self)
        self._is_empty = True
        self._zoom = 1.0
        self._shift, self._drag_origin = QtCore.QPointF(), QtCore.QPointF()
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(80)
        self.setToolTip(say("Scroll to zoom, drag to pan, and double-click to fit."))
        if QtSvg is None:
            text = say("The picture needs PySide's QtSvg module, which is missing. Export works.")
            widgets.column(self).addWidget(widgets.label(text))

    def show_svg(self, svg: str) -> None:
        """Show a picture, fitted to the widget. An empty text clears it."""
        self._is_empty = not (
            svg and QtSvg and self._renderer.load(QtCore.QByteArray(svg.encode()))
        )
        self._fit()

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        if self._is_empty:
            return
        size = self._renderer.viewBoxF().size()
        size.scale(QtCore.QSizeF(self.size()), Qt.AspectRatioMode.KeepAspectRatio)
        corner = QtCore.QPointF((self.width() - size.width()) / 2, 0)
        painter = QtGui.QPainter(self)
        painter.translate(self._shift)
        painter.scale(self._zoom, self._zoom)
        self._renderer.render(painter, QtCore.QRectF(corner, size))
        painter.end()

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        self._zoom_about(event.position(), event.angleDelta().y() / _WHEEL_NOTCH)

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        if notches := {"+": 1, "=": 1, "-": -1}.get(event.text()):
            self._zoom_about(QtCore.QRectF(self.rect()).center(), notches)
        else:
            event.ignore()

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        self._drag_origin = position_of(event) - self._shift

    def mouseMoveEvent(self, event: QtGui.QMouseEvent) -> None:
        self._shift = position_of(event) - self._drag_origin
        self.update()

    def mouseDoubleClickEvent(self, event: QtGui.QMouseEvent) -> None:
        self._fit()
        self.mousePressEvent(event)

    def _zoom_about(self, centre: QtCore.QPointF, notches: float) -> None:
        """Zoom by so many notches of the mouse wheel, and keep ``centre`` in its place."""
        zoom = min(self._zoom * _ZOOM_PER_NOTCH**notches, _MOST_ZOOM)
        if zoom <= 1:
            self._fit()
            return
        self._shift = centre - (centre - self._shift) * (zoom / self._zoom)
        self._zoom = zoom
        self.update()

    def _fit(self) -> None:
        self._zoom, self._shift = 1.0, QtCore.QPointF()
        self.update()
