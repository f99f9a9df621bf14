"""Keep the keyboard in the panel when a card has selected a constraint.

A moment after that, FreeCAD 1.1 moves the focus to the 3D view. The arrow keys would then miss the
panel, and Esc would close the sketch.
"""

from .qt import QtCore, QtWidgets
from .worker import is_dragging

_GUARD_MS = 600


class FocusGuard(QtCore.QObject):
    def __init__(self, owner: QtWidgets.QWidget) -> None:
        super().__init__(owner)
        self._owner = owner
        self._guarding = QtCore.QTimer(self)
        self._guarding.setSingleShot(True)
        self._guarding.setInterval(_GUARD_MS)
        QtWidgets.QApplication.instance().focusChanged.connect(self._notice)

    def start(self) -> None:
        self._guarding.start()

    def _notice(self, _old: object, new: object) -> None:
        if self._guarding.isActive() and isinstance(new, QtWidgets.QGraphicsView):
            if is_dragging():
                # The user has clicked there.
                self._guarding.stop()
            else:
                QtCore.QTimer.singleShot(0, self._take_back)

    def _take_back(self) -> None:
        # That is the child that had the focus last.
        (self._owner.focusWidget() or self._owner).setFocus()
