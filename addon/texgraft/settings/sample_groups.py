"""A sample and its maps, as stored in a .blend."""

# Blender declares properties in annotations, whose texts flake8 would read as types.
# flake8: noqa: F722, F821

from typing import Any

import bpy
from bpy.props import (BoolProperty, CollectionProperty, EnumProperty, FloatProperty, FloatVectorProperty,
                       PointerProperty, StringProperty)
from bpy.types import Context, Image, Object, PropertyGroup

from ..engine import Error
from ..scene import pictures, samples, sizing
from ..scene.samples import Corners, Preparation, Sample, Source
from . import engine_options

_ROLE_ITEMS = [(role, role.title(), "", number) for number, role in enumerate(samples.ROLES) if number]
_CHANNELS = ("red", "green", "blue", "alpha")

NORMALS = EnumProperty(name="Normals", description="Which way the normal map's green points", options=set(), items=[
    ("auto", "Detect", "Tell from the map's slopes", 0),
    ("opengl", "OpenGL", "Green points up, as in Blender", 1),
    ("directx", "DirectX", "Green points down. The result is turned to Blender's way", 2),
])

STEPS = engine_options.properties(engine_options.offered("prepare"), without=("exclude", "seed"))
CORNERS = FloatVectorProperty(
    name="Corners", size=(4, 2), options=set(),
    description="A rectangle on the surface, as x and y in the photo's pixels, clockwise from its top left")

RULE = engine_options.properties(engine_options.of_each_rule())

_DERIVED = {"height", "normal", "roughness", "occlusion"}

_being_written: set[int] = set()


class MapSettings(PropertyGroup):
    image: PointerProperty(type=Image, name="Map", description="A map that lines up with the sample")
    role: EnumProperty(name="Role", description="What the map feeds in the material", items=_ROLE_ITEMS, options=set())
    channel: EnumProperty(
        name="Channel", description="The channel that holds the map", options=set(),
        items=[(name, name[0].upper(), name.title(), number) for number, name in enumerate(_CHANNELS)])
    is_inverted: BoolProperty(name="Invert", description="Swap black and white, as for a gloss map", options=set())


class PreparationSettings(PropertyGroup):
    __annotations__ = {
        **STEPS,
        "is_on": BoolProperty(name="Prepare", options=set(), description=(
            "Straighten the photo, even its light, leave out what does not belong, and derive the maps that it lacks. "
            "The photo itself is not changed")),
        "corners": CORNERS,  # all zero for none
        "lens": FloatProperty(options=set()),
        "mask": StringProperty(),
    }


def _with_a_rule(member: Any) -> Any:
    items = [item for item in member.keywords["items"] if item[0] != "none"]
    return member.function(**{**member.keywords, "items": items, "default": "slope"})


class MixSettings(PropertyGroup):
    __annotations__ = {key: _with_a_rule(member) if key == "mix_by" else member for key, member in RULE.items()}


def _picked(stored: Any, context: Context) -> None:
    if stored.as_pointer() not in _being_written:
        choose(stored, samples.with_neighbours(stored.image) if stored.image else Sample())


class SampleSettings(PropertyGroup):
    image: PointerProperty(
        type=Image, name="Sample", update=_picked,
        description="The photo to grow the texture from. Maps with matching names beside it are found")
    maps: CollectionProperty(type=MapSettings)
    normals: NORMALS
    group: StringProperty(name="Where", description="The vertex group whose weights say where this sample goes")
    unused: StringProperty(description="The files beside the sample that are named like it, but are none of its maps")
    preparation: PointerProperty(type=PreparationSettings)
    rule: PointerProperty(type=MixSettings)  # It counts only in the list of weather.


def read(stored: Any) -> Sample:
    sources = {each.role: Source(each.image, _CHANNELS.index(each.channel), each.is_inverted)
               for each in stored.maps if each.image}
    return Sample({"color": Source(stored.image), **sources}, stored.normals, stored.group,
                  preparation=read_preparation(stored.preparation))


def read_preparation(stored: Any) -> Preparation:
    options = {key: getattr(stored, key) for key in STEPS}
    return Preparation(stored.is_on, options, corners_of(stored.corners), stored.lens, stored.mask)


def corners_of(rows: Any) -> Corners:
    corners = tuple(tuple(row) for row in rows)
    return corners if any(map(any, corners)) else ()


def map_count(stored: Any) -> int:
    """With the colour, and with those that will be derived."""
    derives = stored.preparation.is_on and stored.preparation.derive_maps
    return 1 + len({each.role for each in stored.maps} | (_DERIVED if derives else set()))


def write(stored: Any, sample: Sample) -> None:
    _being_written.add(stored.as_pointer())
    try:
        stored.image = pictures.keep(sample.picture) if sample.sources else None
    finally:
        _being_written.clear()
    stored.normals, stored.group = sample.normals, sample.group
    stored.unused = samples.listed(sample.unused)
    write_preparation(stored.preparation, sample.preparation)
    for key, value in sample.rule.items():
        setattr(stored.rule, key, value)
    stored.maps.clear()
    for role in (role for role in samples.ROLES[1:] if role in sample.sources):
        source, item = sample.sources[role], stored.maps.add()
        item.image, item.role = pictures.keep(source.picture), role
        item.channel, item.is_inverted = _CHANNELS[source.channel], source.is_inverted


def write_preparation(stored: Any, preparation: Preparation) -> None:
    """Defaults are written too, so that a later version's cannot change the result."""
    stored.is_on, stored.lens, stored.mask = preparation.is_on, preparation.lens, preparation.mask
    stored.corners = preparation.corners or ((0, 0),) * 4
    for key, member in STEPS.items():
        setattr(stored, key, preparation.options.get(key, member.keywords["default"]))


def choose(stored: Any, sample: Sample) -> None:
    """Takes the user's pick. The first one on an object also gets a size that suits it."""
    sample.group = stored.group
    write(stored, sample)
    owner = stored.id_data
    if isinstance(owner, Object) and sample.sources:
        settings = getattr(owner.texgraft, owner.texgraft.kind)
        if getattr(settings, "sample_size", None) == 0 and owner in bpy.context.view_layer.objects.values():
            try:
                settings.sample_size = sizing.for_object(owner)
            except Error:
                pass  # It stays automatic, and the button will say what is wrong with the object.
