"""Find and rank the repairs of each dependent set. An alternative is a list of steps."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice

from ...dependence.dependent_sets import DependentSet
from ...dependence.verdicts import Stress
from ...sketch.joints import is_joint
from ...sketch.model import FIRST_EXTERNAL
from ...sketch.system import SketchAnalysis
from ...trials import Edit, movement, unmet_constraints
from .checking import SolvedCheck, with_reading
from .first_order import FirstOrder
from .fitting_values import at_drawn_value
from .intent import JOINT_WEIGHT, DesignIntent
from .selection import LARGE_SHARE, SMALL_SHARE, Selection, lightest_first
from .steps import RepairStep
from .substitutes import Substitute, implied_relations, restatements, substitutes_for
from .weakening import last_resorts, removal

#: So many repairs are offered for one set, besides taking back what the drawing breaks.
MOST_ALTERNATIVES = 3
#: Each try costs as much as the set is large, so a set gets only so many.
MOST_TRIED = 8
#: A drawing that breaks more constraints than this beyond its conflicts was never solved.
_MOST_UNSOLVED = 2


class Planner:
    """Searches for the repairs of one analysis, and shares rows and a budget among its sets."""

    def __init__(
        self,
        analysis: SketchAnalysis,
        sets: Sequence[DependentSet],
        last_editable: int | None = None,
    ) -> None:
        self.analysis = analysis
        self.sets = sets
        self.intent = DesignIntent(analysis.system.sketch, last_editable)
        self.first_order = FirstOrder(analysis)
        self._solved_check = SolvedCheck(self.intent, self.first_order)
        #: The substitutes that alternatives have needed, which the whole repair needs as well.
        self._substitutes: list[Substitute] = []

    @cached_property
    def unmet(self) -> frozenset[int]:
        """The constraints that the drawing breaks."""
        return unmet_constraints(self.analysis.system) | self._released

    @cached_property
    def to_take_back(self) -> frozenset[int]:
        """The constraints that the drawing breaks, and that a repair should therefore undo."""
        if not self.unmet:
            return frozenset()
        return _to_take_back(self.intent, self.analysis, self.sets, self.unmet)

    @property
    def is_one_set(self) -> bool:
        """Whether a single dependent set accounts for all stresses."""
        return len(self.sets) == 1 and len(self.sets[0].stresses) == len(self._stresses)

    @cached_property
    def _released(self) -> frozenset[int]:
        """The constraints that cannot be met together with the rest."""
        return self.analysis.system.constraints_of(self.analysis.placement.released)

    @cached_property
    def _stresses(self) -> list[Stress]:
        """The stresses in which some constraint takes part."""
        return [each for each in self.analysis.stresses if self.analysis.constraints_of(each)]

    @cached_property
    def _movement(self) -> float:
        """How far solving moves the sketch as it is, in millimetres."""
        return movement(self.analysis.system, self.analysis.position)

    def alternatives(
        self, dependent: DependentSet, most: int = MOST_ALTERNATIVES
    ) -> list[list[RepairStep]]:
        """The checked repairs of a set, best first.

        Taking back what the drawing breaks comes on top of ``most`` others.
        """
        back = self._taking_back(dependent)
        found = [back] if back else []
        if not back or most > 1:
            others = self._weakened(dependent, most)
            found += (
                steps for steps in others if not back or _signature(steps) != _signature(back)
            )
        found.sort(key=lambda steps: steps[0].moves > 0)
        found = found or self._last_resort(dependent)
        if dependent.kind != "conflicting":
            return found
        return [self.blaming_expressions(steps, dependent) for steps in found]

    def blaming_expressions(
        self, steps: list[RepairStep], dependent: DependentSet
    ) -> list[RepairStep]:
        """The steps, each marked with the conflicting expressions to which it gives way."""
        constraints = self.intent.sketch.constraints
        unmet = self.unmet.intersection(dependent.constraints)
        causes = tuple(number for number in sorted(unmet) if constraints[number - 1].expression)
        return [
            step._replace(yields_to=causes) if unmet.isdisjoint(step.numbers) else step
            for step in steps
        ]

    def _with_movement(self, steps: list[RepairStep]) -> list[RepairStep]:
        """The steps with how far things move, if the sketch then solves where it was diagnosed."""
        is_still = self.unmet <= self._released and not any(step.added for step in steps)
        moves = 0.0 if is_still else self._movement
        return [step._replace(moves=moves) for step in steps]

    def _weakened(self, dependent: DependentSet, most: int) -> list[list[RepairStep]]:
        """Up to ``most`` alternatives that give up as little of the set as they can."""
        numbers = self._ranked(dependent.constraints)
        if dependent.kind == "conflicting":
            return self._for_conflict(dependent.stresses, numbers, most)
        if is_singular(dependent):
            found = self._for_singularity(dependent, numbers, most)
        else:
            found = self._for_redundancy(dependent.stresses, numbers, most)
        return [self._with_movement(steps) for steps in found]

    def _for_conflict(
        self, stresses: Sequence[Stress], numbers: list[int], most: int
    ) -> list[list[RepairStep]]:
        """Alternatives that weaken a constraint, or set a value if the rows are independent."""
        if any(stress.is_out_of_reach for stress in stresses):
            proposals = self._solved_check.values_in_reach(numbers, stresses)
        else:
            proposals = self._weakenings(stresses, numbers)
        return _first_passing(
            proposals, partial(self._solved_check.checked, stresses=stresses), most
        )

    def _taking_back(self, dependent: DependentSet) -> list[RepairStep] | None:
        """The alternative that undoes the set's constraints which the drawing breaks, if any.

        A dimension that the sketch needs gets its drawn value. All else is taken out of force.
        """
        numbers = sorted(self.to_take_back.intersection(dependent.constraints), reverse=True)
        if not numbers:
            return None
        stresses = dependent.stresses
        shown = [each for each in self._stresses if not each.is_out_of_reach]
        selection = Selection(self.intent, self.first_order, shown)
        removals = [removal(self.intent, number) for number in numbers]
        removals = [step._replace(frees=not selection.take(step, SMALL_SHARE)) for step in removals]
        steps = [self._reset(step) if step.frees else step for step in removals]
        if steps != removals and (checked := self._solved_check.checked(steps, stresses)):
            return checked
        staying = self.unmet.difference(numbers)
        is_still = staying <= self._released
        is_ended = staying.isdisjoint(dependent.constraints)
        if not (is_still and is_ended):
            checked = self._solved_check.checked(removals, stresses, is_urgent=True)
            if checked or not is_ended:
                return checked
        # The drawing meets all that stays of the set, and fewer equations bring no dependency.
        moves = 0.0 if is_still else self._movement
        return [
            with_reading(step._replace(moves=moves), self.analysis, step.numbers[0], as_drawn=True)
            for step in removals
        ]

    def _reset(self, step: RepairStep) -> RepairStep:
        """The step that sets a dimension to its drawn value, or else the given removal of it."""
        dimension = at_drawn_value(self.analysis, step.numbers[0])
        return RepairStep(Edit(set_value={step.numbers[0]: dimension.value})) if dimension else step

    def _last_resort(self, dependent: DependentSet) -> list[list[RepairStep]]:
        """The first last resort that passes its check, as a list of at most one alternative."""
        steps = last_resorts(self.intent, dependent.constraints, self.unmet)
        for index, step in enumerate(islice(steps, MOST_TRIED)):
            if checked := self._solved_check.checked(
                [step], dependent.stresses, is_urgent=not index
            ):
                return [checked]
        return []

    def _for_redundancy(
        self, stresses: Sequence[Stress], numbers: list[int], most: int
    ) -> list[list[RepairStep]]:
        """Alternatives that weaken a constraint, or else one that substitutes for a Symmetric."""

        def checked(steps: list[RepairStep]) -> list[RepairStep] | None:
            is_sound = self.first_order.ends(steps, stresses)
            is_sound = is_sound and self.first_order.spares_singularities(steps, stresses)
            return steps if is_sound and self._solved_check.can_be_solved(steps) else None

        if found := _first_passing(self._weakenings(stresses, numbers), checked, most):
            return found
        for substitute in islice(substitutes_for(self.first_order, numbers), MOST_TRIED):
            steps = self._lightest_steps(stresses, [substitute])
            if steps and checked(steps):
                self._substitutes.append(substitute)
                return [steps]
        return []

    def _ranked(self, numbers: Iterable[int]) -> list[int]:
        """The editable constraints among these, in the order in which a repair gives them up."""
        return lightest_first(self.intent, self.first_order, numbers)

    def _weakenings(
        self, stresses: Sequence[Stress], numbers: list[int]
    ) -> Iterator[list[RepairStep]]:
        """For each constraint in turn, the lightest unchecked steps that start by weakening it."""
        selection, tried, lightest = Selection(self.intent, self.first_order, stresses), 0, None
        for least in (LARGE_SHARE, SMALL_SHARE):
            for number in numbers:
                weight = self.intent.weight(number)
                # Joints are offered only where nothing else will do.
                if tried == MOST_TRIED or (
                    lightest is not None and lightest < JOINT_WEIGHT <= weight
                ):
                    return
                if selection.weaken(number, least):
                    if selection.complete(numbers):
                        lightest = weight if lightest is None else lightest
                        yield selection.steps
                    selection, tried = Selection(self.intent, self.first_order, stresses), tried + 1
            if lightest is not None:
                return

    def _for_singularity(
        self, dependent: DependentSet, numbers: list[int], most: int
    ) -> list[list[RepairStep]]:
        """Alternatives that restate a constraint, or else trade one for the relations implied."""
        stresses = dependent.stresses

        def checked(steps: list[RepairStep]) -> list[RepairStep] | None:
            selection = Selection(self.intent, self.first_order, stresses)
            is_complete = all(map(selection.take, steps)) and selection.complete(numbers)
            is_sound = is_complete and self.first_order.ends(selection.steps, stresses)
            is_sound = is_sound and self._solved_check.can_be_solved(selection.steps)
            return selection.steps if is_sound else None

        restated = ([step] for step in restatements(self.intent, self.first_order, dependent))
        if found := _first_passing(restated, checked, 1):
            return found
        if not (relations := implied_relations(self.first_order, dependent)):
            return []
        trades = (
            [removal(self.intent, number, relations)._replace(is_elsewhere=True)]
            for number in numbers
            if self.intent.weight(number) < JOINT_WEIGHT
            and len(self.analysis.system.rows_of[number]) <= len(stresses)
            and not self.first_order.is_in_other_singularity(number, stresses)
        )
        return _first_passing(trades, checked, most)

    def _lightest_steps(
        self,
        stresses: Sequence[Stress],
        added: Sequence[Substitute],
        first_choices: Iterable[list[list[RepairStep]]] = (),
    ) -> list[RepairStep] | None:
        """The lightest steps that end all the stresses, or None.

        They start with the substitutes ``added``, and with the first step of one alternative from
        each list in ``first_choices``.
        """
        stresses = [*stresses, *(stress for substitute in added for stress in substitute.stresses)]
        selection = Selection(self.intent, self.first_order, stresses)
        # With its substitute there, all of the old symmetry is implied.
        swaps = {each.step.numbers: each.step for each in added}
        if not all(selection.take(RepairStep(Edit(remove=set(numbers)))) for numbers in swaps):
            return None
        for choices in first_choices:
            any(selection.take(steps[0]._replace(moves=0.0)) for steps in choices)
        members = {number for each in stresses for number in self.analysis.constraints_of(each)}
        if not selection.complete(self._ranked(members)):
            return None
        return [swaps.get(step.numbers, step) for step in selection.steps]

    def all_at_once(self, alternatives: list[list[list[RepairStep]]]) -> list[RepairStep] | None:
        """The steps that end all dependencies of a sketch without conflicts, or None."""
        if self.is_one_set:
            return alternatives[0][0] if alternatives[0] else None
        # Only the steps of these alternatives are known to bring the hidden rows.
        pairs = zip(self.sets, alternatives, strict=True)
        first_choices = [choices for dependent, choices in pairs if is_singular(dependent)]
        first_choices += map(self.alternatives, self.unlisted_singularities())
        constraints = self.intent.sketch.constraints
        if any(steps[0].is_costly(constraints) for choices in first_choices for steps in choices):
            return None
        steps = self._lightest_steps(self._stresses, self._substitutes, first_choices)
        if not steps or not self.first_order.ends(steps, self._stresses):
            return None
        is_solved = self._solved_check.can_be_solved(steps, is_whole=True)
        return self._with_movement(steps) if is_solved else None

    def unlisted_singularities(self) -> Iterator[DependentSet]:
        """The singular sets that the report leaves out, since each contains another set.

        Each needs a step of its own all the same.
        """
        listed = {id(stress) for dependent in self.sets for stress in dependent.stresses}
        for stress in self.analysis.stresses:
            if stress.hidden_rows and id(stress) not in listed:
                members = sorted(self.analysis.constraints_of(stress))
                yield DependentSet("singular", tuple(members), (stress,))


def is_singular(dependent: DependentSet) -> bool:
    """Whether a set forces something at second order, whatever its verdict is."""
    return any(stress.hidden_rows for stress in dependent.stresses)


def _signature(steps: list[RepairStep]) -> frozenset[object]:
    """A key that is equal for alternatives which make the same edit."""
    return frozenset(
        (
            step.action,
            step.numbers,
            step.added,
            step.action == "set" and round(step.value or 0.0, 6),
        )
        for step in steps
    )


def _first_passing(
    proposals: Iterable[list[RepairStep]],
    check: Callable[[list[RepairStep]], list[RepairStep] | None],
    most: int,
) -> list[list[RepairStep]]:
    """Up to ``most`` distinct results of ``check``, on the first ``MOST_TRIED`` proposals."""
    found: dict[frozenset[object], list[RepairStep]] = {}
    for steps in filter(None, map(check, islice(proposals, MOST_TRIED))):
        found.setdefault(_signature(steps), steps)
        if len(found) == most:
            break
    return list(found.values())


def _to_take_back(
    intent: DesignIntent,
    analysis: SketchAnalysis,
    sets: Sequence[DependentSet],
    unmet: frozenset[int],
) -> frozenset[int]:
    """Those of the constraints that the drawing breaks (``unmet``) which a repair should undo.

    FreeCAD leaves the geometry alone while it objects to a sketch, so the drawing is the last state
    that was sound. What it breaks came later, and nothing moves exactly if all of that is taken
    back.
    """
    released = analysis.system.constraints_of(analysis.placement.released)
    constraints = intent.sketch.constraints
    unsolved = set(filter(intent.is_editable, unmet - released))
    if len(unsolved) > max(_MOST_UNSOLVED, len(released)):
        # Such a drawing says nothing against a joint, unless that is what completed the conflict.
        newest = {each.constraints[-1] for each in sets}
        found = {n for n in released if n in newest or not is_joint(constraints[n - 1])}
    else:
        in_conflict = {n for each in sets if each.kind == "conflicting" for n in each.constraints}
        found = {*released, *(unsolved & in_conflict)}
        is_involved = any(not unmet.isdisjoint(each.constraints) for each in sets)
        # A constraint in no conflict goes only where that keeps all in place. Nor is an older one
        # to blame where external geometry has moved away from under it.
        first_fault = min(each.constraints[-1] for each in sets)
        older = (constraints[n - 1] for n in unsolved - in_conflict if n < first_fault)
        has_external_moved = any(ref.geo <= FIRST_EXTERNAL for each in older for ref in each.refs)
        if is_involved and not has_external_moved and all(map(intent.is_editable, unmet)):
            found |= unsolved
    return frozenset(filter(intent.is_editable, found))
