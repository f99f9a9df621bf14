"""Run many checks in one FreeCAD, since a start costs more than a check."""

import importlib
import sys
import traceback

import FreeCAD
import FreeCADGui
import user


def main(checks, **arguments):
    """For each pair of a module and a check in it, the traceback of its failure or None."""
    # FreeCAD's own builds lack it.
    sys.modules["networkx"] = None
    user.ARGUMENTS.update(arguments)
    user.keep_view_clear()
    failures = []
    for module, name in checks:
        try:
            yield from getattr(importlib.import_module(module), name)() or ()
            failures.append(None)
        except Exception:
            failures.append(traceback.format_exc())
        yield from _tidy_up()
    return failures


def _tidy_up():
    # Sketcher leaves some notices open, and nothing is rehearsed or applied behind a dialog.
    while dialog := user.QtGui.QApplication.activeModalWidget():
        dialog.close()
        yield 0
    if FreeCADGui.editDocument():
        FreeCADGui.editDocument().resetEdit()
        yield 0
    for name in FreeCAD.listDocuments():
        FreeCAD.closeDocument(name)
    if user.dock():
        # Closing it would end the background FreeCAD, which each check would have to start.
        user.dock().hide()
    for key in user.SETTINGS.GetBools():
        user.SETTINGS.RemBool(key)
    yield 0
