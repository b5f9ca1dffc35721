"""Installs the add-on from a zip into each Blender under test.

TEXGRAFT_BLENDERS lists the Blenders, separated as in PATH. TEXGRAFT_ZIP names the zip; by default one is made of the
checkout. From 4.2 on, each Blender is tested twice: with a legacy add-on and with an extension.
"""

import os
import zipfile
from pathlib import Path

import pytest
from installation import ROOT, Installation, forms


def pytest_generate_tests(metafunc):
    if "blender" in metafunc.fixturenames:
        commands = os.environ.get("TEXGRAFT_BLENDERS", "blender").split(os.pathsep)
        every = [form for command in commands for form in forms(command)]
        metafunc.parametrize("blender", every, ids=[form.label for form in every], indirect=True, scope="session")


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    if "TEXGRAFT_ZIP" in os.environ:
        return Path(os.environ["TEXGRAFT_ZIP"]).absolute()
    path = tmp_path_factory.mktemp("zip") / "texgraft.zip"
    with zipfile.ZipFile(path, "w") as file:
        for member in sorted((ROOT / "addon" / "texgraft").rglob("*")):
            if member.is_file() and "__pycache__" not in member.parts:
                file.write(member, member.relative_to(ROOT / "addon"))
    return path


@pytest.fixture(scope="session")
def blender(request, archive, tmp_path_factory):
    return Installation(request.param, archive, tmp_path_factory.mktemp("home"))


@pytest.fixture
def inside(request, blender):
    """Fails as the case did inside Blender. All chosen cases of a test function share one launch."""
    def check(case, window=False):
        cases = [item.callspec.params["case"] for item in request.session.items
                 if getattr(item, "function", None) is request.function
                 and item.callspec.params["blender"] == blender.form]
        failure = blender.results(tuple(cases), window)[case]
        if failure:
            pytest.fail(failure, pytrace=False)

    return check
