"""A diagnosis postpones full garbage collections, and leaves the collector as it found it."""

import gc
import pickle
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from benchmarks.families import plate
from freecad_rigidity import Options, diagnose, examine
from freecad_rigidity.collector import full_collections_postponed
from freecad_rigidity.core.diagnosis import pipeline

EAGER = (50, 2, 2)
YOUNG, FULL = 0, 2

pytestmark = pytest.mark.skipif(
    not gc.get_threshold()[FULL], reason="this Python collects old objects in increments"
)


@pytest.fixture(autouse=True)
def _eager_collector():
    usual = gc.get_threshold()
    gc.set_threshold(*EAGER)
    yield
    gc.set_threshold(*usual)


def generations_collected_by(function):
    counts = []

    def count(share):
        counts.append([each["collections"] for each in gc.get_stats()])

    # Without this, whether a full collection is due depends on what other tests left alive.
    gc.freeze()
    try:
        gc.collect()
        function(plate(240), Options(progress=count))
    finally:
        gc.unfreeze()
    return {age for age in (YOUNG, FULL) if counts[-1][age] > counts[0][age]}


def test_only_young_objects_are_collected_during_a_diagnosis():
    assert generations_collected_by(pipeline.examine) == {YOUNG, FULL}
    assert generations_collected_by(examine) == {YOUNG}
    assert gc.get_threshold() == EAGER


def test_a_cancelled_diagnosis_restores_the_thresholds():
    def cancel(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        examine(plate(24), Options(progress=cancel))
    assert gc.get_threshold() == EAGER


def test_the_last_thread_to_end_restores_the_thresholds():
    has_begun, may_end = Event(), Event()

    @full_collections_postponed
    def wait():
        has_begun.set()
        may_end.wait(60)

    with ThreadPoolExecutor(1) as thread:
        with full_collections_postponed:
            thread.submit(wait)
            has_begun.wait(60)
        meanwhile = gc.get_threshold()
        may_end.set()
    assert meanwhile[FULL] > EAGER[FULL]
    assert gc.get_threshold() == EAGER


def test_thresholds_that_the_program_sets_meanwhile_stay():
    with full_collections_postponed:
        gc.set_threshold(900, 8, 7)
    assert gc.get_threshold() == (900, 8, 7)


@pytest.mark.parametrize("function", [diagnose, examine])
def test_the_entry_points_can_be_sent_to_a_pool_of_processes(function):
    assert pickle.loads(pickle.dumps(function)) is function
