"""Decides what of each object is textured, and on which UVs."""

from dataclasses import dataclass, field

import bpy
import numpy as np
from bpy.types import Material, Mesh, Object

from ..engine import Error
from ..engine.arrays import Array
from ..scene import copies, meshes, tracing, uv_flags, uv_maps
from ..scene.meshes import UV_LAYER, Surface
from ..settings.typed import BakeRequest, Placement
from ..unwrap import inspection, packing
from ..unwrap.cylinder import Cylinder
from ..unwrap.islands import sums
from .tasks import Steps
from .unwrapping import Unwrapper


@dataclass
class Target:
    ob: Object
    origin: Array  # in the world
    is_copied: bool
    topology: tuple[int, int]
    chosen: Array  # for each face: whether it is grown
    surface: Surface  # what the engine sees
    whole_area: float  # of all faces, where a size is to be found from it
    uvs: Array = field(default_factory=lambda: np.empty((0, 3, 2)))  # of `surface`
    uv_layer: str = UV_LAYER
    new_uvs: Array | None = None  # for each corner of the mesh, if the layer is to be written
    upwards: Array | None = None  # for each face, up in the user's UV map, if the texture follows that
    is_on_users_map: bool = False
    redone: Material | None = None
    mirror_images: tuple[Surface, Array] | None = None  # and their UVs
    notes: list[str] = field(default_factory=list)


@dataclass(eq=False)
class TextureSet:
    """The objects that get one material: a single one, or all that share an atlas."""

    targets: list[Target]
    tiles: list[int]  # none if the UVs stray from the UDIM tiles
    cylinder: Cylinder | None = None

    @property
    def span(self) -> float:
        """The length on the surface that the side of a tile covers."""
        every = 1 + sum(len(each.uvs) for each in self.targets) // inspection.ENOUGH_TRIANGLES
        points = [each.surface.positions[each.surface.triangles[::every]] for each in self.targets]
        return inspection.span(np.vstack(points), np.vstack([each.uvs[::every] for each in self.targets]))


@dataclass
class _Draft:
    """A target whose UV map is not chosen yet."""

    target: Target
    whole: Surface
    involved: Array  # for each face: whether it shows the texture
    layers: dict[str, Array]  # the maps that may serve
    preferred: str  # the active one, or that of the texture that is redone
    first_map: str
    corner_count: int
    has_room: bool  # for Texgraft's map
    is_edited: bool  # since that map was last used
    sharers: int  # how many objects it was laid out for


def prepare(objects: list[Object], request: BakeRequest, unwrapper: Unwrapper) -> Steps[TextureSet]:
    """The objects get places in one texture."""
    drafts, placement = [], request.placement
    for ob in objects:
        yield "Reading the mesh"
        drafts.append((yield from _read(ob, request)))
    yield None
    surface = meshes.joined([each.target.surface for each in drafts],
                            [each.target.origin - drafts[0].target.origin for each in drafts])
    names, cylinder = (yield from _usable_maps(drafts, surface, placement, unwrapper)), None
    if names:
        uvs = _corners(drafts, names)
    elif placement.column:
        cylinder = Cylinder.round(surface.positions, surface.triangles)
        uvs = cylinder.unwrap(surface.positions, surface.triangles, surface.faces)
    else:
        uvs = yield from unwrapper.unwrap(surface, placement.tiles)
    name = names[0] if len(set(names)) == 1 and not _must_copy(drafts, names[0], placement) else ""
    ends = np.cumsum([len(each.target.surface.triangles) for each in drafts])
    for draft, corners in zip(drafts, np.split(uvs, ends[:-1])):
        _settle(draft, name, corners, request)
    targets = [each.target for each in drafts]
    tiles = [1001] if cylinder else inspection.tiles(np.vstack([each.uvs for each in targets]))
    return TextureSet(targets, tiles, cylinder)


def _read(ob: Object, request: BakeRequest) -> Steps[_Draft]:
    placement = request.placement
    is_copied = placement.textured_copy or meshes.needs_copy(ob)
    if is_copied:
        copies.check_replaceable(ob)
    elif ob.library or ob.data.library or ob.data.override_library:
        remedy = "make a library override and turn on Textured Copy" if ob.library else "turn on Textured Copy"
        raise Error(f"'{ob.name}' is linked from another file. Make it local, or {remedy}.")
    with meshes.working_mesh(ob, is_copied) as mesh:
        whole = yield from meshes.read_with_pauses(ob, mesh, request.vertex_groups)
        target = Target(ob, np.array(ob.matrix_world.translation), is_copied, whole.topology,
                        _chosen(ob, mesh, placement), whole, 0 if request.sample_size else whole.areas().sum())
        involved, preferred = target.chosen, mesh.uv_layers.active.name if mesh.uv_layers.active else ""
        if placement.is_redo:
            involved, preferred = _prepare_redo(target, mesh, placement, request.engine_method), target.uv_layer
        target.surface = whole.part(involved[whole.faces])
        if not target.surface.has_area():
            raise Error(f"The faces of '{ob.name}' have no area. Check that its scale is not zero.")
        layers = {name: meshes.read_uvs(mesh, name) for name in {preferred, UV_LAYER} if name in mesh.uv_layers}
        return _Draft(
            target, whole, involved, layers, preferred, mesh.uv_layers[0].name if mesh.uv_layers else "",
            len(mesh.loops), has_room=len(mesh.uv_layers) < uv_maps.MOST_MAPS or UV_LAYER in layers,
            is_edited=UV_LAYER in layers and not uv_maps.is_as_last_textured(ob, mesh, target.chosen),
            sharers=uv_maps.sharers(mesh))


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


def _corners(drafts: list[_Draft], names: list[str]) -> Array:
    return np.vstack([each.layers[name].take(each.target.surface.loops, axis=0) for each, name in zip(drafts, names)])


def _usable_maps(
    drafts: list[_Draft], surface: Surface, placement: Placement, unwrapper: Unwrapper,
) -> Steps[list[str]]:
    """For each object the UV map to bake into, or nothing if a layout must be made."""
    preferred = [each.preferred for each in drafts]
    if placement.column:
        return []
    if placement.unwrap == "never" or placement.is_redo:
        for draft in (each for each in drafts if not each.preferred):
            raise Error(f"'{draft.target.ob.name}' has no UV map. Unwrap it, or set Unwrap to If Needed.")
        return preferred
    for names in (preferred, [UV_LAYER] * len(drafts)) if placement.unwrap == "auto" else ():
        ours = [each for each, name in zip(drafts, names) if name == UV_LAYER]
        if any(name not in each.layers for each, name in zip(drafts, names)) or any(
                each.sharers != len(drafts) for each in ours):
            continue
        uvs = _corners(drafts, names)
        count = len(inspection.tiles(uvs))
        if count < placement.tiles or ours and count > placement.tiles or not (yield from unwrapper.fits(surface, uvs)):
            continue
        is_edited = any(each.is_edited for each in ours)
        return [] if is_edited and (yield from unwrapper.is_stretched(surface, uvs, placement.tiles)) else names
    return []


def _must_copy(drafts: list[_Draft], name: str, placement: Placement) -> bool:
    """Moving one of the user's maps to the front would change what the other faces show in an export."""
    is_moved = any(name not in (each.first_map, UV_LAYER) and not each.target.chosen.all() for each in drafts)
    return is_moved and not placement.is_redo and all(each.has_room for each in drafts)


def _settle(draft: _Draft, name: str, corners: Array, request: BakeRequest) -> None:
    """Gives the target the UVs of its triangles, which lie in the named map or else go into Texgraft's."""
    target = draft.target
    target.uvs, target.is_on_users_map = corners, bool(name) and name == draft.preferred
    if name:
        target.uv_layer, uvs = name, draft.layers[name]
    elif draft.has_room:
        uvs = target.new_uvs = draft.layers.get(UV_LAYER, np.zeros((draft.corner_count, 2), np.float32)).copy()
        uvs[target.surface.loops] = corners
    else:
        raise Error(f"'{target.ob.name}' needs a new UV map, but has {uv_maps.MOST_MAPS} already. Remove one of them.")
    if request.flow.field == "uv" and draft.preferred:
        target.upwards = _upwards(draft.whole, draft.layers[draft.preferred])
    if not target.is_copied:
        _apply_modifiers(target, uvs, draft.involved, request.vertex_groups)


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
