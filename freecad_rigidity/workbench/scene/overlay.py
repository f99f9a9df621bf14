"""Draw marks in the 3D view. The nodes belong to the view, so the document never changes."""

from collections.abc import Sequence
from typing import Any

from pivy import coin

from ..documents import Address, front_view, placement_of, views_of
from ..qt import QtCore
from ..session.worker import is_dragging
from .marks import Mark
from .solids import SolidMark, solid_node
from .strokes import blending_reset, group, strokes
from .tags import Projection, tags

# FreeCAD tells nobody when the camera moves.
_POLL_MS = 150


class Overlay(QtCore.QObject):
    """A node in the 3D views' scene graphs, which draws marks over everything else."""

    def __init__(self, parent: QtCore.QObject) -> None:
        super().__init__(parent)
        self._address: Address | None = None
        self._marks: Sequence[Mark] = ()
        self._scenes: list[Any] = []
        self._projection: Projection | None = None
        self._timer = QtCore.QTimer(self)
        self._timer.setInterval(_POLL_MS)
        self._timer.timeout.connect(self._follow_camera)
        # Fitting the view to the model leaves this group out.
        self._root = coin.SoType.fromName("SoSkipBoundingGroup").createInstance()
        self._root.ref()
        self._root.setName("RigidityOverlay")
        self._placement = coin.SoMatrixTransform()
        self._frame, self._content, self._tags = (coin.SoSeparator() for _ in range(3))
        unpickable, unlit, on_top = coin.SoPickStyle(), coin.SoLightModel(), coin.SoDepthBuffer()
        unpickable.style = coin.SoPickStyle.UNPICKABLE
        unlit.model = coin.SoLightModel.BASE_COLOR
        # Or Coin would switch the depth test back on after each halo.
        on_top.test = False
        # An annotation is drawn last and over everything.
        setting = unpickable, unlit, on_top, self._placement, blending_reset()
        parts = self._frame, self._content, self._tags
        self._root.addChild(group(coin.SoAnnotation(), *setting, *parts))

    def draw(self, address: Address | None, marks: Sequence[Mark]) -> None:
        """Replace all that is drawn by these marks, on the subject at this address."""
        self._marks, self._projection = marks, None
        for part in (self._frame, self._content, self._tags):
            part.removeAllChildren()
        group(self._content, *(_node(mark, layer) for layer, mark in enumerate(marks, 1)))
        self.place(address if marks else None)

    def draw_frame(self, mark: Mark) -> None:
        """Replace the moving part of the picture, and keep the rest."""
        self._frame.removeAllChildren()
        self._frame.addChild(_node(mark, 0))

    def place(self, address: Address | None) -> None:
        """Lay the marks on their subject as it lies now, or take them out of every view."""
        for scene in self._scenes:
            if scene.findChild(self._root) >= 0:
                scene.removeChild(self._root)
        self._address, self._scenes = address, []
        self._timer.stop()
        if address is None or address.live is None:
            return
        self._placement.matrix.setValue(coin.SbMatrix(*placement_of(address).transposed().A))
        self._scenes = [view.getSceneGraph() for view in views_of(address)]
        for scene in self._scenes:
            scene.addChild(self._root)
        if any(mark.tags for mark in self._marks):
            self._lay_out_tags()
            self._timer.start()

    def _follow_camera(self) -> None:
        if not is_dragging():
            self._lay_out_tags()

    def _lay_out_tags(self) -> None:
        """Place the tags for the view in front, unless its camera has not moved since."""
        front = front_view(self._address) if self._address else None
        if front is None:
            return
        projection = Projection.of(front, self._placement.matrix.getValue())
        if projection != self._projection:
            self._projection = projection
            self._tags.removeAllChildren()
            group(self._tags, *tags(self._marks, projection))


def _node(mark: Mark, layer: int) -> Any:
    return solid_node(mark, layer) if isinstance(mark, SolidMark) else strokes(mark, layer)
