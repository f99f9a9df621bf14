"""The README's command that opens the example."""

from tests.harness.freecad import PROJECT

OPEN_EXAMPLE = PROJECT / "scripts/open-example"


def test_open_example_shows_the_example_in_the_workbench(freecad):
    def script():
        import FreeCAD
        import FreeCADGui

        yield 2000
        return {
            "workbench": FreeCADGui.activeWorkbench().name(),
            "document": FreeCAD.ActiveDocument.Name,
            "selected": [item.Name for item in FreeCADGui.Selection.getSelection()],
            "in front": hasattr(FreeCADGui.getMainWindow().getActiveWindow(), "getSceneGraph"),
        }

    assert freecad.run(script, gui=True, mods={}, program=OPEN_EXAMPLE) == {
        "workbench": "RigidityWorkbench",
        "document": "toggle_clamp",
        "selected": ["BasePlate"],
        "in front": True,
    }
