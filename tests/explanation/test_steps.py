"""Every step of every explanation holds, and follows from what it cites and nothing else."""

import random
import re

import pytest

from benchmarks.faults import FAULTS
from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.explanation import faults
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.kinds import record
from freecad_rigidity.core.sketch.sentences import constraints_in
from tests.explanation import slow

#: A step with more reasons than this, joints aside, is too long to check by eye.
MOST_REASONS = 6


@pytest.fixture(scope="module")
def explained(corpus, cases):
    """Each dependency of the real sketches and of seeded faults, with its argument."""
    rng = random.Random(14)
    sketches = [sketch for _, sketch in (*corpus, *cases)]
    sound = [
        s for row, s in corpus if row.get("redundant") is False and 5 < len(s.constraints) < 90
    ]
    sketches += filter(None, (rng.choice(FAULTS)(each, rng) for each in rng.sample(sound, 400)))
    found, arguments, inferences = [], [], faults.inferences
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(faults, "inferences", lambda *a: arguments.append(a[2]) or inferences(*a))
        for sketch in sketches:
            arguments.clear()
            by_set = {each.constraints: each for each in diagnose(sketch).dependencies}
            found += [(sketch, by_set[each.dependent.constraints], each) for each in arguments]
    assert len(found) > 600
    return found


def test_each_fact_follows_from_what_its_step_cites(explained):
    checked, wrong = 0, []
    for sketch, dependency, argument in explained:
        derivation = argument.derivation
        for shown, step in zip(dependency.steps, derivation.steps, strict=True):
            is_last = step.fact is None
            if is_last and argument.is_out_of_reach:
                continue  # its reasons are the whole set, which the verdict's tests solve
            assert shown.after == tuple(sorted(map(derivation.steps.index, step.after)))
            is_linear = is_last and dependency.kind == "singular"
            checked += 1
            if not slow.follows(
                argument.analysis, derivation, step, shown.constraints, to_first_order=is_linear
            ):
                wrong.append((sketch.label, shown.text))
    assert checked > 1000 and wrong == []


def test_the_check_notices_a_missing_reason(explained):
    noticed = []
    for _, dependency, argument in explained[::5]:
        step, system = argument.derivation.steps[0], argument.system
        informative = system.constraints_of(step.rows) - {argument.blamed}
        if informative and dependency.kind == "redundant" and argument.derivation.is_stepwise:
            fewer = set(dependency.steps[0].constraints) - {min(informative)}
            noticed.append(not slow.follows(argument.analysis, argument.derivation, step, fewer))
    assert len(noticed) > 50 and sum(noticed) > 0.95 * len(noticed)


def test_the_steps_use_the_whole_set_and_nearly_all_are_short(explained):
    whole = 0
    for _, dependency, argument in explained:
        steps, system = dependency.steps, argument.system
        assert set(dependency.constraints) <= {n for step in steps for n in step.constraints}
        assert all(earlier < index for index, step in enumerate(steps) for earlier in step.after)
        assert {i for step in steps for i in step.after} == set(range(len(steps) - 1))
        sizes = [
            len(system.constraints_of(step.rows)) + len(step.after)
            for step in argument.derivation.steps
            # Its reasons are two, however many corners it has.
            if not (step.fact and step.fact.kind == "regular")
        ]
        whole += max(sizes, default=0) <= MOST_REASONS
    counts = sorted(len(dependency.steps) for _, dependency, _ in explained)
    print(f"{whole} of {len(explained)} whole; steps: {counts[len(counts) // 2]} at the median,")
    print(f"{counts[int(0.95 * len(counts))]} at the 95th percentile, {counts[-1]} at most")
    assert whole >= 0.99 * len(explained)


def test_a_headline_names_each_dimension_with_its_value_and_hides_nothing(explained):
    for sketch, dependency, argument in explained:
        text, words = dependency.explanation, Wording(sketch)
        assert not re.search(r"\d+ more\b(?! [a-z])|more constraints|position in which", text), text
        # Each parameter that causes a conflict adds a sentence with its limit.
        limits = len(re.findall("but must be (above|below)", text))
        assert len(re.findall(r"\.( |$)", re.sub("“.*?”", "", text))) <= 2 + limits, text
        dimensions = [
            n for n in argument.premises if record(sketch.constraints[n - 1]).is_dimension
        ]
        for number in dimensions if len(dimensions) < 5 else ():
            dimension = sketch.constraints[number - 1]
            assert number in constraints_in(text), text
            assert words.value(number, abs(dimension.value)) in text or argument.duplicate, text
            assert dimension.name in text and dimension.expression in text, text


def test_no_two_findings_justify_each_other(explained):
    redundant = [argument for _, each, argument in explained if each.kind == "redundant"]
    circles = [
        (one.blamed, other.blamed)
        for one in redundant
        for other in redundant
        if one.analysis is other.analysis and one.blamed in other.premises
        if other.blamed in one.premises
    ]
    assert circles == []
