"""Explore: drag a preview of the sketch while every constraint holds."""

from dataclasses import replace

from ...core.diagnosis import Drag, Forced, Ref, Refusal, Vec, Wording, draggable, force
from ...editing import MoveSketch
from .. import colours, widgets
from ..language import say
from ..pages.offers import sketch_change
from ..qt import Qt, QtCore, QtGui, QtWidgets
from ..scene import marks
from ..scene.marks import Mark, Pen
from ..scene.mouse import Gesture, Picker, PlaneMouse
from ..scene.scene import Scene
from ..session.changes import Change
from ..session.session import Session

#: How near to an element a click must be.
_PICK_PIXELS = 9


class Explorer(QtWidgets.QWidget):
    """The panel's page for Explore, which edits a preview until the user accepts it."""

    ended = QtCore.Signal()

    def __init__(self, session: Session, scene: Scene) -> None:
        super().__init__()
        self._session, self._scene = session, scene
        self._mouse: PlaneMouse | None = None
        self._dragging = QtWidgets.QRadioButton(say("Drag a point or edge"))
        self._forcing = QtWidgets.QRadioButton(say("Put a point on a line"))
        self._dragging.setChecked(True)
        self._dragging.toggled.connect(lambda _on: self._reset_gesture())
        self._message = widgets.label()
        self._message.setObjectName("message")
        self._accept = widgets.button(say("Accept"), self._apply)
        cancel = widgets.button(say("Cancel"), self.end)
        intro = say("Every constraint holds. The sketch changes only when you accept.")
        column = widgets.column(self, margin=10, spacing=8)
        column.addWidget(widgets.label(say("Explore"), bold=True))
        for widget in (widgets.label(intro), self._dragging, self._forcing):
            column.addWidget(widget)
        column.addSpacing(4)
        column.addLayout(widgets.row(widgets.label(), cancel, self._accept))
        column.addWidget(self._message)
        column.addStretch(1)
        self.setFocusProxy(self._dragging)

    @property
    def is_active(self) -> bool:
        return self._mouse is not None

    def begin(self) -> None:
        """Take over the mouse in the 3D view, and start from the diagnosed sketch."""
        address, diagnosis = self._session.address, self._session.diagnosis
        if self.is_active or address is None or diagnosis is None:
            return
        self._session.select_constraint(None)
        self._diagnosis, self._original = diagnosis, diagnosis.words.sketch
        self._words: Wording = diagnosis.words
        self._movable = draggable(diagnosis.analysis) if diagnosis.analysis else frozenset()
        self._mouse = PlaneMouse(self, address, self._on_gesture)
        self._mouse.escaped.connect(self.end)
        self._dragging.setChecked(True)
        self._reset_gesture()

    def end(self) -> None:
        """Give the mouse back, and leave the sketch as it is."""
        if self._mouse:
            self._mouse.release()
            self._mouse = None
            self._session.applier.withdraw()
            self.ended.emit()

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.end()
        else:
            event.ignore()

    def _reset_gesture(self, refusal: Refusal | None = None) -> None:
        """Hold nothing, and wait for the next gesture."""
        self._drag: Drag | None = None
        self._held: Ref | None = None
        self._hovered: Ref | None = None
        self._picker = Picker(self._words.sketch)
        self._show(refusal)
        if self._accept.isEnabled():
            self._session.rehearsals.prefer(self._change())

    def _on_gesture(self, gesture: Gesture, at: Vec, pixel: float) -> None:
        """Highlight, grab, drag or let go of an element. ``pixel`` is a pixel's length."""
        if gesture == "hover":
            if (ref := self._pick(at, pixel)) != self._hovered:
                self._hovered = ref
                self._show(self._refusal)
        elif gesture == "press":
            self._press(self._pick(at, pixel))
        elif self._drag and gesture == "drag":
            moved = self._drag.to(at)
            self._words = replace(self._words, sketch=self._drag.sketch)
            self._show(moved if isinstance(moved, Refusal) else None)
        elif self._drag:
            self._reset_gesture(self._refusal)

    def _pick(self, at: Vec, pixel: float) -> Ref | None:
        """The element under the cursor, among those that the next click can take."""
        radius = _PICK_PIXELS * pixel
        if self._dragging.isChecked():
            return self._picker.vertex(at, radius) or self._picker.edge(at, radius)
        return (self._picker.line if self._held else self._picker.vertex)(at, radius)

    def _press(self, ref: Ref | None) -> None:
        """Start a drag, or choose the point and then the line to put it on."""
        words, point = self._words, self._held
        self._session.applier.withdraw()
        if ref is None:
            self._reset_gesture()
        elif self._dragging.isChecked():
            self._held, self._drag = ref, Drag(words, ref)
            self._show(None)
        elif point is None:
            self._held = ref
            self._show(None)
        else:
            self._session.run_in_background(
                lambda _: force(words, point, ref), lambda result: self._take_forced(words, result)
            )

    def _take_forced(self, asked: Wording, result: Forced | Refusal) -> None:
        """Show the result of putting a point on a line, unless the preview has changed since."""
        if not self.is_active or asked is not self._words:
            return
        if isinstance(result, Forced):
            self._words = replace(asked, sketch=result.sketch)
        self._reset_gesture(result if isinstance(result, Refusal) else None)

    def _show(self, refusal: Refusal | None) -> None:
        """Update the message, the Accept button and the drawing."""
        self._refusal: Refusal | None = refusal
        self._message.setStyleSheet(widgets.tinted(colours.PURPLE if refusal else colours.SKY))
        self._message.setText(refusal.text if refusal else self._hint())
        self._accept.setEnabled(self._words.sketch != self._original)
        self._scene.show(self._drawing)

    def _hint(self) -> str:
        """What the user can do next."""
        if self._dragging.isChecked() and not self._movable:
            return say("Nothing in this sketch can be dragged.")
        if self._dragging.isChecked():
            return say("Drag any blue point or edge in the 3D view.")
        return say("Now click the line.") if self._held else say("Click the point in the 3D view.")

    def _drawing(self) -> list[Mark]:
        """The marks of the preview, of what is held, and of the cause of a refusal."""
        sketch = self._words.sketch
        shown = marks.own_refs(sketch)
        if self._dragging.isChecked():
            shown = [ref for ref in shown if ref in self._movable]
        drawn = [
            marks.of_refs(sketch, shown, colours.SKY, Pen.SOLID),
            marks.of_refs(sketch, filter(None, (self._held, self._hovered)), colours.YELLOW),
        ]
        if refusal := self._refusal:
            drawn.append(marks.of_elements(sketch, refusal.elements, colours.PURPLE))
            drawn.append(marks.of_numbers(sketch, refusal.constraints, colours.PURPLE))
            drawn.append(marks.of_names(sketch, refusal.text))
        return drawn

    def _change(self) -> Change:
        """The change that moves the live sketch to the preview."""
        edit = MoveSketch(self._original.name, self._original, self._words.sketch)
        return sketch_change(self._session, self._diagnosis, edit, say("Explore"), self._drawing)

    def _apply(self) -> None:
        """Ask for the change. Explore ends once it is made, so Cancel keeps the preview."""
        self._session.applier.request(self._change())
