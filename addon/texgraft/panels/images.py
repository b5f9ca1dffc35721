"""The tab in the Image and UV Editors, for flat textures."""

from typing import Any

from bpy.types import Context, UILayout

from ..operators.picking import path_to
from ..settings import engine_options, groups, sample_groups
from ..work import images, live, memory, refilling
from . import menus, widgets
from .widgets import button, hint, icon_only

_PLACED = ("width", "height", "seed", "tile", "mask", "structure")
_OF_STRUCTURE = ("edge", "magnitude", "angle")
_OF_TRANSFER = ("guide", "fidelity", "sample_scale")


def _options(stored: Any) -> tuple[Any, engine_options.Declarations]:
    """The chosen method's own group, and the engine's options in it."""
    offered = engine_options.offered(groups.IMAGE_METHODS[stored.method][0])
    return getattr(stored, stored.method), {key: option for key, option in offered.items() if key not in _PLACED}


class Main(widgets.Tab):
    bl_idname, bl_label, bl_space_type = "TEXGRAFT_PT_image", "Texgraft", "IMAGE_EDITOR"

    def draw(self, context: Context) -> None:
        layout, stored = self.layout, context.scene.texgraft
        if widgets.load_failure(layout, context):
            return
        image, shown = stored.sample.image, context.space_data.image
        if shown and not image:
            button(layout, "use_shown_image", {"icon": "IMAGE_DATA"}, path=path_to(stored.sample))
        widgets.first_sample(layout, context, stored)
        if image is None:
            return
        layout.prop(stored, "method")
        (method, label, *_), own = groups.IMAGE_METHODS[stored.method], getattr(stored, stored.method)
        if method != "fill":
            row = layout.row(align=True)
            row.prop(stored, "width", text="")
            if not getattr(own, "fit_guide", False):
                row.prop(stored, "height", text="")
            menus.draw(row, "sizes", stored, icon_only("DOWNARROW_HLT"))
        if stored.method == "fill":
            self._holes(context, stored)
        elif stored.method == "transfer":
            widgets.members(layout, own, ["fit_guide", *_OF_TRANSFER])
        elif hasattr(own, "tile"):
            layout.prop(own, "tile")
        size = (image.size[0], image.size[1]) if method == "fill" else (stored.width, stored.height)
        maps = sample_groups.map_count(stored.sample)
        if text := memory.warning(method, size, image.size[0] * image.size[1], maps, image.is_float):
            widgets.paragraph(layout.box(), context, text, "ERROR")
        text = label if method in ("auto", "fill", "transfer") else f"Grow {label}"
        widgets.run_button(layout, context, "synthesize_image", text, kind="image")

    def _holes(self, context: Context, stored: Any) -> None:
        row = self.layout.row(align=True)
        button(row, "mark_holes", {"icon": "BRUSH_DATA"})
        if stored.marks:
            row.prop(stored, "marks", text="")
        self.layout.label(text="Or a mask, white in the holes:")
        self.layout.template_ID(stored.fill, "mask", open="image.open")
        if refilling.materials_with(stored.sample.image):
            self.layout.prop(stored, "into_materials")


class _Folded(widgets.Tab):
    bl_parent_id, bl_space_type, bl_options = Main.bl_idname, "IMAGE_EDITOR", {"DEFAULT_CLOSED"}
    methods = tuple(groups.IMAGE_METHODS)

    @classmethod
    def poll(cls, context: Context) -> bool:
        stored = context.scene.texgraft
        return bool(stored.sample.image and stored.method in cls.methods and not engine_options.load_failure())

    def draw(self, context: Context) -> None:
        self.fill(self.form(), context, context.scene.texgraft)

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        raise NotImplementedError


class Structure(_Folded):
    bl_idname, bl_label, methods, bl_options = "TEXGRAFT_PT_image_structure", "Structure Map", ("fabric",), set()

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        own, offered = _options(stored)
        row = layout.row(align=True)
        row.use_property_split = False
        button(row, "show_structure", {"text": "Show", "icon": "HIDE_OFF"})
        if own.structure:
            row.prop(own, "structure", text="")
        is_painted = bool(own.structure and images.is_painted(own.structure))
        if is_painted:
            hint(layout, context, "Your painted map is used. Clear it to go by the settings again.")
        elif live.structure.message:
            widgets.paragraph(layout, context, live.structure.message, "ERROR")
        column = layout.column()
        column.active = not is_painted
        widgets.members(column, own, [key for key in offered if key.startswith(_OF_STRUCTURE)])


class Maps(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_image_maps", "Maps"

    def draw(self, context: Context) -> None:
        widgets.maps(self.layout, context, context.scene.texgraft.sample)


class More(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_image_more", "More Samples"

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        texts = {"bark": "Younger barks, in order up the trunk.", "fill": "Further photos to fill the holes from."}
        hint(layout, context, texts.get(stored.method, "Further photos to mix in."))
        widgets.sample_list(layout, stored, "more_samples", "Add a Sample")
        own, offered = _options(stored)
        widgets.members(layout, own, [key for key in offered if key.startswith("age")])


class Scars(_Folded):
    bl_idname, bl_label, methods = "TEXGRAFT_PT_image_scars", "Scars", ("bark",)

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        widgets.sample_list(layout, stored, "scars", "Add a Knot or Scar")
        own, offered = _options(stored)
        widgets.members(layout, own, [key for key in offered if key.startswith("scar") and stored.scars])


class Export(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_image_export", "Export"

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        result = context.scene.texgraft_result
        layout.enabled = result is not None
        widgets.export_buttons(layout, context, material=result.name if result else "")


class Advanced(_Folded):
    bl_idname, bl_label = "TEXGRAFT_PT_image_advanced", "Advanced"

    def fill(self, layout: UILayout, context: Context, stored: Any) -> None:
        own, offered = _options(stored)
        elsewhere = ("age", "scar", *{"fabric": _OF_STRUCTURE, "transfer": _OF_TRANSFER}.get(stored.method, ()))
        keys = [key for key in offered if not key.startswith(elsewhere)]
        widgets.members(layout, stored, ["folder", "seed"])
        widgets.members(layout, own, ["tile"] if stored.method == "transfer" else [])
        widgets.members(layout, own, sorted(keys, key=lambda key: offered[key]["type"] == "image"))


class Islands(widgets.Tab):
    bl_idname, bl_label, bl_space_type = "TEXGRAFT_PT_image_islands", "Fill UV Islands", "IMAGE_EDITOR"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_mesh = context.object and context.object.type == "MESH"
        return bool(is_mesh and super().poll(context) and not engine_options.load_failure())

    def draw(self, context: Context) -> None:
        layout, stored, shown = self.layout, context.object.texgraft.mesh, context.space_data.image
        hint(layout, context, "Grows a sample over the islands that have a selected face, in a copy of this image.")
        widgets.first_sample(layout, context, stored)
        if stored.sample.image and shown:
            layout.prop(stored, "sample_size", text="Size on Object")
            button(layout, "texture_mesh", {"text": "Fill Selected Islands"}, faces="islands", method="surface",
                   existing=shown.name)


CLASSES = (Main, Structure, Maps, More, Scars, Export, Advanced, Islands)
