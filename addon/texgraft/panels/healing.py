"""The Heal panel in the 3D Viewport."""

from bpy.types import Context

from ..operators.healing import HealFaces
from ..settings import engine_options
from . import widgets


class Heal(widgets.Tab):
    bl_idname, bl_label, bl_space_type = "TEXGRAFT_PT_heal", "Heal", "VIEW_3D"

    @classmethod
    def poll(cls, context: Context) -> bool:
        ob = context.object
        if ob is None or ob.type != "MESH" or engine_options.load_failure() or not super().poll(context):
            return False
        return bool(ob.mode == "EDIT" or ob.name == HealFaces.last_object)

    def draw(self, context: Context) -> None:
        layout, ob = self.layout, context.object
        widgets.hint(layout, context, "Select a stain or a filled hole. It is mended from the texture round it.")
        widgets.run_button(layout, context, "heal_faces", "Heal Faces", kind="heal")
        layout.label(text="Take From:")
        row = layout.row(align=True)
        row.prop_search(ob.texgraft.heal, "source_group", ob, "vertex_groups", text="")
        widgets.button(row, "mark_source", widgets.icon_only("RESTRICT_SELECT_OFF"))


class Advanced(widgets.Tab):
    bl_idname, bl_label, bl_space_type = "TEXGRAFT_PT_heal_advanced", "Advanced", "VIEW_3D"
    bl_parent_id, bl_options = Heal.bl_idname, {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        widgets.members(self.form(), context.object.texgraft.heal, ["folder", "seed", "margin"])


CLASSES = (Heal, Advanced)
