"""A valley 200 m wide and a wall 50 m long, in endless materials: blender -b -P endless.py -- [FOLDER]"""

import math
import sys
from pathlib import Path

import bpy
from bpy.types import Object
from mathutils import noise

sys.path.insert(0, str(Path(__file__).parent))
import studio  # noqa: E402


def make_ground() -> Object:
    """Level in the middle, with hills all round. It has no UVs."""
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=160, y_subdivisions=160, size=200, calc_uvs=False)
    for vertex in bpy.context.object.data.vertices:
        rise = min(1, max(0, vertex.co.length - 30) / 25)
        vertex.co.z = rise * (9 + 12 * noise.fractal(vertex.co / 30, 1.1, 2, 4))
    bpy.ops.object.shade_smooth()
    return bpy.context.object


def make_wall() -> Object:
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 4, 1.5), calc_uvs=False)
    bpy.context.object.scale = (50, 0.4, 3)
    return bpy.context.object


def build() -> None:
    ground, wall = make_ground(), make_wall()
    studio.select(ground)
    bpy.ops.texgraft.endless_material(
        samples=[{"name": "pebbles"}, {"name": "bark_old"}], sample_size=0.8, mix_by="slope", mix_share=0.3, mix_size=5)
    studio.select(wall)
    bpy.ops.texgraft.endless_material(sample="bricks", sample_size=0.9, drift=0.4)


def stand(camera: Object, place: studio.Point, towards: studio.Point) -> None:
    studio.aim(camera, place, towards)
    camera.data.angle, camera.data.clip_start = math.radians(60), 0.1


def main() -> None:
    studio.start()
    build()
    stand(studio.stage((1280, 720), samples=16), (-14, 0, 1.7), (0, 4, 1))
    studio.save(Path(*studio.arguments()[:1] or ["out/endless"]), "endless")


if __name__ == "__main__":
    main()
