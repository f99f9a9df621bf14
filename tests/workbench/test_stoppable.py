"""Work stops wherever it is, and what it shares with later work stays sound."""

import random
import runpy
import threading
import time

import pytest

from freecad_rigidity import pictures, read
from freecad_rigidity.core.diagnosis.completion import complete
from freecad_rigidity.core.diagnosis.freedom import animate, construction_order
from freecad_rigidity.core.diagnosis.pipeline import Options, examine
from freecad_rigidity.core.diagnosis.ranges import safe_ranges
from freecad_rigidity.core.diagnosis.structure import graph_views
from freecad_rigidity.workbench.session.stoppable import StoppableThread
from tests.harness.freecad import PROJECT

WORK = {
    "diagnosis": lambda words, _: examine(words.sketch, Options()).report,
    "completion": complete,
    "order": construction_order,
    "ranges": safe_ranges,
    "animation": lambda _, analysis: list(animate(analysis, 0)),
    "graph": lambda words, analysis: pictures.graph_svg(graph_views(words, analysis)[0]),
}


@pytest.fixture(scope="module")
def plate():
    sketches = read(PROJECT / "examples/toggle_clamp.FCStd")
    return next(each for each in sketches if each.name == "BasePlate")


def stop(thread):
    for _ in range(10_000):
        thread.try_to_stop()
        thread.join(0.003)
        if not thread.is_alive():
            return
    pytest.fail("the work goes on")


@pytest.mark.parametrize("kind", WORK)
def test_stopped_work_ends_and_spoils_no_later_answer(plate, kind):
    def answer(diagnosis):
        return WORK[kind](diagnosis.words, diagnosis.analysis)

    def endless():
        while True:
            answer(shared)

    expected, delays = answer(examine(plate, Options())), random.Random(kind)
    for _ in range(4):
        shared = examine(plate, Options())
        thread = StoppableThread(endless)
        thread.start()
        time.sleep(delays.uniform(0, 0.02))
        stop(thread)
        assert thread.error is None
        assert answer(shared) == expected


def test_a_module_that_is_being_loaded_is_not_interrupted(plate, tmp_path):
    module = tmp_path / "slow.py"
    module.write_text("while not enough.is_set():\n    rounds.append(work())\nis_whole = True")
    enough, rounds = threading.Event(), []
    names = {"enough": enough, "rounds": rounds, "work": lambda: examine(plate, Options())}
    thread = StoppableThread(lambda: runpy.run_path(str(module), names))
    thread.start()
    while len(rounds) < 3 and thread.is_alive():
        thread.try_to_stop()
        time.sleep(0.001)
    enough.set()
    thread.join()
    assert thread.result["is_whole"]
