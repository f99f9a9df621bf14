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
from .decomposition import Decomposition
from .piece_motion import PieceMotion

_GROUND = -1


class _PieceEdge(NamedTuple):
    """An edge of the cad graph. One without a row says how a piece turns by itself."""

    ends: tuple[int, int]
    is_red: bool
    row: int | None = None


class Locking:
    def __init__(self, pieces: Decomposition) -> None:
        self._pieces = pieces
        self._layout = pieces.layout
        analysis = pieces.analysis
        self._jacobian = analysis.here.rows
        #: How the sketch really moves.
        self.motion = PieceMotion(pieces.layout, analysis.echelon, analysis.here.free_slots)
        #: The rows that hold each piece. One is not firm if it only ties loose pieces together.
        self.holding: list[list[tuple[int, bool]]] = [[] for _ in pieces.fragments]
        #: The pieces with which each is settled in one go.
        self.partners: list[set[int]] = [set() for _ in pieces.fragments]
        # The game counts generically, so it gets only rows that the Jacobian finds independent.
        self._echelon = pieces.own_echelon.fork()
        offered = sorted(pieces.other_rows, key=lambda row: len(pieces.pieces_under([row])))
        self._between = [r for r in offered if self._echelon.add(self._jacobian[r], DEPENDENT)]
        self._left = set(self._between)
        self._share_by_factors()
        self._share_by_blocks()
        # A row of a singular set depends on the others to first order only, and does hold.
        singular = (each.shares for each in analysis.stresses if each.kind == "singular")
        for row in sorted((set(offered) - set(self._between)) & set().union(*singular)):
            self._give([row], set(pieces.pieces_under([row])))

    def _give(self, rows: list[int], held: set[int], *, is_firm: bool = True) -> None:
        """Enter each row for those pieces of it that it holds."""
        self._left.difference_update(rows)
        for row in rows:
            touched = self._pieces.pieces_under([row])
            for piece in held.intersection(touched) or touched:
                self.holding[piece].append((row, is_firm))

    def _lock(self, pieces: set[int]) -> None:
        for piece in pieces if len(pieces) > 1 else ():
            self.partners[piece] |= pieces

    def _share_by_factors(self) -> None:
        links = list(self._links())
        links = [*self._own_links(links), *links]
        red = [number for number, link in enumerate(links) if link.is_red]
        game = ab_pebble_game([link.ends for link in links], 1, 2, red, vertices=[_GROUND])
        for factor in game.factors(root=_GROUND):
            rows = [row for edge in factor.edges if (row := links[edge].row) is not None]
            touched = self._pieces.pieces_under(rows)
            base = max(factor.bodies, key=self._weight)
            if not rows or not (factor.kind == "angular" or self._is_confirmed(touched, base)):
                continue
            if len(factor.bodies) > 2 and _GROUND not in base:
                base = frozenset()
            held = {piece for piece in touched if piece not in base}
            self._give(rows, held)
            if factor.kind != "angular":
                self._lock(held)

    def _weight(self, body: frozenset[int]) -> tuple[int, ...]:
        """The ground carries the other body, or else the larger one does."""
        if _GROUND in body:
            return (1,)
        first = min(body)
        return 0, len(body), len(self._pieces.fragments[first].geos), -first

    def _is_confirmed(self, touched: list[int], base: frozenset[int]) -> bool:
        """Whether the pieces of a factor really move as one."""
        geos = [geo for piece in touched for geo in self._pieces.fragments[piece].geos]
        return self.motion.stay_put(geos) if _GROUND in base else self.motion.as_one(geos)

    def _links(self) -> Iterator[_PieceEdge]:
        """An edge for each row between two bodies that reads no unknown but their points."""
        layout, pieces = self._layout, self._pieces
        directions: defaultdict[tuple[int, int], list[float]] = defaultdict(list)
        for row in self._between:
            gradient, touched = self._jacobian[row], pieces.pieces_under([row])
            numbers = [slot for slot in gradient if layout.roles[slot] >= SIZE]
            if len(touched) > 2 or not all(pieces.is_body[piece] for piece in touched):
                continue
            if len(numbers) == len(gradient) or not pieces.alone.are_still(numbers):
                continue
            pushes = [self._push(gradient, piece) for piece in touched]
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

    def _push(self, gradient: Row, piece: int) -> complex:
        """How a row changes as a piece slides."""
        layout, piece_of = self._layout, self._pieces.piece_of
        points = (slot for slot in gradient if layout.roles[slot] < SIZE)
        own = (slot for slot in points if piece_of[layout.owners[slot]] == piece)
        return sum((gradient[slot] * 1j ** layout.roles[slot] for slot in own), 0j)

    def _own_links(self, links: list[_PieceEdge]) -> Iterator[_PieceEdge]:
        """An upright piece turns with the ground. A point may as well turn with a neighbour."""
        pieces, points = self._pieces, self._layout.points
        neighbours: dict[int, list[int]] = {}
        for one, other in (link.ends for link in links):
            neighbours.setdefault(one, []).append(other)
            neighbours.setdefault(other, []).append(one)
        neighbours.pop(_GROUND, None)
        geos = {piece: pieces.fragments[piece].geos for piece in neighbours}
        dots = {p for p, own in geos.items() if len(own) == 1 and len(points[own[0]]) == 1}
        for piece, others in neighbours.items():
            if piece in dots:
                yield _PieceEdge((piece, next((p for p in others if p not in dots), _GROUND)), True)
            elif not pieces.alone.can_turn(geos[piece]):
                yield _PieceEdge((piece, _GROUND), True)

    def _share_by_blocks(self) -> None:
        pieces, echelon = self._pieces, self._echelon.fork()
        rows = [*pieces.all_own_rows, *self._between]
        reads = {index: _significant(self._jacobian[row]) for index, row in enumerate(rows)}
        for _, slot in self._layout.system.held:
            if echelon.add({slot: 1.0}, 10 * DEPENDENT):
                reads[len(echelon.steps) - 1] = [slot]
        pivots = {pivot.source: pivot.slot for pivot in echelon.pivots}
        for block in triangular_blocks({index: reads[index] for index in pivots}, pivots):
            own = [i for i in block.rows if i < len(rows) and rows[i] in self._left]
            if not block.is_loose:
                shared = [rows[index] for index in own]
                held = set(pieces.pieces_in(block.slots)).intersection(pieces.pieces_under(shared))
                self._give(shared, held)
                self._lock(held)
                continue
            for index in own:
                moving = [slot for slot in reads[index] if not self.motion.are_still([slot])]
                held = set(pieces.pieces_in(moving or block.slots))
                self._give([rows[index]], held, is_firm=len(held) < 2)


def _significant(row: Row) -> list[int]:
    """The slots that a row notices here. A level line's length does not notice its heights."""
    least = DEPENDENT * largest(row)
    return [slot for slot, value in row.items() if abs(value) > least]
