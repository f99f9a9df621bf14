"""Derive, from the rest of a dependent set, what its blamed constraint repeats or contradicts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

from ...dependence.dependent_sets import DependentSet, dependent_sets, forcing_constraints
from ...numerics.arrays import Row, largest
from ...numerics.echelon import Echelon
from ...numerics.tolerances import DEPENDENT, SIGNIFICANT
from ...sketch.equations import Role
from ...sketch.graphs.merged_points import Joints
from ...sketch.kinds import record
from ...sketch.layout import Layout
from ...sketch.system import SketchAnalysis, System
from ...sketch.variables import SIZE
from .deduction import Deduction, Premise, PremiseSum
from .proof import Proof, ProofStep
from .quantities import Chord, Quantities
from .rules import advance

#: A longer derivation would be of no use to a reader, and its cost grows faster than the set.
_MOST_CONSTRAINTS = 300
#: Whether each further ring of neighbouring constraints has dimensions. They come last, since an
#: argument without them holds at any size.
_RINGS_HAVE_DIMENSIONS = (False, False, True)


@dataclass(frozen=True)
class Derivation:
    """The steps that lead from the other constraints of a set to the blamed one."""

    quantities: Quantities
    steps: list[ProofStep]
    #: The rows of the blamed constraint that the last step is about.
    goals: list[int]
    #: The chord from which framed steps measure.
    frame: Chord | None
    #: False where no rule could split the argument, so that its one step cites everything.
    is_stepwise: bool

    def joints_of(self, step: ProofStep) -> list[int]:
        """The rows of the joints between those points of a step that coincide."""
        joints, free = self.quantities.joints, self.quantities.layout.free
        points = list(dict.fromkeys(step.points))
        fixed = [leader for leader in map(joints.find, points) if not free[leader]]
        return joints.joining(points + fixed)

    def constraints(self) -> frozenset[int]:
        """The numbers of all constraints that the steps cite."""
        rows = (row for step in self.steps for row in (*step.rows, *self.joints_of(step)))
        return self.quantities.layout.system.constraints_of(rows)


def derive(
    analysis: SketchAnalysis,
    layout: Layout,
    dependent: DependentSet,
    because: Sequence[int],
    blamed: int,
) -> Derivation:
    """Derive the constraint ``blamed`` from the rest of its set, with more premises if need be.

    ``because`` are the further constraints that hold the set in its position.
    """
    found = _derive_from(analysis, layout, dependent, because, blamed)
    if found.is_stepwise or any(stress.is_out_of_reach for stress in dependent.stresses):
        return found
    # What forces a position may itself rest on further constraints.
    system = analysis.system
    further = list(because)
    for with_dimensions in _RINGS_HAVE_DIMENSIONS:
        further += _neighbours(system, [*dependent.constraints, *further], with_dimensions)
        wider = _derive_from(analysis, layout, dependent, further, blamed)
        if wider.is_stepwise and wider.constraints() | {blamed} >= set(dependent.constraints):
            return wider
        if wider.is_stepwise:
            break
    # Or on a dead point, which holds more than its rows show.
    grounds = dict.fromkeys(because)
    for other in dependent_sets(analysis) if dependent.kind == "redundant" else ():
        if other.kind == "singular" and not grounds.keys().isdisjoint(other.constraints):
            grounds |= dict.fromkeys([*other.constraints, *forcing_constraints(analysis, other)])
    if len(grounds) == len(because):
        return found
    return _derive_from(analysis, layout, dependent, list(grounds), blamed)


def _neighbours(system: System, numbers: list[int], with_dimensions: bool) -> list[int]:
    """The other constraints that act on an element of the constraints ``numbers``."""
    known = set(numbers)
    geos = {geo for number in numbers for geo in system.elements_of(number)}
    return [
        number
        for number in system.rows_of
        if number not in known and not geos.isdisjoint(system.elements_of(number))
        if with_dimensions or not record(system.sketch.constraints[number - 1]).is_dimension
    ]


def _derive_from(
    analysis: SketchAnalysis,
    layout: Layout,
    dependent: DependentSet,
    because: Sequence[int],
    blamed: int,
) -> Derivation:
    """Derive ``blamed`` from just the set and ``because``, in one step if the rules fail."""
    system = analysis.system
    goals = _goal_rows(analysis, dependent, blamed)
    rows = dict.fromkeys([*system.rows_under(dependent.constraints), *system.rows_under(because)])
    given = [row for row in rows if row not in goals and row not in analysis.placement.released]
    quantities = Quantities(Joints(layout, given))
    rest = quantities.joints.rest
    points = [point for row in goals for point in layout.points_of(row)]
    if len(dependent.constraints) + len(because) <= _MOST_CONSTRAINTS:
        # Whatever the set itself says comes first, and the rest of the blamed constraint last.
        order = sorted(rest, key=lambda row: system.owners[row] == blamed)
        deduction = Deduction(quantities, analysis, order)
        if (sums := _goal_sums(deduction, dependent, goals)) is not None:
            steps = Proof(quantities).ending_in(sums, points)
            frame = deduction.frame.chords[0] if deduction.frame else None
            return Derivation(quantities, steps, goals, frame, is_stepwise=True)
    points += (point for row in given for point in layout.points_of(row))
    last = ProofStep(None, dict.fromkeys(rest), points=points)
    return Derivation(quantities, [last], goals, None, is_stepwise=False)


def _goal_rows(analysis: SketchAnalysis, dependent: DependentSet, blamed: int) -> list[int]:
    """The rows of the blamed constraint that are to be derived.

    They are as many as follow from the rest of the set. One that the drawing breaks is preferred.
    """
    rows, released = analysis.system.rows_of[blamed], analysis.placement.released
    if any(stress.is_out_of_reach for stress in dependent.stresses):
        return [row for row in rows if row in released] or list(rows)
    taken = Echelon([])
    shares = {
        row: {index: stress.shares.get(row, 0.0) for index, stress in enumerate(dependent.stresses)}
        for row in rows
    }
    order = sorted(
        rows, key=lambda row: (row not in released, largest(shares[row]) < SIGNIFICANT, -row)
    )
    return sorted(row for row in order if taken.add(shares[row], DEPENDENT))


def _goal_sums(
    deduction: Deduction, dependent: DependentSet, goals: list[int]
) -> list[PremiseSum] | None:
    """Apply rules until the goals follow, and return the sums that give them, or None."""
    quantities = deduction.quantities
    equations = [quantities.layout.equations[row] for row in goals]
    for equation in equations:  # their chords take part in the rules
        quantities.exact_functional(equation)
        quantities.collinear_functionals(equation)
    shrunk = [_size_of(quantities, geo) for each in dependent.stresses for geo in each.collapsed]
    may_turn_freely = cache(lambda: _may_turn_freely(quantities, [*deduction.rows, *goals]))
    while True:
        found = [_sum_for_row(deduction, row) for row in goals]
        if None not in found:
            return [each or {} for each in found]
        if shrunk and (collapse := _sum_for_collapse(deduction, goals, shrunk)):
            return [collapse]
        if not advance(deduction, may_turn_freely):
            break
    if dependent.kind != "singular":
        return None
    # A singular set is dependent to first order, and no further.
    table = deduction.first_order_table(deduction.turning_chords)
    for row in deduction.nonlinear_rows:
        table.add(Premise(deduction.gradient(row), (row,), is_exact=False))
    found = [table.sum_for(deduction.gradient(row)) for row in goals]
    return None if None in found else [each or {} for each in found]


def _functionals_for_row(deduction: Deduction, row: int) -> Iterator[tuple[Row, PremiseSum]]:
    """Each functional that determines a row if it is constant, with any further premises."""
    quantities = deduction.quantities
    equation = quantities.layout.equations[row]
    if (functional := quantities.exact_functional(equation)) is not None:
        yield functional, {}
    if line := quantities.line_of(equation):
        if not quantities.direction(line):
            yield deduction.gradient(row), {}
        elif line in deduction.direction_facts:
            yield (
                deduction.gradient(row),
                {Premise({}, (), (deduction.direction_facts[line],), (line,)): 1.0},
            )
    if row not in deduction.released:
        yield from ((functional, {}) for functional in quantities.collinear_functionals(equation))


def _sum_for_row(deduction: Deduction, row: int) -> PremiseSum | None:
    """The shortest sum of known premises that determines a row, or None."""
    ways = [
        (deduction.table.sum_for(functional), more)
        for functional, more in _functionals_for_row(deduction, row)
    ]
    return min((found | more for found, more in ways if found is not None), key=len, default=None)


def _size_of(quantities: Quantities, geo: int) -> Row:
    """The radius of a circle or the length of a line, as a functional."""
    shape = quantities.layout.variables.shapes[geo]
    if len(shape) == 3:
        return {shape[2]: 1.0}
    chord = quantities.chord(shape[0], shape[2])
    return quantities.length(chord) if chord else {}


def _sum_for_collapse(
    deduction: Deduction, goals: list[int], sizes: list[Row]
) -> PremiseSum | None:
    """A sum that shows that the goals force one of ``sizes``, which shrink to nothing, or None."""
    table = deduction.table.fork()
    for row in goals:
        for functional, more in islice(_functionals_for_row(deduction, row), 1):
            facts = tuple(fact for premise in more for fact in premise.facts)
            table.add(Premise(functional, facts=facts, is_exact=False))
    return next(filter(None, map(table.sum_for, sizes)), None)


def _may_turn_freely(quantities: Quantities, rows: Iterable[int]) -> bool:
    """Whether some rows still hold after the whole sketch is turned about a point."""
    layout = quantities.layout
    fixed: set[int] = set()
    for row in rows:
        form, slots, _, role, _ = layout.equations[row]
        is_on_coordinates = bool(form.coefficients) and layout.roles[slots[0]] < SIZE
        if is_on_coordinates and role not in (Role.X, Role.Y):
            return False
        points = map(quantities.joints.find, layout.points_of(row))
        fixed.update(point for point in points if not layout.free[point])
    return len(fixed) <= 1
