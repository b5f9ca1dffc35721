"""The add-on's preferences: what belongs to the machine rather than to a file."""

# Blender declares properties in annotations, whose texts flake8 would read as types.
# flake8: noqa: F722, F821

import functools
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty
from bpy.types import AddonPreferences, Context

from . import engine
from .settings import engine_options


@functools.cache  # Blender also needs the texts of a changing enum to stay alive.
def _devices() -> list[tuple[str, str, str, int]]:
    try:
        found = engine.devices()
    except engine.Error:
        found = []
    return [("cpu", "Processor", "Draw on the processor", 0)] + [
        (str(each["index"]), each["name"], f"Draw through OpenCL ({each['platform']})", each["index"] + 1)
        for each in found]


def _device_items(preferences: Any, context: Context) -> list[tuple[str, str, str, int]]:
    return _devices()


class Preferences(AddonPreferences):
    bl_idname = __package__

    threads: IntProperty(
        name="Threads", description="How many threads work; 0 uses every core. The result is the same", min=0, max=1024)
    device: EnumProperty(
        name="Device", description="What draws flat textures once their patches are chosen", items=_device_items)
    show_result: BoolProperty(
        name="Show the Result", default=True,
        description="Switch a Solid viewport to Material Preview when a texture is finished")

    def draw(self, context: Context) -> None:
        layout = self.layout
        if failure := engine_options.load_failure():
            layout.label(text=failure, icon="ERROR")
        layout.label(text="Press N in the 3D Viewport or the Image Editor, and open the Texgraft tab.", icon="INFO")
        layout.use_property_split = True
        for name in ("threads", "device", "show_result"):
            layout.prop(self, name)


def current() -> Preferences | None:
    """None when a script has registered the add-on without enabling it."""
    addon = bpy.context.preferences.addons.get(__package__)
    return addon.preferences if addon else None


def engine_settings() -> dict[str, Any]:
    chosen = current()
    if chosen is None:
        return {}
    # Reading an enum lists its items, which would start OpenCL for those who never asked for it.
    if chosen.is_property_set("device") and chosen.device.isdigit():
        return {"threads": chosen.threads, "device": "opencl", "device_index": int(chosen.device)}
    return {"threads": chosen.threads}
