"""Drag one object of a drawing while every incidence holds."""

import math
from collections.abc import Hashable, Iterable
from contextlib import suppress

from ..basics import expect
from .collapse import refuse_collapse
from .configuration import known
from .drawing import Drawing
from .errors import Collapse, GaveUp, Immovable, IncidenceError
from .forcing import misfit, most_telling, settle, surroundings, tolerance_of
from .homogeneous import SAME, Positions, Triple, checked, distance, dot, plus, separation, unit
from .plan import make_plan

# A long way is gone in strides, so that sliding objects keep their order and forcing starts near.
_STRIDE = 0.05
# Forcing with few objects is given up for forcing with all if one would outrun a stride so much.
_LEAP = 4 * _STRIDE
# A gentle movement lets a follower go this much faster than the moving object.
_LEVERAGE = 2.0
# Sharing a movement out is a dense solve, which beyond this many objects would lag the mouse.
_MOST_SHARING = 120


class Movement:
    """The way in which a drawing follows one object. Make it once for a drag, and call ``step``.

    ``held`` objects never move, and ``reluctant`` ones stay where others can move instead.
    In a long construction a small step can fling a follower far; a ``gentle`` movement shares such
    a step out among all objects. Raises Immovable if the held objects fix the moving one.
    """

    def __init__(
        self,
        drawing: Drawing,
        moving: Hashable,
        held: Iterable[Hashable] = (),
        reluctant: Iterable[Hashable] = (),
        *,
        gentle: bool = False,
    ) -> None:
        expect(Drawing, drawing)
        self._configuration = configuration = drawing.configuration
        self._is_point = configuration.is_point(moving)
        still, slow = known(configuration, held), set(known(configuration, reluctant))
        self._plan = make_plan(configuration, drawing.positions, moving, still, slow)
        self._watched = surroundings(configuration, self._plan.reach)
        self._tolerance = tolerance_of(configuration, drawing.positions)
        near = surroundings(configuration, surroundings(configuration, [moving]))
        is_long = not self._plan.followers.keys() <= set(near)
        sharing = [i for i in self._plan.reach[1:] if i in self._plan.followers or i not in slow]
        self._sharing = sharing if gentle and is_long and len(sharing) <= _MOST_SHARING else []

    @property
    def pivot(self) -> Hashable:
        """The fixed line that the moving point slides on, or the reverse. None if it is free."""
        return self._plan.pivot

    def step(self, drawing: Drawing, target: Iterable[float]) -> Drawing:
        """The drawing with the object at the target, or as near to it as the held objects allow.

        Takes linear time where a determining set exists or the dropped incidences are theorems.
        Raises Collapse, Immovable or GaveUp where the drawing cannot follow.
        """
        if drawing.configuration is not self._configuration:
            raise ValueError(
                "the drawing does not stem from the one that the movement was made for"
            )
        moving, positions = self._plan.moving, drawing.positions
        start = positions[moving]
        end = self._plan.allowed(positions, checked(target, self._is_point))
        if self._is_reversed(start, end):
            end = -end[0], -end[1], -end[2]
        way = plus(end, -1.0, start)
        strides = max(1, math.ceil(math.hypot(*way) / _STRIDE))
        for stride in range(1, strides):
            try:
                positions = self._stride(positions, unit(plus(start, stride / strides, way)))
            except IncidenceError:
                continue  # A collapse on the way is stepped over.
        positions = self._stride(positions, end)
        asked = separation(end, start)
        if asked > SAME and separation(positions[moving], start) < SAME * asked:
            raise Immovable(f"the held objects keep {moving!r} from moving that way")
        return Drawing(self._configuration, positions)

    def _is_reversed(self, start: Triple, end: Triple) -> bool:
        """Whether going from one triple straight to the other would lead through infinity."""
        finite = start[2] * end[2] if self._is_point else start[0] * end[0] + start[1] * end[1]
        return (finite if abs(finite) > SAME else dot(start, end)) < 0

    def _stride(self, before: Positions, target: Triple) -> Positions:
        after: Positions = self._plan.run(before, target)
        if misfit(after, self._plan.dropped) > self._tolerance:
            after = self._forced_again(before, after)
        if self._sharing:
            after = self._gentler(before, after)
        refuse_collapse(self._configuration, before, after, self._watched)
        return after

    def _gentler(self, before: Positions, rebuilt: Positions) -> Positions:
        moving = self._plan.moving
        is_point = self._configuration.is_point
        points = [item for item in self._sharing if is_point(item) and abs(before[item][2]) > SAME]

        def farthest(after: Positions) -> float:
            return max((distance(before[item], after[item]) for item in points), default=0.0)

        if farthest(rebuilt) > _LEVERAGE * separation(before[moving], rebuilt[moving]):
            nudged = {**before, moving: rebuilt[moving]}
            with suppress(GaveUp):
                shared = settle(self._configuration, nudged, self._sharing, self._tolerance)
                return min(rebuilt, shared, key=farthest)
        return rebuilt

    def _forced_again(self, before: Positions, rebuilt: Positions) -> Positions:
        """Restore the dropped incidences: by the followers, by all others, or by lagging behind."""
        plan = self._plan
        nudged = {**before, plan.moving: rebuilt[plan.moving]}
        attempts = (rebuilt, list(plan.followers)), (nudged, plan.reach[1:]), (nudged, plan.reach)
        failures: list[IncidenceError] = []
        for attempt, (start, movable) in enumerate(attempts):
            try:
                after = settle(self._configuration, start, movable, self._tolerance)
                refuse_collapse(self._configuration, before, after, self._watched)
            except (Collapse, GaveUp) as failure:
                failures.append(failure)
                continue
            if attempt or all(separation(before[i], after[i]) < _LEAP for i in movable):
                return after
        raise most_telling(failures)
