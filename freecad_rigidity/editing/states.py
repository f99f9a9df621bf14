"""Record the state of a model's objects, and compare two such records."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import FreeCAD
import Part

from ..core.assembly import unmet_joints
from ..core.assembly.model import Assembly
from ..reading import is_assembly, read_assemblies
from .comparing import growth, is_same_shape, largest_move, part_moves
from .objects import held_shapes, is_sketch, shape_of
from .outcome import Damage, Effect, Outcome

#: FreeCAD puts a question mark before the name of an element that it has lost.
_ELEMENT = re.compile(r"(?<![^.])(Face|Edge|Vertex)\d+$")
_LINK_TYPES = ("App::PropertyLinkSub", "App::PropertyXLink")
#: An element of an unchanged shape whose centre is further off than this is another one.
_SAME_PLACE_MM = 1e-4
#: The cosine below which a line points the opposite way. A flip reverses lines exactly.
_REVERSED = -0.9999
_COPY_PROPERTIES = "ElementCount", "ScaleVector", "ScaleList"


class Reference(NamedTuple):
    """A face, edge or vertex that a property names, and the shape that it belongs to."""

    element: Any
    owner: Any


class ObjectState:
    """One object at one moment. It outlives later edits, and its document."""

    def __init__(self, item: Any) -> None:
        self.name, self.label = item.Name, item.Label
        self.is_valid = item.isValid()
        self.error = "" if self.is_valid else item.getStatusString()
        self.is_stale = "Touched" in item.State
        self.is_body = item.isDerivedFrom("PartDesign::Body")
        self.is_group = item.hasExtension("App::GroupExtension")
        self.inputs = {each.Name for each in item.OutList if each.Document is item.Document}
        self.shape = shape_of(item)
        self.placements = _placements(item)
        #: For a link, how many copies it shows and how it scales them.
        self.copies = [getattr(item, name, None) for name in _COPY_PROPERTIES]
        shapes = [e for e in held_shapes(item) if not e.isNull()] if self.placements else []
        self.has_faces = any(each.countElement("Face") for each in shapes)
        self.has_outline = not self.has_faces and any(e.countElement("Vertex") for e in shapes)
        #: By property, those that FreeCAD finds.
        self.references = dict(_references(item))
        #: For a sketch, the way from start to end of each element that is a line.
        self.lines = list(map(_direction, item.Geometry)) if is_sketch(item) else []

    def count(self, kind: str) -> int:
        """How many elements of a kind, such as Solid, its shape has."""
        return 0 if self.shape is None or self.shape.isNull() else self.shape.countElement(kind)

    @cached_property
    def is_sound(self) -> bool:
        """Whether its solids pass Open CASCADE's check, which is slow."""
        return not self.count("Solid") or bool(self.shape.isValid())


@dataclass(frozen=True)
class ModelState:
    """Some objects of a document at one moment, in the order of recomputing."""

    objects: dict[str, ObjectState]
    assemblies: dict[str, Assembly]
    #: The names of those that were not recomputed, as something that they are built on has failed.
    skipped: frozenset[str]

    @classmethod
    def of(cls, items: Sequence[Any], skipped: Collection[str] = ()) -> "ModelState":
        """The state of these objects, and of the joints of the assemblies among them."""
        assemblies = {each.Name: read_assemblies(each)[0] for each in items if is_assembly(each)}
        names = [joint.name for each in assemblies.values() for joint in each.joints]
        joints = filter(None, map(items[0].Document.getObject, names))
        objects = {item.Name: ObjectState(item) for item in (*items, *joints)}
        return cls(objects, assemblies, frozenset(skipped))

    def finished(self) -> set[str]:
        """The names of the bodies, and of the objects that no solid is built on."""
        states = self.objects.values()
        used = {name for each in states if each.count("Solid") for name in each.inputs}
        return {each.name for each in states if each.is_body or each.name not in used}


def compare(before: ModelState, after: ModelState, *, measure: bool = True) -> Outcome:
    """What has become of the objects and the assemblies' parts between two states.

    Without ``measure``, no volume is taken, and each recomputed shape counts as changed.
    """
    pairs = [(old, after.objects[name]) for name, old in before.objects.items()]
    found = (_effect(old, new, new.name in after.skipped, measure) for old, new in pairs)
    effects = _with_damage([each for each in found if each], before, after)
    moves, placements, labels, unmet, newly_unmet = [], [], [], [], []
    for name, new in after.assemblies.items():
        old = before.assemblies[name]
        for part, move in part_moves(old, new).items():
            moves.append(move)
            labels.append(new.part_named[part].label)
            placements.append((part, new.part_named[part].placement))
        joints = unmet_joints(new)
        known = unmet_joints(old) if joints else ()
        unmet += [new.joint_named[each].label for each in joints]
        newly_unmet += [new.joint_named[each].label for each in joints if each not in known]
    parts = dict(placements)
    return Outcome(
        solver_code=0,
        moved=0.0,
        effects=tuple(each for each in effects if not _is_moved_part(each, parts)),
        shifted=max((shift for shift, _ in moves), default=0.0),
        turned=max((turn for _, turn in moves), default=0.0),
        moved_parts=tuple(labels),
        placements=tuple(placements),
        unmet=tuple(unmet),
        newly_unmet=tuple(newly_unmet),
    )


def _is_moved_part(effect: Effect, moved_parts: Collection[str]) -> bool:
    """Whether an effect only repeats that a part of an assembly has moved."""
    return effect.name in moved_parts and effect.has_only_moved and not effect.is_broken


def _effect(old: ObjectState, new: ObjectState, is_skipped: bool, measure: bool) -> Effect | None:
    """What has become of an object. None if it has no shape, and nothing is amiss with it."""
    effect = Effect(
        new.name,
        new.label,
        "unchanged",
        had_failed=not old.is_valid,
        was_stale=old.is_stale,
        had_faces=old.has_faces,
        had_outline=old.has_outline and old.is_valid,
        solids=new.count("Solid"),
        lost=tuple(name for name in old.references if _has_lost(old, new, name)),
        has_flipped=_has_flipped(old, new),
    )
    if not new.is_valid and not is_skipped:
        return replace(effect, state="failed", error=new.error)
    if old.shape is None:
        return _holder_effect(effect, old, new)
    if is_skipped:
        return replace(effect, state="skipped")
    if not measure:
        return effect if old.shape.isEqual(new.shape) else replace(effect, state="changed")
    if is_same_shape(old.shape, new.shape):
        return effect
    shift, turn = largest_move(old.placements[:1], new.placements[:1])
    if (shift or turn) and is_same_shape(old.shape, _placed(new.shape, old.placements[0])):
        return replace(effect, state="changed", shifted=shift, turned=turn)
    return replace(effect, state="changed", growth=growth(old.shape, new.shape))


def _holder_effect(effect: Effect, old: ObjectState, new: ObjectState) -> Effect | None:
    """The effect on an object with no shape of its own, which may place the shapes of others."""
    if old.has_faces or old.has_outline:
        if old.copies != new.copies or len(old.placements) != len(new.placements):
            return replace(effect, state="changed")
        shift, turn = largest_move(old.placements, new.placements)
        if shift or turn:
            return replace(effect, state="changed", shifted=shift, turned=turn)
    return effect if effect.lost else None


def _placements(item: Any) -> list[Any]:
    """An object's placement, and for a link array those of its elements."""
    own = getattr(item, "Placement", None)
    if not isinstance(own, FreeCAD.Placement):
        return []
    # Elements that are objects have their own placements, and the list lags behind those.
    is_listed = getattr(item, "ElementCount", 0) and not getattr(item, "ElementList", ())
    return [each.copy() for each in (own, *(item.PlacementList if is_listed else ()))]


def _placed(shape: Any, placement: Any) -> Any:
    if not shape.isNull():
        shape = shape.copy(False)
        shape.Placement = placement
    return shape


def _with_damage(effects: list[Effect], before: ModelState, after: ModelState) -> list[Effect]:
    """Mark the damage that reaches a finished solid, on each object that shows it.

    A later feature may well join what an earlier one has split.
    """
    changed = {each.name for each in effects if each.state == "changed"}
    finished = before.finished()

    def damage(name: str) -> Damage:
        return _damage(before.objects[name], after.objects[name]) if name in changed else ""

    lasting = set(map(damage, finished)) - {""}
    marked = [replace(each, is_finished=each.name in finished) for each in effects]
    if not lasting:
        return marked
    return [
        replace(each, damage=kind) if (kind := damage(each.name)) in lasting else each
        for each in marked
    ]


def _damage(old: ObjectState, new: ObjectState) -> Damage:
    if old.count("Solid") and not new.count("Solid"):
        return "vanished"
    if 0 < old.count("Solid") < new.count("Solid"):
        return "split"
    return "invalid" if not new.is_sound and old.is_sound else ""


def _references(item: Any) -> Iterator[tuple[str, list[Reference]]]:
    """Each property that names faces, edges or vertices, with those of them that exist."""
    for name, value in _links(item):
        links = value if isinstance(value, list) else [value]
        found = [
            Reference(element, shape_of(target))
            for target, paths in (link for link in links if isinstance(link, tuple))
            for path in ([paths] if isinstance(paths, str) else paths)
            if (element := _element(target, path)) is not None
        ]
        if found:
            yield name, found


def _links(item: Any) -> Iterator[tuple[str, Any]]:
    """The name and value of each property that may name elements of another object."""
    for name in item.PropertiesList:
        if item.getTypeIdOfProperty(name).startswith(_LINK_TYPES):
            yield name, getattr(item, name)
    # Before FreeCAD 1.0, Part's fillet and chamfer only number their edges.
    if item.isDerivedFrom("Part::FilletBase") and not hasattr(item, "EdgeLinks"):
        yield "Edges", (item.Base, [f"Edge{number}" for number, *_ in item.Edges])


def _element(target: Any, path: str) -> Any:
    """The face, edge or vertex at a path, or None."""
    if target is None or not _ELEMENT.search(path):
        return None
    try:
        element = target.getSubObject(path)
    except Exception:  # FreeCAD and Open CASCADE raise all kinds, and each means "lost".
        return None
    return element if isinstance(element, Part.Shape) and not element.isNull() else None


def _has_lost(old: ObjectState, new: ObjectState, name: str) -> bool:
    """Whether a property has lost an element, or has jumped to another."""
    before, after = old.references[name], new.references.get(name, [])
    return len(after) < len(before) or any(map(_has_jumped, before, after))


def _has_jumped(old: Reference, new: Reference) -> bool:
    """Whether a reference names another kind of element, or another place on the same shape."""
    if old.element.isSame(new.element):
        return False
    if _kind(old.element) != _kind(new.element):
        return True
    if old.owner is None or new.owner is None:
        return False
    distance = _centre(old.element).distanceToPoint(_centre(new.element))
    return distance > _SAME_PLACE_MM and is_same_shape(old.owner, new.owner)


def _kind(element: Any) -> tuple[str, bool]:
    """An element's type, and whether it is straight or flat. A fillet's curves change freely."""
    try:
        geometry = getattr(element, "Surface", None) or getattr(element, "Curve", None)
    except TypeError:  # A degenerate edge has no curve.
        geometry = None
    return element.ShapeType, isinstance(geometry, Part.Line | Part.Plane)


def _centre(element: Any) -> Any:
    return element.Point if element.ShapeType == "Vertex" else element.CenterOfMass


def _direction(curve: Any) -> Any:
    return curve.EndPoint - curve.StartPoint if isinstance(curve, Part.LineSegment) else None


def _has_flipped(old: ObjectState, new: ObjectState) -> bool:
    """Whether a line of a sketch points the opposite way."""
    return len(old.lines) == len(new.lines) and any(
        one.dot(other) < _REVERSED * one.Length * other.Length
        for one, other in zip(old.lines, new.lines, strict=True)
        if one is not None and other is not None
    )
