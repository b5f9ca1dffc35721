"""Renders meshes textured by `surface`, the same ones under box projection, and the ways to steer a texture."""

import math
import sys
from collections.abc import Callable
from pathlib import Path

import bpy
from bpy.types import Object

ROOT = Path(__file__).parents[3]
sys.path.insert(0, str(ROOT / "examples" / "blender"))
import studio  # noqa: E402

FOLDER = Path(studio.arguments()[0])
SIZE = (400, 360)


def head() -> Object:
    bpy.ops.mesh.primitive_monkey_add()
    bpy.ops.object.subdivision_set(level=2)
    bpy.ops.object.convert(target="MESH")
    bpy.ops.object.shade_smooth()
    return bpy.context.object


def ball() -> Object:
    bpy.ops.mesh.primitive_uv_sphere_add(segments=64, ring_count=32)
    bpy.ops.object.shade_smooth()
    return bpy.context.object


def ring() -> Object:
    bpy.ops.mesh.primitive_torus_add(major_segments=96, minor_segments=48, minor_radius=0.5)
    bpy.ops.object.shade_smooth()
    return bpy.context.object


def archway() -> Object:
    bpy.ops.mesh.primitive_cylinder_add(radius=0.6, depth=3, location=(0, 0, -0.5), rotation=(math.pi / 2, 0, 0))
    opening = bpy.context.object
    bpy.ops.mesh.primitive_cube_add(scale=(1, 0.45, 0.55))
    block = bpy.context.object
    block.modifiers.new("Opening", "BOOLEAN").object = opening
    block.modifiers.new("Bevel", "BEVEL").width = 0.02
    bpy.ops.object.convert(target="MESH")
    bpy.data.objects.remove(opening)
    return block


def tower() -> Object:
    bpy.ops.mesh.primitive_cylinder_add(vertices=48, radius=0.6, depth=1.3)
    return bpy.context.object


def cushion() -> Object:
    bpy.ops.mesh.primitive_cube_add(scale=(1, 0.8, 0.22))
    ob = bpy.context.object
    ob.modifiers.new("Loops", "SUBSURF").subdivision_type = "SIMPLE"
    ob.modifiers.new("Round", "SUBSURF").levels = 3
    bpy.ops.object.convert(target="MESH")
    bpy.ops.object.shade_smooth()
    return ob


def box_projection(ob: Object, sample: str, size: float) -> None:
    material = bpy.data.materials.new("Box")
    material.use_nodes = True
    nodes, links = material.node_tree.nodes, material.node_tree.links
    image = nodes.new("ShaderNodeTexImage")
    image.image = bpy.data.images.load(str(ROOT / "addon" / "texgraft" / "samples" / f"{sample}.png"))
    image.projection, image.projection_blend, image.texture_mapping.scale = "BOX", 0.2, [1 / size] * 3
    links.new(nodes.new("ShaderNodeTexCoord").outputs["Object"], image.inputs["Vector"])
    links.new(image.outputs["Color"], nodes["Principled BSDF"].inputs["Base Color"])
    ob.data.materials.append(material)


def grown(_: Object, sample: str, size: float) -> None:
    bpy.ops.texgraft.texture_mesh(sample=sample, sample_size=size, resolution=1024, seed=1, find_maps=False)


def rising(ob: Object) -> str:
    """A vertex group that goes from 0 at the bottom to 1 at the top."""
    group = ob.vertex_groups.new(name="Rising")
    for vertex in ob.data.vertices:
        group.add([vertex.index], 0.5 + vertex.co.z / ob.dimensions.z, "REPLACE")
    return str(group.name)


def shoot(name: str, shape: Callable[[], Object], dress: Callable[[Object], object]) -> None:
    studio.start()
    dress(shape())
    studio.stage(SIZE, turn=35, tilt=25, samples=12)
    studio.render(FOLDER / f"{name}.png")


def shrinking(ob: Object) -> None:
    bpy.ops.texgraft.texture_mesh(
        sample="spots", sample_size=1, resolution=1024, scale_group=rising(ob), scale_unpainted=1.6, scale_painted=0.3)


def passing(ob: Object) -> None:
    bpy.ops.texgraft.texture_mesh(
        samples=[{"name": "pebbles"}, {"name": "bricks"}], sample_groups=[{"name": ""}, {"name": rising(ob)}],
        sample_size=0.7, resolution=1024)


def along_limb(_: Object) -> None:
    bpy.ops.texgraft.texture_mesh(sample="bark_old", sample_size=1, resolution=1024, field="curvature")


for column, (shape, sample, size) in enumerate([(head, "pebbles", 1.4), (ring, "weave", 1.1), (ball, "bricks", 1.0)]):
    for row, dress in enumerate([box_projection, grown]):
        shoot(f"box-{row}-{column}", shape, lambda ob: dress(ob, sample, size))
for column, (shape, sample) in enumerate([(archway, "bricks"), (tower, "bricks"), (cushion, "weave")]):
    shoot(f"built-{column}", shape, lambda ob: grown(ob, sample, 1.0))
for column, (shape, steer) in enumerate([(head, shrinking), (ball, passing), (ring, along_limb)]):
    shoot(f"fields-{column}", shape, steer)
