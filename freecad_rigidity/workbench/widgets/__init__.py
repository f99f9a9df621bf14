"""Small widgets that follow the user's theme, and show any text as plain text."""

import html
from collections.abc import Callable

import FreeCADGui

from .. import colours
from ..language import say
from ..qt import Qt, QtCore, QtGui, QtWidgets
from ..resources import load_icon


def label(text: str = "", *, bold: bool = False, scale: float = 1.0) -> QtWidgets.QLabel:
    """A label with wrapped plain text, which never widens the dock."""
    widget = QtWidgets.QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(True)
    widget.setText(text)
    widget.setMinimumWidth(1)
    # As a style sheet, since a theme's own would override a font.
    size = QtWidgets.QApplication.font().pointSizeF() * scale
    rules = "font-weight: bold;" * bold + f"font-size: {size:.1f}pt;" * (scale != 1 and size > 0)
    widget.setStyleSheet(f"QLabel {{ background: transparent; {rules} }}")
    return widget


def tinted(colour: str, padding: str = "6px 8px") -> str:
    """The style sheet of a label that stands out gently, in any theme."""
    red, green, blue, _ = QtGui.QColor(colour).getRgb()
    tint = f"rgba({red}, {green}, {blue}, 56)"
    return f"QLabel {{ background: {tint}; border-radius: 6px; padding: {padding}; }}"


def button(text: str, run: Callable[[], object]) -> QtWidgets.QPushButton:
    """A push button that calls ``run``."""
    widget = QtWidgets.QPushButton(text)
    widget.setSizePolicy(QtWidgets.QSizePolicy.Policy.Fixed, QtWidgets.QSizePolicy.Policy.Fixed)
    # Enter presses it when it has the focus.
    widget.setAutoDefault(True)
    widget.clicked.connect(lambda: run())
    return widget


def tool_button(icon_name: str, tip: str, run: Callable[[], object]) -> QtWidgets.QToolButton:
    """A flat button with an icon and a tooltip, which calls ``run``."""
    widget = QtWidgets.QToolButton()
    widget.setIcon(load_icon(icon_name))
    widget.setIconSize(QtCore.QSize(16, 16))
    widget.setAutoRaise(True)
    set_tip(widget, tip)
    widget.setAccessibleName(tip)
    widget.clicked.connect(lambda: run())
    return widget


def set_tip(widget: QtWidgets.QWidget, tip: str) -> None:
    """Give a widget a tooltip that wraps, and in which no text is taken for markup."""
    widget.setToolTip(f"<qt>{html.escape(tip)}</qt>" if tip else "")


def picture(pixmap: QtGui.QPixmap) -> QtWidgets.QLabel:
    """A label that shows a pixmap at its own size."""
    widget = QtWidgets.QLabel()
    widget.setStyleSheet("background: transparent;")
    widget.setSizePolicy(QtWidgets.QSizePolicy.Policy.Fixed, QtWidgets.QSizePolicy.Policy.Fixed)
    widget.setPixmap(pixmap)
    return widget


def pill(text: str, colour: str, ratio: float, *, is_slight: bool = False) -> QtGui.QPixmap:
    """A short text on a rounded patch of colour, the same in the panel and in the 3D view."""
    font = QtWidgets.QApplication.font()
    font.setBold(not is_slight)
    metrics = QtGui.QFontMetrics(font)
    height = metrics.height() + (1 if is_slight else 4)
    width = max(height, metrics.horizontalAdvance(text) + (9 if is_slight else 12))
    pixmap = QtGui.QPixmap(round(width * ratio), round(height * ratio))
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    box = QtCore.QRectF(0.5, 0.5, width - 1, height - 1)
    painter = QtGui.QPainter(pixmap)
    painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
    painter.setPen(QtGui.QColor(colour).darker(150))
    painter.setBrush(QtGui.QColor(colour))
    painter.drawRoundedRect(box, height / 2, height / 2)
    painter.setFont(font)
    painter.setPen(QtGui.QColor(colours.text_on(colour)))
    painter.drawText(box, text, QtGui.QTextOption(Qt.AlignmentFlag.AlignCenter))
    painter.end()
    return pixmap


def row(*widgets: QtWidgets.QWidget, stretch: int = 0) -> QtWidgets.QHBoxLayout:
    """Widgets side by side, of which the one at ``stretch`` takes the spare width."""
    layout = QtWidgets.QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(8)
    for index, widget in enumerate(widgets):
        layout.addWidget(widget, int(index == stretch))
    return layout


def column(owner: QtWidgets.QWidget, margin: int = 0, spacing: int = 6) -> QtWidgets.QVBoxLayout:
    """Give ``owner`` a vertical layout, and return it."""
    layout = QtWidgets.QVBoxLayout(owner)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    return layout


def stack(*widgets: QtWidgets.QWidget) -> QtWidgets.QStackedWidget:
    """A widget that shows one of these at a time."""
    holder = QtWidgets.QStackedWidget()
    holder.setStyleSheet("QStackedWidget { border: none; background: transparent; }")
    for widget in widgets:
        holder.addWidget(widget)
    return holder


def message_box(icon: QtWidgets.QMessageBox.Icon, text: str) -> QtWidgets.QMessageBox:
    """A box with text that can be copied. It is not yet open, and deletes itself when closed."""
    box = QtWidgets.QMessageBox(FreeCADGui.getMainWindow())
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setIcon(icon)
    box.setWindowTitle(say("Rigidity"))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    return box


def is_dark(widget: QtWidgets.QWidget) -> bool:
    """Whether text is light here. A theme's style sheet shows only in a polished label."""
    probe = QtWidgets.QLabel(widget)
    probe.hide()
    probe.ensurePolished()
    probe.deleteLater()
    return probe.palette().color(QtGui.QPalette.ColorRole.WindowText).lightness() > 128
