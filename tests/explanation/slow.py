"""Check a step from the definition: move the sketch under what it cites, and see its fact stay."""

import cmath
import math

import numpy as np


def fact_measures(derivation, step):
    """Functions of a position, for the quantities that a step says are constant."""
    quantities = derivation.quantities
    layout, find = quantities.layout, quantities.joints.find
    named_as = {find(point): point for point in step.subjects}

    def quantity(variable, x):
        if variable in quantities.chord_of:
            a, b = quantities.ends[quantities.chord_of[variable]]
            vector = complex(x[b] - x[a], x[b + 1] - x[a + 1])
            if not quantities.is_direction(variable):
                return abs(vector)
            return cmath.phase(vector / (layout.at(b) - layout.at(a))) * layout.size
        role = layout.roles[variable]
        return x[variable if role > 1 else named_as[variable - role] + role]

    return [
        lambda x, functional=functional: sum(
            factor * quantity(v, x) for v, factor in functional.items()
        )
        for functional in step.fact.functionals
    ]


def _frame_measure(derivation):
    a, b = derivation.quantities.ends[derivation.frame]
    layout = derivation.quantities.layout
    drawn = layout.at(b) - layout.at(a)
    return lambda x: cmath.phase(complex(x[b] - x[a], x[b + 1] - x[a + 1]) / drawn) * layout.size


class Conditions:
    """Rows of a system and further measures, all held at what they are at ``start``."""

    def __init__(self, analysis, rows, measures):
        self.evaluator = analysis.system.evaluator.only(rows)
        self.weights = analysis.here.weights[rows]
        self.measures, self.start, self.size = measures, analysis.position, analysis.system.size
        self.values = self.evaluator.values + self.evaluator.residuals(self.start)
        self.at_start = np.array([measure(self.start) for measure in measures])

    def errors(self, x):
        own = self.evaluator.residuals(x, self.values) * self.weights
        return np.append(own, [measure(x) for measure in self.measures] - self.at_start)

    def jacobian(self, x, slots):
        step = 1e-6 * self.size
        columns = []
        for slot in slots:
            nudge = np.zeros(len(x))
            nudge[slot] = step
            columns.append((self.errors(x + nudge) - self.errors(x - nudge)) / (2 * step))
        return np.array(columns).reshape(len(slots), -1).T


def follows(analysis, derivation, step, constraints, *, to_first_order=False, with_goals=False):
    """Whether a step's fact follows from these constraints and its earlier steps alone."""
    system = analysis.system
    geos = {system.variables.refs[p].geo for p in step.points if p < len(system.free)}
    geos.update(ref.geo for n in constraints for ref in system.sketch.constraints[n - 1].refs)
    rows = {row for geo in geos for row in system.own_rows.get(geo, ())}
    rows.update(row for row in step.rows if not system.owners[row])
    rows.update(row for number in constraints for row in system.rows_of[number])
    rows -= {*derivation.goals, *analysis.placement.released}
    measures = [each for earlier in step.after for each in fact_measures(derivation, earlier)]
    measures += [_frame_measure(derivation)] if step.is_framed else []
    given = Conditions(analysis, sorted(rows) + derivation.goals * with_goals, measures)
    if step.fact:
        claim = Conditions(analysis, [], fact_measures(derivation, step))
    else:
        claim = Conditions(analysis, derivation.goals, [])
    read = {slot for row in (*rows, *derivation.goals) for slot in system.equations[row].slots}
    read.update(point + axis for point in step.points for axis in (0, 1))
    read.update(
        v for functional in (step.fact.functionals if step.fact else ()) for v in functional
    )
    slots = [slot for slot in sorted(read) if slot < len(system.free) and system.free[slot]]
    x = analysis.position.copy()
    if to_first_order:
        known, new = given.jacobian(x, slots), claim.jacobian(x, slots)
        return np.abs(new - new @ np.linalg.pinv(known, 1e-7) @ known).max(initial=0) < 1e-4
    shortest = min(analysis.here.spans[[*rows, *derivation.goals]], default=system.size)
    chords = derivation.quantities.ends
    shortest = min([shortest, *(abs(derivation.quantities.vector(chord)) for chord in chords)])
    x[slots] += np.random.default_rng(0).normal(0, 0.03 * shortest, len(slots))
    for _ in range(60):
        errors = given.errors(x)
        if np.abs(errors).max(initial=0) < 1e-13 * system.size:
            break
        x[slots] -= np.linalg.lstsq(given.jacobian(x, slots), errors, rcond=1e-9)[0]
    slack = math.sqrt(np.abs(given.errors(x)).max(initial=0) * system.size)
    return np.abs(claim.errors(x)).max(initial=0) < 1e-6 * shortest + 3 * slack
