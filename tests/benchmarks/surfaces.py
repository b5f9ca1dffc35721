"""The mesh methods, beside Cycles baking a box projection onto the same mesh."""

import itertools
import sys
import tempfile
from pathlib import Path

import inputs
import measure
import numpy as np
import peers
import texgraft

sys.path.append(str(inputs.ROOT / "tests" / "python"))
import shapes  # noqa: E402

MAPS = ("normal", "roughness", "height")


def settings(mesh, size=2048, **options):
    return {"sample": inputs.sample(), **mesh, "width": size, "height": size, "sample_size": 0.5} | options


def cold(method, mesh, **options):
    options = settings(mesh, **options)
    return lambda: texgraft.synthesize(method, **options)


def cow():
    return inputs.mesh(inputs.shared(inputs.COW))


def torus(triangles, size=1.0):
    rows = round((triangles / 4) ** 0.5)
    mesh = shapes.torus(triangles // (2 * rows), rows, size)
    return mesh | {"triangles": mesh["triangles"].astype(np.int32), "uvs": mesh["uvs"].astype(np.float32)}


def cycles_on(mesh):
    with tempfile.TemporaryDirectory() as folder:
        return peers.cycles_seconds(inputs.write_mesh(Path(folder, "mesh.obj"), **mesh), repeats=1)


def bench_surface_against_cycles():
    cycles, dense = peers.cycles_seconds(inputs.shared(inputs.COW)), torus(100_000)
    measure.ratio("Cycles over surface, cow", cycles, measure.seconds(cold("surface", cow())), at_least=10)
    ours = measure.seconds(cold("surface", dense))
    measure.ratio("Cycles over surface, 100,000 triangles", cycles_on(dense), ours, at_least=4)
    with texgraft.Job("surface", **settings(cow(), 512)) as job:
        seeds = itertools.count()
        preview = measure.seconds(lambda: job.run(seed=next(seeds)))
    measure.ratio("Cycles over a 512 preview with a new seed", cycles, preview, at_least=40)


def bench_wall():
    cycles, wall = peers.cycles_seconds(inputs.shared(inputs.COW)), measure.footprint("surface", wall_of_samples, 32)
    measure.ratio("a wall of 32 x 32 samples, over Cycles' bake of the cow", wall.seconds, cycles, at_most=1)
    measure.figure("its peak memory, with Python", wall.peak, "MB", at_most=350)


def wall_of_samples(across):
    return settings(shapes.wall(), sample_size=1 / across)


def bench_surface_threads():
    times = measure.seconds_each(cold("surface", cow(), threads=1), cold("surface", cow(), threads=2))
    measure.ratio("surface, one thread over two", *times, at_least=1.7)


def bench_surface_maps():
    maps = {name: inputs.sample(f"pebbles_{name}") for name in MAPS} | {"tint": inputs.sample()}
    one, five = measure.seconds_each(cold("surface", cow()), cold("surface", cow(), maps=maps))
    measure.ratio("four more maps over the first map's whole job", five - one, one, at_most=1)


def bench_surface_growth():
    small, dense = measure.seconds_each(
        cold("surface", torus(100_000)), cold("surface", torus(1_000_000)), repeats=3, warm_up=0)
    measure.ratio("1,000,000 triangles over 100,000", dense, small, at_most=12)
    large = measure.seconds(cold("surface", torus(100_000, 10**0.5), size=6476), repeats=1, warm_up=0)
    measure.ratio("ten times the surface and the texels", large, small, at_most=12)
    measure.figure("peak memory, 1,000,000 triangles at 4096", measure.peak_megabytes(bake_dense), "MB", at_most=3000)


def bake_dense():
    cold("surface", torus(1_000_000), size=4096)()


def bench_tree():
    tree = unwrapped(inputs.mesh(inputs.shared("corpus/meshes/tree_trunk_beech.obj")))
    options = {"sample": None, "samples": [inputs.sample("bark_old"), inputs.sample("bark_young")], "sample_size": 0}
    ours = measure.seconds(cold("surface", tree, **options, field="growth", age="thickness"), repeats=3)
    measure.ratio("Cycles over surface, a whole tree", cycles_on(tree), ours, at_least=1)


def unwrapped(mesh):
    """The mesh with a cell of the UV square for each triangle, since a tree's own UVs overlap."""
    across = int(np.ceil(len(mesh["triangles"]) ** 0.5))
    cells = np.stack(np.divmod(np.arange(len(mesh["triangles"])), across), -1)[:, None]
    return mesh | {"uvs": (cells + [(0.05, 0.05), (0.95, 0.05), (0.05, 0.95)]) / across}


def bench_triangles_against_resampling():
    for faces in (1024, 1500, 3000, 4800):
        mesh = torus(faces)
        options = {"scales": 1 + 1.6 * mesh["positions"][:, 2], "output": "corner_uvs"}
        baseline, paper, wide = measure.seconds_each(
            cold("surface_triangles", mesh, **options, resample_each=True, extension="none"),
            cold("surface_triangles", mesh, **options, extension="single"),
            cold("surface_triangles", mesh, **options), repeats=1, warm_up=0)
        label = f"{len(mesh['triangles'])} faces: resampling each over"
        measure.ratio(f"{label} the paper's method", baseline, paper, at_least=1.4)
        measure.ratio(f"{label} wide extension", baseline, wide)


def bench_triangles_against_cycles():
    ours = measure.seconds(cold("surface_triangles", cow()), repeats=3)
    cycles = peers.cycles_seconds(inputs.shared(inputs.COW))
    measure.ratio("Cycles over surface_triangles, cow", cycles, ours, at_least=1)
    measure.figure("peak memory of that bake", measure.peak_megabytes(bake_cow_by_triangles), "MB", at_most=1000)


def bake_cow_by_triangles():
    cold("surface_triangles", cow())()
