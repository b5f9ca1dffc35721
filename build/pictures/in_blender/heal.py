"""Renders a model with a sticker and a filled hole, before and after Heal Faces."""

import sys
from pathlib import Path

import bmesh
import bpy
from mathutils import Vector

sys.path.insert(0, str(Path(__file__).parents[3] / "examples" / "blender"))
import studio  # noqa: E402

FOLDER = Path(studio.arguments()[0])
STICKER, HOLE = Vector((-0.45, -0.8, 0.4)), Vector((0.5, -0.85, -0.1))


def select_round(*places: Vector) -> None:
    """In Edit Mode."""
    bpy.ops.mesh.select_all(action="DESELECT")
    for face in bmesh.from_edit_mesh(bpy.context.object.data).faces:
        face.select |= any((face.calc_center_median() - place).length < 0.36 for place in places)


studio.start()
bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=5)
bpy.ops.object.shade_smooth()
ob = bpy.context.object
bpy.ops.texgraft.texture_mesh(sample="pebbles", sample_size=1.1, resolution=2048, unwrap="always")
bpy.ops.object.mode_set(mode="EDIT")
bpy.ops.mesh.select_mode(type="FACE")
select_round(STICKER)
bpy.ops.texgraft.texture_mesh(sample="weave", faces="redo")
bpy.ops.object.mode_set(mode="EDIT")
select_round(HOLE)
bpy.ops.mesh.delete(type="FACE")
bpy.ops.mesh.select_mode(type="EDGE")
bpy.ops.mesh.select_non_manifold()
bpy.ops.mesh.fill()
bpy.ops.mesh.faces_shade_smooth()
bpy.ops.object.mode_set(mode="OBJECT")
filled = [face.index for face in ob.data.polygons if face.select]
studio.stage((420, 420), tilt=10, samples=24)
studio.render(FOLDER / "heal-0.png")

studio.select(ob)
for face in ob.data.polygons:
    face.select = face.index in filled or (face.center - STICKER).length < 0.36
bpy.ops.texgraft.heal_faces()
studio.render(FOLDER / "heal-1.png")
