"""The endless material's part of the tab in the 3D Viewport."""

from typing import Any

from bpy.types import Context, UILayout

from ..files.endless_shaders import ENGINES
from ..scene import meshes, slots
from ..scene.endless import material
from ..settings import engine_options
from ..settings.endless_members import FURTHER
from . import widgets
from .widgets import button, hint


def main(layout: UILayout, context: Context, stored: Any) -> None:
    """Once the material is there, its own inputs take the place of the settings, and act at once."""
    node = material.node_of(context.object.active_material)
    column = layout.column(align=True)
    if node:
        _inputs(column, node, ("Size", "Rotation", "Seed", "Drift", "Relief"))
    else:
        column.prop(stored, "sample_size")
    layout.row().prop(stored, "mapping", expand=True)
    widgets.run_button(layout, context, "endless_material", "Update Material" if node else "Endless Material",
                       kind="endless")


def _inputs(layout: UILayout, node: Any, names: tuple[str, ...]) -> None:
    layout.use_property_split = False
    for name in (name for name in names if name in node.inputs):
        layout.prop(node.inputs[name], "default_value", text=name)


class _Folded(widgets.Tab):
    bl_parent_id, bl_space_type, bl_options = "TEXGRAFT_PT_object", "VIEW_3D", {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        ob = context.object
        return bool(ob and ob.type in meshes.TYPES and ob.texgraft.kind == "endless"
                    and ob.texgraft.endless.sample.image and not engine_options.load_failure())


class Mix(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_endless_mix", "Mix Samples"

    def draw(self, context: Context) -> None:
        layout, stored = self.form(), context.object.texgraft.endless
        node = material.node_of(context.object.active_material)
        hint(layout, context, "Add up to two samples, such as rock on the slopes and snow on the tops.")
        widgets.sample_list(layout, stored, "more_samples", "Add a Sample")
        for number, (key, sample) in enumerate(zip(FURTHER, stored.more_samples), 2):
            column = layout.column()
            column.label(text=sample.image.name if sample.image else "", translate=False)
            column.prop(stored, f"{key}_by")
            if getattr(stored, f"{key}_by") != "attribute":
                column.prop(stored, f"{key}_share")
            elif context.object.type == "MESH":
                column.prop_search(stored, f"{key}_attribute", context.object.data, "color_attributes")
            if node and f"Size {number}" in node.inputs:
                _inputs(layout.column(align=True), node, (f"Size {number}", f"Start {number}", f"Border {number}"))
            else:
                column.prop(stored, f"{key}_size")


class Export(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_endless_export", "Export"

    def draw(self, context: Context) -> None:
        hint(self.layout, context, "Write the atlas, and a shader that draws it, for:")
        row = self.layout.row(align=True)
        for engine, label in ENGINES.items():
            button(row, "export_endless", {"text": label}, engine=engine)


class Advanced(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_endless_advanced", "Advanced"

    def draw(self, context: Context) -> None:
        layout, offered = self.form(), engine_options.offered("tiles")
        keys = sorted(offered, key=lambda key: (offered[key]["type"] == "image", key != "atlas_size"))
        widgets.members(layout, context.object.texgraft.endless, ["folder", *keys])
        if slots.can_restore(context.object):
            button(layout, "restore_materials", {"icon": "LOOP_BACK"})


CLASSES = (Mix, Export, Advanced)
