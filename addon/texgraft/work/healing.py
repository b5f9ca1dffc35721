"""Heals faces from the texture round them. Each material gets new images, and the scene changes in one step."""

import tempfile
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from bpy.types import Material, Object

from ..engine import Error, Job
from ..engine.arrays import Array
from ..scene import glances, image_sets, meshes, samples, slots, textures, tracing, uv_maps
from ..scene.meshes import Surface
from ..settings import healing, keywords
from ..settings.healing import HealRequest
from ..unwrap import inspection, room
from . import modes
from .mending import Mending
from .tasks import Steps, run

_MEMBER = 0.5  # the least weight at all of a face's corners that puts it in a vertex group
_NOTICEABLE = 0.7  # a share of the texture's sharpness that is worth a word


@dataclass
class _Model:
    ob: Object
    whole: Surface
    chosen: Array  # for each face
    sources: Array | None  # likewise
    slots: Array  # likewise, as they will be
    layers: dict[str, Array]  # the UV maps, as they will be
    render_map: str
    moved: set[str]  # the maps in which faces were given room
    notes: list[str]


def heal(ob: Object, request: HealRequest) -> Steps[list[str]]:
    textures.check_folder(request.folder)
    yield "Reading the mesh"
    model = yield from _read(ob, request)
    shown = [slot.material for slot in ob.material_slots] or [None]
    mendings: dict[Material, Mending] = {}
    with tempfile.TemporaryDirectory(prefix="texgraft") as staging:
        for material in dict.fromkeys(shown[slot] for slot in np.unique(model.slots[model.chosen])):
            involved = np.isin(model.slots, [slot for slot, each in enumerate(shown) if each == material])
            mendings[material] = yield from _heal_material(model, material, involved, request, Path(staging))
        yield from _commit(model, mendings, request)
    glances.forget()
    return list(dict.fromkeys(model.notes))


def materials_on(ob: Object, group: str) -> list[Material]:
    """Those that the faces of a vertex group show."""
    chosen = _in_group(meshes.read(ob, ob.data, [group]), group)
    return list(dict.fromkeys(ob.material_slots[int(slot)].material for slot in np.unique(slots.of_faces(ob)[chosen])))


def _read(ob: Object, request: HealRequest) -> Steps[_Model]:
    if ob.library or ob.data.library or ob.data.override_library:
        raise Error(f"'{ob.name}' is linked from another file. Make it local to heal it.")
    mesh = ob.data
    groups = [name for name in (request.group, request.source_group) if name]
    whole = yield from meshes.read_with_pauses(ob, mesh, groups)
    chosen = _in_group(whole, request.group) if request.group else meshes.values(mesh.polygons, "select", bool)
    if not chosen.any():
        where = f"whole face in the vertex group '{request.group}'" if request.group else "selected faces"
        raise Error(f"'{ob.name}' has no {where}. Choose the faces to heal in Edit Mode.")
    if chosen.all():
        raise Error(f"All of '{ob.name}' is chosen, which leaves nothing to heal from. Choose only the damaged faces.")
    if not mesh.uv_layers:
        raise Error(f"'{ob.name}' has no UV map, and so no texture to heal. Use Texture Mesh to give it one.")
    sources = _in_group(whole, request.source_group) & ~chosen if request.source_group else None
    layers = {name: np.nan_to_num(meshes.read_uvs(mesh, name), posinf=0, neginf=0) for name in mesh.uv_layers.keys()}
    model = _Model(ob, whole, chosen, sources, slots.of_faces(ob), layers, uv_maps.render_map(mesh), set(), [])
    if len(ob.material_slots) > 1:
        _adopt_holes(model)
    return model


def _in_group(whole: Surface, name: str) -> Array:
    return ~_faces_of(whole, (whole.weights[name][whole.triangles] < _MEMBER).any(axis=1))


def _faces_of(surface: Surface, triangles: Array) -> Array:
    """For each face of the mesh, whether one of some triangles is part of it."""
    return np.bincount(surface.faces[triangles], minlength=surface.topology[0]) > 0


def _adopt_holes(model: _Model) -> None:
    """Blender gives a new face the active material, but a hole belongs to the one that is nearest to it."""
    whole, chosen = model.whole, model.chosen[model.whole.faces]
    points = whole.positions[whole.triangles]
    bare = chosen & room.misshapen(points, model.layers[model.render_map][whole.loops], ~chosen)
    rim = ~chosen & np.isin(whole.triangles, whole.triangles[chosen]).any(axis=1)
    centres, rim_slots = points[rim].mean(axis=1), model.slots[whole.faces[rim]]
    for triangle in np.flatnonzero(bare & rim.any()):
        nearest = np.square(centres - points[triangle].mean(axis=0)).sum(axis=1).argmin()
        model.slots[whole.faces[triangle]] = rim_slots[nearest]


def _heal_material(
    model: _Model, material: Material | None, involved: Array, request: HealRequest, staging: Path,
) -> Steps[Mending]:
    name, found = model.ob.name, image_sets.of(material, render_map=model.render_map)
    if found is None:
        raise Error(f"The chosen faces of '{name}' have no image texture to heal. Use Texture Mesh to give them one.")
    layer = tracing.uv_layer_name(found.node) or model.render_map
    if layer not in model.layers:
        raise Error(f"'{name}' lacks the UV map '{layer}' that its texture lies on. Name another in the material.")
    if found.apart:
        model.notes.append(f"Not healed, as lying on other UVs: {samples.listed([each.name for each in found.apart])}.")
    surface, colours = model.whole.part(involved[model.whole.faces]), found.images["color"]
    chosen = model.chosen[surface.faces]
    if chosen.all():
        raise Error(f"Every face with the material '{found.node.id_data.name}' is chosen. Leave some to heal from.")
    mending, is_tiled = Mending(found.images, staging), colours.source == "TILED"
    tiles = sorted(tile.number for tile in colours.tiles) if is_tiled else [1001]
    maps = yield from mending.read(tiles[0])
    uvs = yield from _with_room(model, surface, layer, np.array(maps["color"].shape[1::-1]), request.margin)
    touched = inspection.tiles(uvs[chosen])
    if not touched or set(touched) - set(tiles):
        raise Error(f"The texture repeats over the chosen faces of '{name}', so they have no texels of their own. Use "
                    "Texture Mesh with Faces set to Selected.")
    with Job("surface", positions=surface.positions, triangles=surface.triangles, uvs=uvs,
             seed=request.seed, redo_seed=max(request.seed, 1),
             corner_normals=surface.normals if "normal" in found.images else None, margin=request.margin,
             redo_faces=np.flatnonzero(chosen), source_faces=_sources(model, surface, request)) as job:
        for tile in tiles:
            maps = maps if tile == tiles[0] else (yield from mending.read(tile))
            further = {key: pixels for key, pixels in maps.items() if key != "color"}
            result = None if tile not in touched else (
                yield from run(job, udim=tile, existing=maps["color"], existing_maps=further or None))
            yield from mending.stage(tile if is_tiled else textures.SINGLE, result)
    return mending


def _sources(model: _Model, surface: Surface, request: HealRequest) -> Array | None:
    if model.sources is None:
        return None
    if not model.sources[surface.faces].any():
        raise Error(f"The vertex group '{request.source_group}' holds no intact face with the same material as the "
                    "chosen ones. Mark other faces, or clear Take From.")
    return np.flatnonzero(model.sources[surface.faces])


def _with_room(model: _Model, surface: Surface, layer: str, size: Array, margin: int) -> Steps[Array]:
    """The UVs of the triangles, once each chosen face has texels that no other face shows."""
    yield "Finding room"
    uvs, chosen = model.layers[layer][surface.loops], model.chosen[surface.faces]
    bare = chosen & room.misshapen(surface.positions[surface.triangles], uvs * size / size.max(), ~chosen)
    yield None
    bare[chosen & ~bare] = room.trespassing(uvs, surface.faces, chosen & ~bare, ~chosen)
    bare = _faces_of(surface, bare)[surface.faces]
    if bare.any():
        uvs[bare], share = yield from room.place(
            surface.positions, surface.triangles, surface.faces, uvs, bare, size, margin)
        model.layers[layer][surface.loops[bare]] = uvs[bare]
        model.moved.add(layer)
        if share < _NOTICEABLE:
            model.notes.append(f"The texture has little room left, so the new faces are {share:.0%} as sharp.")
    return uvs


def _commit(model: _Model, mendings: dict[Material, Mending], request: HealRequest) -> Steps[None]:
    """What can fail comes first, and is taken back if it does."""
    ob, made = model.ob, []
    with ExitStack() as undo:
        for mending in mendings.values():
            made.append((yield from textures.create(ob.name, mending.textures, request.folder, undo)))
        yield from modes.until_left([ob])
        keywords.check_alive([list(mendings), [each.images for each in mendings.values()], made])
        if meshes.topology(ob.data) != model.whole.topology or model.moved - set(ob.data.uv_layers.keys()):
            raise Error(f"'{ob.name}' was edited while it was being healed, so the texture does not fit. Start again.")
        undo.pop_all()
    for layer in model.moved:
        meshes.write_uvs(ob.data, layer, model.layers[layer])
    if len(ob.material_slots) > 1:
        meshes.set_integers(ob.data.polygons, "material_index", model.slots)
    ob.data.update()
    for (material, mending), images in zip(mendings.items(), made):
        image_sets.swap_on(ob, material, {old: images[name] for name, old in mending.images.items()})
    if not ob.override_library:
        healing.store(ob, request)
