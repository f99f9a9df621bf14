"""Name the alignment of axes that makes equations spare.

Each guess is tried: the joints are scattered at random, but for what the guess keeps. If as many
equations are still spare, that alignment is enough, and it is all that must be made accurately.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..numerics.tolerances import NEW_ROW
from .assembly_wording import AssemblyWording
from .loop_closure import LoopClosure
from .mates import Mate
from .model import Triple
from .report import Segment
from .space import ZERO, across, dot, minus, norm, plus, scaled, tilt_between, z_of

Sets = tuple[tuple[Mate, ...], ...]
#: An axis is drawn this far to each side of its joint, as a share of the block's size.
_DRAWN = 0.3
#: With more sets than this, none is tested on its own.
_MOST_PRUNED = 8


@dataclass(frozen=True)
class KeptAlignment:
    """What is kept while the joints are scattered. The empty one keeps nothing."""

    parallel: Sets = ()
    in_line: Sets = ()
    #: All directions are kept, and so the angles between them.
    directions: bool = False
    #: All axes pass through this point of the chart.
    centre: Triple | None = None
    #: Nothing less than the joints' very places would do.
    places: bool = False


class Scattering:
    def __init__(self, closure: LoopClosure) -> None:
        self._closure = closure
        chart = closure.mobility.chart
        self._origins = {m: chart.inward(pair[1].position) for m, pair in closure.frames.items()}
        self._axes = {m: z_of(pair[0]) for m, pair in closure.frames.items() if _has_direction(m)}
        self._index = {mate: index for index, mate in enumerate(closure.mates)}
        self._noise = np.random.default_rng(0).uniform(-1, 1, (2, 3, len(closure.mates)))

    def spare(self, kept: KeptAlignment) -> int:
        """How many equations are spare when each joint is moved, but for what is ``kept``."""
        closure = self._closure
        turns, places = self._noise.copy()
        turns *= 0 if kept.directions else 2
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

    def alignment(self, spare: int) -> KeptAlignment:
        """The plainest alignment that leaves so many equations spare."""
        parallel = _sets(list(self._axes), self._are_parallel)
        on_axes = [
            mate
            for mate in self._axes
            if mate.has_parallel_axes and mate.locus in ("point", "axis")
        ]
        balls = [mate for mate in self._closure.mates if _is_ball(mate)]
        in_line = _sets(on_axes + balls, self._lies_on_axis)
        guesses = [KeptAlignment(parallel)] if parallel else []
        guesses += [KeptAlignment(parallel, in_line)] if in_line else []
        if (centre := self._meeting_point(on_axes, balls)) is not None:
            guesses.append(KeptAlignment(centre=centre))
        guesses.append(KeptAlignment(parallel, directions=True))
        guesses += [KeptAlignment(parallel, in_line, directions=True)] if in_line else []
        for guess in guesses:
            if self.spare(guess) >= spare:
                return self._pruned(guess, spare)
        return KeptAlignment(parallel, in_line, places=True)

    def _pruned(self, kept: KeptAlignment, spare: int) -> KeptAlignment:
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
        if leader not in self._axes or (
            mate in self._axes and not self._are_parallel(leader, mate)
        ):
            return False
        reach = minus(self._origins[mate], self._origins[leader])
        return norm(across(reach, self._axes[leader])) < NEW_ROW

    def _meeting_point(self, on_axes: list[Mate], balls: list[Mate]) -> Triple | None:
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

    def clause(self, words: AssemblyWording, kept: KeptAlignment, *, is_brief: bool = False) -> str:
        """The brief one is for a text that has just listed all the joints."""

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

    def _angles_clause(self, words: AssemblyWording, kept: KeptAlignment) -> str:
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
        reaches = ((self._origins[m], scaled(axis, _DRAWN)) for m, axis in self._axes.items())
        return tuple((outward(minus(at, way)), outward(plus(at, way))) for at, way in reaches)


def _parallel_clause(words: AssemblyWording, members: Sequence[Mate], joints: str) -> str:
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


def _sets(mates: list[Mate], belongs: Callable[[Mate, Mate], bool]) -> Sets:
    """Sets of two or more, each of mates that belong with its first."""
    sets: list[list[Mate]] = []
    for mate in mates:
        home = next((members for members in sets if belongs(members[0], mate)), None)
        if home is None:
            sets.append([mate])
        else:
            home.append(mate)
    return tuple(tuple(members) for members in sets if len(members) > 1)
