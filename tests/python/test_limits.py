"""Work past a limit is refused before anything is allocated for it."""

import json
import re

import pytest
from everyday import ROOT, SCHEMA, run_python
from past_limits import CASES

CAP = 3 * 10**9


@pytest.fixture(scope="module")
def refusals():
    return json.loads(run_python("""
        import json, resource, sys
        resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]),) * 2)
        import everyday, past_limits, texgraft

        texgraft.describe()
        found = {}
        for name, (method, options, _) in past_limits.CASES.items():
            before = everyday.megabytes("VmHWM")
            message = past_limits.refusal(method, everyday.options(method) | options)
            found[name] = message, everyday.megabytes("VmHWM") - before
        found["after"] = texgraft.synthesize("auto", **everyday.options("auto")).image.shape, texgraft.memory_limit()
        print(json.dumps(found))""", CAP, OPENBLAS_NUM_THREADS="1"))


@pytest.mark.parametrize("name", CASES)
def test_refused_before_allocating(refusals, name):
    """A copy of any of the vast arrays, or any of the large results, would take over 100 MB."""
    message, megabytes = refusals[name]
    assert CASES[name][2] in message and megabytes < 30


def test_ordinary_work_goes_on_under_the_cap(refusals):
    shape, limit = refusals["after"]
    assert shape == [160, 160, 3] and CAP / 4 < limit <= CAP


def test_the_page_states_the_limits_of_the_library():
    stated = re.findall(r"^\| `(\w+)` \| ([\d,]+) \|", (ROOT / "docs" / "limits.md").read_text(), re.MULTILINE)
    assert {key: int(number.replace(",", "")) for key, number in stated} == SCHEMA["limits"]
