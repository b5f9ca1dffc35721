"""The sidebar while a sample is being edited. It takes the place of the tab's other panels."""

from collections.abc import Iterable
from typing import Any

from bpy.types import Context, UILayout

from ..work import editing
from ..work.editing import Session
from . import widgets
from .widgets import button, hint, members, paragraph

# Each step's switch, and the options that count only while it is on.
_STEPS = {
    "straighten": ("aspect", "focal_length", "straighten_rows"),
    "exclude_strays": (),
    "remove_shading": ("shading_size",),
    "derive_maps": ("relief_preset", "relief_strength", "invert_relief"),
}
_AUTOMATIC_AT_ZERO = ("aspect", "focal_length", "max_size")


class _Editor(widgets.Tab):
    bl_label = "Edit Sample"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return widgets.is_editing(context)

    def draw(self, context: Context) -> None:
        layout, session, tool = self.layout, editing.state.session, context.window_manager.texgraft_editor
        if session is None or not session.stored:
            return
        row = layout.row(align=True)
        row.scale_y = 1.4
        button(row, "editor_action", {"text": "Done", "icon": "CHECKMARK"}, action="keep")
        button(row, "editor_action", {"text": "Cancel"}, action="discard")
        hint(layout, context, "Drag the corners onto a rectangle of the surface. Paint over what does not belong.")
        column = layout.column(align=True)
        column.row(align=True).prop(tool, "brush", expand=True)
        column.prop(tool, "radius")
        row = layout.row(align=True)
        button(row, "editor_action", {"text": "Reset Corners"}, action="corners")
        button(row, "editor_action", {"text": "Clear Mask"}, action="mask")
        _steps(layout, session.stored.preparation)
        _options(layout, session.stored.preparation, ["max_size"])
        layout.prop(tool, "shows_relief", toggle=True, icon="LIGHT_SUN")
        _news(layout, context, session)


class InViewport(_Editor):
    bl_idname, bl_space_type = "TEXGRAFT_PT_object_editor", "VIEW_3D"


class InImageEditor(_Editor):
    bl_idname, bl_space_type = "TEXGRAFT_PT_image_editor", "IMAGE_EDITOR"


def _steps(layout: UILayout, stored: Any) -> None:
    for switch, options in _STEPS.items():
        box = layout.box().column(align=True)
        members(box, stored, [switch])
        column = box.column(align=True)
        column.active = getattr(stored, switch)
        _options(column, stored, options)


def _options(layout: UILayout, stored: Any, keys: Iterable[str]) -> None:
    for key in keys:
        if key in _AUTOMATIC_AT_ZERO and not getattr(stored, key):
            layout.prop(stored, key, text=f"{stored.bl_rna.properties[key].name} (automatic)")
        else:
            members(layout, stored, [key])


def _news(layout: UILayout, context: Context, session: Session) -> None:
    bent = ["The corners bend inwards or cross. Drag them on until they outline a rectangle."] * session.is_bent
    for text in bent or ([session.message] if session.message else session.result.warnings if session.result else []):
        paragraph(layout.box(), context, text, "ERROR")
    hint(layout, context, session.status)


CLASSES = (InViewport, InImageEditor)
