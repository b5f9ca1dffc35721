"""Applies a scene's modifiers before it is exported, and so spoils it for anything else.

The exporters can apply modifiers themselves, but then drop shape keys, and most of them drop instances either way.
"""

import bpy
import numpy as np
from bpy.types import Mesh, Modifier, Object

from ..engine.arrays import Array
from ..scene import evaluation, instances, meshes, uv_maps

_EXPORTED_AS_SUCH = ("ARMATURE", "PARTICLE_SYSTEM")


def apply_modifiers() -> list[str]:
    """Returns notes on what could not be kept."""
    bpy.ops.object.make_local(type="ALL")
    for ob in (ob for ob in bpy.data.objects if ob.type == "MESH"):
        uv_maps.install_earlier(ob)
    modified = [ob for ob in bpy.data.objects if ob.type in meshes.TYPES and any(map(_is_applied, ob.modifiers))]
    # One object's modifiers may use another, so nothing changes until all are evaluated.
    results = [(ob, _surface(ob), _instances(ob), _shapes(ob)) for ob in modified]
    notes = []
    for ob, surface, realized, shapes in results:
        keys = ob.data.shape_keys if shapes else None
        ob = _with_mesh(ob, surface)
        if keys and all(len(shape) == len(surface.vertices) for shape in shapes):
            _add_shape_keys(ob, keys, shapes)
        elif keys:
            notes.append(f"'{ob.name}' is exported without its shape keys, since they change what its modifiers make.")
        if realized and realized.polygons:
            _add_child(ob, f"{ob.name} Instances", realized)
    bpy.context.view_layer.update()
    return notes


def _is_applied(modifier: Modifier) -> bool:
    return bool(modifier.show_viewport and modifier.type not in _EXPORTED_AS_SUCH)


def _surface(ob: Object) -> Mesh:
    with evaluation.double_of(ob, _is_applied) as double:
        return _with_uv_maps(evaluation.mesh_of(double), ob)


def _instances(ob: Object) -> Mesh | None:
    if "NODES" not in meshes.live_modifiers(ob):
        return None
    with evaluation.double_of(ob, _is_applied) as double:
        return _with_uv_maps(evaluation.mesh_of(double, instances.hide_surface, instances.realize), ob)


def _with_uv_maps(mesh: Mesh, source: Object) -> Mesh:
    """Geometry nodes shuffle the UV maps, and before Blender 3.5 turn them into plain attributes."""
    for name in [each.name for each in mesh.attributes if (each.domain, each.data_type) == ("CORNER", "FLOAT2")]:
        if name not in mesh.uv_layers and bpy.app.version < (3, 5):
            uvs = meshes.values(mesh.attributes[name].data, "vector", np.float32, 2)
            mesh.attributes.remove(mesh.attributes[name])
            meshes.write_uvs(mesh, name, uvs)
    if source.type == "MESH":
        uv_maps.arrange(mesh, source.data.uv_layers.keys(), uv_maps.render_map(source.data))
    return mesh


def _shapes(ob: Object) -> list[Array]:
    """For each shape key, the positions after the modifiers."""
    shapes = []
    if ob.type == "MESH" and ob.data.shape_keys:
        with evaluation.double_of(ob, _is_applied) as double:
            double.show_only_shape_key = True
            for index in range(len(ob.data.shape_keys.key_blocks)):
                double.active_shape_key_index = index
                mesh = evaluation.mesh_of(double)
                shapes.append(meshes.values(mesh.vertices, "co", np.float32, 3))
                bpy.data.meshes.remove(mesh)
    return shapes


def _with_mesh(ob: Object, mesh: Mesh) -> Object:
    """A curve cannot take a mesh, so it gets a child that does, and shows nothing itself."""
    for modifier in [modifier for modifier in ob.modifiers if modifier.type not in _EXPORTED_AS_SUCH]:
        ob.modifiers.remove(modifier)
    if ob.type != "MESH":
        ob.data = bpy.data.curves.new(ob.name, ob.type)
        return _add_child(ob, f"{ob.name} Mesh", mesh)
    ob.data = mesh
    return ob


def _add_child(parent: Object, name: str, mesh: Mesh) -> Object:
    child = bpy.data.objects.new(name, mesh)
    child.parent, child.hide_render = parent, parent.hide_render
    for collection in parent.users_collection:
        collection.objects.link(child)
    return child


def _add_shape_keys(ob: Object, keys: bpy.types.Key, shapes: list[Array]) -> None:
    ob.shape_key_clear()
    ob.data.vertices.foreach_set("co", shapes[0].ravel())
    for old, shape in zip(keys.key_blocks, shapes):
        new = ob.shape_key_add(name=old.name, from_mix=False)
        new.data.foreach_set("co", shape.ravel())
        new.slider_min, new.slider_max, new.value, new.mute = old.slider_min, old.slider_max, old.value, old.mute
    for old, new in zip(keys.key_blocks, ob.data.shape_keys.key_blocks):
        new.relative_key = ob.data.shape_keys.key_blocks[old.relative_key.name]
    if keys.animation_data:
        _copy_actions(keys.animation_data, ob.data.shape_keys.animation_data_create())


def _copy_actions(source: bpy.types.AnimData, target: bpy.types.AnimData) -> None:
    target.action = source.action
    if getattr(source, "action_slot", None):
        target.action_slot = source.action_slot
    for track in source.nla_tracks:
        new = target.nla_tracks.new()
        new.name, new.mute = track.name, track.mute
        for strip in (strip for strip in track.strips if strip.action):
            new.strips.new(strip.name, int(strip.frame_start), strip.action)
