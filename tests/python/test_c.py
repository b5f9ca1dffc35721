"""The header, the exported symbols and the ctypes table agree, and C programs work."""

import ctypes
import re

import c_programs
import pytest
from everyday import LIB, ROOT, run
from texgraft.engine import arrays, library

HEADER = re.sub(r"/\*.*?\*/", "", (c_programs.INCLUDE / "texgraft.h").read_text(), flags=re.DOTALL)
CTYPES = {
    "tg_status": ctypes.c_int32, "tg_type": ctypes.c_int32, "int32_t": ctypes.c_int32, "int64_t": ctypes.c_int64,
    "tg_job": ctypes.c_uint64, "double": ctypes.c_double, "char*": ctypes.c_char_p, "void*": ctypes.c_void_p,
    "void": None,
}


def ctype(declaration):
    name = declaration.replace("const ", "").split()[0].rstrip("*") + "*" * len(re.findall(r"[*\[]", declaration))
    return CTYPES[name] if name in CTYPES else ctypes.POINTER(CTYPES[name[:-1]])


def declared_functions():
    return {
        name: (ctype(result), *(ctype(part) for part in parameters.split(",") if part != "void"))
        for result, name, parameters in re.findall(r"^(\w[\w *]*?)(tg_\w+)\(([^)]*)\);", HEADER, re.MULTILINE)}


def test_the_ctypes_table_is_the_header():
    assert library.FUNCTIONS == declared_functions()


@pytest.mark.parametrize("path", sorted(LIB.glob("*.so")), ids=lambda path: path.name)
def test_the_library_exports_the_header_and_no_other_function(path):
    assert set(re.findall(r" T (\w+)", run(["nm", "--dynamic", "--defined-only", path]))) == set(declared_functions())


def test_python_has_the_numbers_of_the_header():
    numbers = {name: int(number) for name, number in re.findall(r"TG_(\w+) = (\d+)", HEADER)}
    assert (library.OK, library.RUNNING, library.CANCELLED) == (numbers["OK"], numbers["RUNNING"], numbers["CANCELLED"])
    assert all(numbers[dtype.name.upper()] == number for number, dtype in arrays.DTYPES.items())


@pytest.fixture(scope="module")
def abi_tests(compile_c):
    return compile_c(c_programs.TESTS)


@pytest.mark.parametrize("name", c_programs.TEST_NAMES)
def test_abi(abi_tests, name, tmp_path):
    assert run([abi_tests, name], tmp_path) == ""


@pytest.mark.parametrize("compiler", [("gcc", "-std=c99"), ("g++", "-std=c++11", "-xc++")], ids=["c", "c++"])
@pytest.mark.parametrize("name", c_programs.EXAMPLES)
def test_example(compile_c, name, compiler, tmp_path):
    c_programs.check_example(name, [compile_c(ROOT / "examples" / "c" / f"{name}.c", compiler)], tmp_path)
