"""The operator that writes textures for a game engine."""

# Blender declares properties in annotations, whose texts flake8 would read as types.
# flake8: noqa: F722, F821

from pathlib import Path

import bpy
from bpy.props import EnumProperty, StringProperty
from bpy.types import Context, Event, Material

from ..engine import Error
from ..files.engine_formats import FORMATS
from ..scene import slots, textures, tracing
from ..scene.selection import chosen_objects
from ..work import exporting
from ..work.tasks import Steps
from .running import TaskOperator


class Export(TaskOperator):
    """Asks for a folder, and writes files there."""

    bl_options = set[str]()
    directory: StringProperty(subtype="DIR_PATH", description="Where the files go. None that is there is replaced")
    _has_asked = False

    def invoke(self, context: Context, event: Event) -> set[str]:
        try:
            self.materials(context)
        except Error as error:  # before the user has looked for a folder in vain
            return self.fail(error)
        self._has_asked = True
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Context) -> set[str]:
        # Other work may have begun while the file browser was open.
        return self.begin(context) if self._has_asked and self.poll(context) else super().execute(context)

    def steps(self, context: Context) -> Steps[list[str]]:
        folder = textures.check_folder(self.directory)
        if folder is None:
            raise Error("There is no folder to write to. Give one as 'directory'.")
        return self._written(self.materials(context), folder)

    def _written(self, materials: list[Material], folder: Path) -> Steps[list[str]]:
        paths = yield from self.write(materials, folder)
        self.report({"INFO"}, f"Wrote {len(paths)} files to '{folder}'.")
        return []

    def materials(self, context: Context) -> list[Material]:
        raise NotImplementedError

    def write(self, materials: list[Material], folder: Path) -> Steps[list[Path]]:
        raise NotImplementedError


class ExportTextures(Export):
    """Write the textures of the selected objects as PNG files, packed and named for a game engine"""

    bl_idname, bl_label = "texgraft.export_textures", "Export Textures"
    engine: EnumProperty(name="For", items=[
        (key, form.label, form.description, number) for number, (key, form) in enumerate(FORMATS.items())])
    material: StringProperty(description="A material to write instead", options={"HIDDEN", "SKIP_SAVE"})

    def write(self, materials: list[Material], folder: Path) -> Steps[list[Path]]:
        return exporting.export(materials, FORMATS[self.engine], folder)

    def materials(self, context: Context) -> list[Material]:
        if self.material:
            if self.material not in bpy.data.materials:
                raise Error(f"There is no material '{self.material}'. Check the name.")
            return [bpy.data.materials[self.material]]
        shown = [material for ob in chosen_objects(context) if ob.type == "MESH" for material in slots.shown(ob)]
        textured = [material for material in dict.fromkeys(shown) if "color" in tracing.image_nodes(material)]
        if not textured:
            raise Error("No selected mesh has an image texture. Texture one first.")
        return textured
