"""The fewest constraints that tie a rigid body down."""

import numpy as np

from ...numerics.echelon import Echelon
from ...numerics.tolerances import SIGNIFICANT, STILL
from ...sketch.layout import Layout
from ...sketch.model import CENTRE, H_AXIS, ORIGIN, V_AXIS, Ref
from ..report import NewConstraint
from .kinematics import Kinematics


def at_coordinate(ref: Ref, axis: int, value: float, tolerance: float) -> NewConstraint:
    """The constraint that keeps a vertex at its x (axis 0) or its y (axis 1)."""
    if abs(value) <= tolerance:
        return ("PointOnObject", *ref, H_AXIS if axis else V_AXIS)
    return ("DistanceY" if axis else "DistanceX", *ref, value)


def fewest_pins(kinematics: Kinematics, body: list[int]) -> tuple[NewConstraint, ...]:
    """Constraints that remove all of a body's freedom. Empty if it has too few vertices."""
    layout = kinematics.layout
    anchors = _anchors(kinematics, body)
    taken = Echelon([])

    def takes_a_freedom(slot: int) -> bool:
        speed, _ = kinematics.analysis.echelon.reduce({slot: 1.0})
        return taken.add(speed, SIGNIFICANT)

    slots = list(filter(takes_a_freedom, _sliders(kinematics, anchors)))
    points = (point + axis for geo in body for point in layout.points[geo] for axis in (0, 1))
    # With one vertex, an ellipse could still turn.
    if len(anchors) < 2 and any(map(takes_a_freedom, points)):
        return ()
    return _constraints(layout, anchors, slots)


def _anchors(kinematics: Kinematics, body: list[int]) -> list[int]:
    """The vertex to place, and a far one to stop the body turning about it."""
    layout, moves = kinematics.layout, kinematics.moves
    points = layout.element_points.of(body)
    points = points[layout.is_vertex[points]]
    places, tolerance = layout.places[points], layout.system.tolerance
    freedoms = moves[points].astype(int) + moves[points + 1]
    demerits = 2 * freedoms + (np.abs(places) > tolerance)
    best = points[demerits == demerits.min()]
    # The centre of a full circle is better than any other vertex.
    dots = best[layout.element_points.counts[layout.owner_array[best]] == 1].tolist()
    first = next((point for point in dots if layout.ref(point).pos == CENTRE), best.item(0))

    arms = places - layout.places[first]
    lengths = np.abs(arms)
    is_square = (np.minimum(abs(arms.real), abs(arms.imag)) <= tolerance) & (tolerance < lengths)
    reaches = (lengths / layout.size).round(6) * (is_square | ~is_square.any())
    second = reaches.argmax()
    return [first, points.item(second)] if reaches[second] else [first]


def _sliders(kinematics: Kinematics, anchors: list[int]) -> list[int]:
    """The slots that could be held, best first. The Jacobian tells which are needed."""
    first, last = anchors[0], anchors[-1]
    arm = kinematics.layout.places[last] - kinematics.layout.places[first]
    # A slider across the bar has more leverage than one along it.
    is_level = abs(arm.real) > (1 - STILL) * abs(arm.imag)
    return list(dict.fromkeys((first, first + 1, last + int(is_level), last + int(not is_level))))


def _constraints(layout: Layout, anchors: list[int], slots: list[int]) -> tuple[NewConstraint, ...]:
    position, tolerance = layout.position, layout.system.tolerance
    first, origin = anchors[0], layout.ref(anchors[0])
    pins: list[NewConstraint] = []
    if slots[:2] == [first, first + 1] and abs(layout.places[first]) <= tolerance:
        pins, slots = [("Coincident", *origin, *ORIGIN)], slots[2:]
    for slot in slots:
        axis, ref = layout.roles[slot], layout.ref(slot)
        if ref == origin or abs(position[slot] - position[first + axis]) > tolerance:
            pins.append(at_coordinate(ref, axis, float(position[slot]), tolerance))
        else:
            is_edge = ref.geo == origin.geo and layout.is_line(ref.geo)
            ends = (ref.geo,) if is_edge else (*origin, *ref)
            pins.append(("Horizontal" if axis else "Vertical", *ends))
    return tuple(pins)
