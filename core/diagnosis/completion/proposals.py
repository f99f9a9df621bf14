"""Constraints that remove the remaining freedom without moving anything.

Candidates are taken greedily, best first, whenever their rows are clearly independent of the
sketch's and of those taken before. Any part of an independent set is independent too.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Row, largest
from ...numerics.echelon import Echelon
from ...numerics.tolerances import STILL
from ...sketch.additions import Additions
from ...sketch.arguments import from_arguments
from ...sketch.geometry import Line
from ...sketch.kinds import record
from ...sketch.model import Kind
from ...sketch.sentences import capitalised
from ...sketch.system import SketchAnalysis
from ..freedom.description import wording_of
from ..freedom.kinematics import Kinematics
from ..report import NewConstraint
from ..words.statements import statement, statement_with
from ..words.wording import Wording
from .dimensions import dimensions
from .relations import EXACT_RELATIONS, coincidences
from .round_values import round_values
from .solved_geometry import SolvedGeometry

#: The share of a relation's rows that must be new. Less means that it stands at a special position.
_RELATION_MARGIN = 5e-3
#: Dimensions with a wide margin are taken first, and the others only if freedom is left.
_DIMENSION_MARGINS = (0.15, 0.03, 1e-3, STILL)


@dataclass(frozen=True)
class RoundValue:
    """A proposed dimension with a round value in place of the exact one."""

    constraint: NewConstraint
    text: str
    #: About how far it moves the completed sketch at most, in millimetres.
    moves: float


@dataclass(frozen=True)
class Proposal:
    """One constraint to tick."""

    #: The arguments of ``Sketcher.Constraint``, in millimetres and radians.
    constraint: NewConstraint
    text: str
    elements: tuple[str, ...]
    #: How many freedoms it removes. A Block also takes those that unticked proposals leave.
    removes: int
    #: The geometry already shows it. Otherwise it is a dimension or a Block.
    is_relation: bool
    #: What may be added in its place. Only ``complete(..., round_in=...)`` fills this.
    rounded: RoundValue | None = None
    #: It is one of the Blocks that hold an imported outline, which belong under one tick.
    blocks_import: bool = False


class _Candidate(NamedTuple):
    """A constraint that could be proposed, with its rows of the Jacobian."""

    constraint: NewConstraint
    rows: list[Row]
    #: By how many millimetres the geometry misses it.
    error: float


def complete(
    words: Wording, analysis: SketchAnalysis, *, round_in: float | None = None
) -> tuple[Proposal, ...]:
    """Independent constraints that leave no freedom. Any subset is safe to apply.

    ``round_in`` is a unit of length in millimetres, such as 1 or 25.4. With it, dimensions also
    offer a value that is round in that unit, where this moves the sketch only slightly.
    """
    if round_in is not None and not 0 < round_in < math.inf:
        raise ValueError(f"round_in must be a positive length in millimetres, not {round_in!r}")
    if not analysis.dof:
        return ()
    with np.errstate(all="ignore"):
        kinematics = Kinematics(analysis)
        solved = SolvedGeometry(kinematics)
        taken = _choose(kinematics, solved)
        constraints = [candidate.constraint for candidate in taken]
        rounding = round_values(solved.sketch, constraints, round_in) if round_in else None
    added = wording_of(words, constraints)
    proposals = [_proposal(added, n, each, solved) for n, each in enumerate(taken, 1)]
    for index, (value, moves) in (rounding or {}).items():
        rounded = _rounded(added, index + 1, constraints[index], value, moves)
        proposals[index] = replace(proposals[index], rounded=rounded)
    return tuple(proposals)


def _choose(kinematics: Kinematics, solved: SolvedGeometry) -> list[_Candidate]:
    """Take candidates until no freedom is left: relations, then dimensions, then Blocks."""
    analysis, layout = kinematics.analysis, kinematics.layout
    basis = _GreedyBasis(kinematics)

    def curves_first(geo: int) -> tuple[bool, int]:
        return layout.is_round(geo) or not layout.sizes[geo], geo

    # FreeCAD fails to solve a sketch in which a constraint closes a line to exactly no length.
    basis.block(sorted(solved.moving.intersection(solved.collapsed)))
    basis.offer(_linearised(analysis, coincidences(solved)), _RELATION_MARGIN)
    basis.block(sorted(solved.imported, key=curves_first))
    for relations in EXACT_RELATIONS:
        if basis.freedom:
            found = _linearised(analysis, relations(solved))
            basis.offer((c for c in found if c.error <= solved.tolerance), _RELATION_MARGIN)
    waiting = []
    for tier in dimensions(solved) if basis.freedom else ():
        waiting += basis.offer(_linearised(analysis, tier), _DIMENSION_MARGINS[0])
        if not basis.freedom:
            break
    for margin in _DIMENSION_MARGINS[1:]:
        waiting = basis.offer(waiting, margin)
    # What is left is in splines and conics whose control points or axes are not exposed.
    if basis.freedom:
        basis.block(sorted(solved.moving, key=curves_first))
    return basis.taken


class _GreedyBasis:
    """The candidates taken so far, whose rows extend the sketch's towards a basis."""

    def __init__(self, kinematics: Kinematics) -> None:
        analysis = kinematics.analysis
        self._speeds: list[complex] = (kinematics.rates[0] + 1j * kinematics.rates[1]).tolist()
        self._variables = analysis.system.variables
        self._echelon = analysis.echelon.fork()
        self.freedom = analysis.dof
        self.taken: list[_Candidate] = []

    def block(self, geos: Iterable[int]) -> None:
        """Take a Block for each of these elements that still has some freedom."""
        for geo in geos:
            rows = ({slot: 1.0} for slot in self._variables.slots_of(geo))
            if new := [row for row in rows if self._echelon.add(row, STILL)]:
                self._take(_Candidate(("Block", geo), new, 0.0))

    def offer(self, candidates: Iterable[_Candidate], margin: float) -> list[_Candidate]:
        """Take the candidates that have this margin, and return those that have a lower one."""
        waiting = []
        for candidate in candidates:
            if len(candidate.rows) > self.freedom:
                continue
            own = self._margin(candidate.rows)
            if own >= margin:
                for row in candidate.rows:
                    self._echelon.add(row, 0.0)
                self._take(candidate)
            elif own > 0:
                waiting.append(candidate)
        return waiting

    def _take(self, candidate: _Candidate) -> None:
        self.taken.append(candidate)
        self.freedom -= len(candidate.rows)

    def _margin(self, rows: list[Row]) -> float:
        """About how far some rows are from depending on the others: 0 to 1."""
        lefts, leverage = [], 1.0
        for row in rows:
            # A row that a random motion leaves alone is implied, which is quicker to see this way.
            if abs(sum(value * self._speeds[slot] for slot, value in row.items())) < STILL:
                return 0.0
            left, steps = self._echelon.reduce(row)
            lefts.append(left)
            leverage = max(leverage, largest(left), *(abs(factor) for _, factor in steps))
        if len(rows) == 1:
            return largest(lefts[0]) / leverage
        pivots = Echelon(lefts).pivots
        return min(abs(p.value) for p in pivots) / leverage if len(pivots) == len(rows) else 0.0


def _linearised(analysis: SketchAnalysis, constraints: Iterable[NewConstraint]) -> list[_Candidate]:
    """The distinct constraints as candidates, with the rows that they would have."""
    distinct = list(dict.fromkeys(constraints))
    found = Additions(analysis.system, analysis.position).linearised(map(from_arguments, distinct))
    return [
        _Candidate(key, each.rows, each.miss) for key, each in zip(distinct, found, strict=True)
    ]


def _rounded(
    added: Wording, number: int, exact: NewConstraint, value: float, moves: float
) -> RoundValue:
    """A proposed dimension with a round value, worded. ``added`` knows it by ``number``."""
    text = added.say(
        "{dimension}, rounded from {exact}, which moves the sketch by {distance}",
        dimension=statement_with(added, number, value),
        exact=added.value(number, float(exact[-1])),
        distance=added.length(moves),
    )
    return RoundValue((*exact[:-1], value), capitalised(text), moves)


def _proposal(
    added: Wording, number: int, candidate: _Candidate, solved: SolvedGeometry
) -> Proposal:
    """A candidate that was taken, worded. ``added`` knows it by ``number``."""
    constraint = added.sketch.constraints[number - 1]
    first = added.element(constraint.first)
    blocks_import = constraint.kind == Kind.Block and constraint.first.geo in solved.imported
    if blocks_import:
        text = added.say("{edge} of the imported outline is blocked", edge=first)
    elif constraint.kind == Kind.Block and isinstance(
        added.sketch.element(constraint.first.geo), Line
    ):
        text = added.say("{edge} is blocked. It has no length, so it is better deleted", edge=first)
    elif constraint.kind == Kind.Block:
        text = added.say("the rest of the shape of {edge} is blocked", edge=first)
    elif constraint.kind == Kind.Weight:
        weight = added.value(number, constraint.value)
        text = added.say(
            "the control point {edge} has a weight of {value}", edge=first, value=weight
        )
    else:
        text = statement(added, number)
    if constraint.kind == Kind.Coincident and candidate.error > solved.tolerance:
        gap = added.length(candidate.error)
        text = added.say("{relation}, which closes a gap of {gap}", relation=text, gap=gap)
    return Proposal(
        candidate.constraint,
        capitalised(text),
        tuple(dict.fromkeys(map(added.element, constraint.refs))),
        len(candidate.rows),
        not record(constraint).is_dimension and constraint.kind != Kind.Block,
        blocks_import=blocks_import,
    )
