"""A quick look at an object's triangles and UVs, which a panel can take each time that it draws."""

from dataclasses import dataclass
from typing import Any

import bmesh
import bpy
import numpy as np
from bpy.types import Mesh, Object

from ..engine.arrays import Array
from . import meshes

_MOST_TRIANGLES = 2000  # of a larger mesh, so many stand for the rest


@dataclass(eq=False)
class Glance:
    points: Array  # triangles x 3 x 3, in the object's own space
    layers: list[Array]  # their UVs in the active map and in Texgraft's, where it has those
    weight: float  # how many of the chosen triangles each stands for
    triangle_count: int


_known: dict[str, tuple[Any, Glance]] = {}  # by the object's name


def of(ob: Object, faces: str) -> Glance:
    """It is taken anew when the mesh looks different from outside, and not for each step of an edit."""
    state: Any = ob.mode, faces, ob.active_material_index, meshes.live_modifiers(ob)
    if ob.mode == "OBJECT":
        state += (np.array(ob.bound_box).tobytes(),)
    if ob.type == "MESH":
        state += len(ob.data.polygons), ob.data.total_face_sel * (faces == "selected"), ob.data.uv_layers.keys()
    if ob.name not in _known or _known[ob.name][0] != state:
        shown = ob.evaluated_get(bpy.context.evaluated_depsgraph_get())
        try:
            _known[ob.name] = state, _taken(ob, shown.to_mesh(), faces)
        finally:
            shown.to_mesh_clear()
    return _known[ob.name][1]


def note_edit(ob: Object | None) -> None:
    """An edit may change what cannot be seen from outside, while no panel is there to notice the mode."""
    if ob and ob.name in _known and _known[ob.name][0][0] != ob.mode:
        del _known[ob.name]


def forget() -> None:
    _known.clear()


def _taken(ob: Object, mesh: Mesh | None, faces: str) -> Glance:
    if mesh is None or not mesh.polygons:
        return Glance(np.empty((0, 3, 3)), [], 1, 0)
    mesh.calc_loop_triangles()
    chosen = np.ones(len(mesh.polygons), bool)
    if faces == "slot":
        chosen = meshes.values(mesh.polygons, "material_index", np.int32) == ob.active_material_index
    elif faces == "selected":
        chosen = meshes.values(mesh.polygons, "select", bool)
        if ob.type == "MESH" and ob.data.is_editmode:  # The mesh that shows does not follow the selection.
            edited = bmesh.from_edit_mesh(ob.data).faces
            chosen = np.array([face.select for face in edited]) if len(edited) == len(chosen) else chosen
    numbers = np.flatnonzero(np.repeat(chosen, meshes.values(mesh.polygons, "loop_total", np.int32) - 2))
    few = np.random.default_rng(0).choice(numbers, min(len(numbers), _MOST_TRIANGLES), replace=False)
    loops = [loop for number in few.tolist() for loop in mesh.loop_triangles[number].loops]
    points = np.reshape([mesh.vertices[mesh.loops[loop].vertex_index].co for loop in loops], (-1, 3, 3))
    layers = [np.reshape([layer.data[loop].uv for loop in loops], (-1, 3, 2))
              for layer in (mesh.uv_layers.active, mesh.uv_layers.get(meshes.UV_LAYER)) if layer and layer.data]
    return Glance(points, layers, len(numbers) / max(len(few), 1), len(numbers))
