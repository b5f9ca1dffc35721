"""Keeps the UVs that a texture lies on in the mesh's first map, which is all that many game engines read.

The faces that Texgraft leaves alone get the UVs that they render with in that map too, so they look as they did.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from bpy.types import Material, Mesh, Object

from ..engine.arrays import Array
from . import materials, slots, tracing, uv_flags
from .image_paths import checksum
from .meshes import UV_LAYER, read_uvs, values, write_uvs

MOST_MAPS = 8  # that Blender allows a mesh

_BLOCK = 1 << 14  # corners; few enough to stay in the cache
_FORMER = "texgraft_former_uv_maps"  # on a mesh: JSON of the order of its maps and its render map, as the user had them
_SHAPES = "texgraft_uv_shapes"  # on a mesh: for each set of faces, a checksum of the shape that its UVs were used on
_SHARERS = "texgraft_uv_sharers"  # on a mesh: how many objects lie in one atlas with its Texgraft map


@dataclass
class _Map:
    uvs: Array
    flags: dict[str, Array]  # only those that are set somewhere


def render_map(mesh: Mesh) -> str:
    return next((str(layer.name) for layer in mesh.uv_layers if layer.active_render), "")


def install(ob: Object, name: str, new_uvs: Array | None, chosen: Array, sharers: int = 1) -> None:
    """Makes the map of the chosen faces the first, and the one to render with. Their old materials are still on."""
    mesh = ob.data
    order, render = mesh.uv_layers.keys(), render_map(mesh)
    if name == UV_LAYER:
        uvs = read_uvs(mesh, name) if new_uvs is None else new_uvs
        write_uvs(mesh, name, uvs if chosen.all() else _with_other_faces(ob, uvs, chosen, render))
        mesh[_SHAPES] = {**mesh.get(_SHAPES, {}), _checksum([chosen]): _shape(ob, mesh)}
        mesh[_SHARERS] = sharers
    if name == UV_LAYER or chosen.all() and order[0] != name:
        if order and _FORMER not in mesh:
            mesh[_FORMER] = json.dumps([order, render])
        arrange(mesh, [name], name)


def install_earlier(ob: Object) -> None:
    """Does the same for a result of release 1.0, which put Texgraft's map last."""
    if UV_LAYER in ob.data.uv_layers.keys()[1:]:
        on_it = [number for number, slot in enumerate(ob.material_slots) if _map_shown_by(slot.material) == UV_LAYER]
        chosen = np.isin(slots.of_faces(ob), on_it)
        if chosen.any():
            install(ob, UV_LAYER, None, chosen)


def restore(mesh: Mesh) -> None:
    """Gives the maps the order that they had before Texgraft, and the render map its role."""
    if _FORMER in mesh:
        arrange(mesh, *json.loads(mesh.pop(_FORMER)))


def is_as_last_textured(ob: Object, mesh: Mesh, chosen: Array) -> bool:
    """Whether the mesh has the shape that it had when these faces were last textured on Texgraft's map."""
    return bool(mesh.get(_SHAPES, {}).get(_checksum([chosen])) == _shape(ob, mesh))


def sharers(mesh: Mesh) -> int:
    return int(mesh.get(_SHARERS, 1))


def arrange(mesh: Mesh, first: list[str], render: str) -> None:
    """Moves those of the named maps that exist to the front. Blender can only do so by making maps anew."""
    layers = mesh.uv_layers
    order = [name for name in dict.fromkeys(first + layers.keys()) if name in layers]
    render = render if render in layers else render_map(mesh)
    if order != layers.keys():
        active = (layers.active or layers[0]).name
        if uv_flags.ARE_ATTRIBUTES or len(layers) == MOST_MAPS:
            _rewrite(mesh, order)
        else:
            for name in order[1:]:
                _move_last(mesh, name)
        layers.active = layers[active]
    if render:
        layers[render].active_render = True


def _rewrite(mesh: Mesh, order: list[str]) -> None:
    maps = {name: _Map(read_uvs(mesh, name), uv_flags.read(mesh, name)) for name in order}
    while mesh.uv_layers:
        mesh.uv_layers.remove(mesh.uv_layers[0])
    for name, each in maps.items():
        write_uvs(mesh, name, each.uvs)
        uv_flags.write(mesh, name, each.flags)


def _move_last(mesh: Mesh, name: str) -> None:
    """Flags that are no attributes are slow to read and write, but Blender's copy of the active map has them."""
    layers = mesh.uv_layers
    layers.active = layers[name]
    layers.new(do_init=True)
    layers.remove(layers[name])
    layers[-1].name = name


def _with_other_faces(ob: Object, uvs: Array, chosen: Array, render: str) -> Array:
    mesh, uvs = ob.data, uvs.copy()
    others = np.repeat(np.where(chosen, -1, slots.of_faces(ob)), values(mesh.polygons, "loop_total", np.int32))
    for slot in np.unique(others[others >= 0]):
        source = _map_shown_by(ob.material_slots[int(slot)].material if ob.material_slots else None) or render
        if source != UV_LAYER and source in mesh.uv_layers:
            uvs[others == slot] = read_uvs(mesh, source)[others == slot]
    return uvs


def _map_shown_by(material: Material | None) -> str:
    """Empty for the render map, which any node of the user's may rely on without naming it."""
    named = [node.uv_map for node in tracing.nodes_of(material, "UVMAP")]
    return UV_LAYER if UV_LAYER in named else named[0] if named and materials.is_ours(material) else ""


def _shape(ob: Object, mesh: Mesh) -> str:
    points, corners = values(mesh.vertices, "co", np.float32, 3), values(mesh.loops, "vertex_index", np.int32)
    blocks = (points.take(corners[start:start + _BLOCK], axis=0) for start in range(0, len(corners), _BLOCK))
    return _checksum(blocks) + _checksum([np.round(ob.matrix_world.to_scale(), 4)])


def _checksum(arrays: Iterable[Array]) -> str:
    return checksum(array.tobytes() for array in arrays)
