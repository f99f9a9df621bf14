"""Run each ``check_*`` of a module in one FreeCAD, since a start costs more than a check."""

import importlib
import sys
import traceback

import FreeCAD
import FreeCADGui
import user


def main(module, **arguments):
    # FreeCAD's own builds lack it.
    sys.modules["networkx"] = None
    user.ARGUMENTS.update(arguments)
    user.keep_view_clear()
    failures = {}
    for name, check in vars(importlib.import_module(module)).items():
        if name.startswith("check_"):
            try:
                yield from check() or ()
                failures[name] = None
            except Exception:
                failures[name] = traceback.format_exc()
            yield from _tidy_up()
    return failures


def _tidy_up():
    if FreeCADGui.editDocument():
        FreeCADGui.editDocument().resetEdit()
        yield 0
    for name in FreeCAD.listDocuments():
        FreeCAD.closeDocument(name)
    if user.dock():
        user.dock().close()
    settings = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Rigidity")
    for key in settings.GetBools():
        settings.RemBool(key)
    yield 0
