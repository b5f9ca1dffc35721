"""What the Blender examples share: the add-on, an empty scene, and a lit render of what is in it."""

import math
import sys
from pathlib import Path

import bpy
from bpy.types import Material, Object, World
from mathutils import Vector

Point = tuple[float, float, float]
Colour = tuple[float, float, float, float]


def start() -> None:
    """Empties the scene. Where the add-on is not installed, takes it from this checkout."""
    bpy.ops.wm.read_homefile(use_empty=True)
    if not hasattr(bpy.types.Object, "texgraft"):
        sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "addon"))
        import texgraft

        texgraft.register()


def arguments() -> list[str]:
    return sys.argv[sys.argv.index("--") + 1:] if "--" in sys.argv else []


def select(*objects: Object) -> None:
    bpy.context.view_layer.update()
    for ob in bpy.context.view_layer.objects:
        ob.select_set(ob in objects)
    bpy.context.view_layer.objects.active = objects[0]


def plain_material(name: str, colour: Colour) -> Material:
    material = bpy.data.materials.new(name)
    _paint(material, "BSDF_PRINCIPLED", colour)
    return material


def set_up_render(size: tuple[int, int], samples: int, sky: Colour) -> None:
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("Sky")
    _paint(scene.world, "BACKGROUND", sky)
    scene.view_settings.view_transform = "Standard"
    scene.render.engine, scene.render.resolution_percentage = "CYCLES", 100
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.cycles.samples, scene.cycles.max_bounces, scene.cycles.filter_width = samples, 3, 1.2
    scene.cycles.use_denoising = False  # Debian's Blender has no denoiser.


def stage(size: tuple[int, int], turn: float = 0, tilt: float = 12, samples: int = 32) -> Object:
    """Adds a floor, a sun, a sky, and a camera that frames everything. Angles are in degrees. Returns the camera."""
    scene, graph = bpy.context.scene, bpy.context.evaluated_depsgraph_get()
    shown = [ob.evaluated_get(graph) for ob in scene.objects if ob.type == "MESH" and not ob.hide_render]
    points = [ob.matrix_world @ vertex.co for ob in shown for vertex in ob.data.vertices]
    span = max(max(ob.dimensions) for ob in shown)
    bpy.ops.mesh.primitive_plane_add(size=400 * span, location=(0, 0, min(point.z for point in points)))
    bpy.context.object.name = "Floor"
    bpy.context.object.data.materials.append(plain_material("Floor", (0.55, 0.55, 0.55, 1)))

    bpy.ops.object.light_add(type="SUN", rotation=(math.radians(50), 0, math.radians(turn - 40)))
    bpy.context.object.data.energy, bpy.context.object.data.angle = 3, 0.15
    set_up_render(size, samples, sky=(0.55, 0.57, 0.62, 1))

    bpy.ops.object.camera_add(rotation=(math.radians(90 - tilt), 0, math.radians(turn)))
    camera = scene.camera = bpy.context.object
    camera.data.lens, camera.data.clip_start, camera.data.clip_end = 85, span / 100, 1000 * span
    coordinates = [value for point in points for value in point]
    camera.location = camera.camera_fit_coords(bpy.context.evaluated_depsgraph_get(), coordinates)[0]
    camera.data.lens = 78
    return camera


def aim(ob: Object, place: Point, towards: Point) -> None:
    """Stands a camera or a lamp upright at one point, facing another."""
    ob.location = place
    ob.rotation_euler = (Vector(towards) - Vector(place)).to_track_quat("-Z", "Y").to_euler()


def close_up(camera: Object, point: Vector, width: float) -> None:
    """Moves the camera so that it sees `width` across, round a point."""
    distance = width * camera.data.lens / camera.data.sensor_width
    camera.location = point + camera.rotation_euler.to_matrix() @ Vector((0, 0, distance))


def render(path: Path) -> None:
    bpy.context.scene.render.filepath = str(path.absolute())
    bpy.context.scene.render.image_settings.color_mode = "RGB"
    bpy.ops.render.render(write_still=True)


def save(folder: Path, name: str) -> None:
    """Leaves NAME.blend, with everything packed, and its render as NAME.png."""
    folder.mkdir(parents=True, exist_ok=True)
    bpy.context.preferences.filepaths.save_version = 0
    bpy.ops.wm.save_as_mainfile(filepath=str((folder / f"{name}.blend").absolute()))
    render(folder / f"{name}.png")
    print(f"Open {folder / name}.blend, or look at {folder / name}.png")


def _paint(owner: "Material | World", shader_type: str, colour: Colour) -> None:
    """Through nodes, since from Blender 5 every material and world has them, and ignores its plain colour."""
    if bpy.app.version < (5, 0):
        owner.use_nodes = True
    next(node for node in owner.node_tree.nodes if node.type == shader_type).inputs[0].default_value = colour
