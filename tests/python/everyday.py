"""An ordinary, small job for each method, and a way to run code in a process of its own."""

import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import shapes
from texture_measures import photo

ROOT = Path(__file__).resolve().parents[2]
LIB = ROOT / "addon" / "texgraft" / "engine" / "lib"
SCHEMA = json.loads((LIB / "schema.json").read_bytes())
METHODS = list(SCHEMA["methods"])


def crop(name="pebbles", side=96):
    return photo(name)[:side, :side].copy()


def options(method, side=160):
    """With a normal map. A method that takes no size is given a sample of that size."""
    keys = SCHEMA["methods"][method]["options"]
    sample, normal = crop(), crop("pebbles_normal")
    chosen = {"seed": 1}
    if "width" in keys:
        chosen |= {"width": side, "height": side}
    elif "atlas_size" in keys:
        chosen["atlas_size"] = side
    else:
        repeats = (side // 96 + 1, side // 96 + 1, 1)
        sample, normal = np.tile(sample, repeats)[:side, :side], np.tile(normal, repeats)[:side, :side]
    if "positions" in keys:
        chosen |= shapes.torus(24, 12) | {"sample_size": 1.2}
    if method == "fill":
        chosen["mask"] = np.pad(np.ones((side // 4, side // 4), bool), (side // 2, side - side // 2 - side // 4))
    if method == "transfer":
        chosen["guide"] = crop("spots", 32)
    return chosen | {"sample": sample, "maps": {"normal": normal}}


def megabytes(name="VmRSS"):
    """This process's resident memory, or with VmHWM its peak."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name)) / 1024


def run_python(code, *arguments, launcher=(), folder=None, **environment):
    """What the code prints. It must end well, and within five minutes."""
    paths = os.pathsep.join([str(ROOT / "addon"), str(Path(__file__).parent)])
    command = [*launcher, sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)]
    return run(command, folder, **{"PYTHONPATH": paths} | environment)


def run(command, folder=None, timeout=300, **environment):
    ended = subprocess.run(
        command, cwd=folder, env=os.environ | environment, stdin=subprocess.DEVNULL, capture_output=True, text=True,
        timeout=timeout)
    assert ended.returncode == 0, f"Exit code {ended.returncode}\n{ended.stdout[-4000:]}\n{ended.stderr[-4000:]}"
    return ended.stdout
