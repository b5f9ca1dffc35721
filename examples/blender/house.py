"""Builds a small house from separate parts, and textures them as one surface. A last garden wall is added later.

    blender -b -P examples/blender/house.py -- [FOLDER]
"""

import sys
from pathlib import Path

import bmesh
import bpy
from bpy.types import Object

sys.path.insert(0, str(Path(__file__).parent))
import studio  # noqa: E402

# In metres. The house stands round the origin, with its ridge along X and its door towards -Y.
LENGTH, DEPTH, THICKNESS = 2.4, 1.7, 0.24  # the first two from the middle
FLOOR, EAVES, RIDGE, GARDEN_WALL = 0.48, 2.6, 4, 0.72  # heights
OPENINGS = [((-0.45, -2, FLOOR), (0.45, -1, 2.25)), ((-1.8, -2, 1.1), (-1, -1, 2.1)), ((1, -2, 1.1), (1.8, -1, 2.1)),
            ((2, -0.5, 1.1), (3, 0.5, 2.1))]


def prism(name: str, outline: list[tuple[float, float]], start: float, end: float) -> Object:
    """An outline of y and z, drawn out along X."""
    shape = bmesh.new()
    face = shape.faces.new([shape.verts.new((start, y, z)) for y, z in outline])
    moved = bmesh.ops.extrude_face_region(shape, geom=[face])["geom"]
    bmesh.ops.translate(shape, vec=(end - start, 0, 0), verts=[each for each in moved if each in shape.verts[:]])
    bmesh.ops.recalc_face_normals(shape, faces=shape.faces)
    ob = bpy.data.objects.new(name, bpy.data.meshes.new(name))
    shape.to_mesh(ob.data)
    shape.free()
    bpy.context.scene.collection.objects.link(ob)
    return ob


def box(name: str, low: studio.Point, high: studio.Point) -> Object:
    return prism(name, [(low[1], low[2]), (high[1], low[2]), (high[1], high[2]), (low[1], high[2])], low[0], high[0])


def make_walls() -> Object:
    walls = prism("Walls", [(-DEPTH, 0), (DEPTH, 0), (DEPTH, EAVES), (0, RIDGE), (-DEPTH, EAVES)], -LENGTH, LENGTH)
    room = (THICKNESS - LENGTH, THICKNESS - DEPTH, FLOOR), (LENGTH - THICKNESS, DEPTH - THICKNESS, EAVES)
    studio.select(walls)
    for cutter in [box("Cutter", *corners) for corners in (room, *OPENINGS)]:
        walls.modifiers.new("Cut", "BOOLEAN").object = cutter
        bpy.ops.object.modifier_apply(modifier="Cut")
        bpy.data.meshes.remove(cutter.data)
    return walls


def make_roof() -> Object:
    y = DEPTH + 0.3
    low = RIDGE - y * (RIDGE - EAVES) / DEPTH
    outline = [(-y, low), (0, RIDGE), (y, low), (y, low + 0.14), (0, RIDGE + 0.14), (-y, low + 0.14)]
    return prism("Roof", outline, -LENGTH - 0.25, LENGTH + 0.25)


def make_steps() -> Object:
    treads = [(-DEPTH - 0.3 * (4 - step) + forward, FLOOR * step / 3) for step in (1, 2, 3) for forward in (0, 0.3)]
    return prism("Steps", [(-DEPTH - 0.9, 0), *treads, (-DEPTH, 0)], -0.7, 0.7)


def build() -> None:
    studio.select(
        make_walls(), make_steps(), box("Chimney", (1, -0.8, 3.1), (1.68, -0.2, 4.7)),
        box("Side Wall", (LENGTH, -DEPTH, 0), (4.2, -DEPTH + THICKNESS, GARDEN_WALL)),
        box("End Wall", (4.2, -3.6, 0), (4.2 + THICKNESS, -DEPTH + THICKNESS, GARDEN_WALL)))
    bpy.ops.texgraft.texture_mesh(sample="bricks", sample_size=1, resolution=0, share_material=True, seed=1)
    studio.select(make_roof())
    bpy.ops.texgraft.texture_mesh(sample="slates", sample_size=1.7, resolution=0)
    studio.select(box("Front Wall", (2.6, -3.6, 0), (4.2, -3.6 + THICKNESS, GARDEN_WALL)))
    bpy.ops.texgraft.texture_mesh(like="End Wall", resolution=0)


if __name__ == "__main__":
    studio.start()
    build()
    studio.stage((1000, 700), turn=24, tilt=16)
    studio.save(Path(*studio.arguments()[:1] or ["out/house"]), "house")
