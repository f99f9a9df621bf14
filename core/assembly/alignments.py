"""Name the alignment of axes that makes equations spare, or that a locked loop just misses.

Each guess is tried: the joints are moved at random, but for what the guess keeps. If as many
equations are still spare, that alignment is enough, and it is all that must be made accurately.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.tolerances import COLLAPSED, NEW_ROW, STILL
from .equations import crossed, rotated
from .linkage import Ends, short_loops
from .mates import Mate
from .mobility import Mobility
from .model import Triple
from .report import Segment
from .space import ZERO, across, cross, dot, minus, norm, plus, scaled, tilt_between, z_of
from .wording import Wording

Sets = tuple[tuple[Mate, ...], ...]
#: An axis is drawn this far to each side of its joint, as a share of the block's size.
_DRAWN_HALF_LENGTH = 0.3
#: With more sets than this, none is tested on its own.
_MOST_PRUNED = 8
#: The scale of the random turns, in about radians: enough to leave no direction as it was.
_RANDOM_TURN = 2
#: Nobody tilts an axis by less than this on purpose.
_ACCIDENTAL_TILT = math.radians(2)


class LoopClosure:
    """The loop-closure equations of some mates, to count their spare equations in any place.

    Round each loop, the twists that the joints allow must sum to nothing: six equations a loop, in
    as many unknowns as the joints have freedoms. That is far smaller than the Jacobian, and has the
    same number of spare equations.
    """

    def __init__(self, mobility: Mobility, ends: Ends) -> None:
        self.mobility, self.ends, self.mates = mobility, ends, list(ends)
        loops = list(short_loops(dict(enumerate(ends.values()))))
        #: Which way each loop runs through each mate: [mate, loop].
        self._signs = np.zeros((len(ends), len(loops)))
        for column, loop in enumerate(loops):
            for index, sign in loop:
                self._signs[index, column] = sign
        self.frames = {mate: mobility.frames(mate) for mate in ends}
        #: A row for each twist that a mate allows, and how many rows each mate has.
        self._twists = np.concatenate([mobility.allowed[mate] for mate in ends])
        self._counts = [len(mobility.allowed[mate]) for mate in ends]

    def spare(self) -> int:
        """How many of the mates' equations are spare."""
        return self._spare(self._twists)

    def spare_if_moved(self, turns: Array, pivots: Array, places: Array) -> int:
        """How many would be spare if each joint were turned about a pivot, and that put elsewhere.

        Each argument has a column for each mate.
        """
        turns, pivots, places = (
            own.repeat(self._counts, axis=1) for own in (turns, pivots, places)
        )
        spins, drifts = self._twists.T.reshape(2, 3, -1)
        drifts = rotated(turns, drifts + crossed(spins, pivots))
        spins = rotated(turns, spins)
        return self._spare(np.concatenate([spins, drifts - crossed(spins, places)]).T)

    def _spare(self, twists: Array) -> int:
        """The number of closure equations less their rank, where the joints allow ``twists``."""
        signs = self._signs.repeat(self._counts, axis=0)
        equations = 6 * signs.shape[1]
        if not equations or not len(twists):
            return int(equations)
        matrix = (signs[:, :, None] * twists[:, None, :]).reshape(len(twists), equations)
        return int(equations - (np.linalg.svd(matrix, compute_uv=False) > STILL).sum())


@dataclass(frozen=True)
class Alignment:
    """What is kept while the joints are moved at random. The empty one keeps nothing."""

    parallel: Sets = ()
    in_line: Sets = ()
    #: All directions are kept, and so the angles between them.
    directions: bool = False
    #: All axes pass through this point of the chart.
    centre: Triple | None = None
    #: Nothing less than the joints' very places would do.
    places: bool = False


class Perturbation:
    """Moves joints at random, to find and name the alignment that their spare equations need."""

    def __init__(self, closure: LoopClosure) -> None:
        self._closure = closure
        chart = closure.mobility.chart
        self._origins = {m: chart.inward(pair[1].position) for m, pair in closure.frames.items()}
        self._axes = {m: z_of(pair[0]) for m, pair in closure.frames.items() if _has_direction(m)}
        self._index = {mate: index for index, mate in enumerate(closure.mates)}
        self._noise = np.random.default_rng(0).uniform(-1, 1, (2, 3, len(closure.mates)))

    def spare(self, kept: Alignment) -> int:
        """How many equations are spare when each joint is moved, but for what is ``kept``."""
        closure = self._closure
        turns, places = self._noise.copy()
        turns *= 0 if kept.directions else _RANDOM_TURN
        pivots = np.array([kept.centre or self._origins[mate] for mate in closure.mates]).T
        if kept.centre:
            places[:] = 0
        for members in (*kept.in_line, *kept.parallel):
            own = [self._index[mate] for mate in members]
            turns[:, own] = turns[:, own[:1]]
        for members in kept.in_line:
            own = [self._index[mate] for mate in members]
            for numbers in (turns, places, pivots):
                numbers[:, own] = numbers[:, own[:1]]
        return closure.spare_if_moved(turns, pivots, places)

    def alignment(self, spare: int) -> Alignment:
        """The plainest alignment that leaves so many equations spare."""
        parallel = _grouped(list(self._axes), self._are_parallel)
        on_axes = [mate for mate in self._axes if mate.is_coaxial]
        balls = [mate for mate in self._closure.mates if _is_ball(mate)]
        in_line = _grouped(on_axes + balls, self._lies_on_axis)
        guesses = [Alignment(parallel)] if parallel else []
        guesses += [Alignment(parallel, in_line)] if in_line else []
        if (centre := self._meeting_point(on_axes, balls)) is not None:
            guesses.append(Alignment(centre=centre))
        guesses.append(Alignment(parallel, directions=True))
        guesses += [Alignment(parallel, in_line, directions=True)] if in_line else []
        for guess in guesses:
            if self.spare(guess) >= spare:
                return self._pruned(guess, spare)
        return Alignment(parallel, in_line, places=True)

    def _pruned(self, kept: Alignment, spare: int) -> Alignment:
        """An alignment without the sets of axes that it does not need for so many to be spare."""
        if not 1 < len(kept.parallel) + len(kept.in_line) <= _MOST_PRUNED:
            return kept
        for members in kept.in_line:
            fewer = replace(kept, in_line=tuple(s for s in kept.in_line if s is not members))
            kept = fewer if self.spare(fewer) >= spare else kept
        for members in () if kept.directions else kept.parallel:
            fewer = replace(kept, parallel=tuple(s for s in kept.parallel if s is not members))
            kept = fewer if self.spare(fewer) >= spare else kept
        return kept

    def _are_parallel(self, first: Mate, second: Mate) -> bool:
        return tilt_between(self._axes[first], self._axes[second]) < NEW_ROW

    def _lies_on_axis(self, leader: Mate, mate: Mate) -> bool:
        """Whether a mate's origin, and its axis if it has one, lie on the axis of ``leader``."""
        if leader not in self._axes or (
            mate in self._axes and not self._are_parallel(leader, mate)
        ):
            return False
        reach = minus(self._origins[mate], self._origins[leader])
        return norm(across(reach, self._axes[leader])) < NEW_ROW

    def _meeting_point(self, on_axes: list[Mate], balls: list[Mate]) -> Triple | None:
        """The one point that all axes pass through and all balls lie at, if there is one."""
        mates = on_axes + balls
        if len(mates) < 2:
            return None
        axes = np.array([self._axes.get(mate, ZERO) for mate in mates])
        off_axis = np.eye(3) - axes[:, :, None] * axes[:, None, :]
        targets = (off_axis @ np.array([self._origins[mate] for mate in mates])[:, :, None]).ravel()
        matrix = off_axis.reshape(-1, 3)
        point, _, rank, _ = np.linalg.lstsq(matrix, targets, rcond=NEW_ROW)
        x, y, z = point.tolist()
        return (x, y, z) if rank == 3 and np.abs(matrix @ point - targets).max() < NEW_ROW else None

    def clause(self, words: Wording, kept: Alignment, *, is_brief: bool = False) -> str:
        """An alignment in words. The brief form is for a text that has just listed the joints."""

        def named(mates: Sequence[Mate]) -> str:
            is_all = is_brief and len(mates) == len(self._closure.mates)
            return words.say("these joints") if is_all else words.mates(mates)

        if kept.centre:
            mates = [m for m in self._closure.mates if m in self._axes or _is_ball(m)]
            return words.say("the axes of {joints} meet in one point", joints=named(mates))
        clauses = [words.say("{joints} are in line", joints=named(s)) for s in kept.in_line]
        for members in kept.parallel:
            if not any(set(members) <= set(line) for line in kept.in_line):
                clauses.append(_parallel_clause(words, members, named(members)))
        if kept.directions:
            clauses.append(self._angles_clause(words, kept))
        if kept.places and clauses:
            clauses.append(words.say("the distances between the joints match"))
        elif kept.places:
            clauses.append(words.say("the distances and angles between the joints match"))
        return words.join_all(clauses)

    def _angles_clause(self, words: Wording, kept: Alignment) -> str:
        """Say how the directions of joints lie to each other: square, or in one plane."""
        sets = [
            *kept.parallel,
            *((m,) for m in self._axes if all(m not in s for s in kept.parallel)),
        ]
        axes = [self._axes[members[0]] for members in sets]
        if len(sets) == 2 and abs(dot(*axes)) < NEW_ROW:
            fewer, more = sorted(sets, key=len)
            return words.say(
                "the direction of {joint} is at a right angle to that of {other}",
                joint=words.mates(fewer[:1]),
                other=words.mates(more[:1]),
            )
        if len(sets) > 2 and np.linalg.matrix_rank(np.array(axes), tol=NEW_ROW) == 2:
            leaders = words.mates(members[0] for members in sets)
            return words.say("the directions of {joints} lie in one plane", joints=leaders)
        if len(sets) > 2 and all(abs(dot(a, b)) < NEW_ROW for a, b in combinations(axes, 2)):
            leaders = words.mates(members[0] for members in sets)
            return words.say("the directions of {joints} are at right angles", joints=leaders)
        return words.say("the angles between the joints match")

    def lines(self) -> tuple[Segment, ...]:
        """The joints' axes, to draw."""
        outward = self._closure.mobility.chart.outward
        reaches = (
            (self._origins[m], scaled(axis, _DRAWN_HALF_LENGTH)) for m, axis in self._axes.items()
        )
        return tuple((outward(minus(at, way)), outward(plus(at, way))) for at, way in reaches)


def _parallel_clause(words: Wording, members: Sequence[Mate], joints: str) -> str:
    """Say that some joints are parallel, by their axes or planes as each has them."""
    planes = [mate for mate in members if mate.locus == "plane"]
    axes = [mate for mate in members if mate.locus != "plane"]
    if not planes:
        return words.say("the axes of {joints} are parallel", joints=joints)
    if not axes:
        return words.say("the planes of {joints} are parallel", joints=joints)
    if len(members) > 2:
        return words.say("the axes and normals of {joints} are parallel", joints=joints)
    return words.say(
        "the axis of {joint} is square to the plane of {other}",
        joint=words.mates(axes),
        other=words.mates(planes),
    )


def _is_ball(mate: Mate) -> bool:
    return mate.turning == "free" and mate.locus == "point"


def _has_direction(mate: Mate) -> bool:
    """Whether it matters which way the first frame's z points."""
    return mate.turning in ("parallel", "angle") or mate.locus in ("axis", "plane", "cylinder")


def _grouped(mates: list[Mate], belongs: Callable[[Mate, Mate], bool]) -> Sets:
    """Sort mates into sets, each of those that belong with its first. Sets of one are dropped."""
    sets: list[list[Mate]] = []
    for mate in mates:
        home = next((members for members in sets if belongs(members[0], mate)), None)
        if home is None:
            sets.append([mate])
        else:
            home.append(mate)
    return tuple(tuple(members) for members in sets if len(members) > 1)


class Tilt(NamedTuple):
    """The angle by which a mate's axis misses being parallel to that of another."""

    mate: Mate
    against: Mate
    angle: float


def locking_tilt(closure: LoopClosure, spare: int) -> Tilt | None:
    """The largest small tilt of an axis that locks a loop, or None.

    Tilts lock it if more than ``spare`` equations are spare once they are taken out.
    """
    mates = [mate for mate in closure.mates if mate.has_parallel_axes and not mate.is_weld]
    axes = {mate: z_of(closure.frames[mate][0]) for mate in mates}
    tilts = []
    for mate in mates:
        near = [
            other for other in mates if tilt_between(axes[mate], axes[other]) < _ACCIDENTAL_TILT
        ]
        # The axis that most others agree with is taken to be the right one.
        leader = min(
            near, key=lambda a: round(sum(tilt_between(axes[a], axes[b]) for b in near), 12)
        )
        if (angle := tilt_between(axes[mate], axes[leader])) > COLLAPSED:
            tilts.append(Tilt(mate, leader, angle))
    if not tilts:
        return None
    turns = np.zeros((3, len(closure.mates)))
    for mate, leader, angle in tilts:
        # A turn is four times the tangent of a quarter of its angle.
        length = math.copysign(4 * math.tan(angle / 4), dot(axes[mate], axes[leader]))
        turn = scaled(cross(axes[mate], axes[leader]), length / math.sin(angle))
        turns[:, closure.mates.index(mate)] = turn
    inward = closure.mobility.chart.inward
    origins = np.array([inward(closure.frames[mate][1].position) for mate in closure.mates]).T
    if closure.spare_if_moved(turns, origins, origins) <= spare:
        return None
    return max(tilts, key=lambda tilt: tilt.angle)
