"""Renders a mossy rock, a snowy roof, a worn crate and a damp wall, with each rule at its defaults."""

import sys
from pathlib import Path

import bpy
from mathutils import noise

sys.path.insert(0, str(Path(__file__).parents[3] / "examples" / "blender"))
import studio  # noqa: E402

FOLDER = Path(studio.arguments()[0])
SIZE = (360, 340)


def rock() -> None:
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=5)
    for vertex in bpy.context.object.data.vertices:
        nearest, second = noise.voronoi(1.1 * vertex.co)[0][:2]
        vertex.co *= 1 + 0.3 * (second - nearest) + 0.12 * noise.fractal(1.5 * vertex.co, 1, 2, 5)
        vertex.co.z *= 0.8
    bpy.ops.object.shade_smooth()


def roof() -> None:
    """Hipped, with a steep skirt."""
    bpy.ops.mesh.primitive_cube_add()
    mesh = bpy.context.object.data
    mesh.clear_geometry()
    rings = [(2, 1.5, 0), (1.6, 1.1, 1.3), (0.7, 0.02, 2.1)]
    corners = [(x * i, y * j, z) for x, y, z in rings for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    sides = [(ring + k, ring + (k + 1) % 4, ring + (k + 1) % 4 + 4, ring + k + 4) for ring in (0, 4) for k in range(4)]
    mesh.from_pydata(corners, [], [*sides, (8, 9, 10, 11)])


def crate() -> None:
    bpy.ops.mesh.primitive_cube_add()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.inset(thickness=0.36, use_individual=True)
    bpy.ops.mesh.inset(thickness=0.01, depth=-0.1, use_individual=True)
    bpy.ops.object.mode_set(mode="OBJECT")


def wall() -> None:
    bpy.ops.mesh.primitive_plane_add(size=1.4, rotation=(1.571, 0, 0.5))


for number, (shape, names, rule, size) in enumerate([
    (rock, ("rock", "moss"), "slope", 1.2), (roof, ("slates", "snow"), "slope", 1.7),
    (crate, ("paint", "wood"), "edges", 1.2), (wall, ("bricks", "moss"), "height", 1),
]):
    studio.start()
    shape()
    files = [FOLDER / f"{name}.png" for name in names]
    bpy.ops.texgraft.texture_mesh(samples=[{"name": str(file) if file.exists() else file.stem} for file in files],
                                  mix_by=rule, sample_size=size, resolution=1024)
    studio.stage(SIZE, turn=35, tilt=18, samples=12)
    bpy.context.scene.view_settings.exposure = -0.5  # or the snow would burn out
    studio.render(FOLDER / f"weather-{number}.png")
