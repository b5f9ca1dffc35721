"""Saves scene.blend, with what exports tend to lose. The sheet is to be red on its left and blue on its right."""

import os
import sys
from pathlib import Path

import bpy

sys.path.insert(0, str(Path(__file__).parent))
from kit import add, grain, paint, save, set_uvs, sheet, uvs  # noqa: E402
from node_trees import add_scatter  # noqa: E402


def material(name, colour):
    made = bpy.data.materials.new(name)
    made.use_nodes = True
    node = made.node_tree.nodes.new("ShaderNodeTexImage")
    node.image = bpy.data.images.load(save(f"{name}.png", colour))
    shader = next(node for node in made.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
    made.node_tree.links.new(node.outputs[0], shader.inputs["Base Color"])
    return made


bpy.ops.wm.read_homefile(use_empty=True)
save("red.png", grain((0.8, 0.1, 0.1))), save("blue.png", grain((0.1, 0.1, 0.8)))

# The user's own material is on the far half, and green only where their UVs lie.
ob = sheet()
ob.name = "Sheet"
set_uvs(ob, uvs(ob) * 0.01 + 0.7)
paint(ob, "Right", lambda place: place.x > 0)
picture = grain((0.1, 0.1, 0.1))
picture[10:30, 35:55, 1] = 0.9
ob.data.materials.append(bpy.data.materials.new("Plain"))
ob.data.materials.append(material("Theirs", picture))
ob.data.polygons.foreach_set("material_index", [face.center.y > 0 for face in ob.data.polygons])
ob.modifiers.new("Finer", "SUBSURF").subdivision_type = "SIMPLE"

for name in ("Mirrored", "Keyed"):
    ob = add("plane")
    ob.name = name
    for vertex in ob.data.vertices:
        vertex.co.x += 2
    ob.modifiers.new("Mirror", "MIRROR")
ob.shape_key_add(name="Basis")
for point in ob.shape_key_add(name="Raised").data:
    point.co.z += 1

add("plane").name = "Scatter"
add_scatter(bpy.context.object, with_ground=True)
add("cube").hide_render = True
bpy.ops.curve.primitive_bezier_circle_add()
ob = bpy.context.object
ob.name, ob.data.extrude, ob.data.resolution_u = "Rings", 0.1, 1
ob.modifiers.new("Array", "ARRAY").count = 3
bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("scene.blend"))
