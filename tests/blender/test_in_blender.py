"""The cases in the folder `inside`, which run in Blender itself."""

import pytest
from installation import cases_in


@pytest.mark.parametrize("case", cases_in("scripted_*.py"))
def test_script(inside, case):
    inside(case)


@pytest.mark.parametrize("case", cases_in("window_*.py"))
def test_window(inside, case):
    inside(case, window=True)
