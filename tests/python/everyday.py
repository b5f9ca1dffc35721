"""An ordinary, small job for each method, and a way to run code in a process of its own."""

import functools
import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "addon" / "texgraft" / "samples"
LIB = ROOT / "addon" / "texgraft" / "engine" / "lib"
SCHEMA = json.loads((LIB / "schema.json").read_bytes())
METHODS = list(SCHEMA["methods"])


@functools.cache
def _decoded(name):
    with Image.open(SAMPLES / f"{name}.png") as image:
        return np.array(image)


def photo(name="pebbles", side=96):
    return _decoded(name)[:side, :side].copy()


def torus(around=24, across=12):
    """A closed mesh whose UVs fill the square."""
    u, v = np.meshgrid(np.arange(around), np.arange(across), indexing="ij")
    long, short = 2 * np.pi * u / around, 2 * np.pi * v / across
    reach = 1 + 0.4 * np.cos(short)
    positions = np.stack([reach * np.cos(long), reach * np.sin(long), 0.4 * np.sin(short)], -1).reshape(-1, 3)
    halves = np.array([[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]])
    corners = (np.stack([u, v], -1).reshape(-1, 1, 1, 2) + halves).reshape(-1, 3, 2)
    triangles = corners[..., 0] % around * across + corners[..., 1] % across
    return {"positions": positions, "triangles": triangles, "uvs": corners / (around, across)}


def options(method, side=160):
    """With a normal map. A method that takes no size is given a sample of that size."""
    keys = SCHEMA["methods"][method]["options"]
    sample, normal = photo(), photo("pebbles_normal")
    chosen = {"seed": 1}
    if "width" in keys:
        chosen |= {"width": side, "height": side}
    else:
        repeats = (side // 96 + 1, side // 96 + 1, 1)
        sample, normal = np.tile(sample, repeats)[:side, :side], np.tile(normal, repeats)[:side, :side]
    if "positions" in keys:
        chosen |= torus() | {"sample_size": 2}
    if method == "fill":
        chosen["mask"] = np.pad(np.ones((side // 4, side // 4), bool), (side // 2, side - side // 2 - side // 4))
    return chosen | {"sample": sample, "maps": {"normal": normal}}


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
