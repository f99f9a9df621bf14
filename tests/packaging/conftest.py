"""The project as a user gets it: committed, cloned, built and installed, outside the checkout."""

import shutil

import pytest

from tests.harness.freecad import PROJECT
from tests.packaging.installing import Environment, pip, run


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """A new repository of the working files, so that edits count before they are committed."""
    folder = tmp_path_factory.mktemp("repository")
    listing = run(
        "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=PROJECT
    )
    for name in listing.split("\0"):
        if (PROJECT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(PROJECT / name, folder / name)
    identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for command in (["init"], ["add", "."], ["commit", "--message=Copy"]):
        run("git", *identity, *command, cwd=folder)
    return folder


@pytest.fixture(scope="session")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    pip("wheel", "--wheel-dir", folder, repository)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="session")
def bare(wheel, tmp_path_factory):
    """The wheel in a Python without numpy and scipy, under a path that needs quoting."""
    environment = Environment(tmp_path_factory.mktemp("bare") / "Zoë's tools", libraries=False)
    environment.install(wheel)
    return environment
