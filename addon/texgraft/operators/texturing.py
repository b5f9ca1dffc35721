"""The operators that texture meshes, trees and images. Their keywords are their settings."""

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event, Object, Operator

from .. import preferences
from ..engine import Error
from ..scene import pictures
from ..scene.selection import chosen_objects
from ..settings import groups, healing, keywords, typed
from ..work import baking, images, inputs, live, modes, neighbours
from ..work.tasks import Steps
from .running import TaskOperator

_LIKE = StringProperty(description="A textured object whose sample, size and rows are taken up", options={"SKIP_SAVE"})
KEYWORDS = {
    "mesh": {**keywords.declare(groups.MeshSettings), "like": _LIKE},
    "trunk": {**keywords.declare(groups.TrunkSettings), "like": _LIKE},
    "image": keywords.declare(*groups.METHOD_GROUPS.values(), groups.ImageSettings),
    "endless": keywords.declare(groups.EndlessSettings),
    "heal": {**keywords.declare_plain(groups.HealSettings), "group": healing.GROUP},
}
OPERATORS = {"mesh": "texture_mesh", "trunk": "texture_trunk", "image": "synthesize_image",
             "endless": "endless_material", "heal": "heal_faces"}


class ObjectOperator(TaskOperator):
    kind = ""

    def steps(self, context: Context) -> Steps[list[str]]:
        objects = chosen_objects(context)
        if not objects:
            raise Error("There is nothing to texture. Select a mesh, or a curve with a bevel.")
        return self.steps_for(objects, keywords.given(self, KEYWORDS[self.kind]))

    def steps_for(self, objects: list[Object], given: keywords.ByKey) -> Steps[list[str]]:
        if like := given.pop("like", ""):
            request = neighbours.continuing(objects[0], self.kind, like, given)
        else:
            request = typed.for_bake(objects[0], self.kind, given)
        objects = objects[:1] + [ob for ob in objects[1:] if ob not in request.flow.guide_curves]
        if getattr(self, "existing", ""):
            request, objects = typed.changed(request, existing=pictures.find(self.existing)), objects[:1]
            if not request.placement.is_redo:
                raise Error("'existing' is the texture to redo faces in. Set 'faces' to 'redo' or 'islands' with it.")
        inputs.check_has_sample(request.recipe)
        modes.leave(objects)
        return baking.texture_objects(objects, request, live.lend_grower)

    def finish(self, context: Context) -> None:
        live.state.shows_preview = live.state.shows_arrows = False
        chosen, space = preferences.current(), context.space_data
        if chosen and chosen.show_result and space and space.type == "VIEW_3D" and space.shading.type == "SOLID":
            space.shading.type = "MATERIAL"


class TextureMesh(ObjectOperator):
    """Grow the sample over the selected objects, and give each a material"""

    bl_idname, bl_label, kind = "texgraft.texture_mesh", "Texture Mesh", "mesh"
    __annotations__ = {**KEYWORDS["mesh"], "existing": StringProperty(
        description="The image to redo faces in, if not that of their material", options={"SKIP_SAVE"})}


class TextureTrunk(ObjectOperator):
    """Grow bark along the trunk and limbs of the selected trees"""

    bl_idname, bl_label, kind = "texgraft.texture_trunk", "Texture Tree", "trunk"
    __annotations__ = KEYWORDS["trunk"]


class SynthesizeImage(TaskOperator):
    """Make a new image from the sample. The sample itself is not changed"""

    bl_idname, bl_label = "texgraft.synthesize_image", "Synthesize Image"
    __annotations__ = {**KEYWORDS["image"], "replace": BoolProperty(
        description="Take the place of the last result, unless it has been used", options={"SKIP_SAVE"})}

    def steps(self, context: Context) -> Steps[list[str]]:
        request = typed.for_image(context.scene, keywords.given(self, KEYWORDS["image"]))
        return images.synthesize(context.scene, request, self.replace)

    def finish(self, context: Context) -> None:
        space = context.space_data
        if space and space.type == "IMAGE_EDITOR":
            space.image = images.last_result(context.scene).get("color")
            if space.mode == "PAINT":
                space.mode = "VIEW"


class AnotherSeed(Operator):
    """Another arrangement of the same texture"""

    bl_idname, bl_label, bl_options = "texgraft.another_seed", "Another Seed", {"INTERNAL"}
    kind: StringProperty()

    def invoke(self, context: Context, event: Event) -> set[str]:
        is_flat = self.kind == "image"
        stored = context.scene.texgraft if is_flat else getattr(context.object.texgraft, self.kind)
        seed = (stored.seed + 1) % 2**31
        try:
            if is_flat:
                bpy.ops.texgraft.synthesize_image("INVOKE_DEFAULT", True, seed=seed, replace=True)
            elif self.kind != "heal" and live.state.shows_preview and live.subject():
                stored.seed = seed
                bpy.ops.ed.undo_push(message=self.bl_label)
            else:
                getattr(bpy.ops.texgraft, OPERATORS[self.kind])("INVOKE_DEFAULT", True, seed=seed)
        except RuntimeError as error:
            self.report({"ERROR"}, str(error).removeprefix("Error: ").strip())
            return {"CANCELLED"}
        return {"FINISHED"}


CLASSES = (TextureMesh, TextureTrunk, SynthesizeImage, AnotherSeed)
