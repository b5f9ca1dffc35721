"""The Windows packages, under Wine."""

import functools
import os
import re
import subprocess
from pathlib import Path

import c_programs
import pytest
from everyday import ROOT, run

BUILDS = {"baseline": "bin", "avx2": "bin/avx2"}


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    """The environment of a Wine that is ours alone."""
    environment = {
        "WINEPREFIX": str(tmp_path_factory.mktemp("wine")), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe=d"}
    # Wine's services outlast each command, so they are started with no pipe that a test would wait on.
    for command in (["wineserver", "--persistent"], ["wine", "wineboot", "--init"]):
        subprocess.run(
            command, env=os.environ | environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    yield environment
    run(["wineserver", "--kill"], **environment)


@pytest.fixture(scope="module")
def compile_for_windows(c_package, tmp_path_factory):
    @functools.cache
    def build(source):
        prefix, program = c_package("windows-x64"), tmp_path_factory.mktemp("program") / f"{source.stem}.exe"
        run(["x86_64-w64-mingw32-gcc", "-std=c99", "-Wall", "-Werror", source, "-o", program, f"-I{prefix}/include",
             prefix / "lib" / "texgraft.lib"])
        return program

    return build


@pytest.mark.parametrize("name", [name for name in c_programs.TEST_NAMES if "fork" not in name])
@pytest.mark.parametrize("build", BUILDS)
def test_abi(wine, c_package, compile_for_windows, build, name, tmp_path):
    folder = c_package("windows-x64") / BUILDS[build]
    run(["wine", compile_for_windows(c_programs.TESTS), name], tmp_path, WINEPATH=str(folder), **wine)


@pytest.mark.parametrize("name", c_programs.EXAMPLES)
@pytest.mark.parametrize("build", BUILDS)
def test_example(wine, c_package, compile_for_windows, build, name, tmp_path):
    command = ["wine", compile_for_windows(ROOT / "examples" / "c" / f"{name}.c")]
    c_programs.check_example(name, command, tmp_path, WINEPATH=str(c_package("windows-x64") / BUILDS[build]), **wine)


def test_an_update_works_while_the_old_library_is_loaded(wine, addon, compile_for_windows, tmp_path):
    library = addon("windows-x64") / "texgraft/engine/lib/texgraft-avx2.dll"
    run(["wine", compile_for_windows(Path(__file__).with_name("update.c")), library], tmp_path, **wine)


@pytest.mark.parametrize("name", ["texgraft.dll", "texgraft-avx2.dll"])
def test_the_libraries_need_only_what_comes_with_windows(addon, name):
    printed = run(["llvm-readobj-16", "--coff-imports", addon("windows-x64") / "texgraft/engine/lib" / name])
    needed = {name.lower() for name in re.findall(r"Name: (?!api-ms-win-)(\S+)\.dll", printed)}
    assert "kernel32" in needed and needed <= {"kernel32", "advapi32", "bcrypt", "ole32", "ntdll"}
