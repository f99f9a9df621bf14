"""Read the sketches and assemblies of an FCStd file."""

import contextlib
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ..core.sketch.geometry import Unknown
from ..core.sketch.model import FIRST_EXTERNAL, Sketch
from ..core.sketch.versions import Version
from .archive import open_archive
from .assemblies import ASSEMBLY
from .document import StoredObject, read_document
from .errors import ReadError, Unreadable, printable
from .expressions import Expressions, cell_formulas, with_formulas
from .external_arcs import with_arcs_that_fit
from .fallback import ExternalLink, resolve_links
from .parsing import items
from .sketches import read_sketch, stored_external, unreadable_sketch, with_defining, with_external
from .stored_formulas import stored_formulas
from .uses_stored import with_stored_uses

if TYPE_CHECKING:
    from ..core.assembly.model import Assembly

_NOT_NEEDED = Unknown("the file stores only a link, and no constraint uses it", construction=True)
_TURNED_OFF = Unknown("the file stores only a link to it, and the use of freecadcmd is turned off")


def read_file(path: str, use_freecad: bool) -> list[Sketch]:
    with _opened(path) as archive:
        return _sketches(archive, *read_document(archive), use_freecad)


def read_file_assemblies(path: str, boxes: bool) -> "list[Assembly]":
    with _opened(path) as archive:
        objects, _ = read_document(archive)
        return _assemblies(path, objects, boxes)


def read_contents(
    path: str, *, use_freecad: bool, boxes: bool = False
) -> "tuple[list[Sketch], list[Assembly]]":
    """The sketches and the assemblies, from one parse."""
    with _opened(path) as archive:
        objects, version = read_document(archive)
        return _sketches(archive, objects, version, use_freecad), _assemblies(path, objects, boxes)


@contextlib.contextmanager
def _opened(path: str) -> Iterator[zipfile.ZipFile]:
    try:
        with open_archive(path) as archive:
            yield archive
    except Unreadable as cause:
        raise ReadError(f"{printable(path)}: {cause}") from None
    except MemoryError:
        raise ReadError(f"{printable(path)}: there is not enough memory to read it") from None


def _assemblies(path: str, objects: dict[str, StoredObject], boxes: bool) -> "list[Assembly]":
    if not any(stored.type == ASSEMBLY for stored in objects.values()):
        return []
    from .assemblies.stored import stored_assemblies

    return stored_assemblies(path, objects, boxes)


def _sketches(
    archive: zipfile.ZipFile, objects: dict[str, StoredObject], version: Version, use_freecad: bool
) -> list[Sketch]:
    expressions = _expressions(objects)
    sketches: dict[str, Sketch] = {}
    needed: dict[str, list[ExternalLink]] = {}
    for name, stored in objects.items():
        if not stored.is_sketch:
            continue
        try:
            sketch, links = _sketch_and_links(stored, expressions, version)
        except Unreadable as cause:
            sketch, links = unreadable_sketch(name, stored.label, cause), []
        if links and _uses_external(sketch):
            needed[name] = links
        elif links:
            sketch = replace(sketch, external=(_NOT_NEEDED,) * len(links))
        sketches[name] = sketch

    wanted = [link for links in needed.values() for link in links]
    resolved = resolve_links(archive, objects, wanted) if wanted and use_freecad else {}
    for name, links in needed.items():
        curves = [resolved.get(link, _TURNED_OFF) for link in links]
        sketches[name] = with_external(sketches[name], curves)
    sketches = with_stored_uses(sketches, objects)
    return with_formulas(list(sketches.values()), lambda: stored_formulas(objects, sketches))


def _expressions(objects: dict[str, StoredObject]) -> Expressions:
    expressions = Expressions()
    for name, stored in objects.items():
        cells = stored.find("cells", "Cells")
        expressions.add(name, stored.bindings, [] if cells is None else cell_formulas(cells))
    return expressions


def _sketch_and_links(
    stored: StoredObject, expressions: Expressions, version: Version
) -> tuple[Sketch, list[ExternalLink]]:
    """A sketch, and the links to any external geometry that the file does not hold."""
    sketch = read_sketch(
        stored.name,
        stored.label,
        stored.find("Geometry", "GeometryList"),
        stored.find("Constraints", "ConstraintList"),
        expressions,
        version,
    )
    if (external := stored.find("ExternalGeo", "GeometryList")) is not None:
        sketch = with_arcs_that_fit(with_external(sketch, *stored_external(external)))
        sketch = with_defining(sketch, external)
    listing = stored.find("ExternalGeometry", "LinkSubList")
    if sketch.external or listing is None:
        return sketch, []
    links = items(listing, "Link", "links")
    return sketch, [
        ExternalLink(stored.name, link.get("obj", ""), link.get("sub", "")) for link in links
    ]


def _uses_external(sketch: Sketch) -> bool:
    return any(ref.geo <= FIRST_EXTERNAL for row in sketch.constraints for ref in row.refs)
