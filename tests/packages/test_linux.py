"""The Linux packages: on an old glibc, on Arm, and on processors with and without AVX2."""

import functools
import re

import c_programs
import cross
import platforms
import pytest
from everyday import ROOT, run, run_python

TRIPLES = {"linux-x64": "x86_64-linux-gnu", "linux-arm64": "aarch64-linux-gnu"}


@pytest.fixture(scope="module")
def on_old_glibc(c_package, tmp_path_factory):
    """Builds a program against a C package, and returns the command that runs it on glibc 2.31."""
    @functools.cache
    def build(platform, source):
        prefix, root, triple = c_package(platform), cross.sysroot(platforms.find(platform)), TRIPLES[platform]
        program = tmp_path_factory.mktemp("program") / source.stem
        run([cross.CLANG, f"--target={triple}", f"--sysroot={root}", "-fuse-ld=lld", "-pthread", source, "-o", program,
             f"-I{prefix}/include", f"-L{prefix}/lib", "-ltexgraft"])
        emulator = ["qemu-aarch64"] if platform == "linux-arm64" else []
        system = root / "lib" / triple
        return [*emulator, system / "ld-2.31.so", "--library-path", f"{system}:{prefix}/lib", program]

    return build


@pytest.mark.parametrize("platform", TRIPLES)
def test_the_libraries_need_only_an_old_glibc(addon, platform):
    libraries = list(addon(platform).glob("texgraft/engine/lib/*.so"))
    assert len(libraries) == len(platforms.find(platform).variants)
    for library in libraries:
        printed = run(["readelf", "--dynamic", "--version-info", "--wide", library])
        assert max(int(minor) for minor in re.findall(r"GLIBC_2\.(\d+)", printed)) <= 31 and "GLIBC_ABI" not in printed
        needed = re.findall(r"NEEDED.*\[(lib\w+|ld)", printed)
        assert "libc" in needed and set(needed) <= {"libc", "libm", "libdl", "librt", "libpthread", "ld"}


@pytest.mark.parametrize("name", c_programs.TEST_NAMES)
@pytest.mark.parametrize("platform", TRIPLES)
def test_abi(on_old_glibc, platform, name, tmp_path):
    run([*on_old_glibc(platform, c_programs.TESTS), name], tmp_path)


@pytest.mark.parametrize("name", c_programs.EXAMPLES)
@pytest.mark.parametrize("platform", TRIPLES)
def test_example(on_old_glibc, platform, name, tmp_path):
    c_programs.check_example(name, on_old_glibc(platform, ROOT / "examples" / "c" / f"{name}.c"), tmp_path)


def test_cmake_builds_the_examples_and_glibc_chooses_the_build(c_package, tmp_path):
    prefix = c_package("linux-x64")
    run(["cmake", "-S", prefix / "share/doc/texgraft/examples", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}"])
    run(["cmake", "--build", tmp_path])
    c_programs.check_example("mesh", [tmp_path / "mesh"], tmp_path)
    for processor, has_avx2 in (("Haswell", True), ("Nehalem", False)):
        loaded = run(["qemu-x86_64", "-cpu", processor, "-E", "LD_TRACE_LOADED_OBJECTS=1", tmp_path / "image"])
        assert ("x86-64-v3/libtexgraft" in loaded) == has_avx2
    c_programs.check_example("image", ["qemu-x86_64", "-cpu", "Nehalem", tmp_path / "image"], tmp_path)


def test_python_chooses_the_build_that_the_processor_runs(addon):
    code = """
        import hashlib, numpy, re, texgraft
        try:
            sample = numpy.random.default_rng(1).integers(0, 256, (32, 32, 3), numpy.uint8)
            print(hashlib.sha1(texgraft.synthesize("quilt", sample=sample, width=96, height=96).image).hexdigest())
            print(re.search(r"libtexgraft.*so", open("/proc/self/maps").read())[0])
        except texgraft.Error as error:
            print(error)"""
    new, old, oldest = (
        run_python(code, launcher=["qemu-x86_64", "-cpu", processor], PYTHONPATH=str(addon("linux-x64"))).splitlines()
        for processor in ("Haswell", "IvyBridge", "IvyBridge,-sse4.2"))
    assert new[1] == "libtexgraft-avx2.so" and old == [new[0], "libtexgraft.so"]
    assert "needs a processor with SSE 4.2" in oldest[0]
