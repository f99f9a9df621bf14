"""The special positions that an edit of the dimensions could bring a sketch to."""

from collections.abc import Container, Iterator

from ..analysis import Analysis
from .conditions import Condition
from .determinants import Block
from .factors import is_expressible, read_factors
from .framework import Framework
from .peeling import square_blocks
from .scene import STILL, Flow, Scene
from .terms import Chord, Force, Sense

#: Reading a block takes a dense inverse.
MOST_UNKNOWNS = 200
_MOST_ANCHORS = 8


def approaching(scene: Scene, analysis: Analysis, loaded: Container[Force]) -> Iterator[Condition]:
    """A condition for each factor of the rigid parts that some dimension changes.

    The ``loaded`` forces are in a dependency. They get none, as a spare row may stand in for them.
    """
    spare = analysis.here.echelon.leftovers.keys() | analysis.placement.released.keys()
    framework = Framework(
        scene, (row for row in range(len(scene.layout.equations)) if row not in spare)
    )
    if not any(scene.edit.turns(force.chord) for force in framework.rows_of):
        return
    links = framework.links()
    drift = Flow(scene.joints, analysis.echelon, analysis.here.free_slots)
    for indices, variables in square_blocks([link.entries for link in links]):
        own = [links[index] for index in indices]
        chords = {link.force.chord for link in own if link.force is not None}
        if len(own) > MOST_UNKNOWNS or not any(map(scene.edit.turns, chords)):
            continue
        block = Block(framework, own, variables)
        for condition in _conditions(block):
            is_spare = any(force in loaded for force in condition.forces)
            if not is_spare and can_change(scene, condition) and _is_held(block, condition, drift):
                yield condition._replace(rows=condition.rows + block.rows_of(condition.forces))


def _conditions(block: Block) -> Iterator[Condition]:
    if len(block.links) <= 2 and (condition := block.line_condition()):
        # A line that loses its own two ends has collapsed, which needs no warning.
        if condition.points != condition.forces[0].chord:
            yield condition
        return
    block.use_bisectors()
    if not block.slopes:
        return
    named = list(block.alignments())
    rest = set(block.slopes).difference(*(condition.forces for condition in named))
    groups = [sorted(rest)]
    if rest and len(block.links) > 2 and is_expressible(block):
        readings = list(read_factors(block))
        named += [condition for _, condition in readings if condition is not None]
        groups = [
            sorted(rest.intersection(forces) or rest)
            for forces, condition in readings
            if condition is None
        ]
    yield from named
    if block.can_change(rest):
        yield from map(block.other, groups)


def can_change(scene: Scene, condition: Condition) -> bool:
    """Whether some edit of the dimensions changes a condition's margin."""
    edit, chords = scene.edit, [force.chord for force in condition.forces]
    if condition.shape == "coincident":
        a, b = map(edit.velocity, condition.points)
        gap = scene.at(condition.points[1]) - scene.at(condition.points[0])
        return abs(((b - a) * gap.conjugate()).real) > STILL * (1 + abs(a) + abs(b)) * abs(gap)
    if condition.shape == "concurrent":
        return not edit.is_rigid(condition.points, chords)
    return condition.shape == "other" or edit.turns(*chords)


def _is_held(block: Block, condition: Condition, drift: Flow) -> bool:
    """Whether a condition lies in a rigid part. Elsewhere the sketch would just give way."""
    points, riders = list(condition.points), block.framework.riders
    lines: list[Chord | None] = [force.chord for force in condition.forces]
    if condition.shape in ("level", "plumb"):
        lines.append(None)
    unanchored = []
    for force in condition.forces:
        loads = [point for link in block.links_of(force) for point, _ in link.loads]
        if force.sense is Sense.ALONG or force.chord not in riders:
            loads += force.chord
        elif len(block.links_of(force)) < 2:
            anchors = [*force.chord, *riders[force.chord][:_MOST_ANCHORS]]
            unanchored.append([point for point in anchors if point not in loads])
        points += loads
    if not drift.is_rigid(points, lines):
        return False
    # A line that merely follows its point holds nothing.
    return all(abs(drift.velocity(point)) <= STILL for point in points) or all(
        any(drift.is_rigid([*points, anchor], lines) for anchor in anchors)
        for anchors in unanchored
    )
