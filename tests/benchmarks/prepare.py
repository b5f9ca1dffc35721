"""`prepare` on a 12 megapixel photo: against growing it, in memory, and while a corner is dragged."""

import functools
import itertools
import sys
import tempfile
from pathlib import Path

import inputs
import measure
import numpy as np
import texgraft

sys.path.append(str(inputs.ROOT / "build"))
import snapshots  # noqa: E402

CAMERA = snapshots.Camera(4000, 3000, pitch=22, yaw=-12, roll=2, zoom=2.5)
SIDE = 3000


@functools.cache
def _photo(name):
    """A wall is straightened by its lines, and gravel by its grain."""
    material = snapshots.wall(SIDE, 48)[0] if name == "wall" else snapshots.gravel(SIDE, 12)
    return snapshots.in_uneven_light(CAMERA.shoot(material))


def _prepare(photo):
    return texgraft.synthesize("prepare", sample=photo, focal_length=snapshots.FOCAL_LENGTH)


def _prepare_file(path):
    _prepare(np.load(path))


def bench_against_auto():
    for name in ("wall", "gravel"):
        times = measure.seconds_each(
            lambda: _prepare(_photo(name)),
            lambda: texgraft.synthesize("auto", sample=_photo(name), width=4096, height=4096, seed=1), repeats=3)
        measure.ratio(f"preparing 12 megapixels of {name}, over growing them to 4096", *times, at_most=2)


def bench_memory():
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "photo.npy"), _photo("wall"))
        peak = measure.peak_megabytes(_prepare_file, Path(folder, "photo.npy"))
    measure.figure("peak for 12 megapixels and four derived maps, with Python", peak, "MB", at_most=1000)


def bench_dragging():
    corners, moves = CAMERA.corners(SIDE, 1200, 900), itertools.count()
    with texgraft.Job("prepare", sample=_photo("wall"), max_size=512) as job:
        def drag():
            job.run(corners=corners + np.outer((1, 0, 0, 0), (9, 5)) * next(moves))

        measure.figure("redraws at 512 pixels, every step on", 1 / measure.seconds(drag, 21), "a second", at_least=5)
