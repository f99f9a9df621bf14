"""Every constraint form, in every situation, against the solver of each FreeCAD version."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pytest

from freecad_rigidity import diagnose, read
from freecad_rigidity.core.sketch import forms
from freecad_rigidity.core.sketch.equations import Role
from freecad_rigidity.core.sketch.model import Sketch
from freecad_rigidity.core.sketch.system import System, broken_constraints
from freecad_rigidity.core.sketch.versions import parse_version
from tests.builder import as_data
from tests.sketch.forms import FORMS, FURTHER
from tests.sketch.situations import situations

OUTCOMES = {
    "fully-constrained": "sound",
    "under-constrained": "sound",
    "conflicting": "unsolvable",
}
#: The forms that 0.20 does not have.
NOT_IN_0_20 = re.compile(
    r"Distance (?!line$|points$|point line$)|.* on spline$|PointOnObject spline|.*ViaPoint spline"
)


class Fault(NamedTuple):
    """Where FreeCAD may differ from us, and is wrong or only fails to converge."""

    cases: str
    right: str
    versions: str
    reason: str


UNMET = "(unmet|mirrored|negative|unmet and negative|zero)"
FAULTS_OF_FREECAD = (
    Fault(
        r"(Radius \w+|Diameter \w+|Weight|Distance (line|arc|long arc)|Angle arc): zero",
        "unsolvable",
        "0.20 1.0 1.1",
        "It shrinks the element to nothing, and calls that solved.",
    ),
    Fault(
        "Distance points: zero",
        "singular",
        "0.20 1.0 1.1",
        "It counts one equation, though points that have met lose two freedoms.",
    ),
    Fault(
        "(Angle line|Tangent end .* on spline): repeated",
        "redundant",
        "0.20 1.0 1.1",
        "Its rank test misses that one row is the copy of another.",
    ),
    Fault(
        r"(M\w+ axis|Focus.): repeated",
        "redundant",
        "1.0 1.1",
        "It never blames internal geometry.",
    ),
    Fault(
        "Symmetric arc centred on .*: (unmet|mirrored|repeated)",
        "redundant",
        "0.20 1.0",
        "Its rank test misses the dependent row, unless the arc is symmetric to the last digit.",
    ),
    Fault(
        f"(Tangent end .* on|.*ViaPoint) spline: {UNMET}",
        "sound",
        "1.0 1.1",
        "It finds a point along a spline only from close by, and else fails or leaves it off.",
    ),
    Fault(
        f".*ViaPoint end of spline: {UNMET}",
        "redundant",
        "1.0 1.1",
        "It fails to converge at the end of a spline.",
    ),
    Fault(
        ".*ViaPoint end of spline: contradicted",
        "unsolvable",
        "1.0 1.1",
        "It reports the redundant row, and overlooks the angle that the pinned curves cannot make.",
    ),
    Fault(
        "Perpendicular end .* on spline: (unmet|mirrored|met)",
        "sound",
        "1.0 1.1",
        "It locks the angle from the curve, solves it from the spline, and so asks a half turn.",
    ),
    Fault(
        "Perpendicular end .* on spline: (repeated|implied)",
        "redundant",
        "1.0 1.1",
        "The same half turn.",
    ),
    Fault(
        ".* ends spline spline: (unmet|mirrored)",
        "sound",
        "0.20",
        "It has a spline's direction only once the ends have met.",
    ),
    Fault(
        "Distance circle secant: zero",
        "sound",
        "1.1",
        "Its derivative by the radius has the wrong sign while the line cuts the circle.",
    ),
    Fault(
        "Distance .* deep secant: (unmet|mirrored|met|negative|unmet and negative)",
        "unsolvable",
        "1.1",
        "No cut is that deep, but a step of its solver may happen to throw the line outside.",
    ),
)


class Case(NamedTuple):
    sketch: Sketch
    ours: tuple
    #: FreeCAD's outcome and its count of freedoms, which 0.20 does not tell.
    theirs: tuple
    solved: Sketch
    fault: Fault | None


_verdicts = {}


def _ours(name, sketch):
    """Versions that write the same equations share one diagnosis."""
    key = name, *((e.form.signature, e.slots, e.value) for e in System(sketch).equations)
    if key not in _verdicts:
        report = diagnose(sketch)
        _verdicts[key] = OUTCOMES.get(report.status, report.status), report.dof
    return _verdicts[key]


def _fault(name, version):
    known = (f for f in FAULTS_OF_FREECAD if version in f.versions.split())
    return next((fault for fault in known if re.fullmatch(fault.cases, name)), None)


@pytest.fixture(scope="module")
def compared(freecad, tmp_path_factory):
    version = parse_version(freecad.version)
    sketches = {
        f"{label}: {situation}": sketch
        for label, form in (FORMS | FURTHER).items()
        if form.constraints
        if not (freecad.version == "0.20" and NOT_IN_0_20.match(label))
        for situation, sketch in situations(replace(form, version=version))
    }
    path = tmp_path_factory.mktemp("situations") / "situations.FCStd"
    script = Path(__file__).with_name("solve_situations.py")
    answers = freecad.run(script, sketches=list(map(as_data, sketches.values())), path=path)
    return {
        name: Case(
            sketch, _ours(name, sketch), tuple(theirs), solved, _fault(name, freecad.version)
        )
        for (name, sketch), theirs, solved in zip(
            sketches.items(), answers, read(path), strict=True
        )
    }


def _ordinary(compared, *outcomes):
    cases = {name: c for name, c in compared.items() if not c.fault and c.theirs[0] in outcomes}
    assert len(cases) > 400
    return cases.items()


def test_we_reach_the_same_outcome(compared):
    right = {n: c.fault.right if c.fault else c.theirs[0] for n, c in compared.items()}
    assert {n: (c.ours[0], right[n]) for n, c in compared.items() if c.ours[0] != right[n]} == {}


def test_each_situation_is_what_it_is_called(compared):
    meant = {"repeated": "redundant", "implied": "redundant", "contradicted": "unsolvable"}
    odd = {
        name
        for name, case in compared.items()
        if meant.get(name.partition(": ")[2], case.ours[0]) != case.ours[0]
    }
    # A deep secant cannot be met in the first place, and a Block takes only what freedom is left.
    assert {name for name in odd if not re.search("deep secant|Block", name)} == set()


def test_we_count_the_same_freedom(compared):
    cases = _ordinary(compared, "sound", "redundant")
    assert [name for name, case in cases if case.theirs[1] not in (None, case.ours[1])] == []


def test_what_freecad_solved_satisfies_our_equations(compared):
    assert [n for n, case in _ordinary(compared, "sound") if broken_constraints(case.solved)] == []


def _sides(sketch):
    """What of the equations depends on the side on which things are drawn."""
    return [
        (
            sorted(e.slots) if e.form is forms.OUTER_GAP else e.slots,
            round(math.cos(e.value) if e.form.periodic else e.value, 6),
        )
        for e in System(sketch).equations
        if e.role is not Role.SQUARE_TO_AXIS  # which 1.1 drops once it has centred an arc
    ]


def test_freecad_ends_on_the_side_that_we_take_from_the_drawing(compared):
    cases = [(n, c) for n, c in _ordinary(compared, "sound") if n.endswith(("unmet", "mirrored"))]
    assert [name for name, case in cases if _sides(case.sketch) != _sides(case.solved)] == []
