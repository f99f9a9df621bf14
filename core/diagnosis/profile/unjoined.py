"""Ends that meet although no constraint joins them, and what would part them.

The difference of their coordinates is a row. What the constraints' rows leave of it is a motion
that parts them. If they leave nothing, it is a combination of those rows, and each dimension in
the combination parts them when it changes. With neither, the ends are held together.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array, Row
from ...numerics.tolerances import NEW_ROW, SIGNIFICANT
from ...sketch.model import Ref
from ...sketch.system import SketchAnalysis
from ...trials import is_bound
from .defects import Defect
from .wiring import Wiring


class Separation(NamedTuple):
    """How two unjoined ends can come apart."""

    #: The end that moves more, and the other.
    mover: Ref
    other: Ref
    #: The one way in which a motion parts them; None for any way, or if only dimensions do.
    direction: complex | None = None
    dimensions: tuple[int, ...] = ()


def unconstrained_pairs(wiring: Wiring) -> list[tuple[Ref, Ref]]:
    """The two ends of each node that no constraint joins, unless both are external."""
    nodes = (ends for node, ends in wiring.ends_at.items() if node in wiring.unconstrained)
    find = wiring.joints.find
    pairs = ((ends[0], ends[1]) for ends in nodes if len(ends) == 2) if wiring.unconstrained else ()
    return [(a, b) for a, b in pairs if max(a.geo, b.geo) >= 0 and find(a) != find(b)]


class UnjoinedEnds:
    """Tells from an analysis which ends that meet can come apart, and how."""

    def __init__(self, analysis: SketchAnalysis) -> None:
        self._analysis = analysis

    def defects(self, wiring: Wiring) -> Iterator[Defect]:
        """A defect for each pair of ends that meet, and that a motion or a dimension can part."""
        for a, b in unconstrained_pairs(wiring):
            is_doubled = (a.geo, b.geo) in wiring.shared
            if not is_doubled and (self._moves_apart(a, b) or self._dimensions(a, b)):
                yield Defect("unjoined", (a.geo, b.geo), wiring.place(a), (a, b))

    def of(self, a: Ref, b: Ref) -> Separation:
        """How two such ends come apart: by a motion if there is one, or else by dimensions."""
        if not self._moves_apart(a, b):
            return Separation(a, b, dimensions=self._dimensions(a, b))
        own, other = (self._velocities[self._slots(end) or [-1, -1]] for end in (a, b))
        ways, speeds, _ = np.linalg.svd(own - other)
        is_any_way = len(speeds) > 1 and speeds[1] > SIGNIFICANT * speeds[0]
        if np.linalg.norm(other) > (1 + SIGNIFICANT) * np.linalg.norm(own):
            a, b = b, a
        return Separation(a, b, None if is_any_way else complex(*ways[:, 0]))

    def _slots(self, end: Ref) -> list[int]:
        """The slots of an end's coordinates. An external end has none."""
        return list(self._analysis.system.variables.vertices[end]) if end.geo >= 0 else []

    @cached_property
    def _velocities(self) -> Array:
        """The random motions, with a row for each slot, and a last of zeros for external ends."""
        return self._analysis.motions.as_array(len(self._analysis.position) + 1)

    def _moves_apart(self, a: Ref, b: Ref) -> bool:
        """Whether some motion of the sketch gives two ends different velocities."""
        if not self._analysis.dof:
            return False
        own, other = (self._velocities[self._slots(end) or [-1, -1]] for end in (a, b))
        return bool(np.abs(own - other).max() > NEW_ROW * max(1.0, np.abs(own).max()))

    def _dimensions(self, a: Ref, b: Ref) -> tuple[int, ...]:
        """The dimensions that part two ends when one is changed alone, to first order.

        Those that are zero or in a dependency are left out. Of several along one axis, so are those
        that an expression sets.
        """
        analysis = self._analysis
        system, echelon = analysis.system, analysis.echelon
        constraints = system.sketch.constraints
        found: set[int] = set()
        for axis in (0, 1):
            signs = ((self._slots(a), 1.0), (self._slots(b), -1.0))
            row: Row = {slots[axis]: sign for slots, sign in signs if slots}
            shares = echelon.combination(echelon.reduce(row)[1], NEW_ROW)
            # At a singular position, first order does not tell what a dimension does.
            if not analysis.hidden_by.keys().isdisjoint(shares):
                continue
            rates: dict[int, float] = defaultdict(float)
            for index in shares.keys() - self._stressed_rows:
                if index < len(system.equations) and (gain := system.equations[index].gain):
                    rates[system.owners[index]] += gain * shares[index]
            # A distance of zero is how some people join points.
            numbers = [n for n, rate in rates.items() if rate and constraints[n - 1].value]
            # Expressions may well keep several dimensions in step.
            if len(numbers) > 1:
                numbers = [number for number in numbers if not is_bound(constraints[number - 1])]
            found.update(numbers)
        return tuple(sorted(found))

    @cached_property
    def _stressed_rows(self) -> set[int]:
        """The rows that are in a dependency, whose dimensions cannot change alone."""
        return {row for stress in self._analysis.stresses for row in stress.shares}
