"""Turn FreeCAD's observer calls into Qt signals. FreeCAD fixes the names of the slots."""

from typing import Any

import FreeCAD
import FreeCADGui

from ...reading import is_assembly
from ...reading.uses import CONSUMERS, USE_PROPERTIES
from .. import preferences
from ..documents import address_of, is_sketch
from ..qt import QtCore, QtWidgets

# What matters of objects other than sketches: where they put one, and which dimensions they read.
_PROPERTIES = frozenset({"Placement", "Group", "ExpressionEngine", "cells"})
# What decides how a feature uses a sketch.
_FEATURE_PROPERTIES = USE_PROPERTIES | {"Label", "Solid", "Suppressed"}
# What else matters of an assembly's parts.
_PART_PROPERTIES = frozenset(
    {"Label", "Shape", "Visibility", "LinkedObject", "ElementCount", "Rigid"}
)
# These change when an object is shown or hidden.
_VIEW_PROPERTIES = frozenset({"Visibility", "_GroupTouched"})


class Watcher(QtCore.QObject):
    """Observes FreeCAD's documents, selection and settings, and signals what concerns the panel."""

    #: A sketch or an assembly may have changed, come or gone.
    edited = QtCore.Signal()
    #: Anything has changed on which a recompute may depend.
    model_changed = QtCore.Signal()
    #: Something has changed that matters only if it is part of an assembly.
    part_edited = QtCore.Signal()
    #: The selection, the active document, the view or the edit mode has changed.
    focus_moved = QtCore.Signal()
    settings_changed = QtCore.Signal()
    #: The document of this name has begun, undone or redone an undo step.
    undo_stack_changed = QtCore.Signal(str)
    #: A command has taken back all that it did.
    aborted = QtCore.Signal()
    #: The constraints of the sketch at this address are changing right now.
    constraints_changed = QtCore.Signal(object)

    def __init__(self, parent: QtCore.QObject) -> None:
        super().__init__(parent)
        self._app, self._gui = _AppObserver(self), _GuiObserver(self)
        self._selection, self._settings = _SelectionObserver(self), _SettingsObserver(self)
        self._groups = (
            preferences.parameters(),
            FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Units"),
        )
        self.is_on = False
        area = FreeCADGui.getMainWindow().findChild(QtWidgets.QMdiArea)
        area.subWindowActivated.connect(self._view_changed)

    def switch(self, on: bool) -> None:
        """Attach the observers to FreeCAD, or detach them."""
        if on == self.is_on:
            return
        self.is_on = on
        if on:
            FreeCAD.addDocumentObserver(self._app)
            FreeCADGui.addDocumentObserver(self._gui)
            FreeCADGui.Selection.addObserver(self._selection)
        else:
            FreeCAD.removeDocumentObserver(self._app)
            FreeCADGui.removeDocumentObserver(self._gui)
            FreeCADGui.Selection.removeObserver(self._selection)
        for group in self._groups:
            (group.Attach if on else group.Detach)(self._settings)

    def _view_changed(self, _window: object) -> None:
        if self.is_on:
            self.focus_moved.emit()


class _Observer:
    """Base of FreeCAD's observers, whose slots pass each call on to a Watcher's signal."""

    def __init__(self, watcher: Watcher) -> None:
        self._watcher = watcher

    def _edited(self, *_: object) -> None:
        self._watcher.model_changed.emit()
        self._watcher.edited.emit()

    def _focus_moved(self, *_: object) -> None:
        self._watcher.focus_moved.emit()


class _AppObserver(_Observer):
    slotCreatedObject = slotDeletedObject = slotDeletedDocument = _Observer._edited
    # Only a recompute tells whether a feature fails.
    slotChangedDocument = slotRecomputedDocument = _Observer._edited
    slotActivateDocument = _Observer._focus_moved

    def slotOpenTransaction(self, document: Any, _name: str) -> None:
        self._watcher.undo_stack_changed.emit(document.Name)

    def slotAbortTransaction(self, _document: Any) -> None:
        self._watcher.aborted.emit()
        self._edited()

    def slotUndoDocument(self, document: Any) -> None:
        self._watcher.undo_stack_changed.emit(document.Name)
        self._edited()

    slotRedoDocument = slotUndoDocument

    def slotChangedObject(self, item: Any, name: str) -> None:
        """Signal a changed property, and whether it can affect a diagnosis."""
        if name not in _VIEW_PROPERTIES:
            self._watcher.model_changed.emit()
        if (
            name in _PROPERTIES
            or is_sketch(item)
            or is_assembly(item)
            or hasattr(item, "JointType")
            or (name in _FEATURE_PROPERTIES and item.TypeId in CONSUMERS)
        ):
            self._watcher.edited.emit()
        elif name in _PART_PROPERTIES:
            self._watcher.part_edited.emit()
        if name == "Constraints" and is_sketch(item):
            self._watcher.constraints_changed.emit(address_of(item))


class _GuiObserver(_Observer):
    slotInEdit = slotResetEdit = _Observer._focus_moved


class _SelectionObserver(_Observer):
    addSelection = removeSelection = setSelection = clearSelection = _Observer._focus_moved


class _SettingsObserver(_Observer):
    def onChange(self, *_: object) -> None:
        self._watcher.settings_changed.emit()
