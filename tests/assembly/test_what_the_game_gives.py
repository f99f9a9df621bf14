"""Without the [3,3]-game or its factors, a result is lost. docs/architecture.md lists them."""

import pytest

from freecad_rigidity.core.assembly import diagnose_assembly, primitive_graph
from freecad_rigidity.core.bodycad import ABGame, ab_pebble_game
from tests.assembly.mechanisms import Rig, X, four_bar


def test_the_game_proves_that_equations_are_spare_in_any_pose(monkeypatch):
    def evidence():
        rig = Rig("A").join("Slider", "A", "B").join("Parallel", "A", "B", axis=X)
        return diagnose_assembly(rig.assembly()).dependencies[0].evidence

    assert evidence() == "body-cad"
    # With no angular edges it is the plain count of bodies and bars, which finds none.
    monkeypatch.setattr(
        primitive_graph,
        "ab_pebble_game",
        lambda ends, a, b, _, **rest: ab_pebble_game(ends, a, b, [], **rest),
    )
    assert evidence() == "position"


@pytest.fixture
def drop_factors(monkeypatch):
    return lambda: monkeypatch.setattr(ABGame, "factors", lambda *_, **__: [])


def test_its_factors_tell_which_parts_move_only_by_an_alignment(drop_factors):
    def text():
        return diagnose_assembly(four_bar().assembly()).dependencies[0].explanation

    assert "Crank, Coupler and Rocker can move only because" in text()
    drop_factors()
    assert "can move only because" not in text()


def test_its_factors_give_the_joints_that_lock_a_group_in_their_order(drop_factors):
    def joints():
        rig = Rig("A").join("Fixed", "B", "C").join("Ball", "A", "C").join("Fixed", "A", "B")
        return diagnose_assembly(rig.assembly()).clusters[0].joints

    assert joints() == ("J3", "J1")
    drop_factors()
    assert set(joints()) == {"J1", "J2", "J3"}
