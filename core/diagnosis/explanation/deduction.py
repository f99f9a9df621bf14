"""Draw exact conclusions from some rows, until a goal follows.

What is known is a table of linear relations among the quantities. A rule finds a fact that follows
from the table, such as "Edge3 cannot turn", and that fact makes further relations exact.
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
    """A relation of the table, and the rows and facts that make it hold."""

    form: Row
    rows: tuple[int, ...] = ()
    facts: tuple["Fact", ...] = ()
    #: The chords whose ends it reads, besides the points of its rows.
    chords: tuple[Chord, ...] = ()
    #: False where it holds to first order only.
    is_exact: bool = True


#: Multiples of premises.
Sum = dict[Premise, float]


@dataclass(eq=False)
class Fact:
    """That some quantities are constant.

    A ``frame`` is no conclusion: it only picks the direction from which the others are measured.
    """

    kind: Literal["linear", "direction", "offset", "alike", "rigid", "regular", "frame"]
    forms: list[Row]
    chords: tuple[Chord, ...] = ()
    #: The sums from which it follows.
    sums: list[Sum] = field(default_factory=list)


class Relations:
    """Independent relations. It tells which of them a further one is the sum of."""

    def __init__(self) -> None:
        self._echelon = Echelon([])
        self._premises: list[Premise] = []

    def fork(self) -> "Relations":
        twin = Relations()
        twin._echelon = self._echelon.fork()
        twin._premises = self._premises[:]
        return twin

    def add(self, premise: Premise) -> bool:
        is_new = self._echelon.add(premise.form, NEW_ROW)
        if is_new:
            self._premises.append(premise)
        return is_new

    def sum_for(self, form: Row) -> Sum | None:
        left, steps = self._echelon.reduce(form)
        if largest(left) > NEW_ROW:
            return None
        shares = sorted(self._echelon.combination(steps).items())
        return {self._premises[index]: share for index, share in shares if abs(share) > NEW_ROW}

    def variation(self, variables: Iterable[int]) -> Row:
        """A random change of the variables that keeps all relations. It stands for all."""
        return random_motion(self._echelon, variables, lambda each: each.uniform(1, 2))


class Deduction:
    """``rows`` must hold where the sketch stands. Earlier ones are preferred as reasons."""

    def __init__(
        self, quantities: Quantities, analysis: SketchAnalysis, rows: Sequence[int]
    ) -> None:
        self.quantities = quantities
        self.rows = rows
        self.table = Relations()
        #: For each chord that cannot turn, the fact that says so.
        self.steady: dict[Chord, Fact] = {}
        self.frame: Fact | None = None
        #: The slots of the radii whose inscribed polygons were looked at.
        self.polygons: set[int] = set()
        #: What the rule on alike chords has worked out, by chord and axes. It is tried many times.
        self.descriptions: dict[tuple[Chord, tuple[complex, ...]], list[tuple[str, Row, Row]]] = {}
        self.unmet = analysis.placement.released
        self._jacobian = analysis.here.rows
        #: The rows that measure from each line.
        self._offsets: defaultdict[Chord, list[int]] = defaultdict(list)
        #: The rows that are neither exact nor offsets, such as those on conics.
        self.others: list[int] = []
        for row in rows:
            self._enter(row)

    def _enter(self, row: int) -> None:
        quantities = self.quantities
        equation = quantities.layout.equations[row]
        form = quantities.exact(equation)
        line = quantities.line_of(equation)
        if form is not None:
            self.table.add(Premise(form, (row,)))
        elif line is None:
            self.others.append(row)
        elif not quantities.direction(line):
            self.table.add(Premise(self.gradient(row), (row,)))
        else:
            self._offsets[line].append(row)
            for form in quantities.in_line(equation):
                self.table.add(Premise(form, (row,)))

    def gradient(self, row: int) -> Row:
        return self.quantities.merged(self._jacobian[row].items())

    @property
    def turning(self) -> list[Chord]:
        """The chords whose direction is not known yet."""
        return [chord for chord in self.quantities.movable_chords if chord not in self.steady]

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
        """How each quantity changes in a random variation that keeps a table's relations."""
        quantities = self.quantities
        free = quantities.layout.free
        points = sorted({point for chord in quantities.ends for point in chord if free[point]})
        slots = (point + axis for point in points for axis in (X, Y))
        change = table.variation([*dict.fromkeys([*self._variables, *slots]), *quantities.chord_of])
        return lambda form: sum([value * change.get(key, 0.0) for key, value in form.items()])

    @cached_property
    def _variables(self) -> list[int]:
        """The coordinates and radii that the rows read."""
        equations = self.quantities.layout.equations
        slots = (slot for row in self.rows for slot in equations[row].slots)
        return list(self.quantities.merged((slot, 1.0) for slot in slots))

    def linearised(self, chord: Chord, fact: Fact | None = None) -> Iterator[Premise]:
        """The relations that hang on a chord's direction. They are exact once a fact holds it."""
        quantities = self.quantities
        facts = (fact,) if fact else ()
        ties = quantities.slanted(chord) if fact else quantities.polar(chord)
        for form in ties:
            yield Premise(form, (), facts, (chord,), is_exact=bool(fact))
        for row in self._offsets.get(chord, ()):
            yield Premise(self.gradient(row), (row,), facts, (chord,), is_exact=bool(fact))

    def first_order_table(self, chords: Iterable[Chord]) -> Relations:
        table = self.table.fork()
        for chord in chords:
            for premise in self.linearised(chord):
                table.add(premise)
        return table

    def sums_from(self, rows: list[int], chords: list[Chord], shape: list[Row]) -> list[Sum]:
        """The sums for those forms of a shape that its own rows hold, to first order."""
        own = Relations()
        for row in rows:
            own.add(Premise(self.gradient(row), (row,), is_exact=False))
        for form in (form for chord in chords for form in self.quantities.polar(chord)):
            own.add(Premise(form, is_exact=False))
        return [found for found in map(own.sum_for, shape) if found is not None]

    def learn(self, fact: Fact, *consequences: Row) -> bool:
        """Enter a fact, and tell whether it was news."""
        premises = [
            Premise(form, (), (fact,), fact.chords) for form in (*fact.forms, *consequences)
        ]
        holds_direction = fact.kind in ("direction", "offset", "frame")
        if holds_direction:
            self.steady.update(dict.fromkeys(fact.chords, fact))
            premises += (each for chord in fact.chords for each in self.linearised(chord, fact))
        are_new = [self.table.add(premise) for premise in premises]
        return any(are_new) or holds_direction
