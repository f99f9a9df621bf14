"""What features make of a sketch, from files and live alike."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, Protocol

from ..core.sketch.geometry import Line, Vec
from ..core.sketch.model import H_AXIS, V_AXIS, Sketch
from ..core.sketch.transform import Transform, Triple
from ..core.sketch.uses import FeatureKind, Role, Use
from ..core.sketch.versions import Change

#: An object's internal name, and the name of one of its elements or "".
Link = tuple[str, str]


class Feature(Protocol):
    """An object of a document. A property that it lacks has no links and no value."""

    @property
    def name(self) -> str: ...
    @property
    def label(self) -> str: ...
    @property
    def type(self) -> str: ...
    @property
    def error(self) -> str | None:
        """None unless its last recompute failed."""

    def links(self, property_name: str) -> list[Link]: ...
    def flag(self, property_name: str) -> bool: ...
    def vector(self, property_name: str) -> Triple | None: ...


class _Consumer(NamedTuple):
    kind: FeatureKind
    #: The properties that link to its profiles. ``Sketch`` became ``Profile`` in FreeCAD 0.17.
    profiles: tuple[str, ...] = ("Profile", "Sketch")
    paths: tuple[str, ...] = ()


_LOFT = _Consumer("loft", ("Profile", "Sections"))
_PIPE = _Consumer("pipe", ("Profile", "Sections"), ("Spine", "AuxillerySpine", "AuxiliarySpine"))
CONSUMERS: Mapping[str, _Consumer] = {
    "PartDesign::Pad": _Consumer("pad"),
    "PartDesign::Pocket": _Consumer("pocket"),
    "PartDesign::Revolution": _Consumer("revolution"),
    "PartDesign::Groove": _Consumer("groove"),
    "PartDesign::Hole": _Consumer("hole"),
    "PartDesign::AdditiveLoft": _LOFT,
    "PartDesign::SubtractiveLoft": _LOFT,
    "PartDesign::AdditivePipe": _PIPE,
    "PartDesign::SubtractivePipe": _PIPE,
    "PartDesign::AdditiveHelix": _Consumer("helix"),
    "PartDesign::SubtractiveHelix": _Consumer("helix"),
    "Part::Extrusion": _Consumer("extrude", ("Base",)),
    "Part::Revolution": _Consumer("revolve", ("Source",)),
    "Part::Loft": _Consumer("loft", ("Sections",)),
    "Part::Sweep": _Consumer("sweep", ("Sections",), ("Spine",)),
}
#: The properties that are read here, besides flags.
USE_PROPERTIES = frozenset(
    {"Axis", "Base", "ReferenceAxis"}.union(
        *(each.profiles + each.paths for each in CONSUMERS.values())
    )
)
_REVOLVING = ("revolution", "groove", "revolve")
_OWN_AXES = {"H_Axis": H_AXIS, "V_Axis": V_AXIS}
_ZERO = (0.0, 0.0, 0.0)
_BODY_AXES = {"X_Axis": (1.0, 0.0, 0.0), "Y_Axis": (0.0, 1.0, 0.0), "Z_Axis": (0.0, 0.0, 1.0)}
#: How far an axis may stand off the sketch's plane, as old files round their placements.
_IN_PLANE = 1e-6


def linked_names(feature: Feature) -> set[str]:
    """The objects that a feature consumes."""
    consumer = CONSUMERS[feature.type]
    return {name for key in consumer.profiles + consumer.paths for name, _ in feature.links(key)}


def axis_index(name: str) -> int | None:
    """Which construction line ``Axis2`` means, from 0. FreeCAD 1.0 may leave a 0 out."""
    numbered = re.fullmatch(r"Axis(\d{0,9})", name)
    return int(numbered[1] or 0) if numbered else None


def with_uses(sketch: Sketch, plane: Transform | None, features: Iterable[Feature]) -> Sketch:
    """``features`` are of types in ``CONSUMERS``. Those that do not consume it are passed over."""
    ordered = sorted(features, key=lambda feature: feature.name)
    uses = tuple(use for feature in ordered for use in _uses(sketch, plane, feature))
    return replace(sketch, uses=uses) if uses else sketch


def _uses(sketch: Sketch, plane: Transform | None, feature: Feature) -> Iterator[Use]:
    kind, profiles, paths = CONSUMERS[feature.type]
    roles: dict[Role, tuple[str, ...]] = {"profile": profiles, "path": paths}
    for role, keys in roles.items():
        elements = [sub for key in keys for name, sub in feature.links(key) if name == sketch.name]
        if not elements:
            continue
        picks = _picks(kind, role, elements)
        suppressed = feature.flag("Suppressed")
        takes_all = role == "profile" and not picks and not suppressed
        yield Use(
            feature.name,
            feature.label,
            kind,
            role,
            needs_closed=takes_all and _needs_faces(feature, sketch),
            picks=picks,
            axis=_axis(sketch, plane, feature) if kind in _REVOLVING else None,
            failed=feature.error is not None,
            error=(feature.error or "").strip(),
            suppressed=suppressed,
        )


def _picks(kind: FeatureKind, role: Role, elements: list[str]) -> tuple[str, ...]:
    # From FreeCAD 1.0 on, a name may have a longer one before it, and a "?" if it is lost.
    names = [each.rpartition(".")[2].lstrip("?") for each in elements if each]
    if role == "profile" and kind in ("loft", "pipe"):
        # These take the whole sketch, whichever of its edges was clicked.
        names = [name for name in names if not name.startswith(("Edge", "Face", "Wire"))]
    return tuple(dict.fromkeys(names))


def _needs_faces(feature: Feature, sketch: Sketch) -> bool:
    if feature.type.startswith("Part::"):
        return feature.flag("Solid")
    return feature.type != "PartDesign::Hole" or not sketch.version.has(Change.HOLES_ON_OPEN_EDGES)


def _axis(sketch: Sketch, plane: Transform | None, feature: Feature) -> tuple[Vec, Vec] | None:
    base, direction = feature.vector("Base"), feature.vector("Axis")
    for target, element in feature.links("ReferenceAxis"):
        if target == sketch.name and (line := _own_axis(sketch, element)):
            return line.start, line.end
        if body_axis := _BODY_AXES.get(target.rstrip("0123456789")):
            base, direction = _ZERO, body_axis
        elif feature.error is not None and "axis" not in feature.error:
            # It failed before it looked its axis up, so it may hold an earlier one.
            return None
    if plane is None or base is None or direction is None:
        return None
    return _in_plane(plane, base, direction)


def _own_axis(sketch: Sketch, name: str) -> Line | None:
    if name in _OWN_AXES:
        line = sketch.element(_OWN_AXES[name])
        return line if isinstance(line, Line) else None
    if (index := axis_index(name)) is None:
        return None
    lines = [each for each in sketch.geometry if isinstance(each, Line) and each.construction]
    return lines[index] if index < len(lines) else None


def _in_plane(plane: Transform, base: Triple, direction: Triple) -> tuple[Vec, Vec] | None:
    length = math.hypot(*direction)
    numbers = (*plane.position, *plane.rotation, *base, length)
    if not (length and any(plane.rotation) and all(map(math.isfinite, numbers))):
        return None
    # A file rounds its quaternions.
    i, j, k, real = (part / math.hypot(*plane.rotation) for part in plane.rotation)
    to_sketch = Transform(plane.position, (i, j, k, real)).inverse()
    x, y, z = to_sketch.moved(base)
    dx, dy, dz = (part / length for part in to_sketch.turned(direction))
    return ((x, y), (x + dx, y + dy)) if max(abs(z), abs(dz)) <= _IN_PLANE else None
