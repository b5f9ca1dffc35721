"""Heal Faces, and marking where it takes from."""

import bpy
from bpy.types import Context, Operator

from ..engine import Error
from ..settings import healing, keywords
from ..work import modes
from ..work.healing import heal
from ..work.tasks import Steps
from .running import TaskOperator
from .texturing import KEYWORDS


class HealFaces(TaskOperator):
    """Mend the selected faces from the texture round them. The material gets new images, and yours are kept"""

    bl_idname, bl_label = "texgraft.heal_faces", "Heal Faces"
    __annotations__ = KEYWORDS["heal"]
    last_object = ""  # whose panel stays open outside Edit Mode, for the progress and for another try

    def steps(self, context: Context) -> Steps[list[str]]:
        ob = context.object
        if ob is None or ob.type != "MESH":
            raise Error("There is nothing to heal. Select a mesh, and then its damaged faces in Edit Mode.")
        request = healing.read(ob, keywords.given(self, KEYWORDS["heal"]))
        modes.leave([ob])  # Edit Mode's undo knows only the mesh, and would leave the new images in place.
        HealFaces.last_object = ob.name
        return heal(ob, request)


class MarkSource(Operator):
    """Healing will copy only from the faces that are selected now"""

    bl_idname, bl_label, bl_options = "texgraft.mark_source", "Take From Selected", {"UNDO", "INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.mode == "EDIT_MESH" and context.object.data.total_face_sel)

    def execute(self, context: Context) -> set[str]:
        ob = context.object
        bpy.ops.object.mode_set(mode="OBJECT")
        active = ob.vertex_groups.active_index
        group = ob.vertex_groups.get(healing.SOURCE_GROUP) or ob.vertex_groups.new(name=healing.SOURCE_GROUP)
        group.remove(range(len(ob.data.vertices)))
        group.add([vertex.index for vertex in ob.data.vertices if vertex.select], 1, "REPLACE")
        ob.texgraft.heal.source_group, ob.vertex_groups.active_index = group.name, max(active, 0)
        bpy.ops.object.mode_set(mode="EDIT")
        return {"FINISHED"}


CLASSES = (HealFaces, MarkSource)
