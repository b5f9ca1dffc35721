"""Textures objects: everything is grown and packed first, and the scene changes in one step at the end."""

import tempfile
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

import bpy
from bpy.types import Image, Material, Object

from ..engine import Error
from ..engine.arrays import Array
from ..scene import (colours, copies, evaluation, materials, meshes, samples, sizing, slots, textures, tracing,
                     uv_maps)
from ..scene.textures import Texture
from ..settings import keywords, typed
from ..settings.typed import BakeRequest
from . import inputs
from .growing import Grower
from .redoing import Redo
from .targets import Target
from .tasks import Idle, Steps, Subject


@dataclass
class _Bake:
    target: Target
    request: BakeRequest
    textures: dict[str, Texture]  # by role
    has_alpha: bool
    redone: dict[str, Image]  # the image that each texture succeeds
    relief: float  # as in `Reading`


def texture_objects(
    objects: list[Object], request: BakeRequest, lend: Callable[[Object, str], Grower | None],
) -> Steps[list[str]]:
    """All get one size, which suits the largest. `lend` may offer a grower that has done the analysis already."""
    textures.check_folder(request.folder)
    before, method, bakes = typed.for_bake(objects[0], request.kind), request.engine_method, []
    reading = None
    if len(objects) > 1 and not request.sample_size:
        largest = max(objects, key=lambda ob: ob.dimensions.length)
        request = typed.changed(request, sample_size=sizing.for_object(largest))
    with tempfile.TemporaryDirectory(prefix="texgraft") as staging:
        for number, ob in enumerate(objects):
            yield Subject(ob.name if len(objects) == 1 else f"{ob.name} ({number + 1} of {len(objects)})")
            own = typed.changed(request, seed=(request.recipe.seed + number) % 2**31)
            with closing(lend(ob, method) or Grower(method)) as grower:
                reading = reading or (yield from inputs.read_samples(request.recipe, grower.pictures))
                yield from grower.aim(ob, own)
                yield from grower.load(reading.sets)
                own = typed.changed(own, sample_size=grower.target.sample_size)
                bakes.append((yield from _bake(grower, own, reading, Path(staging))))
        while any(ob.mode in ("EDIT", "SCULPT") for ob in objects):
            yield Idle("Return to Object Mode to finish")
        _commit(bakes, before)
    return [f"{bake.target.ob.name}: {note}" if len(bakes) > 1 else note
            for bake in bakes for note in bake.target.notes] + (reading.notes if reading else [])


def _bake(grower: Grower, request: BakeRequest, reading: samples.Reading, staging: Path) -> Steps[_Bake]:
    redo, has_alpha = grower.redo, grower.sets[0]["color"].shape[2] == 4
    bake = _Bake(grower.target, request, {}, has_alpha, {}, reading.relief)
    tiles = redo.tiles if redo else grower.target.tiles
    is_tiled = redo.is_tiled if redo else tiles != [1001]
    for tile in tiles:
        number = tile if is_tiled else textures.SINGLE
        if redo is None:
            maps = yield from grower.render(tile, request.resolution)
            yield from textures.stage(bake.textures, maps, reading.spaces, number, staging)
            continue
        for image, pixels in (yield from _redone_tile(grower, redo, tile)).items():
            role = next(role for role in samples.ROLES if role in redo.sources and redo.sources[role].picture == image)
            bake.redone[role] = image
            if role not in bake.textures:
                bake.textures[role] = Texture(role not in samples.COLOURS, colours.meaning_of(image, pixels))
            yield from bake.textures[role].add(number, pixels, staging)
    return bake


def _redone_tile(grower: Grower, redo: Redo, tile: int) -> Steps[dict[Image, Array]]:
    if redo.is_tiled and tile not in redo.touched_tiles:
        return (yield from redo.read(tile))
    return redo.merged((yield from grower.render(tile, 0)))


def _commit(bakes: list[_Bake], before: BakeRequest) -> None:
    """What can fail comes first, and is taken back if it does."""
    with ExitStack() as undo:
        dressed = [_object_to_dress(bake.target, undo) for bake in bakes]
        made = [textures.create(bake.target.ob.name, bake.textures, bake.request.folder, undo) for bake in bakes]
        keywords.check_alive(bakes[0].request)
        undo.pop_all()
    for number, (bake, ob, images) in enumerate(zip(bakes, dressed, made)):
        original = bake.target.ob
        # An override holds only the settings of its library.
        if not bake.request.placement.existing and not original.override_library:
            typed.store_on_object(original, bake.request, None if number else before)
        if ob != original:
            typed.store_on_object(ob, typed.changed(bake.request, textured_copy=False))
            bake.target.notes += copies.replace(original, ob)
        if bake.redone:
            _swap_images(ob, bake, images)
        else:
            _dress(ob, bake, images)


def _object_to_dress(target: Target, undo: ExitStack) -> Object:
    """The object itself, or its copy. One that was edited meanwhile is refused."""
    ob = target.ob
    if not ob.users_scene:
        raise ReferenceError
    mesh = evaluation.applied_mesh(ob) if target.is_copied else None
    if mesh:
        undo.callback(bpy.data.meshes.remove, mesh)
    if meshes.topology(mesh or ob.data) != target.topology:
        raise Error(f"'{ob.name}' was edited while its texture was growing, so the texture does not fit. Start again.")
    return copies.create(ob, mesh, undo) if mesh else ob


def _dress(ob: Object, bake: _Bake, images: dict[str, Image]) -> None:
    target = bake.target
    uv_maps.install(ob, target.uv_layer, target.new_uvs, target.chosen)
    material = slots.reusable_material(ob, target.chosen) or materials.create(f"{ob.name} Texgraft")
    replaced = materials.own_images(material)
    scale = abs(ob.matrix_world.to_3x3().determinant()) ** (1 / 3) or 1
    materials.wire(material, images, target.uv_layer, bake.has_alpha, bake.relief * target.sample_size / scale)
    slots.assign(ob, material, target.chosen)
    if "normal" in images and meshes.is_scaled_unevenly(ob):
        target.notes.append(f"'{ob.name}' is scaled unevenly, which skews the lighting of its normal map. Apply the "
                            "scale (Object > Apply > Scale).")
    textures.retire(replaced.values(), images.values())


def _swap_images(ob: Object, bake: _Bake, images: dict[str, Image]) -> None:
    successors = {old: images[role] for role, old in bake.redone.items()}
    material: Material | None = bake.target.redone
    if material and not slots.is_unshared(material):
        shared, material = material, material.copy()
        for slot in ob.material_slots:
            slot.material = material if slot.material == shared else slot.material
    for node in tracing.nodes_of(material, "TEX_IMAGE"):
        node.image = successors.get(node.image, node.image)
    for old, new in successors.items():
        new.use_fake_user = material is None
        textures.show_instead(old, new)
    textures.retire(successors, images.values())
