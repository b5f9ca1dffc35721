"""The times of other tools. Each is measured once in a run, as a median of three."""

import functools
import re
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

import inputs
import measure


@functools.cache
def gmic_seconds(sample: str = "pebbles") -> float:
    """G'MIC growing one of the project's samples to 1024 x 1024."""
    path = inputs.sample_path(sample)
    command = [_program("gmic"), "-v", "-99", path.name, "syntexturize_matchpatch", "1024,1024", "remove"]
    return measure.seconds(
        lambda: subprocess.run(command, cwd=path.parent, check=True, capture_output=True), repeats=3, warm_up=0)


@functools.cache
def cycles_seconds(mesh: Path, pixels: int = 2048) -> float:
    """Cycles baking a box projection onto an OBJ file: the bake alone, without Blender's start."""
    blender = [_program("blender"), "-b", "--factory-startup", "--python-exit-code", "1", "-P"]
    with tempfile.TemporaryDirectory() as folder:
        arguments = [inputs.sample_path(), mesh, Path(folder, "baked.png"), "0.5", str(pixels)]
        command = [*blender, inputs.shared("tools/box_bake.py"), "--", *arguments]
        printed = [subprocess.run(command, check=True, capture_output=True, text=True).stdout for _ in range(3)]
    return statistics.median(float(re.search(r"bake_seconds (\S+)", text)[1]) for text in printed)


def _program(name):
    if not shutil.which(name):
        raise measure.Absent(f"{name} is not installed.")
    return name
