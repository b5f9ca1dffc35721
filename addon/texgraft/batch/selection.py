"""Chooses the objects that a job textures."""

import bpy
from bpy.types import Object

from ..engine import Error
from ..scene import copies, meshes
from ..settings import typed


def select(names: list[str]) -> list[Object]:
    """The named objects. Without names, those that hold a sample, or failing that all that have a surface."""
    present = {ob.name: ob for ob in bpy.context.view_layer.objects}
    for name in (name for name in names if name not in present or present[name].type not in meshes.TYPES):
        raise Error(f"'objects': there is no mesh or curve '{name}'. There are: {', '.join(sorted(present)[:20])}.")
    visible = [ob for ob in present.values() if ob.type in meshes.TYPES and ob.visible_get() and _has_faces(ob)]
    prepared = [ob for ob in visible if getattr(ob.texgraft, ob.texgraft.kind).sample.image
                and not copies.is_replaced(ob)]
    objects = [present[name] for name in names] or prepared or visible
    if not objects:
        raise Error("'input' holds no visible mesh with faces. Choose another file.")
    return objects


def with_group(names: list[str], group: str) -> list[Object]:
    """The named objects, or else every visible mesh that has a vertex group."""
    visible = [ob for ob in bpy.context.view_layer.objects if ob.type == "MESH" and ob.visible_get()]
    objects = select(names) if names else [ob for ob in visible if group in ob.vertex_groups]
    if not objects:
        raise Error(f"'group': no visible mesh has a vertex group '{group}'. Check the name.")
    return objects


def by_settings(objects: list[Object]) -> list[list[Object]]:
    """Those that hold the very same settings, and ask to be grown together, form a group."""
    groups: dict[object, list[Object]] = {}
    for ob in objects:
        request = typed.for_bake(ob, ob.texgraft.kind) if ob.texgraft.kind != "endless" else None
        is_joined = request and (request.placement.one_surface or request.placement.share_material)
        groups.setdefault(repr(request) if is_joined else ob, []).append(ob)
    return list(groups.values())


def activate(objects: list[Object]) -> None:
    for ob in objects:
        ob.hide_select = ob.hide_viewport = False
        ob.hide_set(False)
    for ob in bpy.context.view_layer.objects:
        ob.select_set(ob in objects)
    bpy.context.view_layer.objects.active = objects[0]


def _has_faces(ob: Object) -> bool:
    with meshes.working_mesh(ob, applied=True) as mesh:
        return len(mesh.polygons) > 0
