"""Reads an object's surface as arrays, and leaves the object as it is."""

import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from bpy.types import Mesh, Object

from ..engine import Error
from ..engine.arrays import Array
from . import evaluation

TYPES = ("MESH", "CURVE", "SURFACE", "FONT", "META")
UV_LAYER = "Texgraft"
DIRECTION_LAYER = "texgraft_direction"

# These reshape the faces that are there, and carry their UVs along. The texture is grown on what they make.
_SHAPING = {
    "SUBSURF", "MULTIRES", "BEVEL", "DECIMATE", "TRIANGULATE", "EDGE_SPLIT", "WELD", "CAST", "CURVE", "DISPLACE",
    "HOOK", "LAPLACIANDEFORM", "LAPLACIANSMOOTH", "LATTICE", "MESH_DEFORM", "SHRINKWRAP", "SIMPLE_DEFORM", "SMOOTH",
    "CORRECTIVE_SMOOTH", "SURFACE_DEFORM", "WARP", "VERTEX_WEIGHT_EDIT", "VERTEX_WEIGHT_MIX", "VERTEX_WEIGHT_PROXIMITY",
}
# These add faces that borrow their UVs, and so their texture, from others.
BORROWING = {"MIRROR", "ARRAY", "SOLIDIFY", "BOOLEAN"}
# These make a surface that the mesh's own UVs do not reach.
_GENERATING = {"SKIN", "REMESH", "SCREW", "WIREFRAME"}
_FACE_NUMBERS = "texgraft_face"
_MIRRORED_V = -64  # marks the faces that a mirror adds; whole, so that they still show the same texels


@dataclass
class Surface:
    """Triangles with the world's axes and units, round the object's origin, facing outwards."""

    positions: Array
    triangles: Array
    loops: Array  # triangles x 3: the mesh's own number for each corner
    normals: Array  # triangles x 3 x 3: those that the corners are shaded with
    faces: Array  # for each triangle, the face of the object's own mesh that it comes from
    face_directions: Array | None  # for each triangle
    weights: dict[str, Array]  # for each vertex, by group
    topology: tuple[int, int]  # of the whole mesh

    def part(self, chosen: Array) -> "Surface":
        if chosen.all():
            return self
        directions = None if self.face_directions is None else self.face_directions[chosen]
        return replace(self, triangles=self.triangles[chosen], loops=self.loops[chosen], normals=self.normals[chosen],
                       faces=self.faces[chosen], face_directions=directions)

    def areas(self) -> Array:
        first, second, third = (self.positions[corner] for corner in self.triangles.T)
        return np.linalg.norm(np.cross(second - first, third - first).astype(np.float64), axis=1) / 2

    def has_area(self) -> bool:
        return bool(replace(self, triangles=self.triangles[:1]).areas().any() or self.areas().any())


def joined(surfaces: list[Surface], shifts: list[Array]) -> Surface:
    """One surface of several, each moved. Faces are numbered on from one to the next, and `loops` mean nothing."""
    positions = np.vstack([each.positions + shift for each, shift in zip(surfaces, shifts)]).astype(np.float32)
    if len(surfaces) == 1:
        return replace(surfaces[0], positions=positions)
    first_vertices = np.cumsum([0, *(len(each.positions) for each in surfaces)], dtype=np.int32)
    first_faces = np.cumsum([0, *(each.topology[0] for each in surfaces)])
    directions = [np.zeros((len(each.faces), 3)) if each.face_directions is None else each.face_directions
                  for each in surfaces]
    return Surface(
        positions, np.vstack([each.triangles + first for each, first in zip(surfaces, first_vertices)]),
        np.vstack([each.loops for each in surfaces]), np.vstack([each.normals for each in surfaces]),
        np.concatenate([each.faces + first for each, first in zip(surfaces, first_faces)]), np.vstack(directions),
        {name: np.concatenate([each.weights[name] for each in surfaces]) for name in surfaces[0].weights},
        (int(first_faces[-1]), 0))


def values(items: Any, name: str, dtype: type, columns: int = 1) -> Array:
    array: Array = np.empty(len(items) * columns, dtype)
    items.foreach_get(name, _as_declared(items, name, array))
    return array.reshape(-1, columns) if columns > 1 else array


def set_integers(items: Any, name: str, numbers: Array) -> None:
    items.foreach_set(name, _as_declared(items, name, np.ascontiguousarray(numbers, np.int32)))


def read_uvs(mesh: Mesh, name: str) -> Array:
    return values(*_uv_items(mesh.uv_layers[name]), np.float32, 2)


def write_uvs(mesh: Mesh, name: str, uvs: Array) -> None:
    items, key = _uv_items(mesh.uv_layers.get(name) or mesh.uv_layers.new(name=name, do_init=False))
    items.foreach_set(key, np.ascontiguousarray(uvs, np.float32).ravel())


def topology(mesh: Mesh) -> tuple[int, int]:
    """Changes whenever UVs made for the mesh would no longer fit it."""
    return _topology(mesh, values(mesh.loops, "vertex_index", np.int32))


def live_modifiers(ob: Object) -> set[str]:
    return {modifier.type for modifier in ob.modifiers if modifier.show_viewport}


def mean_scale(ob: Object) -> float:
    return abs(ob.matrix_world.to_3x3().determinant()) ** (1 / 3) or 1


def is_scaled_unevenly(ob: Object) -> bool:
    """A few per cent tilt a normal by a degree at most, which does not show."""
    factors = np.linalg.svd(np.array(ob.matrix_world.to_3x3()), compute_uv=False)
    return bool(factors[0] > 1.03 * factors[2])


def needs_copy(ob: Object) -> bool:
    """Whether the surface that shows has no mesh to hold its UVs."""
    if ob.type != "MESH" or live_modifiers(ob) & _GENERATING:
        return True
    if "NODES" not in live_modifiers(ob):
        return False
    with working_mesh(ob, applied=False) as mesh, _evaluated(ob, mesh, {"NODES"}) as result:
        return topology(result) != topology(mesh)


@contextmanager
def working_mesh(ob: Object, applied: bool, scratch: bool = False) -> Iterator[Mesh]:
    """The mesh to read. Only a `scratch` one may be changed."""
    if ob.type == "MESH" and ob.data.is_editmode:
        ob.update_from_editmode()  # Even then, only a copy gives up its layers.
    elif not (applied or scratch):
        yield ob.data
        return
    mesh = evaluation.applied_mesh(ob) if applied else ob.data.copy()
    try:
        yield mesh
    finally:
        bpy.data.meshes.remove(mesh)


def read(ob: Object, mesh: Mesh, groups: list[str]) -> Surface:
    return next(filter(None, _reading(ob, mesh, groups)))


def read_with_pauses(ob: Object, mesh: Mesh, groups: list[str]) -> Generator[None, None, Surface]:
    """For a window that a dense mesh would hold up. An edit in a pause is refused."""
    def extent() -> tuple[int, ...]:
        return mesh.is_editmode, len(mesh.vertices), len(mesh.loops), len(mesh.polygons)

    before, steps, surface = extent(), _reading(ob, mesh, groups), None
    while surface is None:
        surface = next(steps)
        yield
        if extent() != before:
            raise Error(f"'{ob.name}' was edited while Texgraft was reading it. Start again.")
    return surface


def _reading(ob: Object, mesh: Mesh, groups: list[str]) -> Iterator[Surface | None]:
    """None after each long step, and then the surface."""
    if not mesh.polygons:
        remedy = "Give it a bevel depth" if ob.type == "CURVE" else "Fill it with faces"
        remedy = "End its geometry nodes with Realize Instances" if "NODES" in live_modifiers(ob) else remedy
        raise Error(f"'{ob.name}' has no faces to texture. {remedy}, or select another object.")
    matrix = np.array(ob.matrix_world.to_3x3(), np.float32)
    positions = values(mesh.vertices, "co", np.float32, 3) @ matrix.T
    if not np.isfinite(positions).all():
        raise Error(f"'{ob.name}' has vertices whose position is not a number. Delete them.")
    mesh.calc_loop_triangles()
    loops = values(mesh.loop_triangles, "loops", np.int32, 3)[:, ::-1 if ob.matrix_world.is_negative else 1]
    faces = np.repeat(np.arange(len(mesh.polygons)), values(mesh.polygons, "loop_total", np.int32) - 2)
    directions = None
    if DIRECTION_LAYER in mesh.attributes:
        local = values(mesh.attributes[DIRECTION_LAYER].data, "vector", np.float32, 3)[faces]
        turned = local @ matrix.T  # their lengths are factors, which the object's scale must not change
        lengths = np.linalg.norm(local, axis=1) / np.linalg.norm(turned, axis=1).clip(1e-30)
        directions = turned * lengths[:, None]
    if _FACE_NUMBERS in mesh.attributes:
        faces = values(mesh.attributes[_FACE_NUMBERS].data, "value", np.int32)[faces]
    yield None
    corners, weights = values(mesh.loops, "vertex_index", np.int32), {name: _weights(ob, mesh, name) for name in groups}
    yield None
    normals = _corner_normals(mesh)
    yield None
    normals = np.nan_to_num(normals @ np.linalg.pinv(matrix), copy=False)
    yield None
    normals = normals.take(loops, axis=0)
    yield Surface(positions, corners[loops], loops, normals, faces, directions, weights, _topology(mesh, corners))


def is_reshaped(ob: Object) -> bool:
    return bool(live_modifiers(ob) & (_SHAPING | {"MIRROR"}) or ob.data.shape_keys)


def read_reshaped(ob: Object, uvs: Array, groups: list[str]) -> tuple[Surface, Array, Array]:
    """The surface after its modifiers, in its rest pose; its UVs; and which triangles are mirror images."""
    with working_mesh(ob, applied=False, scratch=True) as mesh:
        while mesh.uv_layers:
            mesh.uv_layers.remove(mesh.uv_layers[0])
        write_uvs(mesh, UV_LAYER, uvs)
        numbers = mesh.attributes.new(_FACE_NUMBERS, "INT", "FACE")
        numbers.data.foreach_set("value", np.arange(len(mesh.polygons), dtype=np.int32))
        with _evaluated(ob, mesh, _SHAPING | {"MIRROR"}) as result:
            surface = read(ob, result, groups)
            corners = read_uvs(result, UV_LAYER)[surface.loops]
    mirrorings = np.rint(corners[..., 1].mean(axis=1) / _MIRRORED_V).clip(0)
    corners[..., 1] -= _MIRRORED_V * mirrorings[:, None]
    return surface, corners, mirrorings > 0


@contextmanager
def _evaluated(ob: Object, mesh: Mesh, kinds: set[str]) -> Iterator[Mesh]:
    """What the object's modifiers of some kinds make of another mesh."""
    with evaluation.double_of(ob, lambda modifier: modifier.show_viewport and modifier.type in kinds) as double:
        double.data = mesh
        double.animation_data_clear()
        for modifier in double.modifiers:
            if modifier.type == "MIRROR":
                modifier.offset_v += _MIRRORED_V
        result = evaluation.mesh_of(double)
    try:
        yield result
    finally:
        bpy.data.meshes.remove(result)


def _as_declared(items: Any, name: str, array: Array) -> Array:
    """Blender copies integers in one piece only if their sign is as it declares. One by one is 15 times slower."""
    if array.dtype != np.int32 or not array.size:
        return array
    return array.view(np.uintc if items[0].bl_rna.properties[name].subtype == "UNSIGNED" else np.intc)


def _corner_normals(mesh: Mesh) -> Array:
    if bpy.app.version >= (4, 1):
        return values(mesh.corner_normals, "vector", np.float32, 3)
    mesh.calc_normals_split()
    normals = values(mesh.loops, "normal", np.float32, 3)
    mesh.free_normals_split()
    return normals


def _topology(mesh: Mesh, corners: Array) -> tuple[int, int]:
    return len(mesh.polygons), zlib.crc32(corners.data)


def _uv_items(layer: Any) -> tuple[Any, str]:
    return (layer.uv, "vector") if hasattr(layer, "uv") else (layer.data, "uv")


def _weights(ob: Object, mesh: Mesh, name: str) -> Array:
    if name not in ob.vertex_groups:
        raise Error(f"'{ob.name}' has no vertex group '{name}'. Choose another group, or clear the field.")
    index = ob.vertex_groups[name].index
    return np.array([sum(each.weight for each in vertex.groups if each.group == index) for vertex in mesh.vertices],
                    np.float32)
