"""The settings of an endless material. Names and enum numbers are in users' files: add, but never change one."""

from typing import Any

from bpy.props import EnumProperty, FloatProperty, StringProperty

from .engine_options import offered, properties

FURTHER = ("mix", "third")  # what begins the keys of the second sample and of the third


def _size(name: str, default: float, description: str) -> Any:
    return FloatProperty(name=name, description=description, default=default, min=1e-4 if default else 0, max=1e6,
                         subtype="DISTANCE", options=set())


def _share(name: str, default: float, description: str) -> Any:
    return FloatProperty(name=name, description=description, default=default, min=0, max=1, subtype="FACTOR",
                         options=set())


def _mixing(prefix: str, by: str, share: float) -> dict[str, Any]:
    return {
        f"{prefix}_by": EnumProperty(name="By", description="Where this sample goes", default=by, options=set(), items=[
            ("slope", "Slope", "On the steepest parts", 0),
            ("height", "Height", "On the highest parts", 1),
            ("attribute", "Paint", "Where a color attribute is painted white", 2)]),
        f"{prefix}_share": _share("Share", share, "About how much of the objects this sample covers"),
        f"{prefix}_attribute": StringProperty(name="Attribute", description="The attribute that says where it goes"),
        f"{prefix}_size": _size("Size", 0, "The length that this sample's width covers. 0 takes the first sample's"),
    }


MEMBERS = {
    **properties(offered("tiles")),
    "sample_size": _size("Size", 1, "The length that the sample's width covers: in the world, or else on the UVs"),
    "rotation": FloatProperty(name="Rotation", subtype="ANGLE", options=set(),
                              description="Turns the texture on the ground, or on the UVs. Rows on walls stay level"),
    "drift": _share("Drift", 0.3, "How much the tone changes over many tiles, so that a far view is not flat"),
    "mapping": EnumProperty(name="Follow", description="What the texture is laid along", options=set(), items=[
        ("world", "World", "Needs no UVs. Separate objects join, and rows on walls are level", 0),
        ("uv", "UVs", "Bends with the UV map, as on a road, and moves with the object", 1)]),
    **_mixing(FURTHER[0], "slope", 0.3),
    **_mixing(FURTHER[1], "height", 0.15),
}
