"""Which joints of an assembly are in force, and the facts that all findings share."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Literal

from .equations import is_degenerate
from .linkage import Linkage
from .mates import Mate, mate_of, names_of
from .mobility import Mobility, mobilities
from .model import Assembly, AssemblyJoint, JointType, Transform, Triple
from .space import ZERO, middle, spread

#: Why a joint has no equations. FreeCAD ignores it, or else we do not know them.
Omission = Literal["lost", "one part", "no slider", "unconnected", "unknown", "meaningless"]
#: A coordinate beyond this many millimetres is damage, as is one that is no number.
_FARTHEST = 1e15
#: Where nothing tells how large the parts are, they are taken to be this many millimetres.
_LEAST_EXTENT = 10.0


class AssemblyAnalysis:
    """The linkage of an assembly's joints in force. Its blocks are solved when first needed."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        #: The joints that are not suppressed, and yet have no equations.
        self.omitted: dict[str, Omission] = {}
        mates = []
        for number, joint in enumerate(assembly.joints, 1):
            if not joint.suppressed:
                meaning = self._meaning(joint, number)
                if isinstance(meaning, Mate):
                    mates.append(meaning)
                else:
                    self.omitted[joint.name] = meaning
        self.linkage = Linkage(assembly, mates)
        self.omitted.update((mate.name, "unconnected") for mate in self.linkage.ignored)

    def _meaning(self, joint: AssemblyJoint, number: int) -> Mate | Omission:
        """A joint's mate, or the reason why it has none."""
        if any(end.lost == "part" for end in joint.ends):
            return "lost"
        if joint.unknown:
            return "unknown"
        if any(end.part not in self.assembly.part_named for end in joint.ends):
            return "lost"
        if joint.first.part == joint.second.part:
            return "one part"
        lacks_kind = joint.type is JointType.Distance and not (
            joint.first.kind and joint.second.kind
        )
        values = [joint.distance, joint.distance2, joint.angle, *(end.radius for end in joint.ends)]
        if joint.type is JointType.Unknown or lacks_kind or not math.isfinite(sum(values)):
            return "meaningless"
        mate = mate_of(self.assembly, number)
        if mate is None:
            return "no slider"
        is_finite = all(abs(x) < _FARTHEST for f in mate.frames for x in f.position + f.rotation)
        return mate if is_finite and not is_degenerate(mate) else "meaningless"

    @property
    def is_complete(self) -> bool:
        """Whether we know the equations of every joint that FreeCAD would solve."""
        return {"unknown", "meaningless"}.isdisjoint(self.omitted.values())

    @cached_property
    def mobilities(self) -> list[Mobility]:
        """The solved pose, motions and stresses of each block of the linkage."""
        return mobilities(self.linkage.blocks)

    @property
    def dof(self) -> int:
        """The dimension of the motion that really exists."""
        return sum(each.dof for each in self.mobilities) + 6 * len(self.linkage.islands)

    @cached_property
    def ungrounded(self) -> frozenset[str]:
        """The bodies that nothing ties to the ground."""
        return frozenset().union(*self.linkage.islands)

    @cached_property
    def _places(self) -> dict[str, Triple]:
        """A point on each part: the middle of its box, or of its joints, or else its origin."""
        origins = defaultdict(list)
        for mate in self.linkage.mates:
            for name, frame in zip(mate.parts, mate.frames, strict=True):
                origins[name].append(frame.position)
        places = {}
        for part in self.assembly.parts:
            corners = [part.placement.moved(corner) for corner in part.box or ()]
            place = middle(corners or origins[part.name] or [part.placement.position])
            places[part.name] = place if math.isfinite(sum(place)) else ZERO
        return places

    def place_of(self, parts: Iterable[str]) -> Triple:
        """A point amid some parts, at which to mark them."""
        return middle([self._places[name] for name in parts])

    @cached_property
    def extent(self) -> float:
        """Roughly how large the assembly is, in millimetres."""
        boxes = [math.dist(*part.box) for part in self.assembly.parts if part.box]
        sizes = [block.size for block in self.linkage.blocks]
        return max(spread(list(self._places.values())), *boxes, *sizes, _LEAST_EXTENT)

    def placed(self, moved: dict[str, Transform]) -> dict[str, Transform]:
        """The placements of the parts, after displacements of their bodies."""
        parts = self.assembly.part_named
        return {body: shift.times(parts[body].placement) for body, shift in moved.items()}


def unmet_joints(assembly: Assembly) -> tuple[str, ...]:
    """The names of the joints that do not hold where the parts are. Nothing is solved."""
    blocks = AssemblyAnalysis(assembly).linkage.blocks
    return names_of(mate for block in blocks for mate in block.misses)
