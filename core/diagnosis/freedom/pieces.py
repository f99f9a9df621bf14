"""Which piece each motion belongs to, what a piece can do, and which were never constrained."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

import numpy as np

from ...sketch.geometry import Circle, Line, Point
from ...sketch.layout import Layout
from ...sketch.model import UNUSED, Kind, Sketch
from ..structure.shapes import DrawnShape, Shapes
from .motion_effect import SAME, MotionEffect

#: The slides and turns of a piece are sought only among so many velocities.
_MOST_VELOCITIES = 5_000
#: A motion is a mix of others if less than this share of it is left beside them.
_LEAST_RESIDUAL = 1e-5
#: Edges turn against each other if that moves a piece's far end by this much. Short edges
#: magnify the noise in a velocity, so it is well above ``SAME``.
_LEAST_SKEW = 100 * SAME
#: So many edges that are not even upright were hardly drawn one by one.
_IMPORTED_EDGES = 12
#: FreeCAD adds these by itself when it turns a drawing into a sketch.
_AUTOMATIC = Kind.Coincident, Kind.Horizontal, Kind.Vertical


def kind_of(layout: Layout, shape: DrawnShape) -> str:
    """The kind of a shape, such as "slot", or for a single element its kind of curve."""
    if shape.kind != "single":
        return shape.kind
    kinds: dict[type, str] = {Line: "line", Circle: "arc", Point: "point"}
    return kinds.get(type(layout.sketch.geometry[shape.geos[0]]), "curve")


class MovingPiece:
    """One shape, or like shapes that constraints make move in step, with its own motions."""

    def __init__(self, layout: Layout, shapes: tuple[DrawnShape, ...]) -> None:
        self.layout = layout
        self.shapes = shapes
        self.kind = kind_of(layout, shapes[0])
        self.geos = {geo for shape in shapes for geo in shape.geos}
        self.is_construction = layout.sketch.geometry[shapes[0].geos[0]].construction
        #: Its motions, by their index in the report.
        self.effects: dict[int, MotionEffect] = {}
        #: The other shapes of the profile that some of them move or change.
        self.also_moved: set[DrawnShape] = set()

    @cached_property
    def _joints(self) -> dict[int, complex]:
        """The place of each of its joints."""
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
            s.geos[0]: MovingPiece(layout, (s,)) for s in shapes if kind_of(layout, s) == "curve"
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
                if (max(spins) - min(spins)) * self._extent > _LEAST_SKEW:
                    return True
        return False

    @cached_property
    def _farthest_joint(self) -> int:
        """The joint that is farthest from the first."""
        first = next(iter(self._joints.values()))
        return max(self._joints, key=lambda joint: abs(self._joints[joint] - first))

    @cached_property
    def _extent(self) -> float:
        """The distance from its first joint to the farthest."""
        return abs(self._joints[self._farthest_joint] - next(iter(self._joints.values())))

    def is_changed_by(self, effect: MotionEffect) -> bool:
        """Whether a motion does more than carry it."""
        owners = self.layout.owners
        return any(owners[slot] in self.geos for slot in effect.growth) or self._bends(effect)

    def _bends(self, effect: MotionEffect) -> bool:
        """Whether a motion of its joints is no rigid one."""
        joints, at = self._joints, effect.velocities.get
        first, spin = next(iter(joints)), 0j
        if self._extent > self.layout.system.tolerance:
            rate = (at(self._farthest_joint, 0j) - at(first, 0j)) / (
                joints[self._farthest_joint] - joints[first]
            )
            spin = 1j * rate.imag
        shift = at(first, 0j) - spin * joints[first]
        return any(abs(at(j, 0j) - shift - spin * place) > SAME for j, place in joints.items())

    @cached_property
    def rigid_motions(self) -> tuple[tuple[complex, ...], bool]:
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
        if self._extent > self.layout.system.tolerance:
            twists.append(
                [1j * (at - joints[self._farthest_joint]) / self._extent for at in joints.values()]
            )
        wanted = np.array([_flat(twist) + [0.0] * len(sizes) for twist in twists]).T
        motions = np.array(rows).T
        left = wanted - motions @ np.linalg.lstsq(motions, wanted, rcond=_LEAST_RESIDUAL)[0]
        # What is left of each twist beside the motions: a mix that leaves nothing is allowed.
        gram = left.T @ left / len(joints)
        allowed = int((np.linalg.eigvalsh(gram) < _LEAST_RESIDUAL**2).sum())
        slides = (
            tuple(_slides(gram.item(0, 0), gram.item(0, 1), gram.item(1, 1))) if allowed else ()
        )
        return slides, allowed > len(slides)

    def _plain_slides(self) -> tuple[complex, ...] | None:
        """Its directions of sliding, if each motion only resizes it or slides it along X or Y."""
        ways = set()
        for effect in self.effects.values():
            velocities = {effect.velocities.get(joint, 0j) for joint in self._joints}
            if len(velocities) > 1 or not velocities <= ({0j} if effect.growth else {1, 1j}):
                return None
            ways |= velocities
        return tuple(way for way in (1 + 0j, 1j) if way in ways)


def _flat(velocities: list[complex]) -> list[float]:
    """The x components of some velocities, and then their y components."""
    return [v.real for v in velocities] + [v.imag for v in velocities]


def _slides(xx: float, xy: float, yy: float) -> Iterator[complex]:
    """The directions in which the quadratic form with these coefficients is zero."""
    zero = _LEAST_RESIDUAL**2
    if xx < zero or yy < zero:
        yield from (way for way, left in ((1 + 0j, xx), (1j, yy)) if left < zero)
    elif xx * yy - xy * xy < zero * (xx + yy):
        yield complex(-xy, xx)


def moving_pieces(
    layout: Layout, shapes: Shapes, effects: Sequence[MotionEffect]
) -> list[MovingPiece]:
    """The pieces that move. Each motion goes to the one in which a designer would notice it."""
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
        main = _main_pieces(touched, effect, inner) if len(touched) > 1 else touched
        if not main:
            continue
        piece = main[0]
        if len(main) > 1:
            key = tuple(each.shapes[0] for each in main)
            piece = pieces.get(key) or MovingPiece(layout, key)
        if not piece.effects:
            pieces[piece.shapes] = piece
        piece.effects[number] = effect
        if len(main) < len(touched):
            others = set(touched).difference(main)
            piece.also_moved.update(each.shapes[0] for each in others if not each.is_construction)
    return list(pieces.values())


def _main_pieces(
    touched: list[MovingPiece], effect: MotionEffect, inner: set[int]
) -> list[MovingPiece]:
    """Of the pieces that a motion touches, the like ones under which the report lists it.

    The profile goes before construction, what changes before what is carried, and then the largest.
    ``inner`` are the ids of the internal geometry of conics and splines.
    """
    touched = (
        [piece for piece in touched if not piece.is_construction]
        or [piece for piece in touched if not piece.geos <= inner]
        or touched
    )
    if len(touched) > 1:
        touched = [piece for piece in touched if piece.is_changed_by(effect)] or touched
    alike: defaultdict[tuple[int, bool, str], list[MovingPiece]] = defaultdict(list)
    for piece in touched:
        alike[len(piece.geos), piece.kind != "point", piece.kind].append(piece)
    return alike[max(alike)]


class Unconstrained:
    """The shapes that were never constrained, as when they are imported or traced."""

    def __init__(self, sketch: Sketch, shapes: Shapes) -> None:
        index_of = {geo: index for index, shape in enumerate(shapes.all) for geo in shape.geos}
        held: set[int | None] = set()
        #: The elements under a Horizontal or Vertical.
        self.upright: set[int] = set()
        for each in sketch.constraints:
            if not each.in_force:
                continue
            first, second = index_of.get(each.first.geo), index_of.get(each.second.geo)
            if each.kind not in _AUTOMATIC or (first != second and each.second.geo != UNUSED):
                held.update((first, second, index_of.get(each.third.geo)))
            elif each.kind != Kind.Coincident:
                self.upright.update((each.first.geo, each.second.geo))
        loose = [shape for index, shape in enumerate(shapes.all) if index not in held]
        #: The shapes with no constraint but the coincidences that make them.
        self.bare = {shape for shape in loose if self.upright.isdisjoint(shape.geos)}
        drawn = [shape for shape in loose if _is_free_form(sketch, shape)]
        #: The shapes that look imported or traced. Their lines may be kept upright.
        self.imported = set(drawn) if self._looks_imported(drawn) else set()

    def _looks_imported(self, shapes: Collection[DrawnShape]) -> bool:
        """Whether many edges of some shapes, and at least half, have no Horizontal or Vertical."""
        geos = {geo for shape in shapes for geo in shape.geos}
        untouched = len(geos - self.upright)
        return untouched >= _IMPORTED_EDGES and 2 * untouched >= len(geos)


def _is_free_form(sketch: Sketch, shape: DrawnShape) -> bool:
    """Whether a shape is part of the profile, and no rectangle, slot, hole or the like."""
    first = sketch.geometry[shape.geos[0]]
    is_profile = not first.construction and not isinstance(first, Point)
    return is_profile and shape.kind in ("outline", "chain", "triangle", "single")
