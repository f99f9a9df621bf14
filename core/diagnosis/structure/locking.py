"""What holds each piece, and which pieces lock each other.

The rigid pieces and the ground are the bodies of a primitive cad graph. Each factor that the
[1,2]-game finds locks some of them together. The Jacobian checks it, and its block triangular form
shares out the rows that the graph cannot take.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...bodycad import ab_pebble_game
from ...numerics.arrays import Row, largest
from ...numerics.tolerances import DEPENDENT, STILL
from ...numerics.triangular import triangular_blocks
from ...sketch.variables import SIZE
from .decomposition import Decomposition, PieceMotion

#: The body of the origin, the axes and external geometry. Pieces count from 0.
_GROUND = -1
#: A held slot counts only if it is clearly new, so that rounding does not make it a pivot.
_NEW_SLOT = 10 * DEPENDENT


class _PieceEdge(NamedTuple):
    """An edge of the cad graph. One without a row says how a piece turns by itself."""

    ends: tuple[int, int]
    is_red: bool
    row: int | None = None


class Locking:
    """Assigns each row between pieces to those that it holds, in ``holding`` and ``partners``."""

    def __init__(self, decomposition: Decomposition) -> None:
        self._decomposition = decomposition
        self._layout = decomposition.layout
        analysis = decomposition.analysis
        self._jacobian = analysis.here.rows
        #: How the sketch really moves.
        self.motion = PieceMotion(decomposition.layout, analysis.echelon, analysis.here.free_slots)
        #: The rows that hold each piece. One is not firm if it only ties loose pieces together.
        self.holding: list[list[tuple[int, bool]]] = [[] for _ in decomposition.pieces]
        #: The pieces with which each is settled in one go.
        self.partners: list[set[int]] = [set() for _ in decomposition.pieces]
        # The game counts generically, so it gets only rows that the Jacobian finds independent.
        self._echelon = decomposition.own_echelon.fork()
        offered = sorted(
            decomposition.other_rows, key=lambda row: len(decomposition.pieces_under([row]))
        )
        self._between = [r for r in offered if self._echelon.add(self._jacobian[r], DEPENDENT)]
        self._unassigned = set(self._between)
        self._assign_by_factors()
        self._assign_by_blocks()
        # A row of a singular set depends on the others to first order only, and does hold.
        singular = (each.shares for each in analysis.stresses if each.kind == "singular")
        for row in sorted((set(offered) - set(self._between)) & set().union(*singular)):
            self._assign([row], set(decomposition.pieces_under([row])))

    def _assign(self, rows: list[int], held: set[int], *, is_firm: bool = True) -> None:
        """Record rows as holding the pieces in ``held`` that they read, or else all they read."""
        self._unassigned.difference_update(rows)
        for row in rows:
            touched = self._decomposition.pieces_under([row])
            for piece in held.intersection(touched) or touched:
                self.holding[piece].append((row, is_firm))

    def _lock(self, pieces: set[int]) -> None:
        """Record that some pieces are solved together, if they are several."""
        for piece in pieces if len(pieces) > 1 else ():
            self.partners[piece] |= pieces

    def _assign_by_factors(self) -> None:
        """Assign the rows of each factor of the [1,2]-game to the pieces that it holds."""
        edges = list(self._edges_between())
        edges = [*self._turning_edges(edges), *edges]
        red = [number for number, edge in enumerate(edges) if edge.is_red]
        game = ab_pebble_game([edge.ends for edge in edges], 1, 2, red, vertices=[_GROUND])
        for factor in game.factors(root=_GROUND):
            rows = [row for edge in factor.edges if (row := edges[edge].row) is not None]
            touched = self._decomposition.pieces_under(rows)
            base = max(factor.bodies, key=self._base_key)
            if not rows or not (factor.kind == "angular" or self._is_confirmed(touched, base)):
                continue
            if len(factor.bodies) > 2 and _GROUND not in base:
                base = frozenset()
            held = {piece for piece in touched if piece not in base}
            self._assign(rows, held)
            if factor.kind != "angular":
                self._lock(held)

    def _base_key(self, body: frozenset[int]) -> tuple[int, ...]:
        """A sort key to choose the body that holds a factor: the ground, or else the largest."""
        if _GROUND in body:
            return (1,)
        first = min(body)
        return 0, len(body), len(self._decomposition.pieces[first].geos), -first

    def _is_confirmed(self, touched: list[int], base: frozenset[int]) -> bool:
        """Whether the Jacobian agrees that a factor's pieces move as one, or not at all."""
        geos = [geo for piece in touched for geo in self._decomposition.pieces[piece].geos]
        return self.motion.are_fixed(geos) if _GROUND in base else self.motion.keep_shape(geos)

    def _edges_between(self) -> Iterator[_PieceEdge]:
        """An edge for each row between two bodies that reads no unknown but their points."""
        layout, decomposition = self._layout, self._decomposition
        directions: defaultdict[tuple[int, int], list[float]] = defaultdict(list)
        for row in self._between:
            gradient, touched = self._jacobian[row], decomposition.pieces_under([row])
            numbers = [slot for slot in gradient if layout.roles[slot] >= SIZE]
            if len(touched) > 2 or not all(decomposition.is_body[piece] for piece in touched):
                continue
            if len(numbers) == len(gradient) or not decomposition.own_motion.are_still(numbers):
                continue
            pushes = [self._sliding_gradient(gradient, piece) for piece in touched]
            noise = STILL * largest(gradient)
            if len(touched) == 2 and abs(sum(pushes)) > noise:
                continue
            ends = touched[0], touched[1] if touched[1:] else _GROUND
            # A second push in the same direction only keeps the body from turning.
            direction = cmath.phase(pushes[0])
            turns = (math.sin(direction - earlier) for earlier in directions[ends])
            is_red = abs(pushes[0]) <= noise or any(abs(turn) < STILL for turn in turns)
            if not is_red:
                directions[ends].append(direction)
            yield _PieceEdge(ends, is_red, row)

    def _sliding_gradient(self, gradient: Row, piece: int) -> complex:
        """How a row changes as a piece slides in X and in Y, as a complex number."""
        layout, piece_of = self._layout, self._decomposition.piece_of
        points = (slot for slot in gradient if layout.roles[slot] < SIZE)
        own = (slot for slot in points if piece_of[layout.owners[slot]] == piece)
        return sum((gradient[slot] * 1j ** layout.roles[slot] for slot in own), 0j)

    def _turning_edges(self, edges: list[_PieceEdge]) -> Iterator[_PieceEdge]:
        """Red edges for pieces that cannot turn freely by themselves.

        An upright piece turns with the ground. A point may as well turn with a neighbour.
        """
        decomposition, points = self._decomposition, self._layout.points
        neighbours: dict[int, list[int]] = {}
        for one, other in (edge.ends for edge in edges):
            neighbours.setdefault(one, []).append(other)
            neighbours.setdefault(other, []).append(one)
        neighbours.pop(_GROUND, None)
        geos = {piece: decomposition.pieces[piece].geos for piece in neighbours}
        lone_points = {p for p, own in geos.items() if len(own) == 1 and len(points[own[0]]) == 1}
        for piece, others in neighbours.items():
            if piece in lone_points:
                neighbour = next((p for p in others if p not in lone_points), _GROUND)
                yield _PieceEdge((piece, neighbour), True)
            elif not decomposition.own_motion.can_turn(geos[piece]):
                yield _PieceEdge((piece, _GROUND), True)

    def _assign_by_blocks(self) -> None:
        """Record which pieces each row holds that no factor accounts for, and which of them lock.

        A row holds the pieces that its block of the Jacobian's triangular form solves for. If that
        block has freedom left, it holds those that can move, and locks none.
        """
        decomposition, echelon = self._decomposition, self._echelon.fork()
        rows = [*decomposition.all_own_rows, *self._between]
        reads = {index: _significant_slots(self._jacobian[row]) for index, row in enumerate(rows)}
        for _, slot in self._layout.system.held:
            if echelon.add({slot: 1.0}, _NEW_SLOT):
                reads[len(echelon.steps) - 1] = [slot]
        pivots = {pivot.source: pivot.slot for pivot in echelon.pivots}
        for block in triangular_blocks({index: reads[index] for index in pivots}, pivots):
            own = [i for i in block.rows if i < len(rows) and rows[i] in self._unassigned]
            if not block.is_loose:
                shared = [rows[index] for index in own]
                solved = set(decomposition.pieces_in(block.slots))
                held = solved.intersection(decomposition.pieces_under(shared))
                self._assign(shared, held)
                self._lock(held)
                continue
            for index in own:
                moving = [slot for slot in reads[index] if not self.motion.are_still([slot])]
                held = set(decomposition.pieces_in(moving or block.slots))
                self._assign([rows[index]], held, is_firm=len(held) < 2)


def _significant_slots(row: Row) -> list[int]:
    """The slots in which a row's entry is not negligible.

    A level line's length, for example, does not depend on the heights of its ends.
    """
    least = DEPENDENT * largest(row)
    return [slot for slot, value in row.items() if abs(value) > least]
