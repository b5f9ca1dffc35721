"""The operators of the endless material."""

# Blender declares properties in annotations, whose texts flake8 would read as types.
# flake8: noqa: F722, F821

from pathlib import Path

from bpy.props import EnumProperty
from bpy.types import Context, Material, Object

from ..engine import Error
from ..files.endless_shaders import ENGINES
from ..scene import meshes
from ..scene.endless import material
from ..scene.selection import chosen_objects
from ..settings import keywords, sample_groups, typed
from ..work import endless, endless_exporting, modes
from ..work.tasks import Steps
from .exporting import Export
from .picking import Edit
from .texturing import KEYWORDS, ObjectOperator


class EndlessMaterial(ObjectOperator):
    """Give the selected objects one material that never repeats, however large they are. It needs no UVs"""

    bl_idname, bl_label, kind = "texgraft.endless_material", "Endless Material", "endless"
    __annotations__ = KEYWORDS["endless"]

    def steps_for(self, objects: list[Object], given: keywords.ByKey) -> Steps[list[str]]:
        request = typed.for_endless(objects[0], given)
        modes.leave(objects)
        return endless.make(objects, request)


class SwitchToEndless(Edit):
    """Take this sample and its size to the settings of an endless material, which is sharp on a surface of any size"""

    bl_idname, bl_label = "texgraft.switch_to_endless", "Use Endless Instead"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.object and context.object.type in meshes.TYPES)

    def change(self, context: Context) -> None:
        stored = context.object.texgraft
        sample_groups.write(stored.endless.sample, sample_groups.read(stored.mesh.sample))
        stored.endless.sample_size = stored.mesh.sample_size or stored.endless.sample_size
        stored.kind = "endless"


class ExportEndless(Export):
    """Write the atlas of the selected objects' endless material, with a shader that draws it in a game engine"""

    bl_idname, bl_label = "texgraft.export_endless", "Export Atlas"
    engine: EnumProperty(name="For", items=[(*item, "", number) for number, item in enumerate(ENGINES.items())])

    def materials(self, context: Context) -> list[Material]:
        shown = [ob.active_material for ob in chosen_objects(context) if material.node_of(ob.active_material)]
        if not shown:
            raise Error("No selected object shows an endless material. Make one first.")
        return list(dict.fromkeys(shown))

    def write(self, materials: list[Material], folder: Path) -> Steps[list[Path]]:
        return endless_exporting.export(materials, self.engine, folder)


CLASSES = (EndlessMaterial, SwitchToEndless, ExportEndless)
