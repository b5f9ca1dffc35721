"""The samples that rules place, in the tab of a mesh or a tree."""

from typing import Any

from bpy.types import Context, UILayout

from . import menus, widgets

_BORDER = ("mix_softness", "mix_raggedness", "mix_relief")


def draw(layout: UILayout, context: Context, stored: Any) -> None:
    if not stored.weather:
        widgets.hint(layout, context, "Lay moss, snow, dirt or wear over the texture, by the shape of the object.")
    for index, sample in enumerate(stored.weather):
        box = widgets.sample_box(layout, stored, "weather", index, context.object)
        box.prop(sample.rule, "mix_by", text="")
        column = box.column(align=True)
        if sample.rule.mix_by != "painted":
            column.prop(sample.rule, "mix_share")
        column.prop(sample.rule, "mix_size", text="Size" if sample.rule.mix_size else "Size (as the first)")
        column = box.column(align=True)
        for key in _BORDER:
            column.prop(sample.rule, key)
    menus.draw(layout, "weather", stored, {"text": "Add Weather", "icon": "ADD"})
