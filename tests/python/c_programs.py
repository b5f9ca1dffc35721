"""The C tests and examples, for any toolchain to build and run."""

import re

import numpy as np
from everyday import ROOT, run
from PIL import Image
from texture_measures import SAMPLES

INCLUDE = ROOT / "native" / "include"
TESTS = ROOT / "tests" / "c" / "abi.c"
TEST_NAMES = re.findall(r"^    TEST\((\w+)\)", TESTS.read_text(), re.MULTILINE)
assert len(TEST_NAMES) == TESTS.read_text().count("(void)\n{"), "A test of abi.c is missing from its table."

# Each example's arguments, and the size of the result.png that it writes.
EXAMPLES = {
    "image": ([SAMPLES / "pebbles.png", "result.png"], (1024, 1024)),
    "bark": ([SAMPLES / "bark_old.png", SAMPLES / "bark_young.png", "result.png"], (512, 2048)),
    "mesh": ([SAMPLES / "pebbles.png", SAMPLES / "pebbles_normal.png", "result.png", "normal.png"], (1152, 768)),
}


def check_example(name, command, folder, **environment):
    """Runs an example. Its result must have the size, and the contrast of the sample."""
    arguments, size = EXAMPLES[name]
    run([*command, *arguments], folder, **environment)
    with Image.open(folder / "result.png") as result, Image.open(arguments[0]) as sample:
        assert result.size == size
        assert 0.6 < np.std(result) / np.std(sample) < 2.5
