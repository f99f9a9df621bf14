"""Which piece each motion belongs to, and what a piece's motions let it do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ...sketch.geometry import Circle, Line, Point
from ...sketch.layout import Layout
from ...sketch.model import Kind
from ..structure.shapes import DrawnShape, Shapes
from .motion_effect import SAME, MotionEffect

#: The slides and turns of a piece are sought only among so many velocities.
_MOST_VELOCITIES = 5_000
#: A motion is a mix of others if less than this share of it is left beside them.
_LEFT_OVER = 1e-5


def sort_of(layout: Layout, shape: DrawnShape) -> str:
    """What like pieces share: their kind, or for one element its kind of curve."""
    if shape.kind != "single":
        return shape.kind
    sorts: dict[type, str] = {Line: "line", Circle: "arc", Point: "point"}
    return sorts.get(type(layout.sketch.geometry[shape.geos[0]]), "curve")


class MovingPiece:
    """One shape, or like shapes that constraints make move in step, with its own motions."""

    def __init__(self, layout: Layout, shapes: tuple[DrawnShape, ...]) -> None:
        self.layout = layout
        self.shapes = shapes
        self.sort = sort_of(layout, shapes[0])
        self.geos = {geo for shape in shapes for geo in shape.geos}
        self.is_construction = layout.sketch.geometry[shapes[0].geos[0]].construction
        #: Its motions, by their index in the report.
        self.effects: dict[int, MotionEffect] = {}
        #: The other shapes of the profile that some of them move or change.
        self.followers: set[DrawnShape] = set()

    @cached_property
    def _joints(self) -> dict[int, complex]:
        layout = self.layout
        points = (point for geo in sorted(self.geos) for point in layout.points[geo])
        return {layout.joints[point]: layout.place_list[point] for point in points}

    @cached_property
    def stretched(self) -> set[int]:
        """The lines whose length can change."""
        return self.geos & {geo for effect in self.effects.values() for geo in effect.stretched}

    @cached_property
    def resized(self) -> set[int]:
        """The curves of which a radius or weight can change."""
        owners = self.layout.owners
        return self.geos & {owners[s] for effect in self.effects.values() for s in effect.growth}

    @cached_property
    def reshaped(self) -> set[int]:
        """The conics and splines that can change in more than their place."""
        layout = self.layout
        shapes = (DrawnShape("single", (geo,)) for geo in self.geos)
        curves = {
            s.geos[0]: MovingPiece(layout, (s,)) for s in shapes if sort_of(layout, s) == "curve"
        }
        found = self.resized & curves.keys()
        for effect in self.effects.values() if curves else ():
            unsure = (geo for geo in effect.touched if geo in curves and geo not in found)
            found.update([geo for geo in unsure if curves[geo].is_changed_by(effect)])
        return found

    @cached_property
    def is_flexible(self) -> bool:
        """Whether the distance between some of its points can change."""
        return bool(self.stretched) or any(map(self._bends, self.effects.values()))

    @cached_property
    def is_skewable(self) -> bool:
        """Whether it is one shape in which an angle, or the sweep of an arc, can change."""
        if len(self.shapes) > 1:
            return False
        layout, places = self.layout, self.layout.place_list
        rays = [
            (points[0], end)
            for geo in self.geos
            if layout.is_line(geo) or layout.is_round(geo)
            for points in [layout.points[geo]]
            for end in points[1:]
            if layout.are_apart(points[0], end)
        ]
        for effect in self.effects.values() if len(rays) > 1 else ():
            if effect.turned or not all(map(layout.is_line, effect.touched)):
                at = effect.velocities.get
                spins = [((at(b, 0j) - at(a, 0j)) / (places[b] - places[a])).imag for a, b in rays]
                if (max(spins) - min(spins)) * self._reach > 100 * SAME:
                    return True
        return False

    @cached_property
    def _far(self) -> int:
        first = next(iter(self._joints.values()))
        return max(self._joints, key=lambda joint: abs(self._joints[joint] - first))

    @cached_property
    def _reach(self) -> float:
        return abs(self._joints[self._far] - next(iter(self._joints.values())))

    def is_changed_by(self, effect: MotionEffect) -> bool:
        """Whether a motion does more than carry it."""
        owners = self.layout.owners
        return any(owners[slot] in self.geos for slot in effect.growth) or self._bends(effect)

    def _bends(self, effect: MotionEffect) -> bool:
        joints, at = self._joints, effect.velocities.get
        first, spin = next(iter(joints)), 0j
        if self._reach > self.layout.system.tolerance:
            spin = (
                1j
                * ((at(self._far, 0j) - at(first, 0j)) / (joints[self._far] - joints[first])).imag
            )
        shift = at(first, 0j) - spin * joints[first]
        return any(abs(at(j, 0j) - shift - spin * place) > SAME for j, place in joints.items())

    @cached_property
    def as_a_whole(self) -> tuple[tuple[complex, ...], bool]:
        """The directions in which it can slide unchanged, and whether it can turn unchanged."""
        joints, effects = self._joints, list(self.effects.values())
        if len(joints) * len(effects) > _MOST_VELOCITIES:
            return (), False
        if (ways := self._plain_slides()) is not None:
            return ways, False
        sizes = [slot for geo in self.resized for slot in self.layout.sizes[geo]]
        rows = []
        for effect in effects:
            velocities = [effect.velocities.get(joint, 0j) for joint in joints]
            rows.append(_flat(velocities) + [effect.growth.get(slot, 0.0) for slot in sizes])
        twists = [[1 + 0j] * len(joints), [1j] * len(joints)]
        if self._reach > self.layout.system.tolerance:
            twists.append([1j * (at - joints[self._far]) / self._reach for at in joints.values()])
        wanted = np.array([_flat(twist) + [0.0] * len(sizes) for twist in twists]).T
        motions = np.array(rows).T
        left = wanted - motions @ np.linalg.lstsq(motions, wanted, rcond=_LEFT_OVER)[0]
        # What is left of each twist beside the motions: a mix that leaves nothing is allowed.
        gram = left.T @ left / len(joints)
        allowed = int((np.linalg.eigvalsh(gram) < _LEFT_OVER**2).sum())
        slides = (
            tuple(_slides(gram.item(0, 0), gram.item(0, 1), gram.item(1, 1))) if allowed else ()
        )
        return slides, allowed > len(slides)

    def _plain_slides(self) -> tuple[complex, ...] | None:
        """The answer where each motion only resizes it, or slides all of it along X or Y."""
        ways = set()
        for effect in self.effects.values():
            velocities = {effect.velocities.get(joint, 0j) for joint in self._joints}
            if len(velocities) > 1 or not velocities <= ({0j} if effect.growth else {1, 1j}):
                return None
            ways |= velocities
        return tuple(way for way in (1 + 0j, 1j) if way in ways)


def _flat(velocities: list[complex]) -> list[float]:
    return [v.real for v in velocities] + [v.imag for v in velocities]


def _slides(xx: float, xy: float, yy: float) -> Iterator[complex]:
    """The directions in which a quadratic form is zero."""
    zero = _LEFT_OVER**2
    if xx < zero or yy < zero:
        yield from (way for way, left in ((1 + 0j, xx), (1j, yy)) if left < zero)
    elif xx * yy - xy * xy < zero * (xx + yy):
        yield complex(-xy, xx)


def moving_pieces(
    layout: Layout, shapes: Shapes, effects: Sequence[MotionEffect]
) -> list[MovingPiece]:
    """Share the motions out. Each goes to the piece in which a designer would notice it."""
    pieces: dict[tuple[DrawnShape, ...], MovingPiece] = {}
    inner = {c.first.geo for c in layout.sketch.constraints if c.kind == Kind.InternalAlignment}
    index_of = {geo: index for index, shape in enumerate(shapes.all) for geo in shape.geos}
    alone: dict[int, MovingPiece] = {}

    def piece_of(index: int) -> MovingPiece:
        if index not in alone:
            alone[index] = MovingPiece(layout, (shapes.all[index],))
        return alone[index]

    for number, effect in enumerate(effects):
        geos = [*effect.touched, *map(layout.owners.__getitem__, effect.growth)]
        touched = list(map(piece_of, sorted(set(map(index_of.__getitem__, geos)))))
        team = _team(touched, effect, inner) if len(touched) > 1 else touched
        if not team:
            continue
        piece = team[0]
        if len(team) > 1:
            key = tuple(each.shapes[0] for each in team)
            piece = pieces.get(key) or MovingPiece(layout, key)
        if not piece.effects:
            pieces[piece.shapes] = piece
        piece.effects[number] = effect
        if len(team) < len(touched):
            others = set(touched).difference(team)
            piece.followers.update(each.shapes[0] for each in others if not each.is_construction)
    return list(pieces.values())


def _team(touched: list[MovingPiece], effect: MotionEffect, inner: set[int]) -> list[MovingPiece]:
    """The profile before construction, what changes before what is carried, the largest first."""
    touched = (
        [piece for piece in touched if not piece.is_construction]
        or [piece for piece in touched if not piece.geos <= inner]
        or touched
    )
    if len(touched) > 1:
        touched = [piece for piece in touched if piece.is_changed_by(effect)] or touched
    alike: defaultdict[tuple[int, bool, str], list[MovingPiece]] = defaultdict(list)
    for piece in touched:
        alike[len(piece.geos), piece.sort != "point", piece.sort].append(piece)
    return alike[max(alike)]
