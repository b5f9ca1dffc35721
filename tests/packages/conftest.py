"""These tests try what `make dist` wrote, outside the checkout."""

import functools
import shutil

import pytest
from packages import DIST
from platforms import VERSION


@pytest.fixture(scope="session")
def c_package(tmp_path_factory):
    @functools.cache
    def unpack(platform):
        folder = tmp_path_factory.mktemp(platform)
        (archive,) = (DIST / "c").glob(f"texgraft-c-{VERSION}-{platform}.*")
        shutil.unpack_archive(archive, folder)
        return folder / f"texgraft-c-{VERSION}-{platform}"

    return unpack


@pytest.fixture(scope="session")
def addon(tmp_path_factory):
    """The folder that holds the unpacked `texgraft`."""
    @functools.cache
    def unpack(platform):
        folder = tmp_path_factory.mktemp(platform)
        shutil.unpack_archive(DIST / f"texgraft-{VERSION}-{platform}.zip", folder)
        return folder

    return unpack
