"""What the cases build their scenes with, and read results with."""

import importlib
import os
from contextlib import contextmanager
from pathlib import Path

import bpy
import numpy as np

PACKAGE = os.environ.get("TEXGRAFT_PACKAGE", "texgraft")


def addon(name):
    return importlib.import_module(f"{PACKAGE}.{name}")


SAMPLES = addon("scene.pictures").BUNDLED


def texture(**keywords):
    defaults = {"resolution": 128} if keywords.keys() & {"samples", "sample_material"} else {
        "resolution": 128, "sample": "spots"}
    assert bpy.ops.texgraft.texture_mesh(**{**defaults, **keywords}) == {"FINISHED"}
    return bpy.context.object


def add(kind, **keywords):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**keywords)
    return bpy.context.object


def sheet(**keywords):
    """Two units square, seen from above as its UV map is."""
    return add("grid", x_subdivisions=8, y_subdivisions=8, **keywords)


def select(*objects):
    bpy.context.view_layer.update()
    for ob in bpy.context.view_layer.objects:
        ob.select_set(ob in objects)
    bpy.context.view_layer.objects.active = objects[0]


def select_faces(ob, wanted):
    for items in (ob.data.vertices, ob.data.edges):
        items.foreach_set("select", [False] * len(items))
    for face in ob.data.polygons:
        face.select = wanted(face)


def paint(ob, name, weight_at):
    group = ob.vertex_groups.new(name=name)
    for vertex in ob.data.vertices:
        group.add([vertex.index], float(weight_at(vertex.co)), "REPLACE")


def uvs(ob, name=None):
    return np.array([item.uv for item in (ob.data.uv_layers[name] if name else ob.data.uv_layers[0]).data])


def set_uvs(ob, values):
    ob.data.uv_layers[0].data.foreach_set("uv", np.asarray(values, np.float32).ravel())


def images(ob):
    return addon("scene.materials").own_images(getattr(ob, "active_material", ob))


def pixels(image):
    """As Blender itself has them: floats, with row 0 at the top."""
    values = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(values)
    return values.reshape(image.size[1], image.size[0], 4)[::-1]


def colours(ob):
    return pixels(images(ob)["color"])[..., :3]


def colours_on_faces(ob):
    """The middle of each face in the object's space, and the colour there."""
    layer = next(node.uv_map for node in ob.active_material.node_tree.nodes if node.type == "UVMAP")
    corners, picture = uvs(ob, layer), colours(ob)[::-1]
    middles = np.array([corners[list(face.loop_indices)].mean(axis=0) for face in ob.data.polygons]) % 1
    columns, rows = (middles * picture.shape[1::-1]).astype(int).T
    return np.array([face.center for face in ob.data.polygons]), picture[rows, columns]


def save(name, values, dtype=np.uint8):
    """Writes values from 0 to 1 as a file, and returns its path."""
    list(addon("files.encoding").write(Path(name), addon("files.rasters").from_unit(np.asarray(values, "f"), dtype)))
    return str(Path(name).absolute())


def bundled(name):
    return addon("scene.pictures").read(SAMPLES / f"{name}.png") / 255


def grain(colour, side=64):
    return np.clip(colour + np.random.default_rng(0).normal(0, 0.04, (side, side, 1)), 0, 1)


def stripes():
    """Eight upright stripes."""
    return save("stripes.png", grain(0.5 + 0.4 * np.sin(np.arange(128) * np.pi / 8)[None, :, None] * np.ones(3), 128))


def stripe_angle(picture):
    """Degrees anticlockwise from the picture's x axis, from 0 to 180."""
    down, right = np.gradient(picture.mean(axis=2))
    return np.degrees(np.angle(((right - 1j * down) ** 2).sum()) / 2 + np.pi / 2) % 180


def stripe_width(picture):
    """Pixels from one stripe to the next."""
    grey = picture.mean(axis=2)
    return 2 * np.pi * grey.std() / np.sqrt((np.square(np.gradient(grey)).sum(axis=0)).mean())


def likeness(first, second):
    return np.corrcoef(np.ravel(first), np.ravel(second))[0, 1]


def scene_state():
    kinds = ("objects", "meshes", "curves", "materials", "images", "node_groups")
    meshes = [(mesh.uv_layers.keys(), mesh.materials.keys(), [face.material_index for face in mesh.polygons])
              for mesh in bpy.data.meshes]
    read = addon("settings.keywords").read
    settings = [repr(read(group, {})) for ob in bpy.data.objects
                for group in (ob.texgraft.mesh, ob.texgraft.trunk, ob.texgraft.endless)]
    return [getattr(bpy.data, kind).keys() for kind in kinds], meshes, settings, bpy.context.mode, os.listdir()


@contextmanager
def refused(words):
    """The operator must fail with a sentence that has these words, and change nothing."""
    before = scene_state()
    try:
        yield
    except RuntimeError as error:
        message = str(error).strip()
    else:
        raise AssertionError(f"Nothing was refused; expected '{words}'.")
    assert words in message and message.endswith(".") and "Traceback" not in message
    assert scene_state() == before


def reopen():
    bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=os.path.abspath("saved.blend"))
    return bpy.context.view_layer.objects.active
