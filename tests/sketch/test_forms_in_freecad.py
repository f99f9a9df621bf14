"""Every constraint form against the solvers of FreeCAD 1.0 and 1.1, which tell their count."""

from pathlib import Path

import pytest

from freecad_rigidity import diagnose, read
from freecad_rigidity.core.dependence.placement import place
from freecad_rigidity.core.sketch.arguments import to_arguments
from freecad_rigidity.core.sketch.model import Kind
from freecad_rigidity.core.sketch.system import System, broken_constraints
from tests.builder import as_data
from tests.sketch.forms import EXPOSED, FORMS

#: FreeCAD turns these by half a turn and does not get there, so only their count is compared.
UNSOLVABLE_FOR_FREECAD = {"Perpendicular end line on spline", "Perpendicular end arc on spline"}


def _for_freecad(label, sketch):
    """FreeCAD finds a spline's tangent only from close by, so there it checks our solution."""
    if label.endswith(("on spline", "ViaPoint spline")):
        system = System(sketch)
        sketch = system.variables.sketch_at(place(system).position)
    return as_data(sketch)


@pytest.fixture(scope="module")
def solved(modern_freecad, tmp_path_factory):
    """By label: FreeCAD's verdict, and the sketch as FreeCAD solved it."""
    path = tmp_path_factory.mktemp("forms") / "forms.FCStd"
    verdicts = modern_freecad.run(
        Path(__file__).with_name("solve_forms.py"),
        forms={label: _for_freecad(label, sketch) for label, sketch in FORMS.items()},
        exposed={label: as_data(sketch) for label, sketch in EXPOSED.items()},
        path=path,
    )
    return {verdicts[s.name]["label"]: (verdicts[s.name], s) for s in read(path)}


def test_the_forms_cover_every_constraint_type(solved):
    kinds = {constraint.kind for _, sketch in solved.values() for constraint in sketch.constraints}
    assert kinds == set(Kind) - {Kind.Unknown}


def test_freecad_solves_every_form(solved):
    failed = {label for label, (verdict, _) in solved.items() if not verdict["solved"]}
    assert failed <= UNSOLVABLE_FOR_FREECAD


def test_what_freecad_solved_satisfies_our_equations(solved):
    broken = {label for label, (_, sketch) in solved.items() if broken_constraints(sketch)}
    assert broken <= UNSOLVABLE_FOR_FREECAD


def test_we_count_the_same_freedom(solved):
    reports = {label: diagnose(sketch) for label, (_, sketch) in solved.items()}
    ours = {label: (report.dof, report.dependencies) for label, report in reports.items()}
    assert ours == {label: (verdict["dof"], ()) for label, (verdict, _) in solved.items()}


def test_unsolved_geometry_gets_the_same_count(solved):
    ours = {label: diagnose(sketch).dof for label, sketch in FORMS.items()}
    assert ours == {label: solved[label][0]["dof"] for label in FORMS}


def test_arguments_mean_to_freecad_what_they_mean_to_us(solved):
    for label, sketch in FORMS.items():
        stored = [to_arguments(constraint) for constraint in solved[label][1].constraints]
        assert stored == [pytest.approx(to_arguments(c)) for c in sketch.constraints], label
