"""A label whose text can be cut short."""

from bisect import bisect_left

from ..qt import Qt, QtCore, QtGui, QtWidgets


class AbridgedLabel(QtWidgets.QLabel):
    """Wrapped text that can be cut short after some lines. A screen reader gets all of it."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._most_lines: int | None = None
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setText(text)
        self.setMinimumWidth(1)
        self.setStyleSheet("QLabel { background: transparent; }")

    def abridge(self, most_lines: int | None) -> None:
        """Show at most so many lines, or with None all."""
        self._most_lines = most_lines
        self.updateGeometry()
        self.update()

    def heightForWidth(self, width: int) -> int:
        whole: int = super().heightForWidth(width)
        if self._most_lines is None:
            return whole
        return min(whole, self._height_of("\n".join("X" * self._most_lines), width))

    def minimumSizeHint(self) -> QtCore.QSize:
        return QtCore.QSize(1, self.fontMetrics().height())

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        """Paint as many words as fit, and an ellipsis if that is not all."""
        if self._most_lines is None or not self._overflows(self.text()):
            super().paintEvent(event)
            return
        words = self.text().split(" ")

        def cut(count: int) -> str:
            return " ".join(words[:count]) + "\N{NO-BREAK SPACE}…"

        too_many = bisect_left(range(len(words)), True, key=lambda n: self._overflows(cut(n)))
        painter = QtGui.QPainter(self)
        painter.setPen(self.palette().color(self.foregroundRole()))
        painter.drawText(QtCore.QRectF(self.rect()), cut(max(too_many - 1, 1)), QtGui.QTextOption())
        painter.end()

    def _overflows(self, text: str) -> bool:
        return bool(self._height_of(text, self.width()) > self.height())

    def _height_of(self, text: str, width: int) -> int:
        wrapping = Qt.TextFlag.TextWordWrap
        flags = int(getattr(wrapping, "value", wrapping))
        return int(self.fontMetrics().boundingRect(0, 0, width, 0, flags, text).height())
