"""Decides what of an object is textured, and on which UVs."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import bpy
import numpy as np
from bpy.types import Material, Mesh, Object

from ..engine import Error
from ..engine.arrays import Array
from ..scene import copies, meshes, sizing, tracing, uv_flags, uv_maps
from ..scene.meshes import UV_LAYER, Surface
from ..settings.typed import BakeRequest, Placement
from ..unwrap import inspection, packing
from ..unwrap.cylinder import Cylinder
from ..unwrap.islands import sums
from .tasks import Steps

_MOST_UV_LAYERS = 8
_TOLERATED = 0.002  # the share of the UVs that may overlap, or of the surface that may lack them
_UNSEEN_STRETCH = 0.003  # 5% everywhere, or 70% on a hundredth of the surface

Inspect = Callable[[Surface, Array, float], Steps[dict[str, Any]]]  # the engine's report on UVs at a sample size


@dataclass
class Target:
    ob: Object
    is_copied: bool
    is_tree: bool
    topology: tuple[int, int]
    chosen: Array  # for each face: whether it is grown
    sample_size: float
    surface: Surface  # what the engine sees
    uvs: Array = field(default_factory=lambda: np.empty((0, 3, 2)))  # of `surface`
    uv_layer: str = UV_LAYER
    new_uvs: Array | None = None  # for each corner of the mesh, if the layer is to be written
    upwards: Array | None = None  # for each face, up in the user's UV map
    redone: Material | None = None
    cylinder: Cylinder | None = None
    mirror_images: tuple[Surface, Array] | None = None  # and their UVs
    notes: list[str] = field(default_factory=list)

    @property
    def tiles(self) -> list[int]:
        return [1001] if self.cylinder else inspection.tiles(self.uvs) or [1001]


def prepare(ob: Object, request: BakeRequest, inspect: Inspect, memory: dict[str, Any]) -> Steps[Target]:
    """`memory` keeps verdicts and layouts from one call to the next."""
    yield "Reading the mesh"
    placement, groups = request.placement, request.vertex_groups
    is_copied = placement.textured_copy or meshes.needs_copy(ob)
    if is_copied:
        copies.check_replaceable(ob)
    elif ob.library or ob.data.library or ob.data.override_library:
        remedy = "make a library override and turn on Textured Copy" if ob.library else "turn on Textured Copy"
        raise Error(f"'{ob.name}' is linked from another file. Make it local, or {remedy}.")
    with meshes.working_mesh(ob, is_copied) as mesh:
        whole = meshes.read(ob, mesh, groups)
        target = Target(ob, is_copied, request.kind == "trunk", whole.topology, _chosen(ob, mesh, placement),
                        request.sample_size or sizing.for_surface(whole), whole)
        active = mesh.uv_layers.active.name if mesh.uv_layers.active else ""
        if placement.is_redo:
            involved = _prepare_redo(target, mesh, placement, request.engine_method)
            names = [target.uv_layer]
        else:
            involved, names = target.chosen, [name for name in (active, UV_LAYER) if name in mesh.uv_layers]
        layers = {name: meshes.read_uvs(mesh, name) for name in names}
        has_room, corner_count = len(mesh.uv_layers) < _MOST_UV_LAYERS or UV_LAYER in mesh.uv_layers, len(mesh.loops)
        first_map = mesh.uv_layers[0].name if mesh.uv_layers else ""
        is_edited = UV_LAYER in layers and not uv_maps.is_as_last_textured(ob, mesh, target.chosen)
    yield None
    surface = target.surface = whole.part(involved[whole.faces])
    if not target.sample_size > 0:
        raise Error(f"The faces of '{ob.name}' have no area. Check that its scale is not zero.")

    corners = {name: layer.take(surface.loops, axis=0) for name, layer in layers.items()}
    name = yield from _usable_layer(target, corners, placement, inspect, memory)
    if name == UV_LAYER and is_edited and placement.unwrap == "auto" and not placement.is_redo:
        name = "" if (yield from _is_stretched(target, corners[name], placement, memory)) else name
    # Moving one of the user's maps to the front would change what the other faces show in an export.
    is_moved = name not in ("", first_map, UV_LAYER) and not target.chosen.all() and not placement.is_redo
    if name and not (is_moved and has_room):
        target.uv_layer, uvs, target.uvs = name, layers[name], corners[name]
    elif has_room:
        uvs = target.new_uvs = layers.get(UV_LAYER, np.zeros((corner_count, 2), np.float32)).copy()
        uvs[surface.loops] = target.uvs = corners[name] if name else (yield from _new_uvs(target, placement, memory))
    else:
        raise Error(f"'{ob.name}' needs a new UV map, but has {_MOST_UV_LAYERS} already. Remove one of them.")
    if request.flow.field == "uv" and active in layers and name != active:
        target.upwards = _upwards(whole, layers[active])
    if not is_copied:
        _apply_modifiers(target, uvs, involved, groups)
    return target


def _chosen(ob: Object, mesh: Mesh, placement: Placement) -> Array:
    faces = placement.faces
    if faces == "all":
        return np.ones(len(mesh.polygons), bool)
    if faces == "slot":
        chosen = meshes.values(mesh.polygons, "material_index", np.int32) == ob.active_material_index
        remedy = "has no faces in its active material slot. Choose another slot"
    else:
        chosen = meshes.values(mesh.polygons, "select", bool)
        # Without Sync Selection, the UV Editor shows the selected faces and has a selection of its own among them.
        if placement.existing and not bpy.context.scene.tool_settings.use_uv_select_sync:
            within = chosen & uv_flags.selected_faces(mesh)
            chosen = within if within.any() else chosen
        remedy = "has no selected faces. Select some in Edit Mode"
    if not chosen.any():
        raise Error(f"'{ob.name}' {remedy}, or set Faces to All.")
    return chosen


def _prepare_redo(target: Target, mesh: Mesh, placement: Placement, method: str) -> Array:
    """Finds the material and the UV map of the texture that is redone. Returns the faces that show it."""
    ob, shown = target.ob, placement.existing
    if target.is_copied or method != "surface":
        raise Error("Faces are redone on a plain mesh, with the Patches method. Change the settings, or Faces to All.")
    slots = meshes.values(mesh.polygons, "material_index", np.int32)
    slot = int(np.bincount(slots[target.chosen]).argmax())
    material = ob.material_slots[slot].material if slot < len(ob.material_slots) else None
    nodes = tracing.image_nodes(material)
    if "color" in nodes and (not shown or any(source.picture == shown for _, source in nodes.values())):
        target.redone, involved = material, slots == slot
        target.uv_layer = tracing.uv_layer_name(nodes["color"][0]) or uv_maps.render_map(mesh)
    elif shown:
        involved, target.uv_layer = np.ones_like(target.chosen), mesh.uv_layers.active.name if mesh.uv_layers else ""
    else:
        raise Error(f"The selected faces of '{ob.name}' have no image texture to redo. Set Faces to Selected or All.")
    if target.uv_layer not in mesh.uv_layers:
        raise Error(f"'{ob.name}' lacks the UV map that its texture lies on. Unwrap it, or set Faces to All.")
    if placement.faces == "islands":
        whole = target.surface
        uvs = meshes.read_uvs(mesh, target.uv_layer)[whole.loops]
        target.chosen = inspection.grown_to_islands(target.chosen, whole.triangles, whole.faces, uvs)
    target.chosen = target.chosen & involved
    return involved


def _usable_layer(
    target: Target, layers: dict[str, Array], placement: Placement, inspect: Inspect, memory: dict[str, Any],
) -> Steps[str]:
    """The UV map to bake into, or nothing if one must be made. `layers` has the UVs of the triangles."""
    if placement.column:
        return ""
    if placement.unwrap == "never" or placement.is_redo:
        if not layers:
            raise Error(f"'{target.ob.name}' has no UV map. Unwrap it, or set Unwrap to If Needed.")
        return next(iter(layers))
    surface = target.surface
    for name, uvs in layers.items() if placement.unwrap == "auto" else ():
        tiles = inspection.tiles(uvs)
        wants_other_tiles = len(tiles) != placement.tiles and (name == UV_LAYER or placement.tiles > len(tiles))
        every = 1 + len(uvs) // 20_000  # enough to tell a layout that crowds into a corner
        if not tiles or wants_other_tiles or every * inspection.coverage(uvs[::every]) < 0.03 * len(tiles):
            continue
        key = _digest(surface.positions, surface.triangles, uvs)
        if memory.get(name, (None,))[0] != key:
            yield None
            report = yield from inspect(surface, uvs, target.sample_size)
            memory[name] = key, max(report["uv_overlap"], report["uv_missing"]) <= _TOLERATED
        if memory[name][1]:
            return name
    return ""


def _is_stretched(target: Target, uvs: Array, placement: Placement, memory: dict[str, Any]) -> Steps[bool]:
    """Whether a new layout would be clearly more even. Every layout stretches a little, a tree's on purpose."""
    points = target.surface.positions[target.surface.triangles]
    stretch = inspection.stretch(points, uvs)
    if stretch < _UNSEEN_STRETCH:
        return False
    anew = yield from _new_uvs(target, placement, memory)
    return stretch > _UNSEEN_STRETCH + 1.5 * inspection.stretch(points, anew)


def _new_uvs(target: Target, placement: Placement, memory: dict[str, Any]) -> Steps[Array]:
    surface = target.surface
    if placement.column:
        target.cylinder = Cylinder.round(surface.positions, surface.triangles)
        return target.cylinder.unwrap(surface.positions, surface.triangles, surface.faces)
    yield "Unwrapping"
    key = _digest(surface.positions, surface.triangles), placement.tiles, target.is_tree
    if memory.get("layout", (None,))[0] != key:
        uvs = yield from packing.unwrap(surface.positions, surface.triangles, surface.faces, *key[1:])
        memory["layout"] = key, uvs
    return memory["layout"][1]


def _apply_modifiers(target: Target, uvs: Array, involved: Array, groups: list[str]) -> None:
    ob = target.ob
    if borrowing := sorted(meshes.live_modifiers(ob) & meshes.BORROWING):
        target.notes.append(f"The faces that the {borrowing[0].title()} modifier adds to '{ob.name}' repeat the "
                            "texture of others. Turn on Textured Copy to give them their own.")
    if meshes.is_reshaped(ob):
        whole, corners, is_mirrored = meshes.read_reshaped(ob, uvs, groups)
        shown = involved[whole.faces]
        target.surface, target.uvs = whole.part(shown & ~is_mirrored), corners[shown & ~is_mirrored]
        target.mirror_images = whole.part(shown & is_mirrored), corners[shown & is_mirrored]


def _upwards(surface: Surface, uvs: Array) -> Array:
    """For each face, the unit direction in which v grows while u stays."""
    points, corners = surface.positions[surface.triangles], uvs[surface.loops]
    edges, steps = points[:, 1:] - points[:, :1], corners[:, 1:, :1] - corners[:, :1, :1]
    vectors = (edges[:, 1] * steps[:, 0] - edges[:, 0] * steps[:, 1]) * np.sign(packing.signed_areas(corners))[:, None]
    totals = sums(surface.faces, np.nan_to_num(vectors))
    return totals / np.linalg.norm(totals, axis=1, keepdims=True).clip(1e-300)


def _digest(*arrays: Array) -> tuple[int, ...]:
    return tuple(zlib.crc32(np.ascontiguousarray(array).data) for array in arrays)
