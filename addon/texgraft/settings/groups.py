"""The settings that stay with each object and each scene.

Names and enum numbers are in users' files. Add to them, but never change or reuse one.
"""

from typing import Any

import bpy
from bpy.props import (BoolProperty, CollectionProperty, EnumProperty, FloatProperty, IntProperty, PointerProperty,
                       StringProperty)
from bpy.types import Image, Object, PropertyGroup

from . import endless_members, healing
from .engine_options import offered, properties
from .sample_groups import MapSettings, MixSettings, PreparationSettings, SampleSettings

# For each entry of the image panel: the engine's method, a label, a tooltip, and defaults that suit an artist.
IMAGE_METHODS: dict[str, tuple[str, str, str, dict[str, Any]]] = {
    "auto": ("auto", "Grow", "A larger texture, by the method that suits the sample", {"tile": "xy"}),
    "tileable": ("fill", "Make Tileable", "The same picture, changed at its borders to repeat", {"tile": "xy"}),
    "fill": ("fill", "Fill Holes", "Replace marked or transparent parts with texture from the rest", {}),
    "fabric": ("fabric", "Fabric", "Grow cloth, keeping its threads and outlines unbroken", {"tile": "xy"}),
    "bark": ("bark", "Bark", "Bark that wraps round a trunk, old at the bottom and young at the top", {}),
    "progressive": ("progressive", "Progressive", "A texture whose scale changes from top to bottom", {}),
    "quilt": ("quilt", "Quilt", "Grow from patches, with every setting in your hands", {"tile": "xy"}),
    "realtime": ("realtime", "Real-Time", "Grow from patches that are known to fit; the fastest", {"tile": "xy"}),
    "multiseed": ("multiseed", "Multi-Seed", "Grow pixel by pixel; for fine, irregular textures", {"tile": "xy"}),
    "transfer": ("transfer", "Transfer", "Redraw a guide picture in the sample's material", {}),
}
_SHARED_BY_IMAGES = ("width", "height", "seed")


class ObjectLink(PropertyGroup):
    target: PointerProperty(type=Object, name="Object")


def _group(name: str, members: dict[str, Any]) -> type:
    return type(name, (PropertyGroup,), {"__annotations__": members})


def _choice(name: str, description: str, *items: tuple[str, str, str]) -> Any:
    numbered = [(*item, number) for number, item in enumerate(items)]
    return EnumProperty(name=name, description=description, items=numbered, options=set())


def _switch(name: str, description: str, default: bool = False) -> Any:
    return BoolProperty(name=name, description=description, default=default, options=set())


def _one_surface(default: bool) -> Any:
    return _switch("One Surface", "Grow the selected objects together, so that the pattern runs on where they touch",
                   default)


def _factor(name: str, description: str, default: float) -> Any:
    return FloatProperty(name=name, description=description, default=default, min=1 / 16, max=16, options=set())


_COMMON = {
    "sample": PointerProperty(type=SampleSettings),
    "more_samples": CollectionProperty(type=SampleSettings),
    "folder": StringProperty(
        name="Folder", subtype="DIR_PATH",
        options={"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set(),
        description="Where the textures are written, under names that are free. Empty packs them into the .blend"),
}

_ON_OBJECTS = {
    **_COMMON,
    "weather": CollectionProperty(type=SampleSettings),
    "resolution": IntProperty(
        name="Resolution", default=2048, min=0, max=16384, subtype="PIXEL", options=set(), description=(
            "The width and height of the texture. Only its sharpness changes. 0 is automatic: each object is as sharp "
            "as the sample, up to 4096 pixels")),
    "faces": _choice(
        "Faces", "Which faces get the texture",
        ("all", "All", "The whole object"),
        ("selected", "Selected", "A new material for the faces selected in Edit Mode"),
        ("slot", "Active Material", "A new material for the faces of the active material slot"),
        ("redo", "Redo Selected", "Grow the selected faces anew within their texture, joined to the rest"),
        ("islands", "Redo UV Islands", "Grow each UV island with a selected face anew within its texture")),
    "unwrap": _choice(
        "Unwrap", "When to lay out new UVs. They go in a UV map of their own, which comes before yours",
        ("auto", "If Needed", "When the UVs are missing, overlap or repeat"),
        ("always", "Always", "Even if the object has good UVs"),
        ("never", "Never", "Use the active UV map. Faces that overlap there show the same texels")),
    "tiles": IntProperty(
        name="UDIM Tiles", description="How many tiles new UVs spread over. Your own UDIM tiles are found and used",
        default=1, min=1, max=100, options=set()),
    "textured_copy": _switch(
        "Textured Copy", "Texture a copy with the modifiers applied, and hide the original. Mirrored and arrayed "
        "parts then each get a pattern of their own"),
    "share_material": _switch("One Material", "The selected objects share one material, and one atlas for each map"),
    "plain_values": _switch(
        "Plain Maps as Values", "A further map that is the same everywhere becomes a value, and not an image", True),
    "datum": FloatProperty(
        name="Rows From", description="The height along the axis from which rows are counted, such as a floor's",
        min=-1e9, max=1e9, subtype="DISTANCE", options=set()),
    "mirror_strokes": _switch("Mirror X", "Strokes and curves count on both sides of the object's own X axis"),
    "use_annotations": _switch("Follow Annotations", "The texture flows along the strokes of the Annotate tool"),
    "guide_curves": CollectionProperty(type=ObjectLink, name="Curves", description="Curves that the texture follows"),
    "scale_group": StringProperty(name="Scale Group", description="A vertex group that changes the texture's size"),
    "scale_unpainted": _factor("At Weight 0", "The factor on the texture's size where the weight is 0", 1),
    "scale_painted": _factor("At Weight 1", "The factor on the texture's size where the weight is 1", 0.5),
}

_SURFACE = offered("surface", "surface_triangles")
_FOR_TREES = [key for key in _SURFACE if key.startswith(("scar", "age"))]

MeshSettings = _group("MeshSettings", {
    **properties(_SURFACE, without=("width", "height", *_FOR_TREES)),
    **_ON_OBJECTS,
    "one_surface": _one_surface(True),
    "method": _choice(
        "Method", "How the texture is grown",
        ("surface", "Patches", "Patches that bend over the surface, cut where they match best"),
        ("surface_triangles", "Triangles", "One triangle at a time, from a texture of changing scale")),
})

TrunkSettings = _group("TrunkSettings", {
    **properties(offered("surface"), without=("width", "height"), field="growth", age="distance"),
    **_ON_OBJECTS,
    "one_surface": _one_surface(False),  # Each tree grows from a base of its own.
    "age_group": StringProperty(
        name="Age Group", description="A vertex group that gives the age instead: weight 1 is the oldest bark"),
    "base_object": PointerProperty(
        type=Object, name="Base", description="An object at the place that the tree grows from. Empty finds it"),
    "scars": CollectionProperty(type=SampleSettings),
    "scars_at": _choice(
        "Place At", "Where scars go, besides the scattered ones",
        ("empties", "Markers", "At each of the listed empties"),
        ("cursor", "3D Cursor", "One scar, on the surface nearest to the 3D cursor"),
        ("vertices", "Selected Vertices", "At each vertex selected in Edit Mode")),
    "scar_empties": CollectionProperty(type=ObjectLink, name="Markers", description="Objects that each mark a scar"),
    "column": _switch("Plain Column", "Wrap one flat bark texture round a straight trunk, on cylindrical UVs"),
})

EndlessSettings = _group("EndlessSettings", {**endless_members.MEMBERS, **_COMMON})

HealSettings = _group("HealSettings", {**healing.MEMBERS, "folder": _COMMON["folder"]})

ObjectSettings = _group("ObjectSettings", {
    "kind": _choice(
        "Kind", "What the object is",
        ("mesh", "Mesh", "Any surface"), ("trunk", "Tree", "A trunk or a whole tree, with bark that ages and scars"),
        ("endless", "Endless", "Ground or walls of any size, with a material that never repeats")),
    "mesh": PointerProperty(type=MeshSettings),
    "trunk": PointerProperty(type=TrunkSettings),
    "endless": PointerProperty(type=EndlessSettings),
    "heal": PointerProperty(type=HealSettings),
})

_OF_TASKS = {"transfer": {
    "fit_guide": _switch("Shape of Guide", "The height follows from the width and the guide's proportions", True)}}

METHOD_GROUPS = {
    name: _group(f"{name.title()}Settings", {
        **properties(offered(method), without=_SHARED_BY_IMAGES, **defaults), **_OF_TASKS.get(name, {})})
    for name, (method, _, _, defaults) in IMAGE_METHODS.items()
}

ImageSettings = _group("ImageSettings", {
    **properties({key: option for key, option in offered("quilt").items() if key in _SHARED_BY_IMAGES}),
    **_COMMON,
    **{name: PointerProperty(type=group) for name, group in METHOD_GROUPS.items()},
    "method": _choice("Task", "What to make", *((name, *entry[1:3]) for name, entry in IMAGE_METHODS.items())),
    "scars": CollectionProperty(type=SampleSettings),
    "marks": PointerProperty(
        type=Image, name="Marks", description="A copy of the sample. Whatever you paint over in it is filled"),
    "into_materials": _switch(
        "Into Materials", "Fill Holes gives its result to the materials that use the image, and fills their other maps "
        "too. Your images are kept"),
})

CLASSES = (MapSettings, PreparationSettings, MixSettings, SampleSettings, ObjectLink, MeshSettings, TrunkSettings,
           EndlessSettings, HealSettings, ObjectSettings, *METHOD_GROUPS.values(), ImageSettings)


def holders(group: Any, method: str = "") -> list[Any]:
    """The groups whose members make up one operator's settings. Each image method keeps its own options."""
    return [group, getattr(group, method or group.method)] if hasattr(group, "auto") else [group]
