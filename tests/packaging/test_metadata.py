"""package.xml, pyproject.toml, requirements.txt and the code agree."""

import ast
import re
import sys

import pytest
from hatchling.metadata.core import ProjectMetadata

import freecad_rigidity
from tests.harness.freecad import PROJECT

METADATA = ProjectMetadata(str(PROJECT), None)
DECLARED = METADATA.config["project"]
LIBRARIES = sorted(re.match(r"\w+", line)[0] for line in DECLARED["dependencies"])
#: The Addon Manager installs only what the workbench needs.
FOR_THE_WORKBENCH = [name for name in LIBRARIES if name != "networkx"]
COMES_WITH_FREECAD = {"FreeCAD", "FreeCADGui", "Part", "Sketcher", "PySide", "pivy"}


def parse_package(path):
    import FreeCAD

    package = FreeCAD.Metadata(path)
    [workbench] = package.Content["workbench"]
    return {
        "name": package.Name,
        "version": package.Version,
        "description": package.Description,
        "maintainers": package.Maintainer,
        "licences": [each["name"] for each in package.License],
        "libraries": sorted(each["package"] for each in package.Depend),
        "class": workbench.Classname,
        "supported": package.supportsCurrentFreeCAD(),
        "icon": package.Icon,
    }


def test_freecad_reads_in_package_xml_what_pyproject_says(freecad):
    found = freecad.run(parse_package, path=PROJECT / "package.xml")
    assert (PROJECT / found.pop("icon")).is_file()
    assert found == {
        **{key: DECLARED[key] for key in ("name", "version", "description", "maintainers")},
        "licences": [DECLARED["license"]],
        "libraries": FOR_THE_WORKBENCH,
        "class": "RigidityWorkbench",
        "supported": True,
    }


def test_the_addon_manager_learns_of_python_and_its_libraries(modern_freecad):
    def script(path):
        import FreeCAD

        package = FreeCAD.Metadata(path)
        kinds = {each["type"] for each in package.Depend}
        return package.PythonMin, sorted(kinds), sorted(each["type"] for each in package.Urls)

    python, kinds, urls = modern_freecad.run(script, path=PROJECT / "package.xml")
    assert f">={python}".removesuffix(".0") == DECLARED["requires-python"]
    assert (kinds, urls) == (["python"], ["readme", "repository"])


def test_the_package_knows_its_version():
    assert freecad_rigidity.__version__ == DECLARED["version"]


def test_requirements_are_the_libraries_of_the_workbench():
    assert sorted((PROJECT / "requirements.txt").read_text().split()) == FOR_THE_WORKBENCH


@pytest.mark.slow
def test_the_code_imports_exactly_the_declared_libraries():
    imported = set()
    for path in (*PROJECT.glob("core/**/*.py"), *PROJECT.glob("freecad_rigidity/**/*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    assert sorted(imported - sys.stdlib_module_names - COMES_WITH_FREECAD) == LIBRARIES
