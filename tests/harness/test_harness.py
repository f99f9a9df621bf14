"""A harness that hid failures would make every FreeCAD test pass."""

import pytest

from tests.harness.freecad import FreeCADFailure


def test_arguments_and_result_travel_and_the_add_on_is_installed(freecad):
    def script(word):
        import freecad_rigidity

        return [word * 2, freecad_rigidity.__name__]

    assert freecad.run(script, word="ä") == ["ää", "freecad_rigidity"]


def test_an_exception_is_reported_with_its_traceback(freecad):
    def script():
        raise KeyError("lost")

    with pytest.raises(FreeCADFailure, match=r"(?s)in script.*KeyError: 'lost'"):
        freecad.run(script)


def test_a_crash_is_reported(freecad):
    def script():
        import os

        os._exit(7)

    with pytest.raises(FreeCADFailure, match=r"without a result \(exit 7\)"):
        freecad.run(script)


def test_a_hang_is_reported(freecad020):
    def script():
        import time

        time.sleep(600)

    with pytest.raises(FreeCADFailure, match="timed out after 1 s"):
        freecad020.run(script, timeout=1)


def test_the_event_loop_runs_between_steps_and_a_failing_slot_is_reported(freecad):
    def script():
        from PySide import QtCore

        QtCore.QTimer.singleShot(0, lambda: 1 / 0)
        yield 500

    with pytest.raises(FreeCADFailure, match="ZeroDivisionError"):
        freecad.run(script, gui=True)
