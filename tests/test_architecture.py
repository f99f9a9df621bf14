"""Imports point one way, and the core stays pure."""

import ast
import doctest
import importlib.util
import sys
from pathlib import Path

import pytest

import freecad_rigidity

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "freecad_rigidity"
#: A part may import itself and the parts in later rows.
LAYERS = [
    {"__main__"},
    {"workbench", "cli", "freedom", "networkx_graphs"},
    {"rehearsal", "pictures"},
    {"findings", "editing"},
    {"reading", "libraries", "collector"},
    {"core.assembly"},
    {"core.diagnosis"},
    {"core.trials"},
    {"core.sketch", "core.catalogue"},
    {"core.dependence"},
    {"core.numerics"},
    {"core.pointline", "core.bodycad", "core.incidence"},
    {"core.sparsity"},
    {"core.basics"},
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
#: The same within core.diagnosis.
QUESTIONS = [
    {"pipeline"},
    {"parameters", "hardening"},
    {"explanation", "ranges", "completion", "explore"},
    {"flips", "profile"},
    {"inputs", "special", "freedom"},
    {"repairs", "structure"},
    {"words"},
    {"report"},
]
THEORY = {"core.pointline", "core.bodycad", "core.incidence", "core.sparsity", "core.catalogue"}
IMPURE = {
    "gc",
    "io",
    "os",
    "pathlib",
    "shutil",
    "socket",
    "subprocess",
    "sys",
    "tempfile",
    "zipfile",
}
FREECAD = {"FreeCAD", "FreeCADGui", "Part", "Sketcher", "PySide", "pivy"}


def _modules():
    for folder, prefix in ((ROOT / PACKAGE, [PACKAGE]), (ROOT / "core", [PACKAGE, "core"])):
        for path in sorted(folder.rglob("*.py")):
            yield ".".join([*prefix, *path.relative_to(folder).with_suffix("").parts]), path


def _imports(module, path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = "." * node.level + (node.module or "")
            source = importlib.util.resolve_name(source, module.rpartition(".")[0])
            yield from (f"{source}.{alias.name}" for alias in node.names)


def _part(name):
    """The part that a dotted name lies in; None for the package's own top level."""
    words = name.split(".")[1:]
    part = ".".join(words[:2] if words[:1] == ["core"] else words[:1])
    return None if part.endswith("__init__") or part == "__version__" else part


EDGES = [
    (_part(module), module, imported)
    for module, path in _modules()
    if _part(module)
    for imported in _imports(module, path)
]


def test_imports_point_one_way():
    inner = [
        (part, module, _part(name)) for part, module, name in EDGES if name.startswith(PACKAGE)
    ]
    assert len(inner) > 500
    backwards = [
        (m, to) for part, m, to in inner if to not in (part, None) and DEPTH[to] <= DEPTH[part]
    ]
    assert backwards == []


def test_so_they_do_among_the_questions_of_a_diagnosis():
    depth = {part: depth for depth, layer in enumerate(QUESTIONS) for part in layer}
    pairs = {
        (module.split(".")[3], name.split(".")[3])
        for part, module, name in EDGES
        if part == _part(name) == "core.diagnosis" and name.startswith(PACKAGE)
    }
    inner = [(user, used) for user, used in pairs if user not in (used, "__init__")]
    assert {user for pair in inner for user in pair} == set(depth)
    assert [(user, used) for user, used in inner if depth[used] <= depth[user]] == []


def test_front_ends_import_the_core_through_one_face_for_each_subject():
    sources = {
        (part, name.rpartition(".")[0].removeprefix(f"{PACKAGE}."))
        for part, _, name in EDGES
        if not part.startswith("core.") and name.startswith(f"{PACKAGE}.core")
    }
    # The reader makes sketches, and does so without loading numpy.
    others = {each for each in sources if each[0] != "reading" or "core.sketch" not in each[1]}
    of_assemblies = {"core.assembly", "core.assembly.model", "core.assembly.report"}
    assert {source for _, source in others} - of_assemblies == {"core.diagnosis"}


def test_numerics_and_dependence_use_none_of_the_theory():
    lower = ("core.numerics", "core.dependence")
    assert THEORY.isdisjoint(_part(name) for part, _, name in EDGES if part in lower)


#: The library's examples are run with its manual, and those that need FreeCAD by their own tests.
WITH_EXAMPLES = {"core.numerics", "core.trials", "core.diagnosis", "core.assembly"}
WITH_EXAMPLES |= {"findings", "pictures", "cli"}


@pytest.mark.parametrize(
    "module",
    [
        module.removesuffix(".__init__")
        for module, path in _modules()
        if _part(module) in WITH_EXAMPLES
        if path.name == "__init__.py" or ">>>" in path.read_text(encoding="utf-8")
    ],
)
def test_each_package_opens_with_an_example_and_all_examples_run(module, monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.testmod(importlib.import_module(module))
    assert result.attempted and not result.failed


def test_no_part_imports_what_another_marks_private():
    reaching = [
        (module, name)
        for part, module, name in EDGES
        if name.startswith(PACKAGE) and _part(name) not in (part, None) and "._" in name
    ]
    assert reaching == []


def test_the_core_knows_no_freecad_no_qt_and_no_files():
    used = {name.partition(".")[0] for part, _, name in EDGES if part.startswith("core.")}
    assert used - sys.stdlib_module_names == {PACKAGE, "numpy", "scipy"}
    assert used.isdisjoint(IMPURE)


def test_only_four_packages_know_freecad():
    users = {part for part, _, name in EDGES if name.partition(".")[0] in FREECAD}
    assert users == {"reading", "editing", "rehearsal", "workbench"}


def test_the_core_folder_is_no_package_of_its_own():
    assert not (ROOT / "core/__init__.py").exists()


def test_the_top_level_exports_little():
    public = {"Options", "ReadError", "RepairError", "diagnose", "examine", "read"}
    public |= {"cad_graph", "point_line_graph", "read_assemblies", "diagnose_assembly"}
    assert set(freecad_rigidity.__all__) == public
    with pytest.raises(AttributeError):
        freecad_rigidity.analyse  # noqa: B018
