"""What is known exactly about a sketch from some of its equations.

It is a table of linear relations among the quantities. A rule finds a fact that follows from the
table, such as "Edge3 cannot turn", and that fact makes further relations exact. A *functional* is a
linear combination of quantities, and a *row* is the number of one of the sketch's equations.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ...numerics.arrays import Row, largest
from ...numerics.echelon import Echelon
from ...numerics.null_space import random_motion
from ...numerics.tolerances import NEW_ROW
from ...pointline import point_line_matroid
from ...sketch.graphs.point_line import PointLineGraph
from ...sketch.system import SketchAnalysis
from ...sketch.variables import X, Y
from .quantities import Chord, Quantities

#: A larger rigid piece is no single step that a reader could check.
_MOST_PIECE_ROWS = 6


@dataclass(eq=False)
class Premise:
    """A functional that is known to be constant, with the rows and facts that make it so."""

    functional: Row
    rows: tuple[int, ...] = ()
    facts: tuple["Fact", ...] = ()
    #: The chords whose ends it reads, besides the points of its rows.
    chords: tuple[Chord, ...] = ()
    #: False where it holds to first order only.
    is_exact: bool = True


#: Multiples of premises.
PremiseSum = dict[Premise, float]


@dataclass(eq=False)
class Fact:
    """A rule's finding that some functionals are constant.

    A ``frame`` is no conclusion: it only picks the direction from which the others are measured.
    """

    kind: Literal["linear", "direction", "offset", "alike", "rigid", "regular", "frame"]
    functionals: list[Row]
    chords: tuple[Chord, ...] = ()
    #: The sums from which it follows.
    sums: list[PremiseSum] = field(default_factory=list)


class Relations:
    """A table of independent premises, which can write a further functional as a sum of them."""

    def __init__(self) -> None:
        self._echelon = Echelon([])
        self._premises: list[Premise] = []

    def fork(self) -> "Relations":
        """A copy that can take premises without changing this table."""
        copy = Relations()
        copy._echelon = self._echelon.fork()
        copy._premises = self._premises[:]
        return copy

    def add(self, premise: Premise) -> bool:
        """Add a premise unless it follows from the others, and tell whether it was added."""
        is_new = self._echelon.add(premise.functional, NEW_ROW)
        if is_new:
            self._premises.append(premise)
        return is_new

    def sum_for(self, functional: Row) -> PremiseSum | None:
        """The multiples of premises that add up to a functional, or None if it does not follow."""
        left, steps = self._echelon.reduce(functional)
        if largest(left) > NEW_ROW:
            return None
        shares = sorted(self._echelon.combination(steps).items())
        return {self._premises[index]: share for index, share in shares if abs(share) > NEW_ROW}

    def variation(self, variables: Iterable[int]) -> Row:
        """A random change of some variables that keeps all premises."""
        return random_motion(self._echelon, variables, lambda each: each.uniform(1, 2))


class Deduction:
    """The premises and facts that are known so far from some rows. The rules add to them.

    ``rows`` must hold where the sketch stands. Earlier ones are preferred as reasons.
    """

    def __init__(
        self, quantities: Quantities, analysis: SketchAnalysis, rows: Sequence[int]
    ) -> None:
        self.quantities = quantities
        self.rows = rows
        self.table = Relations()
        #: For each chord that cannot turn, the fact that says so.
        self.direction_facts: dict[Chord, Fact] = {}
        self.frame: Fact | None = None
        #: The slots of the radii whose inscribed polygons were looked at.
        self.polygons_seen: set[int] = set()
        #: What the rule on alike chords has worked out, by chord and axes. It is tried many times.
        self.chord_coordinates: dict[
            tuple[Chord, tuple[complex, ...]], list[tuple[str, Row, Row]]
        ] = {}
        #: The rows that the drawing does not satisfy.
        self.released = analysis.placement.released
        self._jacobian = analysis.here.rows
        #: The rows that measure from each line.
        self._offsets: defaultdict[Chord, list[int]] = defaultdict(list)
        #: The rows that are neither exact nor offsets, such as those on conics.
        self.nonlinear_rows: list[int] = []
        for row in rows:
            self._enter(row)

    def _enter(self, row: int) -> None:
        """Add a row to the table if it is linear, or else put it aside until it is."""
        quantities = self.quantities
        equation = quantities.layout.equations[row]
        functional = quantities.exact_functional(equation)
        line = quantities.line_of(equation)
        if functional is not None:
            self.table.add(Premise(functional, (row,)))
        elif line is None:
            self.nonlinear_rows.append(row)
        elif not quantities.direction(line):
            self.table.add(Premise(self.gradient(row), (row,)))
        else:
            self._offsets[line].append(row)
            for functional in quantities.collinear_functionals(equation):
                self.table.add(Premise(functional, (row,)))

    def gradient(self, row: int) -> Row:
        """A row's first derivative, as a functional."""
        return self.quantities.functional_of(self._jacobian[row].items())

    @property
    def turning_chords(self) -> list[Chord]:
        """The chords whose direction is not known yet."""
        return [
            chord for chord in self.quantities.movable_chords if chord not in self.direction_facts
        ]

    @cached_property
    def pieces(self) -> list[tuple[set[int], list[int]]]:
        """The merged points and the rows of each small piece that the matroid finds rigid."""
        graph = PointLineGraph(self.quantities.joints)
        lines = [vertex for vertex, is_line in enumerate(graph.is_line) if is_line]
        matroid = point_line_matroid(dict(enumerate(edge.ends for edge in graph.edges)), lines)
        found = []
        for edges in matroid.partition():
            if 2 < sum(graph.edges[edge].row is not None for edge in edges) <= _MOST_PIECE_ROWS:
                vertices = (graph.vertices[end] for edge in edges for end in graph.edges[edge].ends)
                points = {each.points[0] for each in vertices if each.kind == "point"}
                found.append((points, sorted(graph.rows_of(edges).intersection(self.rows))))
        return found

    def variation(self, table: Relations) -> Callable[[Row], float]:
        """A function that gives a functional's change in one random motion that keeps a table.

        A functional that does not change is all but sure to follow from the table. That is
        cheaper to test than to find its sum.
        """
        quantities = self.quantities
        free = quantities.layout.free
        points = sorted({point for chord in quantities.ends for point in chord if free[point]})
        slots = (point + axis for point in points for axis in (X, Y))
        change = table.variation([*dict.fromkeys([*self._variables, *slots]), *quantities.chord_of])
        return lambda functional: sum(
            [value * change.get(key, 0.0) for key, value in functional.items()]
        )

    @cached_property
    def _variables(self) -> list[int]:
        """The coordinates and radii that the rows read."""
        equations = self.quantities.layout.equations
        slots = (slot for row in self.rows for slot in equations[row].slots)
        return list(self.quantities.functional_of((slot, 1.0) for slot in slots))

    def linearised(self, chord: Chord, fact: Fact | None = None) -> Iterator[Premise]:
        """The premises that tie a chord's length, and distances from its line, to coordinates.

        They are exact if a ``fact`` fixes the chord's direction, and else hold to first order.
        """
        quantities = self.quantities
        facts = (fact,) if fact else ()
        ties = quantities.span_functionals(chord) if fact else quantities.polar_functionals(chord)
        for functional in ties:
            yield Premise(functional, (), facts, (chord,), is_exact=bool(fact))
        for row in self._offsets.get(chord, ()):
            yield Premise(self.gradient(row), (row,), facts, (chord,), is_exact=bool(fact))

    def first_order_table(self, chords: Iterable[Chord]) -> Relations:
        """A copy of the table with the first-order premises of some chords added."""
        table = self.table.fork()
        for chord in chords:
            for premise in self.linearised(chord):
                table.add(premise)
        return table

    def sums_from(self, rows: list[int], chords: list[Chord], shape: list[Row]) -> list[PremiseSum]:
        """Write each functional of ``shape`` as a sum of the rows' gradients, if it is one.

        The sums may also use the first-order ties of ``chords`` to their ends.
        """
        own = Relations()
        for row in rows:
            own.add(Premise(self.gradient(row), (row,), is_exact=False))
        for functional in (
            functional
            for chord in chords
            for functional in self.quantities.polar_functionals(chord)
        ):
            own.add(Premise(functional, is_exact=False))
        return [found for found in map(own.sum_for, shape) if found is not None]

    def learn(self, fact: Fact, *consequences: Row) -> bool:
        """Add a fact and the functionals that follow from it, and tell whether anything was new."""
        premises = [
            Premise(functional, (), (fact,), fact.chords)
            for functional in (*fact.functionals, *consequences)
        ]
        holds_direction = fact.kind in ("direction", "offset", "frame")
        if holds_direction:
            self.direction_facts.update(dict.fromkeys(fact.chords, fact))
            premises += (each for chord in fact.chords for each in self.linearised(chord, fact))
        are_new = [self.table.add(premise) for premise in premises]
        return any(are_new) or holds_direction
