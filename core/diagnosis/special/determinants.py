"""Read conditions off a block's determinant.

The determinant is linear in the direction of a force, so one derivative gives the direction at
which it vanishes. If that is the direction of another force or of an axis, we have a name for it.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from .conditions import Condition, acute, aligned, bar, on_axis, through_pivot
from .framework import Framework, Link
from .scene import STILL
from .terms import Force, Sense

_SAME_DIRECTION = 1e-6
#: A line that many others are parallel to is not held by all of them.
_MOST_ROWS = 3


class Block:
    """Links that settle as many variables."""

    def __init__(
        self, framework: Framework, links: Sequence[Link], variables: Sequence[int]
    ) -> None:
        self.framework, self.scene = framework, framework.scene
        self.links = list(links)
        self.variables = dict.fromkeys(variables)

    def settles(self, point: int) -> bool:
        find = self.framework.find
        return find(point) in self.variables or find(point + 1) in self.variables

    def links_of(self, force: Force) -> list[Link]:
        return self._by_force.get(force, [])

    def rows_of(self, forces: Iterable[Force]) -> tuple[int, ...]:
        """The sketch's rows through which some forces act here."""
        rows: list[int] = []
        for force in forces:
            rows += self.framework.rows_of.get(force, [])[:_MOST_ROWS]
            rows += [link.row for link in self.links_of(force) if link.row is not None]
        return tuple(rows)

    @cached_property
    def _by_force(self) -> dict[Force, list[Link]]:
        links = defaultdict(list)
        for link in self.links:
            if link.force is not None:
                links[link.force].append(link)
        return dict(links)

    def use_bisectors(self) -> None:
        """Where a point is only equally far from known ones, let it lie on their bisectors."""
        framework, spokes = self.framework, defaultdict(list)
        for link in self.links:
            if link.force is not None and link.force.sense is Sense.ALONG:
                spokes[framework.length(link.force.chord)].append(link)
        for length, links in spokes.items():
            ends = [[point for point, _ in link.loads] for link in links]
            hubs = {point for pair in ends for point in pair if self.settles(point)}
            if length not in self.variables or len(hubs) != 1 or len(links) < 2:
                continue
            (hub,) = hubs
            first, *rim = (sum(pair) - hub for pair in ends)
            is_alone = sum(length in link.entries for link in self.links) == len(links)
            is_star = all(hub in pair for pair in ends)
            if is_alone and is_star and all(self.scene.layout.are_apart(first, p) for p in rim):
                del self.variables[length]
                self.links = [link for link in self.links if length not in link.entries]
                for point, link in zip(rim, links[1:], strict=True):
                    force, loads = bar(first, point), ((hub, 1.0),)
                    entries = framework.pushing(self.scene.direction(force), loads)
                    row = framework.rows_of[link.force or force][0]
                    self.links.append(Link(entries, force, loads, row))

    @cached_property
    def slopes(self) -> dict[Force, float]:
        """How fast the determinant's logarithm grows as each force turns. Empty if it is zero."""
        variables, slopes = list(self.variables), defaultdict[Force, float](float)
        inverse = _inverse([[link.entries.get(v, 0.0) for v in variables] for link in self.links])
        if inverse is None:
            return {}
        place = {variable: index for index, variable in enumerate(variables)}
        for index, (_, force, loads, _) in enumerate(self.links):
            if force is not None and any(self.settles(point) for point, _ in loads):
                turned = self.framework.pushing(1j * self.scene.direction(force), loads)
                slopes[force] += sum(
                    inverse[place[variable]][index] * value
                    for variable, value in turned.items()
                    if variable in place
                )
        return dict(slopes)

    def fatal_turn(self, force: Force) -> float:
        """The least turn of a force, in radians, at which the determinant vanishes."""
        return math.remainder(math.atan2(-1.0, self.slopes[force]), math.pi)

    def alignments(self) -> Iterator[Condition]:
        """The conditions that two forces, or a force and an axis, are parallel."""
        scene, forces = self.scene, list(self.slopes)
        if not forces:
            return
        directions = [scene.direction(force) for force in forces]
        fatal = [
            direction * cmath.rect(1.0, self.fatal_turn(force))
            for force, direction in zip(forces, directions, strict=True)
        ]
        for index, force in enumerate(forces):
            partners = [
                other
                for other, direction in enumerate(directions)
                if abs((direction / fatal[index]).imag) < _SAME_DIRECTION
                and abs((directions[index] / fatal[other]).imag) < _SAME_DIRECTION
            ]
            if partners:
                # Of parallel forces, one that shares a point with this one is the likely cause.
                other = min(partners, key=lambda i: set(forces[i].chord).isdisjoint(force.chord))
                yield aligned(scene, force, forces[other])
            elif min(acute(fatal[index], 1), acute(fatal[index], 1j)) < _SAME_DIRECTION:
                yield on_axis(scene, force, fatal[index])

    def line_condition(self) -> Condition | None:
        """The condition of a block that only lays a line through two known points."""
        force, *others = self._by_force
        own = {self.framework.angle(force.chord), self.framework.offset(force.chord)}
        if others or force.sense is Sense.ALONG or not own.issuperset(self.variables):
            return None
        points = [link.loads[0][0] for link in self.links if len(link.loads) == 1]
        if len(points) < len(self.links) or self.framework.angle(force.chord) not in self.variables:
            return None
        a, b = (*points, force.chord[0])[:2]
        return through_pivot(self.scene, a, force, b)

    def can_change(self, forces: Iterable[Force]) -> bool:
        """Whether an edit changes the part of the determinant that some forces make up."""
        change = noise = 0.0
        for force in forces:
            rate, rate_noise = self.scene.edit.turning(force.chord)
            change += self.slopes[force] * rate
            noise += (abs(self.slopes[force]) + 1) * (rate_noise + STILL * abs(rate))
        return abs(change) > noise

    def other(self, forces: Sequence[Force]) -> Condition:
        """The condition of a factor with no simple reading."""
        margin = min(abs(self.fatal_turn(force)) for force in forces)
        rows = tuple(link.row for link in self.links if link.force is None and link.row is not None)
        return Condition("other", tuple(sorted(forces)), margin, rows=rows)


def _inverse(matrix: list[list[float]]) -> list[list[float]] | None:
    if len(matrix) == 1:
        return [[1 / matrix[0][0]]] if abs(matrix[0][0]) > 1e-9 else None
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        det = a * d - b * c
        return [[d / det, -b / det], [-c / det, a / det]] if abs(det) > 1e-9 else None
    try:
        inverse = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return None
    return inverse.tolist() if np.abs(inverse).max() < 1e9 else None
