"""The model behind Explore: drag a vertex or an edge.

A figure of incidences alone moves by its construction, which keeps theorems true. Any other is
pulled along the solutions of all its constraints.

Nothing here changes its input: each call gives a new Sketch or a Refusal.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...dependence.analysis import analyse
from ...incidence import Immovable
from ...numerics.tolerances import SIGNIFICANT
from ...sketch.geometry import Circle, Ellipse, Geometry, Line, Point, Vec
from ...sketch.incidences import vertex_or_edge
from ...sketch.kinds import record
from ...sketch.model import EDGE, Ref, Sketch, vertex_positions
from ...sketch.system import System
from ..inputs import unusable_geometry
from ..words.wording import Wording
from .incidence_moves import ConstructedDrag, Reason, Refusal, unread, unsolved
from .pulling import Pull, draggable

#: After these refusals of the incidence model, pulling may still find a way.
_NO_CONSTRUCTION = "fixed", "constraints", "unsolved", "impossible"


class Drag:
    """One drag of a vertex or an edge, from pressing the mouse button to releasing it."""

    def __init__(self, words: Wording, ref: Ref) -> None:
        #: The sketch after the last move that was not refused.
        self.sketch = words.sketch
        self._words = words
        self._ref = vertex_or_edge(words.sketch, ref)
        self._constructed: ConstructedDrag | None = None
        self._pull: Pull | Refusal | None = None
        if _has_incidences_alone(words.sketch):
            with suppress(Immovable):
                self._constructed = ConstructedDrag(words, self._ref)

    def to(self, position: Vec) -> Sketch | Refusal:
        """Put the vertex at a position, or the edge through it, as nearly as constraints allow."""
        if not all(map(math.isfinite, position)):
            return self._refuse("infinite", self._words.say("That is no place in the sketch."))
        moved = self._constructed.to(position) if self._constructed else None
        if moved is None or (isinstance(moved, Refusal) and moved.reason in _NO_CONSTRUCTION):
            self._constructed = None
            with np.errstate(all="ignore"):
                pull = self._pull = self._pull or self._grip(complex(*position))
                moved = pull if isinstance(pull, Refusal) else pull.to(complex(*position))
            moved = self._if_drawable(moved) if isinstance(moved, Sketch) else moved
        if isinstance(moved, Sketch):
            self.sketch = moved
        return moved

    def _grip(self, cursor: complex) -> Pull | Refusal:
        """Start to pull the sketch under all its constraints, or say why that cannot be done."""
        words, ref = replace(self._words, sketch=self.sketch), self._ref
        element = self.sketch.element(ref.geo)
        if self.sketch.problems:
            return self._refuse("unsupported", unread(words))
        if element is None or ref.pos not in (EDGE, *vertex_positions(element)):
            return self._refuse("unsupported", words.say("Only vertices and edges can be moved."))
        if any(unusable_geometry(words)) or (system := System(self.sketch)).malformed:
            return self._refuse("unsupported", words.say("Mend the sketch's faults first."))
        analysis = analyse(system)
        drift = np.abs(analysis.position - system.drawn).max(initial=0.0)
        if analysis.placement.released or drift > SIGNIFICANT * system.size:
            return self._refuse("unsolved", unsolved(words))
        if ref not in draggable(analysis):
            text = words.say("{element} is held in place.", element=words.element(ref))
            return self._refuse("fixed", text)
        return Pull(analysis, ref, cursor)

    def _if_drawable(self, moved: Sketch) -> Sketch | Refusal:
        """The moved sketch, or a refusal if an edge has vanished or an ellipse swapped its axes."""
        pairs = zip(self._words.sketch.geometry, moved.geometry, strict=True)
        for geo, (before, after) in enumerate(pairs):
            if _extent(after) < SIGNIFICANT * _extent(before):
                edge = self._words.element(Ref(geo))
                text = self._words.say("{edge} would shrink to nothing.", edge=edge)
                return Refusal("collapse", text, (edge,))
            if isinstance(after, Ellipse) and after != before and after.minor > after.major:
                edge = self._words.element(Ref(geo))
                text = self._words.say(
                    "The minor axis of {edge} would exceed its major.", edge=edge
                )
                return Refusal("impossible", text, (edge,))
        return moved

    def _refuse(self, reason: Reason, text: str) -> Refusal:
        return Refusal(reason, text, (self._words.element(self._ref),))


def _has_incidences_alone(sketch: Sketch) -> bool:
    """Whether the sketch has only points and lines, and only says which lie on which."""
    is_plain = all(isinstance(element, Point | Line) for element in sketch.geometry)
    return is_plain and all(record(c).is_incidence for c in sketch.constraints if c.in_force)


def _extent(element: Geometry) -> float:
    """A line's length or a circle's radius, and 0 for anything else."""
    if isinstance(element, Line):
        return math.dist(element.start, element.end)
    return abs(element.radius) if isinstance(element, Circle) else 0.0
