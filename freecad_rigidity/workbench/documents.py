"""Find live sketches and assemblies. They are held by name, as FreeCAD may delete them any time."""

from typing import Any, NamedTuple

import FreeCAD
import FreeCADGui

from ..reading import is_assembly

SKETCH_TYPE = "Sketcher::SketchObject"


class Address(NamedTuple):
    """Identifies a sketch or an assembly by names, which stay safe to use once it is deleted."""

    document: str
    name: str
    #: A new document may take the name of a closed one.
    uid: str
    is_assembly: bool = False

    @property
    def live(self) -> Any:
        """The sketch or assembly, or None if it is gone."""
        document = FreeCAD.listDocuments().get(self.document)
        item = document.getObject(self.name) if document and document.Uid == self.uid else None
        return item if (is_assembly if self.is_assembly else is_sketch)(item) else None


def is_sketch(item: Any) -> bool:
    return item is not None and item.isDerivedFrom(SKETCH_TYPE)


def address_of(item: Any) -> Address:
    return Address(item.Document.Name, item.Name, item.Document.Uid, is_assembly(item))


def active_subjects() -> list[Address]:
    """The assemblies of the active document, and then its sketches."""
    items = FreeCAD.ActiveDocument.Objects if FreeCAD.ActiveDocument else []
    return [*map(address_of, filter(is_assembly, items)), *active_sketches()]


def active_sketches() -> list[Address]:
    """The sketches of the active document."""
    document = FreeCAD.ActiveDocument
    return [address_of(item) for item in document.Objects if is_sketch(item)] if document else []


def focused_subject() -> Address | None:
    """The sketch or assembly that the user is editing or has selected, or None.

    An assembly stays active for long, so it comes last.
    """
    return edited_sketch() or selected_sketch() or _selected_assembly() or _active_assembly()


def _edited_object() -> Any:
    document = FreeCADGui.editDocument()
    return getattr(document.getInEdit(), "Object", None) if document else None


def _active_assembly() -> Address | None:
    """The assembly of the active document that is in edit mode, or None."""
    item = _edited_object()
    is_active = is_assembly(item) and item.Document is FreeCAD.ActiveDocument
    return address_of(item) if is_active else None


def _selected_assembly() -> Address | None:
    """The assembly that is selected or holds what is selected, or None.

    For a part from another file, only the selection's path tells.
    """
    for chosen in FreeCADGui.Selection.getSelectionEx("", 0):
        for item in reversed(objects_on_path(chosen)):
            if is_assembly(item):
                return address_of(item)
    return None


def objects_on_path(chosen: Any) -> list[Any]:
    """The objects from the top of the tree down to a selected one."""
    path = chosen.Object.getSubObjectList(next(iter(chosen.SubElementNames), ""))
    path = path or [chosen.Object]
    while parent := path[0].getParentGroup() or path[0].getParentGeoFeatureGroup():
        if parent in path:
            break
        path.insert(0, parent)
    return list(path)


def edited_sketch() -> Address | None:
    """The sketch that is open in Sketcher, or None."""
    item = _edited_object()
    return address_of(item) if is_sketch(item) else None


def has_open_task() -> bool:
    """Whether a task dialog other than Sketcher's is open.

    Its edits share one undo step, which ours would close. Its Cancel would then leave them behind.
    """
    return bool(FreeCADGui.Control.activeDialog()) and not edited_sketch()


def selected_sketch() -> Address | None:
    sketches = filter(is_sketch, FreeCADGui.Selection.getSelection())
    return next(map(address_of, sketches), None)


def start_editing(sketch: Any) -> None:
    """Edit a sketch by its path from the top, or FreeCAD would ignore where its Body lies."""
    top, path = sketch, ""
    while parent := top.getParentGeoFeatureGroup():
        top, path = parent, f"{top.Name}.{path}"
    FreeCADGui.getDocument(sketch.Document.Name).setEdit(top, 0, path)


def placement_of(address: Address) -> Any:
    """The matrix from the coordinates of a sketch or assembly to the 3D view."""
    if address == edited_sketch():
        # This also covers a sketch that is edited through a link.
        return FreeCADGui.editDocument().EditingTransform
    return address.live.getGlobalPlacement().toMatrix()


def views_of(address: Address) -> list[Any]:
    """The 3D views that show a sketch or an assembly."""
    is_edited = address == edited_sketch()
    document = FreeCADGui.editDocument() if is_edited else FreeCADGui.getDocument(address.document)
    return document.mdiViewsOfType("Gui::View3DInventor")


def front_view(address: Address) -> Any:
    """The subject's 3D view that the user looks at, or None."""
    views = views_of(address) if address.live else []
    return next(
        (view for view in views if view is FreeCADGui.activeView()), next(iter(views), None)
    )


def is_hidden(address: Address) -> bool:
    """Whether FreeCAD draws nothing of a sketch, as it or a Body or Part around it is hidden."""
    item = None if address == edited_sketch() else address.live
    while item is not None and item.ViewObject.Visibility:
        item = item.getParentGeoFeatureGroup()
    return item is not None
