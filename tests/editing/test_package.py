"""The package's example runs in real FreeCAD, where it loads nothing of the GUI."""


def _run_the_example():
    import doctest
    import sys

    before = set(sys.modules)
    from freecad_rigidity import editing

    result = doctest.testmod(editing)
    loaded = set(sys.modules) - before
    return {"loaded": sorted(loaded), "attempted": result.attempted, "failed": result.failed}


def test_the_example_runs_without_the_gui(freecad):
    seen = freecad.run(_run_the_example)
    assert seen["attempted"] and not seen["failed"], freecad.output
    assert "freecad_rigidity.editing.repairs" in seen["loaded"]
    of_the_gui = ("FreeCADGui", "PySide", "pivy", "freecad_rigidity.workbench")
    assert [name for name in seen["loaded"] if name.startswith(of_the_gui)] == []
