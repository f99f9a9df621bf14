"""Which open end was meant to meet which: the nearest two first."""

from collections.abc import Sequence
from typing import NamedTuple

from ...sketch.model import Ref
from .box_tree import overlapping
from .wiring import CONFUSION

#: The search for partners widens by this factor in each round.
_WIDER = 4
#: A wire whose ends are this share of its length apart is straight, and not meant to close.
_STRAIGHT = 0.99


class OpenEnd(NamedTuple):
    ref: Ref
    at: complex
    wire: int
    wire_length: float
    #: The edge on which it lies, if any.
    host: int | None


def paired(
    ends: Sequence[OpenEnd], unseen: float
) -> tuple[list[tuple[OpenEnd, OpenEnd]], list[OpenEnd]]:
    """The pairs and the ends that are left, in their order. ``unseen`` is always near enough.

    Each round pairs the ends within a radius, so that the next one finds few within its own.
    """
    partners: dict[int, int] = {}
    waiting = list(range(len(ends)))
    radius = max(unseen / _WIDER**3, CONFUSION)
    # An end on an edge can meet only a loose end of that edge, or one too near to see.
    hosts = {None, *(end.ref.geo for end in ends if end.host is None)}
    reaches = [max(unseen, end.wire_length) if end.host in hosts else unseen for end in ends]
    while len(waiting) > 1:
        boxes = [(at.real, at.imag, at.real, at.imag) for at in (ends[i].at for i in waiting)]
        near = ((waiting[a], waiting[b]) for a, b in overlapping(boxes, radius))
        for distance, a, b in sorted((abs(ends[a].at - ends[b].at), a, b) for a, b in near):
            is_free = distance <= radius and a not in partners and b not in partners
            if is_free and _may_meet(ends[a], ends[b], distance, unseen):
                partners[a], partners[b] = b, a
        waiting = [i for i in waiting if i not in partners and radius < reaches[i]]
        radius *= _WIDER
    pairs = [(ends[a], ends[b]) for a, b in sorted(partners.items()) if a < b]
    return pairs, [end for index, end in enumerate(ends) if index not in partners]


def _may_meet(a: OpenEnd, b: OpenEnd, distance: float, unseen: float) -> bool:
    if a.wire == b.wire and distance > _STRAIGHT * a.wire_length:
        return False
    if distance <= unseen:
        return True
    if a.host is None and b.host is None:
        return distance <= min(a.wire_length, b.wire_length)
    # An end on an edge is a branch, unless that edge merely runs on a little past it.
    is_overshot = (a.host, b.host) in ((b.ref.geo, None), (None, a.ref.geo))
    return is_overshot and distance <= min(a.wire_length, b.wire_length) / 10
