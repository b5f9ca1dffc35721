"""Renders what a material feeds its shader, straight down an axis and without light."""

import os

import bpy
import numpy as np
from kit import addon, pixels
from mathutils import Euler, Vector


def endless_node(ob):
    return addon("scene.endless.material").node_of(ob.active_material)


def show(ob, output="Color"):
    """Makes the material glow with one output of its group."""
    tree = ob.active_material.node_tree
    glow = tree.nodes.new("ShaderNodeEmission")
    tree.links.new(endless_node(ob).outputs[output], glow.inputs[0])
    tree.links.new(glow.outputs[0], next(node for node in tree.nodes if node.type == "OUTPUT_MATERIAL").inputs[0])


def view(middle, width, side=128, angles=(0, 0, 0), engine="CYCLES", distance=50):
    """Linear colours at the pixels' centres, with row 0 at the top. `angles` turn the camera from looking down."""
    scene, turn = bpy.context.scene, Euler(np.radians(angles))
    if scene.camera is None:
        scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
        scene.collection.objects.link(scene.camera)
    camera = scene.camera
    camera.location, camera.rotation_euler = Vector(middle) + turn.to_matrix() @ Vector((0, 0, distance)), turn
    camera.data.type, camera.data.ortho_scale, camera.data.clip_end = "ORTHO", width, 4 * distance
    is_next = engine == "BLENDER_EEVEE" and (4, 2) <= bpy.app.version < (5, 0)
    scene.render.engine = engine + "_NEXT" * is_next
    scene.render.resolution_x = scene.render.resolution_y = side
    scene.cycles.samples, scene.cycles.filter_width, scene.cycles.use_denoising = 1, 0.01, False
    scene.eevee.taa_render_samples, scene.render.filter_size = 1, 0.01
    scene.render.filepath, scene.render.image_settings.file_format = os.path.abspath("view.exr"), "OPEN_EXR"
    bpy.ops.render.render(write_still=True)
    image = bpy.data.images.load(scene.render.filepath)
    found = pixels(image)[..., :3].copy()
    bpy.data.images.remove(image)
    return found
