"""What FreeCAD runs for the harness: call the job's function, write result.json, and quit."""

import faulthandler
import inspect
import json
import os
import runpy
import signal
import sys
import traceback
from pathlib import Path

import FreeCAD

JOB = Path(os.environ["HARNESS_JOB"])


def finish(**answer):
    (JOB.parent / "result.json").write_text(json.dumps(answer))
    sys.stdout.flush()
    # An orderly exit would ask about unsaved documents.
    os._exit(0)


def fail(*exception):
    finish(error="".join(traceback.format_exception(*exception)))


def steps():
    job = json.loads(JOB.read_text())
    sys.path.append(str(Path(job["script"]).parent))
    result = runpy.run_path(job["script"])[job["entry"]](**job["arguments"])
    if inspect.isgenerator(result):
        result = yield from result
    finish(result=result)


def advance(running):
    try:
        if FreeCAD.GuiUp:
            from PySide import QtCore

            QtCore.QTimer.singleShot(next(running) or 0, lambda: advance(running))
        else:
            for _ in running:
                pass
    except BaseException:
        fail(*sys.exc_info())


def start():
    faulthandler.register(signal.SIGUSR1, file=2)
    # An exception in a Qt slot reaches no caller, yet must fail the test.
    sys.excepthook = fail
    if not FreeCAD.GuiUp:
        advance(steps())
        return
    import FreeCADGui
    from PySide import QtCore

    # Without a window manager, nothing else would size the window.
    window = FreeCADGui.getMainWindow()
    window.setGeometry(window.screen().geometry())
    QtCore.QTimer.singleShot(200, lambda: advance(steps()))


start()
