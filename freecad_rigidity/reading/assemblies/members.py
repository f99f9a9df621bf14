"""What an assembly holds: the objects that its solver can move, and its joints."""

from dataclasses import dataclass

from ...core.assembly.model import IDENTITY, Transform
from .. import limits
from ..errors import Unreadable, printable
from .item import Item

_JOINT_GROUP = "Assembly::JointGroup"
#: The properties by which a Boolean, a fillet or the like consumes another object.
_OPERANDS = ("Base", "Tool", "Shapes", "Source", "Links")


@dataclass(frozen=True)
class Member:
    #: In the assembly's coordinates.
    placement: Transform
    within: tuple[str, ...]


class Members:
    def __init__(self, assembly: Item) -> None:
        self.assembly = assembly
        self.movable: dict[Item, Member] = {}
        #: What the joint groups hold, each with the label of the sub-assembly that it is a copy in.
        self.joints: dict[Item, str | None] = {}
        self.flexible: list[Item] = []
        self._entered: set[Item] = set()
        self._collect(assembly, IDENTITY, ())
        for origin in assembly.listed("Origin"):
            self.movable[origin] = Member(IDENTITY, ())
        solids = [item for item in self.movable if item.has("Shape")]
        self._operands = {each for item in solids for key in _OPERANDS for each in item.listed(key)}

    def stands_alone(self, item: Item) -> bool:
        """Whether it is a part even without a joint, and not a piece or a follower of another."""
        follows = item.has_map_mode() or item.listed("BaseObject")
        is_solid = item.has("Shape") or item.is_link or item.is_container
        return is_solid and not (item.is_auxiliary or follows or item in self._operands)

    def _collect(self, holder: Item, placement: Transform, within: tuple[str, ...]) -> None:
        if holder.name in within[:-1] or len(within) > limits.LINK_DEPTH:
            raise Unreadable(f"{printable(holder.label)} contains itself")
        if holder in self._entered:
            return
        self._entered.add(holder)
        for item in holder.contents():
            if item is self.assembly:
                raise Unreadable(f"{printable(item.label)} contains itself")
            if item.type == _JOINT_GROUP:
                joints = (joint for joint in item.contents() if not joint.is_folder)
                self.joints |= dict.fromkeys(
                    joints, (holder.label or holder.name) if within else None
                )
                continue
            try:
                is_spread = item.is_spread
                own = placement.times(item.placement())
                if item.is_flexible:
                    self.flexible.append(item)
            except Unreadable as cause:
                raise Unreadable(f"{printable(item.label)} is damaged: {cause}") from None
            if is_spread:
                self._collect(item, own, (*within, item.name))
            elif item.has("Placement") and not item.has("ObjectToGround"):
                # An assembly also lists what its folders hold. The longer path is the true one.
                known = self.movable.get(item)
                if known is None or len(within) > len(known.within):
                    self.movable[item] = Member(own, within)
