"""Healing a hundredth of a model at 4096 x 4096, beside texturing all of it."""

import inputs
import measure
import numpy as np
import surfaces
import texgraft
from PIL import Image

BANANA = "corpus/models/scan_banana"


def hundredth(mesh, triangle):
    """The triangles nearest to one, up to that share of the area."""
    corners = mesh["positions"][mesh["triangles"]]
    areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
    order = np.argsort(np.linalg.norm(corners.mean(1) - corners[triangle].mean(0), axis=1))
    return order[np.cumsum(areas[order]) <= areas.sum() / 100]


def compare(label, mesh, existing=None):
    whole = surfaces.cold("surface", mesh, size=4096, sample_size=0)
    existing, faces = whole().image if existing is None else existing, hundredth(mesh, len(mesh["triangles"]) // 2)
    times = measure.seconds_each(
        lambda: texgraft.synthesize("surface", **mesh, existing=existing, redo_faces=faces), whole, repeats=5)
    measure.ratio(f"healing a hundredth over texturing it whole, {label}", *times, at_most=0.5)


def bench_scan():
    with Image.open(inputs.shared(f"{BANANA}/texture_map.png")) as atlas:
        compare("banana", inputs.mesh(inputs.shared(f"{BANANA}/textured_simple_reoriented.obj")), np.array(atlas))


def bench_dense():
    for triangles in (100_000, 1_000_000):
        compare(f"{triangles:,} faces", surfaces.torus(triangles))
