"""The free elements, motions and rigid clusters of the default report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...sketch.arguments import from_arguments
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis
from ..report import Cluster, Motion, NewConstraint, PieceFreedom
from ..words.statements import statement
from ..words.wording import Wording
from .kinematics import Kinematics
from .motion_effect import MotionEffect
from .motion_words import SlotNames, describe_motion
from .piece_words import piece_freedoms
from .rigid_bodies import RigidBodies, fewest_pins, flexes_alone
from .simple_motions import Columns, simple_motions


@dataclass(frozen=True)
class Freedom:
    """What can still move in a sketch, and how."""

    #: The edges and points that can move or change in any way.
    free_elements: tuple[str, ...]
    #: One for each degree of freedom.
    motions: tuple[Motion, ...]
    #: The fixed part, if there is one, and then the moving bodies, the largest first.
    clusters: tuple[Cluster, ...]
    #: The motions, grouped by piece.
    freedoms: tuple[PieceFreedom, ...] = ()


def describe_freedom(words: Wording, analysis: SketchAnalysis) -> Freedom:
    """Name what moves, how it moves, and what moves as one."""
    if not analysis.dof:
        return Freedom((), (), tuple(_fixed_cluster(words, words.sketch.element_names)))
    kinematics = Kinematics(analysis)
    columns, bodies = Columns(kinematics), RigidBodies(kinematics)
    naming = SlotNames(words, kinematics.layout)
    names, moving = naming.elements, set(bodies.moving)
    still = [name for geo, name in enumerate(names) if geo not in moving]
    effects = [MotionEffect(columns, each) for each in simple_motions(columns)]
    motions = tuple(describe_motion(naming, effect) for effect in effects)
    return Freedom(
        tuple(names[geo] for geo in bodies.moving),
        motions,
        (*_fixed_cluster(words, still), *_moving_clusters(words, bodies, names)),
        piece_freedoms(naming, kinematics, effects, motions),
    )


def wording_of(words: Wording, added: Sequence[NewConstraint]) -> Wording:
    """Words for the same geometry, in which constraint n is ``added[n - 1]``."""
    return replace(
        words, sketch=replace(words.sketch, constraints=tuple(map(from_arguments, added)))
    )


def _fixed_cluster(words: Wording, names: Sequence[str]) -> Iterator[Cluster]:
    """The cluster of the elements that cannot move, if there are any."""
    if not names:
        return
    if len(names) == len(words.sketch.geometry):
        text = words.say("Nothing can move.")
    else:
        text = words.say("{elements} cannot move.", elements=words.join_names(names))
    yield Cluster(tuple(names), fixed=True, text=text)


def _moving_clusters(
    words: Wording, bodies: RigidBodies, names: Sequence[str]
) -> Iterator[Cluster]:
    """A cluster for each moving rigid body. One that is tied to nothing that moves gets pins."""
    rigid, moving = bodies.rigid(), set(bodies.moving)
    neighbours = [bodies.neighbours(body) for body in rigid]
    pins = [
        fewest_pins(bodies.kinematics, body) if others.isdisjoint(moving) else ()
        for body, others in zip(rigid, neighbours, strict=True)
    ]
    pinned, count = wording_of(words, [pin for own in pins for pin in own]), 0
    for body, others, own in zip(rigid, neighbours, pins, strict=True):
        elements = tuple(names[geo] for geo in body)
        is_contextual = bool(others) and flexes_alone(bodies.kinematics, body)
        sentences = [
            _rigidity_sentence(words, elements, is_contextual=is_contextual, is_loose=bool(own))
        ]
        if own:
            clauses = words.join([statement(pinned, count + n + 1) for n in range(len(own))])
            sentences.append(_pin_sentence(words, len(own), clauses))
            count += len(own)
        yield Cluster(elements, contextual=is_contextual, pins=own, text=strung(sentences))


def _pin_sentence(words: Wording, count: int, clauses: str) -> str:
    """Say that so many constraints, which ``clauses`` lists, would hold a body in place."""
    if count == 1:
        return words.say("One constraint would hold it: {clause}.", clause=clauses)
    return words.say("{count} constraints would hold it: {clauses}.", count=count, clauses=clauses)


def _rigidity_sentence(
    words: Wording, names: Sequence[str], *, is_contextual: bool, is_loose: bool
) -> str:
    """Say that some elements are rigid: through others, or not tied down, or just as one body."""
    elements = words.join_names(names)
    if is_contextual:
        return words.say(
            "The group of {elements} is rigid, but only through constraints on other elements.",
            elements=elements,
        )
    if not is_loose:
        return words.say("The group of {elements} moves as one rigid body.", elements=elements)
    if len(names) == len(words.sketch.geometry):
        return words.say("The sketch is rigid in itself but not tied down.")
    if len(names) == 1:
        return words.say("{element} is rigid in itself but not tied down.", element=elements)
    return words.say(
        "The group of {elements} is rigid in itself but not tied down.", elements=elements
    )
