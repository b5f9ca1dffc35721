"""Renders an old tree in a misty wood, with bark grown from a raw photo: wood.py -- PHOTO FOLDER"""

import math
import sys
from pathlib import Path
from random import Random

import bpy
from bpy.types import Object
from mathutils import Euler, Vector, noise

sys.path.insert(0, str(Path(__file__).parents[3] / "examples" / "blender"))
import studio  # noqa: E402

PHOTO, FOLDER = studio.arguments()
SIZE = (960, 640)
MIST, GLOW = (0.035, 0.085, 0.1, 1), (0.95, 0.78, 0.42, 1)
Knot = tuple[float, float, float, float]  # a place and a radius, in metres

LIMBS: list[list[Knot]] = [
    [(0, 0, -0.3, 0.62), (0, 0, 0.45, 0.5), (0.1, 0, 1.1, 0.42), (0.02, 0, 1.7, 0.42), (-0.15, 0.1, 2.4, 0.28),
     (0.05, 0.2, 3.3, 0.22), (0, 0.3, 5.5, 0.12)],
    [(0.08, 0, 1.2, 0.3), (0.45, -0.05, 1.75, 0.27), (1.05, -0.15, 2.0, 0.2), (1.6, -0.1, 2.5, 0.16),
     (2.4, 0, 2.9, 0.12), (3, 0.2, 4.4, 0.06)],
    [(0.05, 0, 1.0, 0.25), (-0.45, -0.1, 1.5, 0.2), (-1.0, -0.25, 1.62, 0.15), (-1.5, -0.2, 2.05, 0.12),
     (-2.2, -0.1, 2.3, 0.09), (-2.9, 0, 3.6, 0.04)],
    [(0.9, -0.12, 1.95, 0.12), (1.5, -0.4, 1.9, 0.085), (2.1, -0.5, 2.1, 0.065), (2.9, -0.6, 2.1, 0.035)],
    [(-0.95, -0.25, 1.62, 0.1), (-1.05, -0.1, 2.1, 0.08), (-0.9, 0, 2.7, 0.065), (-1.2, 0.1, 4, 0.035)],
]


def root(angle: float, rng: Random) -> list[Knot]:
    """A buttress that leaves the trunk, winds over the ground and dives into it."""
    knots, reach = [], rng.uniform(0.85, 1.2)
    for out, height, radius in [(0.15, 1.0, 0.2), (0.45, 0.42, 0.22), (0.85, 0.13, 0.17), (1.35, 0.04, 0.12),
                                (1.8, 0, 0.08), (2.3, -0.15, 0.05)]:
        angle += rng.uniform(-0.2, 0.2)
        knots.append((reach * out * math.cos(angle), reach * out * math.sin(angle), height, radius))
    return knots


def make_tree(rng: Random) -> Object:
    """Tubes along the limbs and roots, fused into one skin."""
    bpy.ops.object.add(type="CURVE")
    curve = bpy.context.object.data
    curve.dimensions, curve.bevel_depth, curve.use_fill_caps = "3D", 1, True
    for knots in LIMBS + [root(0.35 + math.tau * number / 7, rng) for number in range(7)]:
        points = curve.splines.new("BEZIER").bezier_points
        points.add(len(knots) - 1)
        for point, (*place, radius) in zip(points, knots):
            point.co, point.radius, point.handle_left_type, point.handle_right_type = place, radius, "AUTO", "AUTO"
    bpy.ops.object.convert(target="MESH")
    tree = bpy.context.object
    tree.modifiers.new("Fuse", "REMESH").voxel_size = 0.03
    tree.modifiers.new("Fillet", "SMOOTH").iterations = 14
    bpy.ops.object.convert(target="MESH")
    for vertex in tree.data.vertices:
        vertex.co += 0.04 * noise.noise_vector(2.2 * vertex.co)
    bpy.ops.object.shade_smooth()
    return tree


def give_bark(tree: Object) -> None:
    """The derived height also moves the surface, so that the furrows show in the outline."""
    studio.select(tree)
    bpy.ops.texgraft.texture_trunk(sample=PHOTO, prepare=True, max_size=1200, relief_preset="bark", sample_size=2,
                                   resolution=3072, seed=1)
    heights = bpy.data.textures.new("Height", "IMAGE")
    heights.image = next(node.image for node in tree.active_material.node_tree.nodes
                         if node.type == "TEX_IMAGE" and "height" in node.image.name.lower())
    tree.modifiers.new("Finer", "SUBSURF").render_levels = 1
    furrows = tree.modifiers.new("Furrows", "DISPLACE")
    furrows.texture, furrows.texture_coords, furrows.strength = heights, "UV", 0.04


def ground_height(x: float, y: float) -> float:
    return float(0.08 * noise.fractal((x / 1.1, y / 1.1, 0), 1, 2, 3) + 0.3 * math.exp(-(x * x + y * y) / 14) - 0.24)


def make_ground() -> None:
    """Its faces grow with the distance from the tree."""
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=150, y_subdivisions=150, size=10, calc_uvs=False)
    for vertex in bpy.context.object.data.vertices:
        x, y = math.sinh(vertex.co.x), math.sinh(vertex.co.y)
        vertex.co = x, y, ground_height(x, y)
    bpy.ops.object.shade_smooth()
    bpy.ops.texgraft.endless_material(sample="moss", sample_size=0.7)


def scatter_leaves(rng: Random) -> None:
    outline = [Vector(corner) for corner in [(-1, 0, 0), (-0.4, -0.5, 0.2), (0.4, -0.45, 0.2), (1.1, 0, 0),
                                             (0.4, 0.45, 0.2), (-0.4, 0.5, 0.2)]]
    for colour in [(0.45, 0.2, 0.025, 1), (0.3, 0.07, 0.015, 1), (0.14, 0.06, 0.02, 1)]:
        corners = []
        for _ in range(4000):
            x, y = rng.gauss(0, 3), rng.gauss(1, 3)
            turn = Euler((rng.gauss(0, 0.35), rng.gauss(0, 0.25), rng.uniform(0, math.tau))).to_matrix()
            place, size = Vector((x, y, ground_height(x, y) + 0.015)), rng.uniform(0.03, 0.055)
            corners += [place + size * turn @ corner for corner in outline]
        halves = [[first + corner for corner in half] for first in range(0, len(corners), len(outline))
                  for half in ((0, 1, 2, 3), (0, 3, 4, 5))]
        bpy.ops.object.add(type="MESH")
        bpy.context.object.data.from_pydata(corners, [], halves)
        bpy.context.object.data.materials.append(studio.plain_material("Leaf", colour))


def plant_copies(tree: Object, rng: Random) -> None:
    for x, y in [(-4.6, 8), (5, 10), (-3, 17), (-9.5, 19), (11, 21), (4.6, 22), (-8, 29), (10, 33), (-16, 32)]:
        copy = tree.copy()
        copy.modifiers.clear()
        copy.location, copy.rotation_euler.z, copy.scale = (x, y, -0.3), rng.uniform(0, math.tau), (0.9, 0.9, 1.7)
        copy.visible_shadow = False
        bpy.context.scene.collection.objects.link(copy)


def light() -> None:
    """A pool of warm light from the left, a cool one from behind for the outlines, and a dim sky."""
    for place, watts, colour in [((-8.5, -4, 5), 10000, (1, 0.8, 0.56)), ((7, 6, 5), 4500, (0.7, 0.9, 1))]:
        bpy.ops.object.light_add(type="SPOT")
        studio.aim(bpy.context.object, place, (0, 0, 1.45))
        lamp = bpy.context.object.data
        lamp.energy, lamp.color, lamp.spot_size, lamp.spot_blend, lamp.shadow_soft_size = watts, colour, 0.7, 1, 0.2
    studio.set_up_render(SIZE, samples=24, sky=(0.3, 0.42, 0.52, 1))
    bpy.context.scene.cycles.max_bounces = 1


def add_mist() -> None:
    """Mixed in by distance after the render, since a volume would be slow and grainy."""
    scene = bpy.context.scene
    scene.use_nodes = bpy.context.view_layer.use_pass_mist = True
    mist = scene.world.mist_settings
    mist.start, mist.depth, mist.falloff = 7.5, 26, "LINEAR"
    nodes, link = scene.node_tree.nodes, scene.node_tree.links.new
    spot, haze, mix = (nodes.new(f"CompositorNode{kind}") for kind in ("Texture", "MixRGB", "MixRGB"))
    spot.texture = bpy.data.textures.new("Glow", "BLEND")
    spot.texture.progression = "QUADRATIC_SPHERE"
    spot.inputs["Offset"].default_value, spot.inputs["Scale"].default_value = (0.45, -0.65, 0), (0.55, 0.5, 1)
    haze.inputs[1].default_value, haze.inputs[2].default_value = MIST, GLOW
    link(spot.outputs["Value"], haze.inputs[0])
    link(haze.outputs[0], mix.inputs[2])
    link(nodes["Render Layers"].outputs["Mist"], mix.inputs[0])
    link(nodes["Render Layers"].outputs["Image"], mix.inputs[1])
    link(mix.outputs[0], nodes["Composite"].inputs[0])


def add_camera() -> None:
    bpy.ops.object.camera_add()
    camera = bpy.context.scene.camera = bpy.context.object
    studio.aim(camera, (0, -6.4, 1.25), (0.05, 0, 1.05))
    camera.data.lens = 50


def main() -> None:
    rng = Random(1)
    noise.seed_set(1)
    studio.start()
    tree = make_tree(rng)
    give_bark(tree)
    make_ground()
    scatter_leaves(rng)
    plant_copies(tree, rng)
    light()
    add_mist()
    add_camera()
    studio.render(Path(FOLDER) / "wood.png")


main()
