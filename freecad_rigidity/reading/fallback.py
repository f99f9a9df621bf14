"""Have freecadcmd work out the external geometry of files that store only links to it.

Opening a document can run code that it names, so FreeCAD never sees the document. It gets a copy of
the linked shapes and of the placements alone, and fallback_script.py projects them.
"""

import json
import shutil
import subprocess
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..core.sketch.geometry import Circle, Ellipse, Geometry, Unknown
from . import limits
from .archive import read_member
from .curves import arc_between, read_curve
from .document import StoredObject
from .errors import Unreadable, quoted
from .launchers import Launcher, find_launcher, stop
from .parsing import number, parse

#: These have no stored shape: their placement says all.
_DATUMS = frozenset({"App::Plane", "PartDesign::Line", "PartDesign::Plane", "PartDesign::Point"})


class ExternalLink(NamedTuple):
    """A sketch's link to an element, such as Edge3, of another object."""

    sketch: str
    target: str
    element: str


def resolve_links(
    archive: zipfile.ZipFile, objects: dict[str, StoredObject], links: list[ExternalLink]
) -> dict[ExternalLink, Geometry]:
    """The curve of each link, or Unknown with the reason, from one run of freecadcmd."""
    try:
        launcher = find_launcher()
        scratch = launcher.scratch()
        with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
            return _resolve(launcher, _Copy(archive, objects, Path(folder)), links)
    except Unreadable as cause:
        reason = str(cause)
    except OSError as error:
        reason = f"freecadcmd could not be run ({error.strerror})"
    return dict.fromkeys(links, Unknown(f"the file stores only a link to it, and {reason}"))


class _Copy:
    """A folder with what the links need from a document, under file names of our own."""

    def __init__(
        self, archive: zipfile.ZipFile, objects: dict[str, StoredObject], folder: Path
    ) -> None:
        self.folder = folder
        self._archive = archive
        self._objects = objects
        self._shapes: dict[str, str] = {}
        self._room = limits.SHAPE_BYTES

    def job(self, link: ExternalLink) -> dict[str, Any]:
        target = self._objects.get(link.target)
        if target is None:
            raise Unreadable("that object is not in the document")
        job = {"plane": _placement(self._objects[link.sketch]), "element": link.element}
        if target.type in _DATUMS:
            return job | {"datum": target.type, "placement": _placement(target)}
        return job | {"shape": self._shape_file(target)}

    def _shape_file(self, target: StoredObject) -> str:
        part = target.find("Shape", "Part")
        member = "" if part is None else part.get("file", "")
        if not member:
            raise Unreadable("the file holds no shape for that object")
        if member not in self._shapes:
            data = read_member(self._archive, member, self._room)
            self._room -= len(data)
            name = f"{len(self._shapes)}.{'bin' if member.endswith('.bin') else 'brp'}"
            (self.folder / name).write_bytes(data)
            self._shapes[member] = name
        return self._shapes[member]


def _placement(stored: StoredObject) -> list[float]:
    placement = stored.find("Placement", "PropertyPlacement")
    if placement is None:
        raise Unreadable(f"the placement of {quoted(stored.name)} is missing")
    return [number(placement, name) for name in ("Px", "Py", "Pz", "Q0", "Q1", "Q2", "Q3")]


def _resolve(
    launcher: Launcher, copy: _Copy, links: list[ExternalLink]
) -> dict[ExternalLink, Geometry]:
    curves: dict[ExternalLink, Geometry] = {}
    jobs = {}
    for link in links:
        try:
            jobs[link] = copy.job(link)
        except Unreadable as cause:
            curves[link] = _lost(link, str(cause))
    if jobs:
        answers = _run(launcher, copy.folder, [*jobs.values()])
        for link, answer in zip(jobs, answers, strict=True):
            curves[link] = (
                _curve(answer) if answer else _lost(link, "FreeCAD cannot find or project that")
            )
    return curves


def _lost(link: ExternalLink, cause: str) -> Unknown:
    return Unknown(f"it links to {quoted(f'{link.target}.{link.element}')}, but {cause}")


def _curve(answer: dict[str, Any]) -> Geometry:
    curve = read_curve(parse(answer["xml"].encode()).findall("GeometryList/Geometry")[-1])
    # Before FreeCAD 1.1, these were whole even where their source was an arc.
    if isinstance(curve, Ellipse) or (isinstance(curve, Circle) and answer["is_of_ellipse"]):
        return replace(curve, span=None)
    if isinstance(curve, Circle) and curve.span:
        return arc_between(curve, *answer["ends"])
    return curve


def _run(
    launcher: Launcher, folder: Path, jobs: list[dict[str, Any]]
) -> list[dict[str, Any] | None]:
    (folder / "jobs.json").write_text(json.dumps(jobs), encoding="ascii")
    script = shutil.copy(Path(__file__).with_name("fallback_script.py"), folder)
    (home := folder / "home").mkdir()
    variables = dict.fromkeys(launcher.homes(), str(home)) | {"RIGIDITY_JOBS": str(folder)}
    with launcher.start(Path(script), variables) as process:
        try:
            process.wait(limits.FREECAD_SECONDS)
        except subprocess.TimeoutExpired:
            raise Unreadable(f"freecadcmd took over {limits.FREECAD_SECONDS} s") from None
        finally:
            stop(process)
    try:
        return json.loads((folder / "answers.json").read_text(encoding="ascii"))
    except (FileNotFoundError, ValueError):
        raise Unreadable(f"freecadcmd gave no answer (exit {process.returncode})") from None
