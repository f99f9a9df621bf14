"""The marks of an assembly's joints and parts."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ...core.assembly.model import Assembly, AssemblyJoint, Connector, JointType, Transform, Triple
from .. import colours
from ..documents import Address
from .marks import TAG_DECIMALS, Coordinates, Mark, Pen, shared_tag
from .solids import Solid, SolidMark, solid_of

#: More would bury the assembly.
_MOST_TAGS, _MOST_IN_A_TAG = 24, 3
#: Half the length of a joint's axis, as a share of the size of its smaller part.
_HALF_AXIS = 0.16
#: In millimetres, for a part without a shape.
_DEFAULT_SIZE = 20.0
#: A part that moves less than this share of its size gets no ghost.
_LEAST_MOVE = 1e-4
_WITH_AXIS = {JointType.Revolute, JointType.Cylindrical, JointType.Slider, JointType.Screw}


class AssemblyMarks:
    """Makes the marks of one assembly. It copies a part's shape when that is first drawn."""

    def __init__(self, address: Address, assembly: Assembly) -> None:
        self.assembly = assembly
        self._address = address
        self._solids: dict[str, Solid] = {}

    def forget_shapes(self) -> None:
        self._solids.clear()

    def of_parts(self, names: Iterable[str], colour: str, pen: Pen = Pen.HALO) -> Mark:
        """A mark that tints these parts."""
        return SolidMark(
            colour, pen, solids=[self._solid(name) for name in self._with_shape(names)]
        )

    def of_ghosts(self, poses: Mapping[str, Transform], colour: str) -> Mark:
        """Translucent copies of the parts that these poses move, where the poses put them."""
        ghosts = []
        for name in self._with_shape(poses):
            move = poses[name].times(self.assembly.part_named[name].placement.inverse())
            solid = self._solid(name)
            way = max((math.dist(at, move.moved(at)) for at in solid.corners), default=0.0)
            if way > _LEAST_MOVE * self.size_of(name):
                ghosts.append(solid._replace(move=move))
        return SolidMark(colour, Pen.HALO, solids=ghosts)

    def of_joints(self, names: Iterable[str], colour: str) -> list[Mark]:
        """A ring on each frame, its axis, and a dashed line between frames that lie apart."""
        points: list[Coordinates] = []
        axes: list[Sequence[Coordinates]] = []
        gaps: list[Sequence[Coordinates]] = []
        for joint in self._joints(names):
            frames = self._frames(joint)
            places = [frame.position for frame in frames]
            points += places
            if len(places) == 2:
                gaps.append(places)
            if joint.type in _WITH_AXIS:
                reach = _HALF_AXIS * min(map(self.size_of, _parts_of(joint)), default=0.0)
                axes += [[at.moved((0, 0, -reach)), at.moved((0, 0, reach))] for at in frames]
        return [Mark(colour, Pen.DASHED, gaps), Mark(colour, Pen.SOLID, axes, points)]

    def tags_on_joints(self, texts: Mapping[str, str], colour: str) -> Mark:
        """A tag on each joint, from texts by joint name. Joints in one place share a tag."""
        gathered: dict[Coordinates, list[str]] = defaultdict(list)
        for joint in self._joints(texts)[:_MOST_TAGS]:
            places: list[Coordinates] = [frame.position for frame in self._frames(joint)]
            places += map(self.centre_of, _parts_of(joint))
            for at in places[:1]:
                gathered[tuple(round(each, TAG_DECIMALS) for each in at)].append(texts[joint.name])
        tags = [(at, shared_tag(each, _MOST_IN_A_TAG)) for at, each in gathered.items()]
        return Mark(colour, tags=tags)

    def tags_on_parts(self, texts: Mapping[str, str], colour: str) -> Mark:
        """A tag at the centre of each part, from texts by part name."""
        names = self._with_shape(texts)[:_MOST_TAGS]
        return Mark(colour, tags=[(self.centre_of(name), texts[name]) for name in names])

    def joint_labels(self, names: Iterable[str], colour: str) -> Mark:
        return self.tags_on_joints({each.name: each.label for each in self._joints(names)}, colour)

    def part_labels(self, names: Iterable[str]) -> Mark:
        labels = {name: self.assembly.part_named[name].label for name in self._with_shape(names)}
        return self.tags_on_parts(labels, colours.PAPER)

    def corners_of(self, names: Iterable[str]) -> list[Triple]:
        """The corners of the box around each of these parts."""
        return [at for name in self._with_shape(names) for at in self._solid(name).corners]

    def smaller_parts(self, joints: Iterable[str]) -> list[str]:
        """The smaller part of each joint. A view of these shows a screw, not its base plate."""
        pairs = (self._with_shape(_parts_of(joint)) for joint in self._joints(joints))
        return [min(pair, key=self.size_of) for pair in pairs if pair]

    def size_of(self, part: str) -> float:
        """The diagonal of the box around a part."""
        corners = self.corners_of([part])
        return (corners and math.dist(corners[0], corners[-1])) or _DEFAULT_SIZE

    def centre_of(self, part: str) -> Coordinates:
        """The centre of the box around a part, or its origin if it has no shape."""
        corners = self.corners_of([part]) or [self.assembly.part_named[part].placement.position]
        return tuple((a + b) / 2 for a, b in zip(corners[0], corners[-1], strict=True))

    def frame_of(self, end: Connector) -> Transform | None:
        """The frame of a joint's end in the assembly's coordinates, or None without its part."""
        part = self.assembly.part_named.get(end.part or "")
        return part.placement.times(end.frame) if part else None

    def _frames(self, joint: AssemblyJoint) -> list[Transform]:
        return [] if joint.unknown else [*filter(None, map(self.frame_of, joint.ends))]

    def _joints(self, names: Iterable[str]) -> list[AssemblyJoint]:
        return [*filter(None, map(self.assembly.joint_named.get, dict.fromkeys(names)))]

    def _with_shape(self, names: Iterable[str]) -> list[str]:
        """Those of the names that are parts of the assembly and no datums, each once."""
        parts = filter(None, map(self.assembly.part_named.get, dict.fromkeys(names)))
        return [part.name for part in parts if not part.is_datum]

    def _solid(self, name: str) -> Solid:
        if name not in self._solids:
            live = self._address.live
            self._solids[name] = solid_of(live.Document.getObject(name) if live else None)
        return self._solids[name]


def _parts_of(joint: AssemblyJoint) -> list[str]:
    return [end.part for end in joint.ends if end.part]
