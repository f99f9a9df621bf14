"""Jobs for the background FreeCAD, which finds this folder as an add-on or on the caller's path."""

import os
import signal
from pathlib import Path

import FreeCAD


def core_file(_copy):
    from freecad_rigidity.core import diagnosis

    return diagnosis.__file__


def surroundings(_copy):
    group = FreeCAD.ParamGet("User parameter:BaseApp/Trial")
    number = group.GetInt("Number")
    group.SetInt("Number", number + 1)
    FreeCAD.saveParameter()
    return {"number": number, "version": FreeCAD.Version()[:3], "process": os.getpid()}


class Trouble:
    """A scripted feature that crashes at a length of 1, and hangs at 2."""

    def execute(self, item):
        if item.Length == 1:
            os.kill(os.getpid(), signal.SIGKILL)
        if item.Length == 2:
            # As in Open CASCADE, no other thread of Python runs meanwhile.
            sum(range(10**12))


def build(_copy, path):
    document = FreeCAD.newDocument()
    item = document.addObject("App::FeaturePython", "Trouble")
    item.addProperty("App::PropertyInteger", "Length")
    item.Proxy = Trouble()
    document.addObject("Part::Box", "Box")
    document.recompute()
    document.saveAs(path)


def fill_disk(_copy):
    Path("/dev/full").write_text("full")


class Witness:
    """A scripted feature that leaves a file where it is told to, and crashes on a wide base."""

    def execute(self, item):
        if path := os.environ.get("WITNESS"):
            Path(path).touch()
        if item.Base.Shape.BoundBox.XLength > 90:
            os.kill(os.getpid(), signal.SIGKILL)
