"""Decide what is drawn in the 3D view: a preview, else the chosen card, else the page's marks."""

from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from typing import Generic, TypeVar

from .. import preferences
from ..documents import Address, is_hidden
from ..qt import QtCore
from ..session.session import Session
from ..session.worker import Progress, is_dragging
from ..widgets.entries import Drawing
from . import marks
from .camera import Camera
from .marks import Coordinates, Mark
from .overlay import Overlay

#: The time between the frames of an animation.
_FRAME_MS = 60
#: A zoom shows at least this share of the sketch, so that the user still knows the place.
_LEAST_SHOWN = 0.08
#: The same for an assembly, whose cards bring their own context.
_LEAST_MM = 5.0
T = TypeVar("T")


class Scene(QtCore.QObject):
    """What the panel shows in the 3D view: a drawing, a preview in its place, and animation."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._overlay = Overlay(self)
        self._camera = Camera()
        self._drawing: Drawing | None = None
        self._text = ""
        self._preview: Drawing | None = None
        self._pinned: tuple[Address, Drawing] | None = None
        self._marks: Sequence[Mark] = ()
        self._frames: Iterator[Mark] = iter(())
        self._timer = QtCore.QTimer(self)
        self._timer.setInterval(_FRAME_MS)
        self._timer.timeout.connect(self._draw_next_frame)
        session.settled.connect(self._on_settled)
        session.rehearsals.updated.connect(self._redraw_preview)
        # Later, as FreeCAD moves the parts in the middle of a walk through the scene graph, and
        # would crash if a node left it.
        session.parts_dragged.connect(lambda: QtCore.QTimer.singleShot(0, self._hide_during_drag))

    def show(self, drawing: Drawing | None, text: str = "") -> None:
        """Show a drawing, and name the elements that the text beside it mentions."""
        self._timer.stop()
        self._drawing, self._text, self._preview = drawing, text, None
        self.redraw()

    def zoom_in(self, context: Sequence[Coordinates] = ()) -> None:
        """Fill the view with what is drawn and the ``context`` points, if the user wants zooms."""
        address, diagnosis = self._session.address, self._session.diagnosis
        if address and self._session.result and preferences.ZOOM_TO_CARD.get():
            least = _LEAST_SHOWN * marks.size_of(diagnosis.words.sketch) if diagnosis else _LEAST_MM
            self._camera.zoom(address, [*marks.covered_points(self._marks), *context], least)
            self._overlay.place(address if self._marks else None)

    def zoom_to_sketch(self) -> None:
        """Fill the view with the whole sketch, if the user wants zooms."""
        address, diagnosis = self._session.address, self._session.diagnosis
        if address and diagnosis and preferences.ZOOM_TO_CARD.get():
            sketch = diagnosis.words.sketch
            points = marks.covered_points(marks.of_unmarked_edges(sketch, ()))
            # A view of its own, to which letting go of a card returns.
            Camera().zoom(address, points, _LEAST_SHOWN * marks.size_of(sketch))

    def zoom_out(self) -> None:
        """Return to the view from before ``zoom_in``."""
        if self._session.address:
            self._camera.go_back(self._session.address)

    def preview(self, drawing: Drawing | None) -> None:
        """Show a drawing in place of the present one, until this is called with None."""
        if drawing is not self._preview:
            self._preview = drawing
            self.redraw()

    def pin(self, pinned: tuple[Address, Drawing] | None) -> None:
        """Show a drawing on a subject in place of all else, until this is called with None."""
        if pinned is not self._pinned:
            self._pinned = pinned
            self.redraw()

    def animate(self, drawing: Drawing, frames: Sequence[Mark]) -> None:
        """Loop through frames for as long as a drawing is shown."""
        if drawing is self._drawing:
            self._frames = cycle(frames)
            self._timer.start()

    def _redraw_preview(self) -> None:
        if self._preview:
            self.redraw()

    def _hide_during_drag(self) -> None:
        """Hide the marks while parts are dragged, as they would stay where the parts were."""
        if is_dragging():
            self._overlay.place(None)

    def _on_settled(self, may_have_changed: bool) -> None:
        """After a change in FreeCAD, clear the marks if they are stale, or else update them."""
        if not self._session.is_current:
            self.show(None)
        elif may_have_changed:
            self.redraw()
        elif self._marks and not self._pinned:
            self._overlay.place(self._session.address)

    def redraw(self) -> None:
        """Work out the marks again and draw them, with the sketch itself if that is hidden."""
        if self._pinned:
            self._marks = self._pinned[1]()
            self._overlay.draw(self._pinned[0], self._marks)
            return
        drawing = self._preview or self._drawing
        is_shown = self._session.is_current and self._session.is_watching
        diagnosis, self._marks = self._session.diagnosis, ()
        if drawing and diagnosis and is_shown:
            names = marks.of_names(diagnosis.words.sketch, "" if self._preview else self._text)
            self._marks = [*drawing(), names] if names.tags else drawing()
        elif drawing and is_shown:
            self._marks = drawing()
        address = self._session.address
        is_marked = any(mark.lines or mark.points or mark.rings for mark in self._marks)
        if address and diagnosis and is_marked and is_hidden(address):
            rest = marks.of_unmarked_edges(diagnosis.words.sketch, self._marks)
            self._overlay.draw(address, [*rest, *self._marks])
        else:
            self._overlay.draw(address, self._marks)

    def _draw_next_frame(self) -> None:
        if not (self._preview or self._pinned) and not is_dragging():
            self._overlay.draw_frame(next(self._frames))


class DeferredDrawing(Generic[T]):
    """The slow part of a preview, which a thread works out when it is first needed."""

    def __init__(self, session: Session, scene: Scene, work: Callable[[Progress], T]) -> None:
        self._session = session
        self._scene = scene
        self._work = work
        self._result: T | None = None
        self._is_started = False

    def get(self) -> T | None:
        """The result, or None so far. The first call starts the work, whose end redraws."""
        if not self._is_started:
            self._is_started = True
            self._session.run_in_background(self._work, self._take, self._allow_retry)
        return self._result

    def _take(self, result: T) -> None:
        self._result = result
        self._scene.redraw()

    def _allow_retry(self) -> None:
        self._is_started = False
