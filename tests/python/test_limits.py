"""Work past a limit is refused before it allocates, which a cap on memory proves, and at no cost in time."""

import json
import re

import pytest
from everyday import METHODS, ROOT, SCHEMA, run_python

CAP = 3 * 10**9
SIZED = [method for method in METHODS if "width" in SCHEMA["methods"][method]["options"]]
CASES = {
    **{f"{method} pixels": (method, "dict(width=32768, height=32768)", "268,435,456") for method in SIZED},
    **{
        f"{method} memory": (method, "dict(width=16384, height=16384, sample=vast((96, 96, 4), 'f4'))", "GB of memory")
        for method in SIZED},
    "side": ("auto", "dict(width=32769)", "32768"),
    "sample": ("auto", "dict(sample=vast((30000, 30000, 3), 'u1'))", "268,435,456"),
    "sample of doubles": ("auto", "dict(sample=vast((20000, 20000), 'f8'))", "limit"),
    "sample past memory": ("fill", "dict(sample=vast((16384, 16384, 4), 'f4'))", "memory"),
    "samples": ("auto", "dict(sample=[everyday.photo()] * 17)", "limit of 16"),
    "maps": ("auto", "dict(maps={str(name): everyday.photo() for name in range(33)})", "limit of 32"),
    "vertices": ("surface", "dict(positions=vast((10**9, 3), 'f4'))", "limit"),
    "triangles": ("surface", "dict(triangles=vast((10**7 + 1, 3), 'i4'))", "past the limit"),
    "patches": ("surface", "dict(sample_size=1e-4)", "100,000"),
    "patches of triangles": ("surface_triangles", "dict(sample_size=1e-4)", "limit"),
}


@pytest.fixture(scope="module")
def refusals():
    return json.loads(run_python("""
        import json, resource, sys, time
        resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]),) * 2)
        import everyday, numpy, texgraft

        def vast(shape, dtype):
            return numpy.broadcast_to(numpy.zeros(1, dtype), shape)

        found = {}
        for name, (method, options, _) in json.loads(sys.argv[2]).items():
            start = time.process_time()
            try:
                texgraft.synthesize(method, **everyday.options(method) | eval(options))
            except texgraft.Error as error:
                found[name] = str(error), time.process_time() - start
        found["after"] = texgraft.synthesize("auto", **everyday.options("auto")).image.shape, texgraft.memory_limit()
        print(json.dumps(found))""", CAP, json.dumps(CASES), OPENBLAS_NUM_THREADS="1"))


@pytest.mark.parametrize("name", CASES)
def test_refused_at_once(refusals, name):
    message, processor_seconds = refusals[name]
    assert CASES[name][2] in message and processor_seconds < 1


def test_ordinary_work_goes_on_under_the_cap(refusals):
    shape, limit = refusals["after"]
    assert shape == [160, 160, 3] and CAP / 4 < limit <= CAP


def test_the_page_states_the_limits_of_the_library():
    stated = re.findall(r"^\| `(\w+)` \| ([\d,]+) \|", (ROOT / "docs" / "limits.md").read_text(), re.MULTILINE)
    assert {key: int(number.replace(",", "")) for key, number in stated} == SCHEMA["limits"]
