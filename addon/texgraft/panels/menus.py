"""The menus that offer samples and sizes, and the thumbnails of the bundled samples."""

from typing import Any

import bpy
import bpy.utils.previews
from bpy.types import Context, Menu, UILayout

from ..operators.picking import path_to
from ..scene import pictures, tracing
from ..work import neighbours

TEXTURES = ("pebbles", "bricks", "weave", "spots", "bark_old", "bark_young")
_SCARS, _WEATHER = ("knot",), ("moss", "snow")

_thumbnails: list[Any] = []  # holds the one collection, from its first use until the add-on is disabled


def icon(name: str) -> int:
    if not _thumbnails:
        _thumbnails.append(bpy.utils.previews.new())
    if name not in _thumbnails[0]:
        _thumbnails[0].load(name, str(pictures.BUNDLED / f"{name}.png"), "IMAGE")
    return int(_thumbnails[0][name].icon_id)


def drop_thumbnails() -> None:
    while _thumbnails:
        bpy.utils.previews.remove(_thumbnails.pop())


def title(name: str) -> str:
    return " ".join(reversed(name.split("_"))).title()


def draw(layout: UILayout, member: str, stored: Any, look: dict[str, Any]) -> None:
    layout.context_pointer_set("texgraft_settings", stored)
    layout.menu(f"TEXGRAFT_MT_{member}", **look)


def match_button(layout: UILayout, context: Context) -> None:
    if source := neighbours.nearest(context, context.object):
        layout.operator("texgraft.match_object", text=f"Match {source.name}", icon="SNAP_ON",
                        translate=False).name = source.name


class _SampleMenu(Menu):
    bl_label, bl_description = "Sample", "Open a file, try a bundled sample, or take the images of a material"
    member, bundled = "", tuple[str, ...]((*TEXTURES, "slates"))

    def draw(self, context: Context) -> None:
        layout, path = self.layout, path_to(context.texgraft_settings, self.member)
        layout.operator_context = "INVOKE_DEFAULT"
        layout.operator("texgraft.open_sample", text="Open...", icon="FILEBROWSER").path = path
        if getattr(context.space_data, "image", None):
            layout.operator("texgraft.use_shown_image", icon="IMAGE_DATA").path = path
        if self.member == "sample" and path.startswith("object."):
            match_button(layout, context)
        layout.separator()
        for name in self.bundled:
            entry = layout.operator("texgraft.use_bundled", text=title(name), icon_value=icon(name))
            entry.path, entry.name = path, name
        layout.separator()
        for material in bpy.data.materials:
            if "color" in tracing.image_nodes(material):
                entry = layout.operator("texgraft.use_material", text=material.name, icon="MATERIAL", translate=False)
                entry.path, entry.name = path, material.name


class FirstSampleMenu(_SampleMenu):
    bl_idname, member = "TEXGRAFT_MT_sample", "sample"


class MoreSamplesMenu(_SampleMenu):
    bl_idname, member = "TEXGRAFT_MT_more_samples", "more_samples"


class ScarsMenu(_SampleMenu):
    bl_idname, member, bundled = "TEXGRAFT_MT_scars", "scars", _SCARS


class WeatherMenu(_SampleMenu):
    bl_idname, member, bundled = "TEXGRAFT_MT_weather", "weather", (*_WEATHER, *TEXTURES)


class SizesMenu(Menu):
    bl_idname, bl_label, bl_description = "TEXGRAFT_MT_sizes", "Size", "The usual sizes"

    def draw(self, context: Context) -> None:
        stored = context.texgraft_settings
        if hasattr(stored, "resolution"):
            entry = self.layout.operator("texgraft.set_size", text="Automatic")
            entry.path, entry.side = path_to(stored), 0
        for side in (512, 1024, 2048, 4096, 8192):
            entry = self.layout.operator("texgraft.set_size", text=f"{side} x {side}")
            entry.path, entry.side = path_to(stored), side


CLASSES = (FirstSampleMenu, MoreSamplesMenu, ScarsMenu, WeatherMenu, SizesMenu)
