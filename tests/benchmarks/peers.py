"""The times of other tools. Each is measured once in a run."""

import functools
import json
import re
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

import inputs
import measure


def gmic_seconds(sample: str = "pebbles") -> float:
    """G'MIC growing one of the project's samples to 1024 x 1024, with its start-up."""
    return _gmic(sample, "syntexturize_matchpatch", "1024,1024")


def gmic_start_seconds(sample: str = "pebbles") -> float:
    """G'MIC starting, reading the sample and ending."""
    return _gmic(sample)


@functools.cache
def cycles_seconds(mesh: Path, pixels: int = 2048, sample: Path = inputs.sample_path(), repeats: int = 3) -> float:
    """Cycles baking a box projection onto an OBJ file: the bake alone, without Blender's start."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = [inputs.shared("tools/box_bake.py"), sample, mesh, Path(folder, "baked.png"), "0.5", str(pixels)]
        printed = [_blender(*arguments) for _ in range(repeats)]
    return statistics.median(float(re.search(r"bake_seconds (\S+)", text)[1]) for text in printed)


def in_blender(script: str, *arguments) -> dict[str, float]:
    """The figures that a script of the folder `in_blender` prints."""
    lines = _blender(Path(__file__).parent / "in_blender" / script, *arguments).splitlines()
    return json.loads(next(line for line in lines if line.startswith("{")))


def _blender(script, *arguments):
    command = [_program("blender"), "-b", "--factory-startup", "--python-exit-code", "1", "-P", script]
    done = subprocess.run([*command, "--", *arguments], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{script} ended with {done.returncode}.\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}")
    return done.stdout


@functools.cache
def _gmic(sample, *steps):
    path = inputs.sample_path(sample)
    command = [_program("gmic"), "-v", "-99", path.name, *steps, "remove"]
    return measure.seconds(
        lambda: subprocess.run(command, cwd=path.parent, check=True, capture_output=True), repeats=3, warm_up=0)


def _program(name):
    if not shutil.which(name):
        raise measure.Absent(f"{name} is not installed.")
    return name
