"""Runs inside FreeCAD: solve each sketch, save them all, and say what FreeCAD made of each."""

import FreeCAD

from tests.harness.drawing import draw

_OUTCOMES = {0: "sound", -2: "redundant", -5: "malformed"}


def _outcome(sketch):
    try:
        code = sketch.solve()
    except FreeCAD.Base.FreeCADError:  # its solver made a curve that cannot exist
        return "unsolvable"
    if code == 0 and getattr(sketch, "PartiallyRedundantConstraints", None):
        return "redundant"
    return _OUTCOMES.get(code, "unsolvable")


def main(sketches, path):
    document = FreeCAD.newDocument()
    answers = []
    for index, data in enumerate(sketches):
        sketch = draw(document, f"Sketch{index}x", data)
        answers.append((_outcome(sketch), getattr(sketch, "DoF", None)))
    document.saveAs(path)
    return answers
