"""Copies of the parts as FreeCAD draws them, to tint and to move while the parts stay put.

They reuse FreeCAD's triangles, since meshing a part again may take seconds.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import FreeCAD
import Part
from pivy import coin

from ...core.assembly.model import IDENTITY, Transform, Triple
from ..session.meshing import Mesh
from .marks import Mark, Pen
from .strokes import group, once_per_pixel, pixel_ratio, styled

_OPACITY = {Pen.SOLID: 0.72, Pen.HALO: 0.4, Pen.FAINT: 0.3}
_EDGE_WIDTH = 1.6
#: Corners of a box that differ in one coordinate, in the order of ``product``.
_BOX_EDGES = [(a, a | bit) for a in range(8) for bit in (1, 2, 4) if not a & bit]


class Solid(NamedTuple):
    """A copy of a part's faces and edges as Coin nodes, in the assembly's coordinates."""

    faces: Any
    edges: Any
    #: Of the box around it. Empty if it has no shape.
    corners: Sequence[Triple]
    #: From where the part is to where this copy is drawn.
    move: Transform = IDENTITY


@dataclass(frozen=True)
class SolidMark(Mark):
    """A mark that tints parts. A solid pen tints what is in sight; the others show through."""

    solids: Sequence[Solid] = ()


def solid_of(item: Any) -> Solid:
    """Copy a part as FreeCAD draws it. A hidden part is not drawn, so it gets a box."""
    faces, edges = coin.SoSeparator(), coin.SoSeparator()
    root = item.ViewObject.RootNode if item else coin.SoSeparator()
    group(faces, *_shape_copies(root, "SoBrepFaceSet", coin.SoIndexedFaceSet))
    group(edges, *_shape_copies(root, "SoBrepEdgeSet", coin.SoIndexedLineSet))
    if item and not faces.getNumChildren() and not edges.getNumChildren():
        group(edges, *_box_around(item))
    measuring = coin.SoGetBoundingBoxAction(coin.SbViewportRegion())
    measuring.apply(faces if faces.getNumChildren() else edges)
    box = measuring.getBoundingBox()
    if box.isEmpty():
        return Solid(faces, edges, ())
    return Solid(faces, edges, _corners(box.getMin().getValue(), box.getMax().getValue()))


def solid_from_mesh(mesh: Mesh, move: Transform) -> Solid:
    """A solid that is not in the document, moved from global coordinates by ``move``."""
    points = coin.SoCoordinate3()
    points.point.setValues(0, len(mesh.points), mesh.points)
    faces, edges = coin.SoIndexedFaceSet(), coin.SoIndexedLineSet()
    faces.coordIndex.setValues(0, len(mesh.triangles), mesh.triangles)
    edges.coordIndex.setValues(0, len(mesh.edges), mesh.edges)
    nodes = (group(coin.SoSeparator(), points, each) for each in (faces, edges))
    return Solid(next(nodes), next(nodes), (), move)


def solid_node(mark: SolidMark, layer: int) -> Any:
    """The Coin node that draws a mark's solids. Each mark needs a ``layer`` of its own."""
    node = coin.SoSeparator()
    material, style = styled(mark.colour, _OPACITY[mark.pen], 1.0)
    depth = _in_front_of_faces() if mark.pen == Pen.SOLID else [once_per_pixel(layer)]
    faces = (_moved(each.faces, each.move) for each in mark.solids)
    node.addChild(group(coin.SoSeparator(), *depth, material, style, *faces))
    outlined = [
        _moved(each.edges, each.move)
        for each in mark.solids
        if mark.pen == Pen.HALO or not each.faces.getNumChildren()
    ]
    ink = styled(mark.colour, 1.0, _EDGE_WIDTH * pixel_ratio())
    return group(node, group(coin.SoSeparator(), *ink, *outlined))


def _in_front_of_faces() -> list[Any]:
    """Nodes that put what follows just in front of a part's own faces, and behind its edges."""
    depth, offset = coin.SoDepthBuffer(), coin.SoPolygonOffset()
    depth.function = coin.SoDepthBuffer.LEQUAL
    offset.factor, offset.units = 0.5, -1.0
    return [depth, offset]


def _moved(node: Any, move: Transform) -> Any:
    """A node that draws ``node`` shifted and turned by ``move``."""
    if move == IDENTITY:
        return node
    shift = coin.SoTransform()
    shift.translation.setValue(*move.position)
    shift.rotation.setValue(*move.rotation)
    return group(coin.SoSeparator(), shift, node)


def _shape_copies(root: Any, kind: str, plain_kind: Any) -> Iterator[Any]:
    """Copy each node of one kind under ``root``, with its coordinates and placement.

    The copies are plain Coin nodes, as FreeCAD's own point back at an object that may be deleted.
    """
    search = coin.SoSearchAction()
    search.setType(coin.SoType.fromName(kind))
    search.setInterest(coin.SoSearchAction.ALL)
    search.apply(root)
    for path in search.getPaths():
        indices, coordinates = path.getTail().coordIndex, _coordinates_on(path)
        if coordinates is None or not indices.getNum():
            continue
        locating = coin.SoGetMatrixAction(coin.SbViewportRegion())
        locating.apply(path)
        place, points, shape = coin.SoMatrixTransform(), coin.SoCoordinate3(), plain_kind()
        place.matrix.setValue(locating.getMatrix())
        points.point.copyFrom(coordinates.point)
        shape.coordIndex.copyFrom(indices)
        yield group(coin.SoSeparator(), place, points, shape)


def _coordinates_on(path: Any) -> Any:
    """The node with the coordinates that the shape at the end of a path refers to, or None."""
    for depth in reversed(range(1, path.getLength())):
        parent = path.getNode(depth - 1)
        for index in reversed(range(path.getIndex(depth))):
            if isinstance(node := parent.getChild(index), coin.SoCoordinate3):
                return node
    return None


def _box_around(item: Any) -> list[Any]:
    """Nodes that draw the edges of the box around an object's shape."""
    box = Part.getShape(item, transform=False).BoundBox
    if not box.isValid():
        return []
    corners = _corners((box.XMin, box.YMin, box.ZMin), (box.XMax, box.YMax, box.ZMax))
    points, lines = coin.SoCoordinate3(), coin.SoIndexedLineSet()
    points.point.setValues(0, 8, [tuple(item.Placement * FreeCAD.Vector(c)) for c in corners])
    indices = [index for edge in _BOX_EDGES for index in (*edge, -1)]
    lines.coordIndex.setValues(0, len(indices), indices)
    return [points, lines]


def _corners(low: Triple, high: Triple) -> list[Triple]:
    return [(x, y, z) for x, y, z in product(*zip(low, high, strict=True))]
