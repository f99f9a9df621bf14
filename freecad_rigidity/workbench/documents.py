"""Find live sketches. They are held by name, since FreeCAD may delete them at any time."""

from typing import Any, NamedTuple

import FreeCAD
import FreeCADGui

SKETCH_TYPE = "Sketcher::SketchObject"


class Address(NamedTuple):
    document: str
    name: str
    #: A new document may take the name of a closed one.
    uid: str

    @property
    def live(self) -> Any:
        """The sketch, or None if it is gone."""
        document = FreeCAD.listDocuments().get(self.document)
        item = document.getObject(self.name) if document and document.Uid == self.uid else None
        return item if is_sketch(item) else None


def is_sketch(item: Any) -> bool:
    return item is not None and item.isDerivedFrom(SKETCH_TYPE)


def address_of(sketch: Any) -> Address:
    return Address(sketch.Document.Name, sketch.Name, sketch.Document.Uid)


def active_sketches() -> list[Address]:
    """The sketches of the active document."""
    document = FreeCAD.ActiveDocument
    return [address_of(item) for item in document.Objects if is_sketch(item)] if document else []


def edited_sketch() -> Address | None:
    document = FreeCADGui.editDocument()
    item = getattr(document.getInEdit(), "Object", None) if document else None
    return address_of(item) if is_sketch(item) else None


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
    """The matrix from the sketch's plane to the 3D view."""
    if address == edited_sketch():
        # This also covers a sketch that is edited through a link.
        return FreeCADGui.editDocument().EditingTransform
    return address.live.getGlobalPlacement().toMatrix()


def views_of(address: Address) -> list[Any]:
    is_edited = address == edited_sketch()
    document = FreeCADGui.editDocument() if is_edited else FreeCADGui.getDocument(address.document)
    return document.mdiViewsOfType("Gui::View3DInventor")


def front_view(address: Address) -> Any:
    """The 3D view of a sketch that the user looks at, or None."""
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
