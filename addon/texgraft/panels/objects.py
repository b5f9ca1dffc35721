"""The tab in the 3D Viewport, for meshes and trees."""

from typing import Any

from bpy.types import Context, UILayout

from ..operators.picking import path_to
from ..scene import meshes, slots
from ..scene.selection import chosen_objects
from ..settings import engine_options, sample_groups, typed
from ..work import forecasts, live, memory
from ..work.forecasts import Forecast
from . import endless, menus, weather, widgets
from .widgets import button, hint, icon_only

# The engine's options that have a place of their own. The rest appear under Advanced.
_PLACED = ("sample_size", "field", "direction", "symmetry", "turning", "creases", "margin", "width", "height")
_KINDS = ("mesh", "trunk", "endless")


def _stored(context: Context) -> Any:
    ob = context.object
    return getattr(ob.texgraft, ob.texgraft.kind) if ob and ob.type in meshes.TYPES else None


def _method(context: Context) -> str:
    return getattr(_stored(context), "method", "surface")


class Main(widgets.Tab):
    bl_idname, bl_label, bl_space_type = "TEXGRAFT_PT_object", "Texgraft", "VIEW_3D"

    def draw(self, context: Context) -> None:
        layout, stored = self.layout, _stored(context)
        if widgets.load_failure(layout, context):
            return
        if stored is None:
            widgets.paragraph(layout, context, "Select a mesh, or a curve with a bevel, to grow a texture on.", "INFO")
            return
        kind = context.object.texgraft.kind
        layout.row().prop(context.object.texgraft, "kind", expand=True)
        widgets.first_sample(layout, context, stored)
        if stored.sample.image is None:
            self._other_tabs(context, stored)
            menus.match_button(layout, context)
        elif kind == "endless":
            endless.main(layout, context, stored)
        else:
            self._bake(context, stored, kind)

    def _other_tabs(self, context: Context, stored: Any) -> None:
        """Each has its own settings, so a photo that was opened in one would seem lost in the next."""
        images = {getattr(context.object.texgraft, kind).sample.image: kind for kind in _KINDS}
        for image in (image for image in images if image):
            button(self.layout, "use_sample_of", {"text": f"Use {image.name}", "icon": "IMAGE_DATA"},
                   path=path_to(stored.sample), kind=images[image])

    def _bake(self, context: Context, stored: Any, kind: str) -> None:
        layout, objects = self.layout, chosen_objects(context)
        forecast = forecasts.of(objects, typed.for_bake(context.object, kind), stored.sample.image.size[0],
                                sample_groups.map_count(stored.sample))
        column = layout.column(align=True)
        row = column.row(align=True)
        row.prop(stored, "sample_size", text="Size on Object" if stored.sample_size else "Size (automatic)")
        button(row, "fit_size", icon_only("FULLSCREEN_ENTER"), path=path_to(stored))
        row = column.row(align=True)
        if stored.resolution:
            row.prop(stored, "resolution")
        menus.draw(row, "sizes", stored,
                   icon_only("DOWNARROW_HLT") if stored.resolution else {"text": "Automatic Resolution"})
        row = column.row()
        row.active, row.scale_y = False, 0.8
        row.label(text=_sharpness(forecast, stored) if forecast else "")
        layout.prop(context.window_manager, "texgraft_preview", toggle=True, icon="HIDE_OFF")
        count = len(objects)
        text = f"Texture {count} Objects" if count > 1 else "Texture Tree" if kind == "trunk" else "Texture Mesh"
        if stored.faces != "all":
            text = "Redo Faces" if stored.faces in ("redo", "islands") else "Texture Faces"
        widgets.run_button(layout, context, f"texture_{kind}", text, kind=kind)
        # What comes and goes is below the buttons, so that they stay under the mouse.
        if live.surface.task or live.surface.message:
            text = live.surface.task.status if live.surface.task else live.surface.message
            widgets.paragraph(layout, context, text, "TIME" if live.surface.task else "ERROR")
        if forecast:
            self._warnings(context, stored, forecast, offers_endless=kind == "mesh")

    def _warnings(self, context: Context, stored: Any, forecast: Forecast, offers_endless: bool) -> None:
        image, side = stored.sample.image, max(forecast.sides)
        pixels = image.size[0] * image.size[1] * (1 + len(stored.more_samples) + len(stored.weather))
        tiles = round(sum(each * each for each in forecast.sides) / side**2)
        if text := memory.warning(_method(context), (side, side), pixels, sample_groups.map_count(stored.sample),
                                  image.is_float, forecast.triangles, tiles):
            widgets.paragraph(self.layout.box(), context, text, "ERROR")
        if forecast.softness or forecast.slowness:
            box = self.layout.box()
            for text, icon in ((forecast.softness, "INFO"), (forecast.slowness, "TIME")):
                if text:
                    widgets.paragraph(box, context, text, icon)
            if offers_endless and forecast.is_too_large:
                button(box, "switch_to_endless")


def _sharpness(forecast: Forecast, stored: Any) -> str:
    density = forecast.texels_per_metre
    text = f"{float(f'{density:.2g}'):,g} texels/m" if density < 1e5 else f"{density / 1000:,.0f} texels/mm"
    return text if stored.resolution else f"{text}, {'up to ' * (len(set(forecast.sides)) > 1)}{max(forecast.sides)} px"


class _Folded(widgets.Tab):
    bl_parent_id, bl_space_type, bl_options = Main.bl_idname, "VIEW_3D", {"DEFAULT_CLOSED"}
    kinds: tuple[str, ...] = ("mesh", "trunk")
    suits_column = True

    @classmethod
    def poll(cls, context: Context) -> bool:
        stored = _stored(context)
        if stored is None or stored.sample.image is None or engine_options.load_failure():
            return False
        return context.object.texgraft.kind in cls.kinds and (cls.suits_column or not getattr(stored, "column", False))

    def draw(self, context: Context) -> None:
        self.fill(self.form(), context, _stored(context))

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        raise NotImplementedError


class Maps(_Folded):
    bl_idname, bl_label, kinds = "TEXGRAFT_PT_object_maps", "Maps", _KINDS

    def draw(self, context: Context) -> None:
        widgets.maps(self.layout, context, _stored(context).sample)


class Age(_Folded):
    bl_idname, bl_label, kinds = "TEXGRAFT_PT_object_age", "Age", ("trunk",)

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        hint(layout, context, "The sample above is the oldest bark. Add younger ones for the limbs and twigs.")
        widgets.sample_list(layout, stored, "more_samples", "Add Younger Bark")
        column = layout.column()
        column.active = len(stored.more_samples) > 0
        if not stored.column:
            column.prop_search(stored, "age_group", context.object, "vertex_groups")
        if stored.column or not stored.age_group:
            widgets.members(column, stored, ["age", "age_start", "age_end"][stored.column:])


class Scars(_Folded):
    bl_idname, bl_label, kinds = "TEXGRAFT_PT_object_scars", "Scars", ("trunk",)

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        widgets.sample_list(layout, stored, "scars", "Add a Knot or Scar")
        if not stored.scars:
            return
        layout.prop(stored, "scars_at")
        if stored.scars_at == "empties":
            widgets.object_list(layout, stored, "scar_empties")
            row = layout.row(align=True)
            button(row, "add_scar_marker")
            button(row, "add_selected", path=path_to(stored, "scar_empties"), type="EMPTY")
        widgets.members(layout, stored, [key for key in engine_options.offered("surface") if key.startswith("scar")])


class Direction(_Folded):
    bl_idname, bl_label, suits_column = "TEXGRAFT_PT_object_direction", "Direction", False

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        layout.prop(context.window_manager, "texgraft_arrows")
        layout.prop(stored, "field", text="From")
        layout.prop(stored, "symmetry")
        if _method(context) == "surface":
            row = layout.row()
            row.active = stored.symmetry == "one_way"
            widgets.members(row, stored, ["turning"])
            widgets.members(layout, stored, ["creases"])
        if stored.field in ("auto", "axis"):
            layout.prop(stored, "direction", text="Axis")
            layout.prop(stored, "datum")
        if stored.field == "growth" and hasattr(stored, "base_object"):
            layout.prop(stored, "base_object")
        if stored.field != "auto":
            return
        button(layout, "draw_strokes", {"icon": "GREASEPENCIL"}, path=path_to(stored))
        widgets.members(layout, stored, ["use_annotations", "mirror_strokes"])
        widgets.object_list(layout, stored, "guide_curves")
        button(layout, "add_selected", {"text": "Follow Selected Curves", "icon": "CURVE_DATA"},
               path=path_to(stored, "guide_curves"), type="CURVE")
        row = layout.row(align=True)
        button(row, "point_faces", {"icon": "FACESEL"})
        button(row, "point_faces", icon_only("X"), clear=True)


class Scale(_Folded):
    bl_idname, bl_label, suits_column = "TEXGRAFT_PT_object_scale", "Scale", False

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        layout.prop_search(stored, "scale_group", context.object, "vertex_groups", text="Group")
        if stored.scale_group:
            widgets.members(layout.column(align=True), stored, ["scale_unpainted", "scale_painted"])
        else:
            hint(layout, context, "Weight-paint a vertex group to make the texture smaller or larger in places.")


class Mix(_Folded):
    bl_idname, bl_label, kinds = "TEXGRAFT_PT_object_mix", "Mix Samples", ("mesh",)

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        hint(layout, context, "A sample goes where its vertex group is painted. Without a group, it mixes in evenly.")
        widgets.sample_list(layout, stored, "more_samples", "Add a Sample", context.object)


class Weather(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_object_weather", "Weather"

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        weather.draw(layout, context, stored)


class Faces(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_object_faces", "Faces and UVs"

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        layout.prop(stored, "faces")
        widgets.members(layout, stored, ["column"] if hasattr(stored, "column") else [])
        if stored.faces not in ("redo", "islands"):
            flat = getattr(stored, "column", False)
            widgets.members(layout, stored, ["unwrap", "tiles", "margin", "textured_copy"][3 if flat else 0:])
            widgets.members(layout, stored, [] if flat else ["one_surface", "share_material"])
        if slots.can_restore(context.object):
            button(layout, "restore_materials", {"icon": "LOOP_BACK"})


class Export(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_object_export", "Export"

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        widgets.export_buttons(layout, context)


class Advanced(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_object_advanced", "Advanced"

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        widgets.members(layout, stored, [key for key in ("folder", "method", "plain_values") if hasattr(stored, key)])
        offered = engine_options.offered(_method(context))
        keys = [key for key in offered if key not in _PLACED and not key.startswith(("scar", "age"))]
        widgets.members(layout, stored, sorted(keys, key=lambda key: offered[key]["type"] == "image"))


CLASSES = (Main, Maps, Age, Scars, Direction, Scale, Mix, Weather, Faces, Export, Advanced)
