"""The textured copy that takes the place of an object whose own mesh cannot hold the texture."""

from contextlib import ExitStack

import bpy
from bpy.types import Mesh, Object

from ..engine import Error
from . import evaluation, instances


def check_replaceable(ob: Object) -> None:
    """A change to a linked object is not saved, so it would be back beside its copy when the file is opened."""
    if ob.library or ob.override_library and ob.override_library.is_system_override:
        raise Error(f"'{ob.name}' is linked from another file, so it cannot be hidden for a textured copy. Make it "
                    "local, or make an editable library override.")


def create(original: Object, mesh: Mesh, undo: ExitStack) -> Object:
    copy = bpy.data.objects.new(f"{original.name} Textured", mesh)
    undo.callback(bpy.data.objects.remove, copy)
    placement = "matrix_world" if original.constraints else "matrix_basis"  # The copy has no constraints.
    for member in ("parent", "parent_type", "parent_bone", "parent_vertices", "matrix_parent_inverse", placement):
        setattr(copy, member, getattr(original, member))
    for group in original.vertex_groups:
        if group.name not in copy.vertex_groups:
            copy.vertex_groups.new(name=group.name)
    homes = [each for each in original.users_collection if not each.library and not each.override_library]
    for collection in homes or [bpy.context.scene.collection]:
        collection.objects.link(copy)
    return copy


def replace(original: Object, copy: Object) -> list[str]:
    """Hides what the copy now shows, and nothing more. Returns notes for the user."""
    layer = bpy.context.view_layer
    layer.update()
    is_in_layer = original in layer.objects.values()
    if is_in_layer:
        copy.select_set(original.select_get())
        layer.objects.active = copy if layer.objects.active == original else layer.objects.active
        original.select_set(False)
    if _is_emitter(original):
        original.show_instancer_for_render = original.show_instancer_for_viewport = False
        return [f"'{original.name}' still shows its particles or instances, with their own materials."]
    if evaluation.shows_more_than_applied_mesh(original):
        if not is_replaced(original):
            instances.hide_surface(original)
        return [f"'{original.name}' still shows its instances, with their own materials. To texture them too, end its "
                "geometry nodes with Realize Instances."]
    if is_in_layer:
        original.hide_set(True)
    original.hide_render = True
    return []


def is_replaced(ob: Object) -> bool:
    """Whether the object stays visible for its instances alone."""
    return _is_emitter(ob) and not ob.show_instancer_for_render or any(map(instances.hides_surface, ob.modifiers))


def _is_emitter(ob: Object) -> bool:
    return bool(ob.particle_systems or ob.instance_type != "NONE")
