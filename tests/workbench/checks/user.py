"""Runs inside FreeCAD's GUI: what a user does and sees. Generators are for ``yield from``."""

import re
import time
from pathlib import Path

import FreeCAD
import FreeCADGui
import Part
import Sketcher
from pivy import coin
from PySide import QtCore, QtGui

Qt = QtCore.Qt
EXAMPLE = Path(__file__).resolve().parents[3] / "examples/toggle_clamp.FCStd"
#: What the test has passed in: a scratch ``folder``, and the ``shared`` one.
ARGUMENTS = {}
SKY, YELLOW, PURPLE = "#56b4e9", "#f0e442", "#cc79a7"
PAPER, SILVER = "#f4f5f7", "#d9dde1"
SETTINGS = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Rigidity")
_PATIENCE_S = 40


def until(condition):
    """Run the event loop until a condition holds, and return its value."""
    deadline = time.monotonic() + _PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain; the panel shows {texts()}"
        yield 15
    return value


def window():
    return FreeCADGui.getMainWindow()


def keep_view_clear():
    """Nothing may pop up over the 3D view, or resize it, in the middle of a gesture."""
    settings = "User parameter:BaseApp/Preferences/"
    FreeCAD.ParamGet(settings + "NotificationArea").SetBool(
        "NonIntrusiveNotificationsEnabled", False
    )
    for kind in ("Error", "Warning"):
        FreeCAD.ParamGet(settings + "OutputWindow").SetBool(f"checkShowReportViewOn{kind}", False)


def open_document(path=EXAMPLE):
    document = FreeCAD.openDocument(str(path))
    yield from show_document(document)
    return document


def show_document(document):
    """FreeCAD 0.20 opens its start page and its report view over whatever is there."""
    yield 0
    window().setGeometry(QtGui.QApplication.primaryScreen().geometry())
    window().findChild(QtGui.QDockWidget, "Report view").hide()
    views = FreeCADGui.getDocument(document.Name).mdiViewsOfType("Gui::View3DInventor")
    window().setActiveWindow(views[0])
    views[0].setAnimationEnabled(False)


def new_sketch(*lines, constraints=()):
    """A sketch in a new document. Each line is (x1, y1, x2, y2)."""
    document = FreeCAD.newDocument()
    sketch = document.addObject("Sketcher::SketchObject", "Sketch")
    draw(sketch, *lines, constraints=constraints)
    document.recompute()
    yield from show_document(document)
    return sketch


def draw(sketch, *lines, constraints=()):
    ends = [(FreeCAD.Vector(*line[:2]), FreeCAD.Vector(*line[2:])) for line in lines]
    sketch.Geometry = [Part.LineSegment(*each) for each in ends]
    sketch.Constraints = [Sketcher.Constraint(*each) for each in constraints]


def content(item):
    """An object as FreeCAD would save it, without the ids that a save gives its element maps."""
    return re.sub(r"\d+ PostfixCount|ElementMap \d+ \d+", "", item.Content)


def frame(sketch, x, y, height):
    """Look squarely at a point of a sketch."""
    placement, camera = sketch.getGlobalPlacement(), view().getCameraNode()
    camera.orientation.setValue(*placement.Rotation.Q)
    camera.position.setValue(*placement.multVec(FreeCAD.Vector(x, y, 100)))
    camera.focalDistance, camera.height = 100, height
    yield 0
    screenshot()


def view():
    return FreeCADGui.ActiveDocument.mdiViewsOfType("Gui::View3DInventor")[0]


def edit(sketch):
    FreeCADGui.ActiveDocument.resetEdit()
    yield 0
    FreeCADGui.ActiveDocument.setEdit(sketch)
    yield from until(lambda: FreeCADGui.activeWorkbench().name() == "SketcherWorkbench")


def toolbar_action(name):
    """The enabled action of a command in a visible toolbar, or None."""
    for toolbar in window().findChildren(QtGui.QToolBar):
        for action in toolbar.actions() if toolbar.isVisible() else ():
            if action.objectName() in (name, f"{name}_InSketcher") and action.isEnabled():
                return action
    return None


def trigger(name):
    action = yield from until(lambda: toolbar_action(name))
    action.trigger()


def diagnose(sketch):
    """Edit a sketch, and press Sketcher's Diagnose button."""
    yield from edit(sketch)
    yield from trigger("Rigidity_Diagnose")
    yield from diagnosed(sketch)


def diagnose_selected(sketch):
    FreeCADGui.activateWorkbench("RigidityWorkbench")
    select(sketch)
    yield from trigger("Rigidity_Diagnose")
    yield from diagnosed(sketch)


def headline_becomes(text):
    yield from until(lambda: header("headline") == text and panel().session.worker.share is None)


def diagnosed(sketch):
    yield from until(lambda: header("name") == sketch.Label and panel().session.is_current)
    yield from idle()


def is_at_rest():
    session = panel().session
    return not (session.is_settling or session.applier.is_waiting) and session.worker.share is None


def pending():
    """The box with the progress of a rehearsal, or with the question that follows it."""
    return panel().findChild(QtGui.QWidget, "RigidityPending")


def answer(words="Go ahead"):
    """Wait for the question about a change, press a button of it, and return its text."""
    yield from until(lambda: panel().session.applier.asked)
    text = header("question").replace("\N{NO-BREAK SPACE}", " ")
    button(words, pending()).click()
    yield from idle()
    return text


def forecast(parent=None):
    """Wait until the first change is rehearsed, and return what its row says."""
    label = next(each for each in visible(QtGui.QLabel, parent) if each.objectName() == "forecast")
    yield from until(lambda: not label.text().startswith(("Not tried", "Trying")))
    return label.text().replace("\N{NO-BREAK SPACE}", " ")


def idle():
    yield from until(is_at_rest)
    yield 0


def dock():
    return window().findChild(QtGui.QDockWidget, "RigidityPanel")


def panel():
    return dock().widget()


def visible(kind, parent=None):
    return [widget for widget in (parent or panel()).findChildren(kind) if widget.isVisible()]


def header(part):
    label = panel().findChild(QtGui.QLabel, part)
    return label.text() if label.isVisible() else ""


def texts(parent=None):
    return (
        [label.text() for label in visible(QtGui.QLabel, parent) if label.text()] if dock() else []
    )


def shows(words):
    return any(words in text.replace("\N{NO-BREAK SPACE}", " ") for text in texts())


def cards(words=""):
    """The visible cards that have some words, from the top down."""
    found = [each for each in visible(QtGui.QFrame) if each.objectName() == "RigidityCard"]
    found.sort(key=lambda card: card.mapTo(panel(), QtCore.QPoint()).y())
    return [card for card in found if words in " ".join(texts(card))]


def button(words, parent=None):
    buttons = visible(QtGui.QAbstractButton, parent)
    return next((each for each in buttons if words in each.text() + each.accessibleName()), None)


def open_tab(title):
    """A tab, or one of the entries under Advanced."""
    (tabs,) = visible(QtGui.QTabBar)
    titles = [tabs.tabText(index) for index in range(tabs.count())]
    click(tabs, tabs.tabRect(titles.index(title if title in titles else "Advanced")).center())
    if title not in titles:
        button(title).click()
    yield from idle()


def click(widget, at=None):
    at = QtCore.QPointF(at or widget.rect().center())
    for kind, held in (
        (QtCore.QEvent.MouseButtonPress, Qt.LeftButton),
        (QtCore.QEvent.MouseButtonRelease, Qt.NoButton),
    ):
        event = QtGui.QMouseEvent(kind, at, Qt.LeftButton, held, Qt.NoModifier)
        QtGui.QApplication.sendEvent(widget, event)


def hover(widget):
    event = QtGui.QEnterEvent(QtCore.QPointF(), QtCore.QPointF(), QtCore.QPointF())
    QtGui.QApplication.sendEvent(widget, event)


def viewport():
    return view().graphicsView().viewport()


def pixel(sketch, x, y):
    """Where a point of a sketch is in the viewport."""
    return pixel_in_space(*sketch.getGlobalPlacement().multVec(FreeCAD.Vector(x, y, 0)))


def pixel_in_space(*point):
    """By Coin's own projection."""
    width, height = viewport().width(), viewport().height()
    volume = view().getCameraNode().getViewVolume(width / height)
    if width < height:
        volume.scale(height / width)
    across, up, _ = volume.projectToScreen(coin.SbVec3f(*point)).getValue()
    return QtCore.QPoint(round(across * width), round((1 - up) * height))


def on_screen(at):
    """The screen's own pixel for one of the viewport. FreeCAD 0.20 scales its window here."""
    return viewport().mapToGlobal(at) * viewport().devicePixelRatioF()


def selection():
    return sorted(n for each in FreeCADGui.Selection.getSelectionEx() for n in each.SubElementNames)


def select(sketch, *names):
    FreeCADGui.Selection.clearSelection()
    for name in names or [""]:
        FreeCADGui.Selection.addSelection(sketch.Document.Name, sketch.Name, name)


def overlay(of_view=None):
    scene = (of_view or view()).getSceneGraph()
    return next((each for each in scene.getChildren() if each.getName() == "RigidityOverlay"), None)


def marks():
    """The overlay's points in the sketch's coordinates, by colour."""
    found = {}
    for group in overlay_groups():
        points, colours = [], []
        for node in group.getChildren() or ():
            if isinstance(node, coin.SoCoordinate3):
                points = [[round(v, 3) for v in p.getValue()[:2]] for p in node.point.getValues()]
            elif isinstance(node, coin.SoMaterial):
                colours.append("#" + "".join(f"{round(255 * v):02x}" for v in node.diffuseColor[0]))
        for colour in colours:
            found.setdefault(colour, []).extend(points)
    found.pop("#14181b", None)
    return found


def tags():
    """The place in the sketch of each text in the overlay."""
    found = {}
    for group in overlay_groups():
        nodes = list(group.getChildren() or ())
        if len(nodes) == 3 and isinstance(nodes[1], coin.SoInfo):
            at = [round(v, 3) for v in nodes[0].translation.getValue().getValue()[:2]]
            found[nodes[1].string.getValue().getString()] = at
    return found


def overlay_groups():
    groups = [overlay()] if overlay() else []
    for group in groups:
        groups += [each for each in group.getChildren() or () if isinstance(each, coin.SoGroup)]
    return groups


def screenshot():
    view().redraw()
    FreeCADGui.updateGui()
    return QtGui.QApplication.primaryScreen().grabWindow(0)


def overlay_matrix():
    nodes = overlay().getChild(0).getChildren()
    placement = next(each for each in nodes if isinstance(each, coin.SoMatrixTransform))
    return placement.matrix.getValue().getValue()
