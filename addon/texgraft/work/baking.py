"""Textures objects: everything is grown and packed first, and the scene changes in one step at the end."""

import tempfile
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

import bpy
from bpy.types import Image, Object

from ..engine import Error
from ..engine.arrays import Array
from ..scene import (colours, copies, evaluation, glances, image_sets, materials, meshes, plain_maps, samples, slots,
                     textures, uv_maps)
from ..scene.textures import Texture
from ..settings import keywords, typed
from ..settings.typed import BakeRequest
from . import inputs, modes, neighbours
from .growing import Grower, Survey
from .redoing import Redo
from .targets import Target, TextureSet
from .tasks import Steps, Subject


@dataclass
class _Bake:
    targets: list[Target]  # the one that it is named after first
    request: BakeRequest
    textures: dict[str, Texture]  # by role
    values: plain_maps.Values
    has_alpha: bool
    redone: dict[str, Image]  # the image that each texture succeeds
    relief: float  # as in `Reading`


def texture_objects(
    objects: list[Object], request: BakeRequest, lend: Callable[[Object, str], Grower | None],
) -> Steps[list[str]]:
    """`lend` may offer a grower that has done the analysis already."""
    textures.check_folder(request.folder)
    before, method = typed.for_bake(objects[0], request.kind), request.engine_method
    bakes: list[_Bake] = []
    with tempfile.TemporaryDirectory(prefix="texgraft") as staging:
        with closing(lend(objects[0], method) or Grower(method)) as grower:
            reading = yield from inputs.read_samples(request.recipe, grower.pictures)
            survey = yield from grower.survey(objects, request)
            sides = survey.sides(reading)
            for number, assembly in enumerate(survey.assemblies):
                own = typed.changed(survey.request, seed=(request.recipe.seed + number) % 2**31)
                yield from grower.aim(assembly, own)
                yield from grower.load(reading)
                for each in assembly.sets:
                    name = each.targets[0].ob.name if len(each.targets) == 1 else f"{len(each.targets)} objects"
                    yield Subject(name if len(sides) == 1 else f"{name} ({len(bakes) + 1} of {len(sides)})")
                    bakes.append((yield from _bake(grower, each, sides[each], own, reading, Path(staging))))
        yield from _commit(bakes, objects, before)
    glances.forget()
    # Under a window, the panel has warned already.
    return _notes(survey) + (survey.softness(reading) if bpy.app.background else []) + reading.notes


def _notes(survey: Survey) -> list[str]:
    """Those on one object of several begin with its name."""
    found = []
    for assembly in survey.assemblies:
        alone = assembly.leader if len(assembly.targets) == 1 else None
        found += [(alone, note) for note in assembly.notes]
        found += [(target, note) for target in assembly.targets for note in target.notes]
    is_several = sum(len(each.targets) for each in survey.assemblies) > 1
    return [f"{target.ob.name}: {note}" if target and is_several else note for target, note in found] + survey.notes


def _bake(
    grower: Grower, texture_set: TextureSet, side: int, request: BakeRequest, reading: samples.Reading, staging: Path,
) -> Steps[_Bake]:
    redo, has_alpha = grower.redo, grower.sets[0]["color"].shape[2] == 4
    targets = sorted(texture_set.targets, key=lambda target: target is not grower.assembly.leader)
    bake = _Bake(targets, request, {}, grower.values, has_alpha, {}, reading.relief)
    tiles = grower.tiles(texture_set)
    is_tiled = redo.is_tiled if redo else tiles != [1001]
    for tile in tiles:
        number = tile if is_tiled else textures.SINGLE
        if redo is None:
            maps = yield from grower.render(texture_set, tile, side)
            yield from textures.stage(bake.textures, maps, reading.spaces, number, staging)
            continue
        for image, pixels in (yield from _redone_tile(grower, redo, tile)).items():
            role = next(role for role in samples.ROLES if role in redo.sources and redo.sources[role].picture == image)
            bake.redone[role] = image
            if role not in bake.textures:
                bake.textures[role] = Texture(role not in samples.COLOURS, colours.meaning_of(image, pixels))
            yield from textures.write([bake.textures[role].add(number, pixels, staging)])
    return bake


def _redone_tile(grower: Grower, redo: Redo, tile: int) -> Steps[dict[Image, Array]]:
    if redo.is_tiled and tile not in redo.touched_tiles:
        return (yield from redo.read(tile))
    return redo.merged((yield from grower.render(grower.assembly.sets[0], tile, 0)))


def _commit(bakes: list[_Bake], selected: list[Object], before: BakeRequest) -> Steps[None]:
    """What can fail comes first, and is taken back if it does. `before` are the first object's earlier settings."""
    made = []
    with ExitStack() as undo:
        for bake in bakes:
            images = yield from textures.create(bake.targets[0].ob.name, bake.textures, bake.request.folder, undo)
            made.append(images)
        yield from modes.until_left(selected)
        dressed = [[_object_to_dress(target, undo) for target in bake.targets] for bake in bakes]
        keywords.check_alive([bakes[0].request, made])
        undo.pop_all()
    for bake, objects, images in zip(bakes, dressed, made):
        for target, ob in zip(bake.targets, objects):
            original = target.ob
            # An override holds only the settings of its library.
            if not bake.request.placement.existing and not original.override_library:
                typed.store_on_object(original, bake.request, before if original == selected[0] else None)
            if ob != original:
                typed.store_on_object(ob, typed.changed(bake.request, textured_copy=False))
                target.notes += copies.replace(original, ob)
        if bake.redone:
            successors = {old: images[role] for role, old in bake.redone.items()}
            image_sets.swap_on(objects[0], bake.targets[0].redone, successors)
        else:
            _dress(objects, bake, images)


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


def _dress(objects: list[Object], bake: _Bake, images: dict[str, Image]) -> None:
    parts = [(ob, target.chosen) for ob, target in zip(objects, bake.targets)]
    for ob, target in zip(objects, bake.targets):
        uv_maps.install(ob, target.uv_layer, target.new_uvs, target.chosen, len(objects))
    material = slots.reusable_material(parts) or materials.create(f"{objects[0].name} Texgraft")
    replaced = materials.own_images(material)
    # Objects that share a material may differ in scale.
    space, scale = ("WORLD", 1) if len(objects) > 1 else ("OBJECT", meshes.mean_scale(objects[0]))
    materials.wire(material, images, bake.targets[0].uv_layer, bake.has_alpha,
                   bake.relief * bake.request.sample_size / scale, space)
    materials.set_plain_values(material, bake.values)
    for ob, target in zip(objects, bake.targets):
        slots.assign(ob, material, target.chosen)
        neighbours.note_textured(ob, target.origin, bake.request.flow)
        if "normal" in images and meshes.is_scaled_unevenly(ob):
            target.notes.append(f"'{ob.name}' is scaled unevenly, which skews the lighting of its normal map. Apply "
                                "the scale (Object > Apply > Scale).")
    textures.retire(replaced.values(), images.values())
