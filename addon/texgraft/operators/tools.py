"""Small tools that set the scene up for steering a texture."""

# Blender declares properties in annotations, whose texts flake8 would read as types.
# flake8: noqa: F722, F821

import bmesh
import bpy
from bpy.props import BoolProperty, FloatProperty, FloatVectorProperty, StringProperty
from bpy.types import Context, Event
from mathutils import Vector

from ..engine import Error, Job
from ..scene import meshes, slots, uv_maps
from ..settings import typed
from ..work import images, live
from ..work.tasks import Steps
from .picking import PATH, Edit
from .running import TaskOperator


class DrawStrokes(Edit):
    """Draw on the surface with the Annotate tool. The texture flows along each stroke, from its start to its end"""

    bl_idname, bl_label = "texgraft.draw_strokes", "Draw Strokes"
    path: PATH

    def change(self, context: Context) -> None:
        settings = self.setting(context)
        settings.field, settings.use_annotations = "auto", True
        context.tool_settings.annotation_stroke_placement_view3d = "SURFACE"
        bpy.ops.wm.tool_set_by_id(name="builtin.annotate")
        live.state.shows_arrows = not live.state.shows_preview


class AddSelected(Edit):
    """Add the other selected objects of this kind to the list. Select them first, and the model last"""

    bl_idname, bl_label = "texgraft.add_selected", "Add Selected"
    path: PATH
    type: StringProperty()

    def change(self, context: Context) -> None:
        links = self.setting(context)
        known = [context.object, *(link.target for link in links)]
        found = [ob for ob in context.selected_objects if ob.type == self.type and ob not in known]
        if not found:
            raise Error(f"No new {self.type.lower()} is selected. Select some, then Shift-click the model.")
        for ob in found:
            links.add().target = ob


class AddScarMarker(Edit):
    """Mark a scar at the 3D cursor, with an empty that you can move. Shift-right-click places the cursor"""

    bl_idname, bl_label = "texgraft.add_scar_marker", "Add at Cursor"

    def change(self, context: Context) -> None:
        tree, marker = context.object, bpy.data.objects.new("Scar", None)
        marker.empty_display_type, marker.empty_display_size = "SPHERE", tree.texgraft.trunk.sample_size / 4 or 0.1
        marker.parent, marker.matrix_parent_inverse = tree, tree.matrix_world.inverted_safe()
        marker.location = context.scene.cursor.location
        context.collection.objects.link(marker)
        tree.texgraft.trunk.scar_empties.add().target = marker


class PointFaces(Edit):
    """Say which way the texture's top points on the selected faces, and how large it is there. The rest follows"""

    bl_idname, bl_label, bl_options = "texgraft.point_faces", "Point Selected Faces", {"REGISTER", "UNDO"}
    direction: FloatVectorProperty(
        name="Direction", description="In the world's axes", subtype="XYZ", default=(0, 0, 1), options={"SKIP_SAVE"})
    scale: FloatProperty(name="Scale", description="A factor on the texture's size", default=1, min=1 / 16, max=16)
    clear: BoolProperty(name="Clear", description="Take the direction off instead", options={"SKIP_SAVE", "HIDDEN"})

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select faces in Edit Mode first")
        return bool(context.mode == "EDIT_MESH")

    def invoke(self, context: Context, event: Event) -> set[str]:
        view = getattr(context.space_data, "region_3d", None)
        if view:
            self.direction = view.view_rotation @ Vector((0, 1, 0))
        live.state.shows_arrows = not live.state.shows_preview
        return self.execute(context)

    def change(self, context: Context) -> None:
        ob = context.edit_object
        if not ob.data.total_face_sel:
            raise Error("No face is selected. Select the faces to point.")
        mesh = bmesh.from_edit_mesh(ob.data)
        layers = mesh.faces.layers.float_vector
        layer = layers.get(meshes.DIRECTION_LAYER) or layers.new(meshes.DIRECTION_LAYER)
        local = (ob.matrix_world.to_3x3().inverted_safe() @ self.direction).normalized()
        for face in mesh.faces:
            if face.select:
                face[layer] = local * (0 if self.clear else self.scale)
        bmesh.update_edit_mesh(ob.data)


class RestoreMaterials(Edit):
    """Give each face the material that it had before Texgraft. The textured material keeps its slot"""

    bl_idname, bl_label = "texgraft.restore_materials", "Restore Earlier Materials"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.mode == "OBJECT" and context.object and slots.can_restore(context.object))

    def change(self, context: Context) -> None:
        slots.restore(context.object)
        uv_maps.restore(context.object.data)


class MarkHoles(Edit):
    """Paint on a copy of the sample, in any colour. What you paint over is filled"""

    bl_idname, bl_label = "texgraft.mark_holes", "Mark Holes"

    def change(self, context: Context) -> None:
        stored = context.scene.texgraft
        stored.marks = stored.marks or images.start_marks(stored.sample.image)
        _show(context, stored.marks, "PAINT")


class ShowStructure(TaskOperator):
    """Show the outlines that Fabric keeps unbroken. They follow the settings until you paint on them"""

    bl_idname, bl_label = "texgraft.show_structure", "Show Structure Map"

    def steps(self, context: Context) -> Steps[list[str]]:
        stored = context.scene.texgraft
        request = typed.for_image(context.scene, {"method": "fabric"})
        if stored.fabric.structure is None:
            with Job("fabric") as job:
                pixels = yield from images.structure_map(request, job)
            stored.fabric.structure = images.show_structure(None, pixels)
        return []

    def finish(self, context: Context) -> None:
        _show(context, context.scene.texgraft.fabric.structure, "VIEW")


def _show(context: Context, image: bpy.types.Image, mode: str) -> None:
    space = context.space_data
    if space and space.type == "IMAGE_EDITOR":
        context.area.ui_type = "IMAGE_EDITOR"
        space.image, space.ui_mode = image, mode


CLASSES = (DrawStrokes, AddSelected, AddScarMarker, PointFaces, RestoreMaterials, MarkHoles, ShowStructure)
