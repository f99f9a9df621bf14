"""Motions, clusters, determination and completion against dense twins, on random sketches."""

import cmath
import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import families
from freecad_rigidity.core.diagnosis.completion import complete
from freecad_rigidity.core.diagnosis.freedom import (
    animate,
    construction_order,
    describe_freedom,
    determination,
)
from freecad_rigidity.core.diagnosis.freedom.incidence_order import incidence_steps
from freecad_rigidity.core.diagnosis.freedom.kinematics import Kinematics
from freecad_rigidity.core.diagnosis.freedom.simple_motions import Columns, simple_motions
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.model import Ref
from freecad_rigidity.core.sketch.system import System, broken_constraints
from tests.freedom import slow
from tests.freedom.sketches import analysed, framework, regular_sketches, with_added

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def samples():
    found = [(*each, slow.moved_positions(each[2])) for each in regular_sketches(400)]
    assert len(found) > 250
    return found


def geos_of(words, names):
    return frozenset(words.sketch.ref_of(name).geo for name in names)


def assert_motions_are_a_basis(analysis, label):
    columns = Columns(Kinematics(analysis))
    vectors = np.zeros((len(analysis.position), analysis.dof))
    for index, motion in enumerate(simple_motions(columns)):
        for column, speed in motion.items():
            vectors[columns.slots[column], index] = speed
    space = slow.null_space(analysis.system, analysis.position)
    assert np.abs(vectors - space @ (space.T @ vectors)).max() < 1e-4, label
    assert np.linalg.matrix_rank(vectors, 1e-7) == space.shape[1], label


def test_motions_are_a_basis_of_the_null_space(samples):
    for seed, _, analysis, _ in samples:
        assert_motions_are_a_basis(analysis, seed)


@pytest.mark.parametrize("family", families.FAMILIES, ids=lambda family: family.__name__)
def test_motions_of_large_loosened_sketches(family):
    sketch, rng = family(240), random.Random(0)
    kept = tuple(c for c in sketch.constraints if rng.random() > 0.08)
    words, analysis = analysed(replace(sketch, constraints=kept))
    assert_motions_are_a_basis(analysis, family)
    assert sum(each.removes for each in complete(words, analysis)) == analysis.dof > 0


def test_free_elements_and_clusters_are_those_of_a_finite_motion(samples):
    bodies = 0
    for seed, words, analysis, positions in samples:
        freedom = describe_freedom(words, analysis)
        moving = set(slow.moving_elements(analysis, positions))
        assert geos_of(words, freedom.free_elements) == moving, seed
        fixed = {geo for c in freedom.clusters if c.fixed for geo in geos_of(words, c.elements)}
        assert fixed == set(range(len(words.sketch.geometry))) - moving, seed
        found = {geos_of(words, c.elements) for c in freedom.clusters if not c.fixed}
        assert {b for b in found if len(b) > 1} == slow.rigid_bodies(analysis, positions), seed
        bodies += len(found)
    assert bodies > 80


def test_a_cluster_is_contextual_if_its_own_constraints_let_it_flex():
    verdicts = []
    for seed in range(250):
        words, analysis = analysed(framework(seed))
        for cluster in describe_freedom(words, analysis).clusters:
            if not cluster.fixed:
                geos = geos_of(words, cluster.elements)
                own = (c for c in words.sketch.constraints if geos >= {ref.geo for ref in c.refs})
                alone = analysed(replace(words.sketch, constraints=tuple(own)))[1]
                is_rigid = slow.is_rigid(alone, slow.moved_positions(alone, 1), geos)
                assert cluster.contextual != is_rigid, seed
                verdicts.append(is_rigid)
    assert 5 < sum(verdicts) < len(verdicts) - 5


def test_pins_hold_their_cluster_and_none_is_spare(samples):
    count = 0
    for seed, words, analysis, _ in samples:
        for cluster in describe_freedom(words, analysis).clusters:
            if cluster.pins:
                count += 1
                pinned = with_added(words.sketch, cluster.pins)
                new_words, after = analysed(pinned)
                assert not broken_constraints(pinned), seed
                assert len(after.stresses) == len(analysis.stresses), seed
                free = describe_freedom(new_words, after).free_elements
                assert set(free).isdisjoint(cluster.elements), seed
    assert count > 20


def measure_of(system, a, b, quantity):
    def ends(x, ref):
        slots = system.variables.vertices
        return [
            slow.place(x, slots[Ref(ref.geo, pos)][0]) for pos in ([ref.pos] if ref.pos else (1, 2))
        ]

    def measure(x):
        first, second = sorted((ends(x, a), ends(x, b)), key=len)
        if len(second) == 1:
            return abs(first[0] - second[0])
        chord = second[1] - second[0]
        if quantity == "angle":
            return cmath.rect(system.size, cmath.phase((first[1] - first[0]) / chord))
        return ((first[0] - second[0]) / chord).imag * abs(chord)

    return measure


def test_determination_agrees_with_a_finite_motion(samples):
    verdicts = []
    for seed, words, analysis, positions in samples:
        sketch, system = words.sketch, analysis.system
        refs = sorted(
            {sketch.ref_of(sketch.name_of(r)) for r in system.variables.vertices if r.geo >= 0}
        )
        refs += [Ref(geo) for geo, each in enumerate(sketch.geometry) if isinstance(each, Line)]
        rng = random.Random(seed)
        for a, b in (rng.sample(refs, 2) for _ in range(3)):
            found = determination(words, analysis, a, b)
            measure = measure_of(system, a, b, found.quantity)
            assert found.determined == slow.is_constant(analysis, positions, measure), (seed, a, b)
            verdicts.append(found.determined)
            if found.determined:
                named = tuple(sketch.constraints[number - 1] for number in found.constraints)
                alone = analysed(replace(sketch, constraints=named))
                assert determination(*alone, a, b).determined, (seed, a, b)
    assert 150 < sum(verdicts) < len(verdicts) - 150


def test_any_subset_of_a_completion_is_independent_and_holds(samples):
    for seed, words, analysis, _ in samples:
        proposals, rng = complete(words, analysis), random.Random(seed)
        assert sum(each.removes for each in proposals) == analysis.dof, seed
        for ticked in (proposals, [each for each in proposals if rng.random() < 0.5]):
            sketch = with_added(words.sketch, [each.constraint for each in ticked])
            assert not broken_constraints(sketch), seed
            system = System(sketch)
            left = slow.null_space(system, system.drawn).shape[1]
            assert left == analysis.dof - sum(each.removes for each in ticked), seed


def test_every_frame_satisfies_the_constraints(samples):
    for seed, _, analysis, _ in samples[::2]:
        frames = animate(analysis, seed % analysis.dof)
        assert len({frame.geometry for frame in frames}) > 6, seed
        assert not any(map(broken_constraints, frames[::3])), seed


def test_each_step_is_settled_by_the_steps_that_it_names(samples):
    for seed, words, analysis, _ in samples:
        steps, system = construction_order(words, analysis), analysis.system
        slots = [
            {
                s
                for s, ref in enumerate(system.variables.refs)
                if ref and words.element(ref) in step.elements
            }
            for step in steps
        ]
        if incidence_steps(words) is not None:
            continue  # its lines are unbounded, and have steps of their own
        assert sum(step.free for step in steps) == analysis.dof, seed
        assert sorted(s for own in slots for s in own) == analysis.here.free_slots, seed
        jacobian = slow.dense_jacobian(system.evaluator, analysis.position)[0]
        for index, (step, own) in enumerate(zip(steps, slots, strict=True)):
            assert all(earlier < index for earlier in step.after), seed
            known = own.union(*(slots[earlier] for earlier in step.after))
            unknown = [s for s in analysis.here.free_slots if s not in known]
            usable = jacobian[~jacobian[:, unknown].any(axis=1)][:, sorted(own)]
            rank = np.linalg.matrix_rank(usable, 1e-8) if usable.size else 0
            assert rank >= len(own) - step.free, seed
