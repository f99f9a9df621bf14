"""Why some joints cannot all hold, in measures that a designer can check on the parts."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ..basics import Classes
from ..numerics.tolerances import NEW_ROW
from ..sketch.sentences import strung
from .linkage import GROUND
from .mates import JOINT_TOLERANCE, Mate, names_of, parts_of
from .mobility import Mobility
from .model import JointType, Transform
from .primitive_graph import cad_game
from .repairs import conflict_repairs, measured_distance
from .report import JointDependency, Segment
from .space import Z_AXIS, across, angle_between, dot, middle, minus, norm, tilt_between, z_of
from .wording import Wording


class Link(NamedTuple):
    """A rigid stretch of a loop, from one joint to the next."""

    mates: tuple[Mate, Mate]
    frames: tuple[Transform, Transform]
    parts: tuple[str, str]

    @property
    def segment(self) -> Segment:
        return self.frames[0].position, self.frames[1].position

    @property
    def length(self) -> float:
        return math.dist(*self.segment)

    @property
    def tilt(self) -> float:
        """The angle between the axes of its two joints."""
        return tilt_between(z_of(self.frames[0]), z_of(self.frames[1]))

    def off_axis(self, end: int = 0) -> float:
        """How far the other joint is from the axis of one."""
        return norm(across(minus(*self.segment), z_of(self.frames[end])))


def conflicts(words: Wording, mobility: Mobility) -> Iterator[JointDependency]:
    """A finding for each minimal set of a block's joints that cannot hold, with its repairs."""
    for mates in mobility.conflicts:
        links = _links(mobility, mates)
        reason = _reason(words, mobility, mates, links)
        if len(mates) == 1:
            verdict = words.say("{joint} cannot hold.", joint=words.mates(mates))
        elif len(mates) == 2:
            verdict = words.say("{joints} cannot both hold.", joints=words.mates(mates))
        else:
            verdict = words.say("{joints} cannot all hold.", joints=words.mates(mates))
        stresses = [stress for stress, own in mobility.stresses if own == mates]
        is_in_reach = not any(stress.is_out_of_reach for stress in stresses)
        game, _ = cad_game({mate: mobility.block.ends(mate) for mate in mates})
        is_generic = is_in_reach and not game.is_independent
        worst = [mate for mate in mates if mate in mobility.block.misses] or mates
        yield JointDependency(
            "conflicting",
            names_of(mates),
            strung(filter(None, [verdict, reason])),
            parts_of(mates),
            middle([frame.position for mate in worst for frame in mate.frames]),
            is_generic,
            "body-cad" if is_generic else "position",
            sum(not stress.is_out_of_reach for stress in stresses),
            lines=tuple(link.segment for link in _links(mobility, mates, as_drawn=True)),
            repairs=conflict_repairs(words, mobility, mates),
        )


def _links(mobility: Mobility, mates: Sequence[Mate], *, as_drawn: bool = False) -> list[Link]:
    """The links that some mates join, in order round their loop. Empty unless they make one."""
    block = mobility.block
    welded = Classes[str]()
    joints = [mate for mate in mates if not mate.is_weld or mate in mobility.left_open]
    if len(joints) < 2:
        joints = list(mates)
    for mate in (each for each in mates if each not in joints):
        welded.union(*block.ends(mate))
    ends = defaultdict(list)
    for mate in joints:
        for side, body in enumerate(block.ends(mate)):
            ends[welded.find(body)].append((mate, side))
    if len(joints) < 2 or any(len(own) != 2 for own in ends.values()):
        return []
    moved = {} if as_drawn else mobility.moved
    links = []
    mate, side = ends.get(welded.find(block.root), next(iter(ends.values())))[0]
    for _ in joints:
        body = welded.find(block.ends(mate)[side])
        other, its_side = next(end for end in ends[body] if end != (mate, side))
        frames = block.frames(mate, moved)[side], block.frames(other, moved)[its_side]
        links.append(Link((mate, other), frames, (mate.parts[side], other.parts[its_side])))
        mate, side = other, 1 - its_side
    return links


def _reason(words: Wording, mobility: Mobility, mates: Sequence[Mate], links: list[Link]) -> str:
    """The sentence that explains a conflict: the first of the known reasons that applies."""
    tolerance = mobility.block.tolerance
    reason = None
    if len(links) == 2:
        reason = _two_joints_reason(words, links, tolerance)
    elif links:
        reason = (
            _tilted_axes_reason(words, links)
            or _long_link_reason(words, links, tolerance)
            or _axial_offset_reason(words, links, tolerance)
        )
    return reason or _remaining_miss_reason(words, mobility, mates)


def _two_joints_reason(words: Wording, links: list[Link], tolerance: float) -> str | None:
    """Say which distance or angle between two joints differs on their two parts, if one does."""
    here, there = links
    there = Link(there.mates[::-1], there.frames[::-1], there.parts[::-1])
    mates = here.mates

    def compared(
        measure: Callable[[Link], float], *, is_angle: bool = False
    ) -> dict[str, str] | None:
        """A measure on both parts, to fill into a sentence. None if the two read the same."""
        write = words.angle if is_angle else words.length
        one, other = measure(here), measure(there)
        if abs(one - other) <= (JOINT_TOLERANCE if is_angle else tolerance) or write(one) == write(
            other
        ):
            return None
        sides = _name_of_link(words, here), _name_of_link(words, there)
        return {"one": write(one), "other": write(other), "part": sides[0], "other_part": sides[1]}

    have_axes = all(mate.has_parallel_axes for mate in mates)
    if have_axes and (found := compared(lambda link: link.tilt, is_angle=True)):
        if all(mate.locus == "plane" for mate in mates):
            return words.say(
                "The planes are {one} apart on {part} and {other} on {other_part}.", **found
            )
        return words.say("The axes are {one} apart on {part} and {other} on {other_part}.", **found)
    # A hinge that is set aside is also a little further away, but that is not the reason.
    aside = abs(here.off_axis() - there.off_axis()) if mates[0].is_coaxial else 0.0
    is_length = (
        all(m.locus == "point" for m in mates) and 2 * abs(here.length - there.length) > aside
    )
    if is_length and (found := compared(lambda link: link.length)):
        if all(mate.joint.type is JointType.Revolute for mate in mates):
            return words.say(
                "The hinges are {one} apart on {part} and {other} on {other_part}.", **found
            )
        return words.say("They are {one} apart on {part} and {other} on {other_part}.", **found)
    are_parallel = have_axes and max(here.tilt, there.tilt) < NEW_ROW
    if are_parallel and all(m.is_coaxial for m in mates) and (found := compared(Link.off_axis)):
        return words.say("The axes are {one} apart on {part} and {other} on {other_part}.", **found)
    for end in (0, 1):
        is_point_by_axis = mates[end].is_coaxial and mates[1 - end].locus == "point"
        if is_point_by_axis and (found := compared(partial(Link.off_axis, end=end))):
            return words.say(
                "{joint} is {one} from the axis of {axis} on {part}, and {other} on {other_part}.",
                joint=words.mates([mates[1 - end]]),
                axis=words.mates([mates[end]]),
                **found,
            )
    return None


def _name_of_link(words: Wording, link: Link) -> str:
    """The label of a link's part, or of the two parts that carry its joints."""
    first, second = map(words.part, link.parts)
    if link.parts[0] == link.parts[1]:
        return first
    return words.say("{part} with {other}", part=first, other=second)


def _named(words: Wording, link: Link) -> dict[str, str]:
    """A link's joints and part, to fill into a sentence."""
    return {"joints": words.mates(link.mates), "part": _name_of_link(words, link)}


def _tilted_axes_reason(words: Wording, links: list[Link]) -> str | None:
    """Say so if a loop's axes are parallel on every link but one."""
    tilted = [link for link in links if link.tilt > JOINT_TOLERANCE]
    if len(tilted) != 1 or not all(link.mates[0].has_parallel_axes for link in links):
        return None
    return words.say(
        "The axes of {joints} are {angle} apart on {part}, but parallel on the other parts.",
        angle=words.angle(tilted[0].tilt),
        **_named(words, tilted[0]),
    )


def _is_planar(links: list[Link]) -> bool:
    """Whether all joints of a loop turn about parallel axes."""
    return all(link.mates[0].is_coaxial and link.tilt < NEW_ROW for link in links)


def _long_link_reason(words: Wording, links: list[Link], tolerance: float) -> str | None:
    """Say so if one link of a loop is longer than all the others together."""
    if _is_planar(links):
        spans = [link.off_axis() for link in links]
    elif all(link.mates[0].locus == "point" for link in links):
        spans = [link.length for link in links]
    else:
        return None
    longest = max(spans)
    if longest - (sum(spans) - longest) <= tolerance:
        return None
    return words.say(
        "{joints} are {span} apart on {part}, but the other parts together reach only {reach}.",
        span=words.length(longest),
        reach=words.length(sum(spans) - longest),
        **_named(words, links[spans.index(longest)]),
    )


def _axial_offset_reason(words: Wording, links: list[Link], tolerance: float) -> str | None:
    """Say so if the steps along the axes of a planar loop of hinges do not cancel."""
    if not _is_planar(links) or any(link.mates[0].locus != "point" for link in links):
        return None
    axis = z_of(links[0].frames[0])
    steps = []
    for link in links:
        own = z_of(link.frames[0])
        steps.append(dot(minus(*link.segment), own) * math.copysign(1.0, dot(own, axis)))
    total = sum(steps)
    if abs(total) <= tolerance:
        return None
    step = max(steps, key=lambda each: each * total)
    return words.say(
        "Along their axes, {joints} are {step} apart on {part}, "
        "but {rest} by way of the other parts.",
        step=words.length(abs(step)),
        rest=words.length((step - total) * math.copysign(1.0, step)),
        **_named(words, links[steps.index(step)]),
    )


def _remaining_miss_reason(words: Wording, mobility: Mobility, mates: Sequence[Mate]) -> str:
    """Say by how much one joint of a conflict misses where the others hold."""
    left_open = [(mate, mobility.left_open[mate]) for mate in mates if mate in mobility.left_open]
    if not left_open:
        return ""
    mate, miss = left_open[-1]
    joint = words.joint(mate.name)
    if mobility.block.bodies == (GROUND,):
        return words.say("{parts} are both grounded.", parts=words.parts(mate.parts))
    asked = given = None
    actual = measured_distance(mate, miss)
    if mate.joint.type is JointType.Distance and actual is not None and not miss.angle:
        asked = words.length(mate.joint.distance)
        given = words.length(actual)
    elif mate.turning == "angle" and mate.locus == "anywhere":
        asked = words.angle(mate.angle)
        given = words.angle(angle_between(Z_AXIS, z_of(miss.actual)))
    if asked != given and len(left_open) == 1:
        return words.say(
            "{joint} asks for {asked}, but where the rest holds it measures {given}.",
            joint=joint,
            asked=asked,
            given=given,
        )
    frame = mobility.frames(mate)[0]
    gap = frame.turned(minus(miss.actual.position, miss.wanted.position))
    hinges = [each for each in mates if each.turning == "parallel" and each.locus == "point"]
    axes = [z_of(mobility.frames(each)[0]) for each in hinges]
    if axes and not miss.angle and all(tilt_between(gap, axis) < NEW_ROW for axis in axes):
        return words.say(
            "{joint} is off by {amount} along the axis of {hinge}, "
            "and no joint gives way in that direction.",
            joint=joint,
            amount=words.amount(miss),
            hinge=words.mates(hinges[:1]),
        )
    return words.say(
        "Where the rest holds, {joint} is off by {amount}.", joint=joint, amount=words.amount(miss)
    )
