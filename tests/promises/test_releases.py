"""A program written against any release still works."""

import doctest

import pytest

from tests.harness.freecad import PROJECT
from tests.promises import offered

OFFERS = offered.recorded()


def _each(part):
    return [(release, name) for release, offer in OFFERS.items() for name in offer[part]]


@pytest.fixture(autouse=True)
def _in_the_project(monkeypatch):
    monkeypatch.chdir(PROJECT)


def _accepts_the_same_calls(old, new):
    """Old parameters keep their names, places and defaults, and new ones have defaults."""
    now = [name.strip("*=") for name in new]
    for place, name in enumerate(old):
        if name.strip("*=") not in now:
            return False
        index = now.index(name.strip("*="))
        is_moved = not name.startswith("*") and (index != place or new[index].startswith("*"))
        if is_moved or (name.endswith("=") and not new[index].endswith("=")):
            return False
    before = {name.strip("*=") for name in old}
    return all(name.endswith("=") for name in new if name.strip("*=") not in before)


@pytest.mark.parametrize(
    ("new", "accepts"),
    [
        (["a", "b=", "more=", "*c="], True),
        (["b=", "a", "*c="], False),
        (["a", "b", "*c="], False),
        (["a", "b="], False),
        (["a", "b=", "*c=", "*needed"], False),
    ],
)
def test_a_changed_signature_is_noticed(new, accepts):
    assert _accepts_the_same_calls(["a", "b=", "*c="], new) == accepts


@pytest.mark.parametrize(("release", "path"), _each("names"))
def test_a_name_has_its_members_and_takes_its_arguments(release, path):
    before, now = OFFERS[release]["names"][path], offered.members(offered.find(path))
    assert set(before) <= set(now)
    for member, old in before.items():
        assert old is None or _accepts_the_same_calls(old, now[member]), member


@pytest.mark.parametrize(("release", "command"), _each("flags"))
def test_a_command_has_its_flags(release, command):
    assert set(OFFERS[release]["flags"][command]) <= set(offered.flags(command))


def test_the_json_has_its_fields_with_their_types():
    assert {field for _, field in _each("json")} <= set(offered.json_fields())


def test_the_examples_of_the_first_manual_run():
    flags = doctest.IGNORE_EXCEPTION_DETAIL | doctest.ELLIPSIS
    result = doctest.testfile("examples_of_0.1.0.txt", encoding="utf-8", optionflags=flags)
    assert result.attempted > 100 and not result.failed


def _repair_and_read_preferences(file):
    import FreeCAD

    from freecad_rigidity import diagnose, read
    from freecad_rigidity.workbench import preferences
    from freecad_rigidity.workbench.applying import RepairError, apply_repair

    name = read(file)[0].name
    sketch = FreeCAD.openDocument(file).getObject(name)
    report = diagnose(read(sketch)[0])
    apply_repair(sketch, report.repair, recompute=True)

    stored = {"FollowEdits": False, "OpenOnEdit": True, "MarkAll": False, "Animate": False}
    group = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Rigidity")
    for key, value in stored.items():
        group.SetBool(key, value)
    group.SetInt("MarkWidth", 13)
    stored["MarkWidth"] = 13
    settings = [each for each in vars(preferences).values() if getattr(each, "key", "") in stored]
    return {
        "dependencies": [len(each.dependencies) for each in (report, diagnose(read(sketch)[0]))],
        "is_error": issubclass(RepairError, Exception),
        "preferences_hold": {each.key: each.get() for each in settings} == stored,
    }


def test_the_first_repair_example_runs_and_the_first_preferences_hold(freecad020):
    example = PROJECT / "examples/toggle_clamp.FCStd"
    result = freecad020.run(_repair_and_read_preferences, file=example)
    (before, after), *checks = result.values()
    assert before > 0 and after == 0 and checks == [True, True]
