import sys

import pytest
from everyday import ROOT, run


@pytest.fixture(scope="session")
def compile_c(tmp_path_factory):
    """Builds a program against the library as `make install` lays it out, with the flags of pkg-config."""
    prefix = tmp_path_factory.mktemp("prefix")
    run([sys.executable, ROOT / "build" / "packages.py", "install", prefix])
    flags = run(["pkg-config", "--cflags", "--libs", "texgraft"], PKG_CONFIG_PATH=str(prefix / "lib" / "pkgconfig"))

    def compile_c(source, compiler=("gcc", "-std=c99")):
        program = tmp_path_factory.mktemp("program") / source.stem
        linking = [*flags.split(), f"-Wl,-rpath,{prefix}/lib"]
        run([*compiler, "-Wall", "-Werror", "-pthread", source, "-o", program, *linking])
        return program

    return compile_c
