"""What FreeCAD's start brings: commands, preferences, translations. The order matters here."""

import sys

import devices
import FreeCAD
import FreeCADGui
import user
from PySide import QtCore, QtGui


def check_the_start_loads_nothing_heavy():
    assert "RigidityWorkbench" in FreeCADGui.listWorkbenches()
    assert not FreeCADGui.getIcon("preferences-rigidity").pixmap(16, 16).isNull()
    FreeCADGui.activateWorkbench("RigidityWorkbench")
    assert not [name for name in sys.modules if name.startswith("freecad_rigidity.core")]
    # FreeCAD 1.0 imports numpy itself.
    assert "numpy" not in sys.modules or FreeCAD.Version()[0] != "0"


def check_toolbar_and_menu_hold_the_commands():
    names = ["Rigidity_Diagnose", "Rigidity_DiagnoseDocument", "Rigidity_Explore"]
    toolbar = user.window().findChild(QtGui.QToolBar, "Rigidity")
    assert [action.objectName() for action in toolbar.actions()] == names
    assert not any(action.icon().pixmap(16, 16).isNull() for action in toolbar.actions())
    menus = user.window().menuBar().findChildren(QtGui.QMenu)
    (menu,) = (each for each in menus if each.title() == "Rigidity")
    assert [action.objectName() for action in menu.actions()] == names


def check_a_missing_library_is_named_with_its_cure():
    yield from user.new_sketch()
    sys.modules["scipy"] = None
    try:
        yield from user.trigger("Rigidity_Diagnose")
    finally:
        del sys.modules["scipy"]
    box = user.window().findChild(QtGui.QMessageBox)
    assert "cannot find scipy" in box.text() and "pip install scipy" in box.text()
    assert user.dock() is None
    box.close()


def check_the_shortcut_works_in_sketcher():
    document = yield from user.open_document()
    yield from user.edit(document.Link)
    yield from user.until(lambda: user.toolbar_action("Rigidity_Diagnose"))
    yield from devices.keys("Control_L", "Shift_L", "d")
    yield from user.until(user.dock)
    yield from user.headline_becomes("Fully constrained")


def check_the_preference_page_opens_the_panel_on_editing():
    def tick():
        dialog = QtGui.QApplication.activeModalWidget()
        if dialog:
            timer.stop()
            box = dialog.findChild(QtGui.QCheckBox, "OpenOnEdit")
            seen.append((box.isVisible(), box.isChecked()))
            box.setChecked(True)
            dialog.accept()

    document = yield from user.open_document()
    yield from user.diagnose_selected(document.Link)
    seen, timer = [], QtCore.QTimer()
    timer.timeout.connect(tick)
    timer.start(50)
    user.button("Preferences").click()
    assert seen == [(True, False)]
    user.dock().close()
    yield from user.edit(document.ClampArm)
    yield from user.until(user.dock().isVisible)
    yield from user.headline_becomes("1 singularity")


def check_translations_reach_the_core_and_a_broken_one_is_ignored():
    class German(QtCore.QTranslator):
        def isEmpty(self):
            return False

        def translate(self, context, source, *_):
            german = {
                "{count} redundancies": "{count} Redundanzen",
                "{a} is parallel to {b}": "{a} ist parallel zu {b}",
                "{a} has the same radius as {b}": "{x} hat denselben Radius",
            }
            return german.get(source, source) if context == "Rigidity" else source

    document = yield from user.open_document()
    translator = German()
    QtCore.QCoreApplication.installTranslator(translator)
    try:
        yield from user.diagnose_selected(document.BasePlate)
        assert user.header("headline") == "2 Redundanzen"
        assert user.shows("Edge8 ist parallel zu Edge10")
        assert user.shows("has the same radius as")
    finally:
        QtCore.QCoreApplication.removeTranslator(translator)


def check_quantities_follow_the_users_units():
    from freecad_rigidity.workbench.language import angle, length

    def written(*values):
        return [length(value).replace("\N{NO-BREAK SPACE}", " ") for value in values]

    assert written(100, 12.5, 10.05, -1e-12) == ["100 mm", "12.5 mm", "10.05 mm", "0 mm"]
    assert angle(30) == "30°"
    document = yield from user.open_document()
    yield from user.diagnose_selected(document.BasePlate)
    assert user.shows("90 mm")
    FreeCAD.Units.setSchema(3)
    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Units").SetInt("UserSchema", 3)
    yield from user.until(lambda: user.shows("3.5433 in"))
    assert written(0.0254, 21.95, 22, 25.4 / 16) == [
        "0.001 in",
        "0.8642 in",
        "0.8661 in",
        "0.0625 in",
    ]
    FreeCAD.Units.setSchema(0)
    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Units").RemInt("UserSchema")
