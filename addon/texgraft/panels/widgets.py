"""Pieces that several panels draw."""

import textwrap
from collections.abc import Iterable
from typing import Any

import bpy
from bpy.types import Context, Panel, UILayout

from ..files.engine_formats import FORMATS
from ..operators.picking import path_to
from ..operators.running import status
from ..settings import engine_options, sample_groups
from ..work import editing, summaries
from . import menus

_CHARACTER_WIDTH = 5.7  # pixels, at a scale of 1


class Tab(Panel):
    bl_region_type, bl_category = "UI", "Texgraft"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return not is_editing(context)

    def form(self) -> UILayout:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        return self.layout


def is_editing(context: Context) -> bool:
    """Whether this editor shows Edit Sample."""
    session = editing.state.session
    return bool(session and any(region.as_pointer() == session.region for region in context.area.regions))


def paragraph(layout: UILayout, context: Context, text: str, icon: str = "NONE") -> None:
    """Labels do not wrap by themselves."""
    room = context.region.width / (context.preferences.system.ui_scale or 1) - (60 if icon == "NONE" else 85)
    column = layout.column(align=True)
    column.scale_y = 0.8
    for number, line in enumerate(textwrap.wrap(text, max(12, int(room / _CHARACTER_WIDTH)))):
        column.label(text=line, icon="BLANK1" if number and icon != "NONE" else icon)


def hint(layout: UILayout, context: Context, text: str) -> None:
    column = layout.column()
    column.active = False
    paragraph(column, context, text)


def button(layout: UILayout, name: str, look: dict[str, Any] | None = None, /, **keywords: Any) -> None:
    properties = layout.operator(f"texgraft.{name}", **(look or {}))
    for key, value in keywords.items():
        setattr(properties, key, value)


def picture_button(layout: UILayout, icon: int, rows: int, name: str, /, **keywords: Any) -> None:
    """Blender draws a button's icon small. So a picture lies over a bare button that is told to take up no room."""
    column = layout.column(align=True)
    behind = column.column(align=True)
    behind.ui_units_y = 0.001
    tall = behind.column(align=True)
    tall.scale_y = rows
    button(tall, name, {"text": " ", "emboss": False}, **keywords)
    column.template_icon(icon, scale=rows)


def icon_only(icon: str) -> dict[str, Any]:
    return {"text": "", "icon": icon}


def members(layout: UILayout, stored: Any, keys: Iterable[str]) -> None:
    for key in keys:
        member, column = stored.bl_rna.properties[key], layout.column(align=True)
        # The sidebar is narrow, so numbers and switches hold their labels inside.
        column.use_property_split = member.type in ("ENUM", "STRING")
        if member.type == "POINTER":
            column.label(text=member.name)
            column.template_ID(stored, key, new="image.new", open="image.open")
        else:
            column.prop(stored, key)


def load_failure(layout: UILayout, context: Context) -> bool:
    if failure := engine_options.load_failure():
        paragraph(layout.box(), context, failure, "ERROR")
    return bool(failure)


def first_sample(layout: UILayout, context: Context, stored: Any) -> None:
    sample, path = stored.sample, path_to(stored.sample)
    if sample.image is None:
        row = layout.row(align=True)
        row.scale_y = 1.5
        button(row, "open_sample", {"text": "Open a Photo...", "icon": "FILEBROWSER"}, path=path)
        menus.draw(row, "sample", stored, icon_only("DOWNARROW_HLT"))
        layout.label(text="Or try one of these:")
        grid = layout.grid_flow(row_major=True, columns=3, even_columns=True)
        for name in menus.TEXTURES:
            cell = grid.column(align=True)
            picture_button(cell, menus.icon(name), 3, "use_bundled", path=path, name=name)
            button(cell, "use_bundled", {"text": menus.title(name)}, path=path, name=name)
        return
    picture_button(layout, sample.image.preview_ensure().icon_id, 6, "open_sample", path=path)
    row = layout.row(align=True)
    row.prop(sample, "image", text="")
    button(row, "open_sample", icon_only("FILEBROWSER"), path=path)
    menus.draw(row, "sample", stored, icon_only("DOWNARROW_HLT"))
    if roles := [each.role for each in sample.maps if each.image]:
        hint(layout, context, "+ " + ", ".join(roles))
    if getattr(stored, "method", "") != "fill":
        _preparation(layout, context, sample)


def _preparation(layout: UILayout, context: Context, sample: Any) -> None:
    row = layout.row(align=True)
    row.prop(sample.preparation, "is_on")
    button(row, "edit_sample", path=path_to(sample))
    if sample.preparation.is_on:
        summary = summaries.of(sample_groups.read(sample))
        hint(layout, context, summary.line)
        for warning in summary.warnings:
            paragraph(layout.box(), context, warning, "ERROR")


def maps(layout: UILayout, context: Context, sample: Any) -> None:
    for index, each in enumerate(sample.maps):
        column = layout.column(align=True)
        row = column.row(align=True)
        row.prop(each, "role", text="")
        if each.role == "normal":
            row.prop(sample, "normals", text="")
        elif each.role != "emission":
            channel = row.row(align=True)
            channel.ui_units_x = 2
            channel.prop(each, "channel", text="")
            row.prop(each, "is_inverted", text="", icon="IMAGE_ALPHA")
        button(row, "remove_item", icon_only("X"), path=path_to(sample, "maps"), index=index)
        column.template_ID(each, "image", open="image.open")
    button(layout, "add_map", {"icon": "ADD"}, path=path_to(sample, "maps"))
    if sample.preparation.is_on and sample.preparation.derive_maps:
        hint(layout, context, "Height, normal, roughness and occlusion are derived from the photo, unless given here.")
    if sample.unused:
        hint(layout, context, f"Not used: {sample.unused}")


def sample_list(layout: UILayout, stored: Any, member: str, text: str, painted_on: Any = None) -> None:
    """`painted_on` is the object whose vertex groups may say where each sample goes."""
    for index in range(len(getattr(stored, member))):
        sample_box(layout, stored, member, index, painted_on)
    menus.draw(layout, member, stored, {"text": text, "icon": "ADD"})


def sample_box(layout: UILayout, stored: Any, member: str, index: int, painted_on: Any) -> UILayout:
    sample, box = getattr(stored, member)[index], layout.box()
    box.use_property_split = False
    row = box.row()
    if sample.image:
        row.template_icon(sample.image.preview_ensure().icon_id, scale=2)
    column = row.column(align=True)
    column.prop(sample, "image", text="")
    if painted_on:
        column.prop_search(sample, "group", painted_on, "vertex_groups", text="")
    button(row, "remove_item", {**icon_only("X"), "emboss": False}, path=path_to(stored, member), index=index)
    if sample.image and member != "scars":
        _preparation(box, bpy.context, sample)
    return box


def object_list(layout: UILayout, stored: Any, member: str) -> None:
    column = layout.column(align=True)
    column.use_property_split = False
    for index, link in enumerate(getattr(stored, member)):
        row = column.row(align=True)
        row.prop(link, "target", text="")
        button(row, "remove_item", icon_only("REMOVE"), path=path_to(stored, member), index=index)


def export_buttons(layout: UILayout, context: Context, **keywords: Any) -> None:
    hint(layout, context, "Write the textures as files, packed and named for:")
    row = layout.row(align=True)
    for engine, form in FORMATS.items():
        button(row, "export_textures", {"text": form.label}, engine=engine, **keywords)


def run_button(layout: UILayout, context: Context, name: str, text: str, **another_seed: Any) -> None:
    """The main button and its dice, or the progress while Texgraft works; then what the last run had to say."""
    row = layout.row(align=True)
    row.scale_y = 1.6
    if status.task:
        button(row, "stop", {"text": "Stop (Esc)", "icon": "CANCEL"})
        paragraph(layout, context, status.task.status)
        return
    button(row, name, {"text": text})
    dice = row.row(align=True)
    dice.scale_x = 1.4
    button(dice, "another_seed", icon_only("FILE_REFRESH"), **another_seed)
    for message in status.messages[:4]:
        paragraph(layout.box(), context, message, "ERROR" if status.has_failed else "INFO")
