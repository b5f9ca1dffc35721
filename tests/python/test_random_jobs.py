"""Whatever a method is given, it ends in a result or a clean error."""

import re

import pytest
from everyday import METHODS, run_python

COUNT = 40


@pytest.mark.parametrize("method", METHODS)
def test_random_jobs(method):
    printed = run_python("import random_jobs, sys; random_jobs.main(*sys.argv[1:])", method, 0, COUNT)
    assert len(re.findall(rf"^{method} \d+ ", printed, re.MULTILINE)) == COUNT, printed
    outcomes = re.findall(rf"(?:^{method} \d+| ->) (\w+)", printed, re.MULTILINE)
    assert set(outcomes) <= {"result", "refused", "cancelled"}, printed
    assert outcomes.count("result") >= COUNT // 2, printed
