"""Runs inside FreeCAD: damage padded sketches, diagnose them, apply the first repair, and pad."""

import base64
import math
import pickle
from pathlib import Path
from random import Random

import FreeCAD
import Part
from damages import DAMAGES

from freecad_rigidity import RepairError, apply_repair, diagnose, read

#: Fusing with a larger base takes longer than all the rest.
_MOST_FACES = 120


def is_solved(sketch):
    return sketch.solve() == 0 and not sketch.PartiallyRedundantConstraints


def pads(sketch, pad):
    """Pad takes crossing loops without a word, so Open CASCADE checks the wires as well."""
    if not (sketch.recompute() and is_solved(sketch) and pad.recompute() and pad.Shape.isValid()):
        return False
    try:
        Part.Compound(sketch.Shape.Wires).check(True)
    except ValueError:
        return False
    return all(wire.isClosed() for wire in sketch.Shape.Wires)


def area(sketch):
    return Part.makeFace(sketch.Shape.Wires, "Part::FaceMakerBullseye").Area


def damage(sketch, way, rng):
    """Whether the profile is now damaged, with constraints that FreeCAD accepts."""
    sketch.Document.openTransaction("Damage")
    try:
        return way(sketch, rng) and is_solved(sketch) and sketch.recompute()
    except (ValueError, Part.OCCError):
        return False
    finally:
        sketch.Document.commitTransaction()


def _has(faults, kind):
    return any(fault.kind == kind for fault in faults)


def diagnose_and_mend(sketch, pad, kind, sound_area):
    (damaged,) = read(sketch)
    faults = diagnose(damaged).profile
    result = {
        "found": _has(faults, kind),
        "said": [fault.text for fault in faults[:4]],
        "pads": False,
        "same": False,
    }
    if faults and faults[0].repairs:
        result["repair"] = faults[0].repairs[0].text
        try:
            apply_repair(sketch, faults[0].repairs[0])
        except RepairError as error:
            result["error"] = str(error)
        else:
            # FreeCAD pads an unjoined corner or a tiny edge anyway, so the fault must be gone too.
            result["pads"] = pads(sketch, pad) and not _has(diagnose(read(sketch)[0]).profile, kind)
            result["same"] = result["pads"] and math.isclose(area(sketch), sound_area, rel_tol=0.05)
    if not (result["found"] and result["pads"]):
        result["sketch"] = base64.b64encode(pickle.dumps(damaged)).decode()
    return result


def trials(sketch, pad, rng):
    base = pad.BaseFeature
    if (base and len(base.Shape.Faces) > _MOST_FACES) or not pads(sketch, pad):
        return
    # A fault that was there before would be taken for ours.
    if diagnose(read(sketch)[0]).profile:
        return
    sound_area = area(sketch)
    document = sketch.Document
    for kind, ways in DAMAGES.items():
        for way in rng.sample(ways, len(ways)):
            if is_damaged := damage(sketch, way, rng):
                result = diagnose_and_mend(sketch, pad, kind, sound_area)
                yield {"kind": kind, "way": way.__name__, **result}
            while document.UndoCount:
                document.undo()
            sketch.solve()
            if is_damaged:
                break


def main(files, seed):
    """``files`` has, for each path, pairs of a sketch's name and its Pad's."""
    results = []
    for path, pairs in files.items():
        document = FreeCAD.openDocument(path)
        document.UndoMode = 1
        for name, pad in pairs:
            rng = Random(f"{seed} {Path(path).name} {name}")
            found = trials(document.getObject(name), document.getObject(pad), rng)
            results += [{"file": path, "name": name, **each} for each in found]
        FreeCAD.closeDocument(document.Name)
    return results
