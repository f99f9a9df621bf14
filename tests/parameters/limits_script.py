"""Runs inside FreeCAD: set parameters just inside and just outside their ranges, and look.

The events are judged on FreeCAD's own geometry, by nothing of the diagnosis.
"""

import math
from functools import partial

import FreeCAD

from freecad_rigidity import read
from freecad_rigidity.core.diagnosis import parameter_ranges
from freecad_rigidity.workbench.session.expressions import evaluate

#: Shares of the way to a limit. The last is just inside.
INSIDE = (0.05, 0.15, 0.3, 0.45, 0.6, 0.72, 0.82, 0.9, 0.95, 0.975, 0.99)
OUTSIDE = 1.02


def main(paths, most=1000):
    return {path: _document(path, most) for path in paths}


def _document(path, most):
    document = FreeCAD.openDocument(path)
    document.UndoMode = 1
    sketches = read(document)
    marks = [item.State for item in document.Objects]
    report = parameter_ranges(sketches, engine=partial(evaluate, document))
    assert marks == [item.State for item in document.Objects] and not document.UndoCount
    assert read(document) == sketches
    by_name = {each.name: each for each in sketches}
    found = []
    for parameter in report.parameters:
        for side in ("low", "high"):
            limit, condition, name, elements = (
                getattr(parameter, side + part)
                for part in ("", "_condition", "_sketch", "_elements")
            )
            if name and condition != "unknown" and limit != parameter.value and len(found) < most:
                refs = [by_name[name].ref_of(each) for each in elements]
                sketch = document.getObject(name)
                verdict = _tried(sketch, parameter, limit, condition, refs)
                found.append(
                    [parameter.name, limit, condition, verdict, bool(parameter.unfollowed)]
                )
    FreeCAD.closeDocument(document.Name)
    return found


def _tried(sketch, parameter, limit, condition, refs):
    """Returns "confirmed", or what was seen instead."""
    document = sketch.Document

    def is_solved_at(share):
        _set(document, parameter, parameter.value + share * (limit - parameter.value))
        document.recompute([sketch], True)
        holder = document.getObject(parameter.name.partition(".")[0])
        return holder.isValid() and sketch.isValid() and "Touched" not in sketch.State

    look = partial(_LOOKS.get(condition, _nothing), sketch, refs)
    document.openTransaction("Try")
    try:
        if not is_solved_at(0):
            return "fails as it is"
        start = look()
        for share in INSIDE:
            if not is_solved_at(share):
                return f"fails at {share} of the way"
        inside = look()
        outside = look() if is_solved_at(OUTSIDE) else None
        is_met = _IS_MET.get(condition, _has_locked)(start, inside, outside)
        return "confirmed" if is_met else f"saw {start}, {inside}, {outside}"
    finally:
        document.abortTransaction()
        _set(document, parameter, parameter.value)
        document.recompute([sketch], True)


def _set(document, parameter, value):
    name, key = parameter.name.split(".", 1)
    holder = document.getObject(name)
    literal = f"{value!r} {parameter.unit}"
    if holder.isDerivedFrom("Spreadsheet::Sheet"):
        holder.set(holder.getCellFromAlias(key) or key, f"={literal}")
    elif key.startswith("Constraints"):
        holder.setExpression(key, literal)
    else:
        setattr(holder, key, value)


def _nothing(_sketch, _refs):
    return 0


def _gap(sketch, refs):
    """Between two vertices or the ends of an edge, or else its radius."""
    if len(refs) == 2:
        return sketch.getPoint(*refs[1]) - sketch.getPoint(*refs[0])
    geo = refs[0].geo
    curve = sketch.Geometry[geo]
    if not hasattr(curve, "StartPoint"):
        return FreeCAD.Vector(curve.Radius, 0, 0)
    return sketch.getPoint(geo, 2) - sketch.getPoint(geo, 1)


def _has_closed(start, inside, outside):
    """A fold closes a gap only as a root does. Beyond, the gap is reversed or opens again."""
    is_past = outside is None or outside.dot(inside) < 0 or outside.Length > inside.Length
    return inside.Length < 0.2 * start.Length and is_past


def _distances(sketch, _refs):
    return [row.Value for row in sketch.Constraints if row.Type == "Distance" and row.Driving]


def _has_run_out(start, inside, outside):
    is_small = any(0 < new < 0.02 * old for old, new in zip(start, inside, strict=True))
    return is_small and (outside is None or min(outside) < 0)


def _clearance(sketch, refs):
    first, second = (sketch.Geometry[ref.geo].toShape() for ref in refs[:2])
    _, pairs, _ = first.distToShape(second)
    ends = [[vertex.Point for vertex in edge.Vertexes] for edge in (first, second)]
    joints = [a for a in ends[0] if any((a - b).Length < 1e-6 for b in ends[1])]
    gaps = [(a - b).Length for a, b in pairs if all((a - each).Length > 1e-5 for each in joints)]
    return min(gaps, default=math.inf)


def _has_touched(_start, inside, outside):
    return inside > 1e-6 and outside is not None and outside < 1e-6


def _place(sketch, refs):
    (ref,) = refs
    return sketch.getPoint(*ref).Length if ref.pos else sketch.Geometry[ref.geo].Radius


def _has_run_off(start, inside, _outside):
    return inside > 5 * start


def _has_locked(_start, _inside, outside):
    return outside is None


_LOOKS = {
    "collapse": _gap,
    "coincident": _gap,
    "zero": _distances,
    "crossing": _clearance,
    "breakout": _clearance,
    "infinite": _place,
}
_IS_MET = {
    "collapse": _has_closed,
    "coincident": _has_closed,
    "zero": _has_run_out,
    "crossing": _has_touched,
    "breakout": _has_touched,
    "infinite": _has_run_off,
}
