"""What modifiers make of an object. They are switched on a double, so the user's own object never changes."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import bpy
from bpy.types import Mesh, Modifier, NodeTree, Object

from . import instances


@contextmanager
def double_of(ob: Object, is_wanted: Callable[[Modifier], bool]) -> Iterator[Object]:
    """A copy that is in the scene for the moment, with some of the modifiers on."""
    double = ob.copy()
    try:
        double.hide_viewport = False
        for modifier in double.modifiers:
            modifier.show_viewport = is_wanted(modifier)
        bpy.context.scene.collection.objects.link(double)
        yield double
    finally:
        bpy.data.objects.remove(double)


def mesh_of(ob: Object, *additions: Callable[[Object], NodeTree]) -> Mesh:
    """A new mesh of what the viewport shows, without instances. Only a double may be given further modifiers."""
    with ExitStack() as cleanup:
        for add in additions:
            cleanup.callback(bpy.data.node_groups.remove, add(ob))
        graph = bpy.context.evaluated_depsgraph_get()
        try:
            return bpy.data.meshes.new_from_object(
                ob.evaluated_get(graph), preserve_all_data_layers=True, depsgraph=graph)
        except RuntimeError:
            return bpy.data.meshes.new(ob.name)


def applied_mesh(ob: Object) -> Mesh:
    """A new mesh of the surface that shows or renders. If nodes give only instances, like an array, it is those."""
    if not _has_nodes(ob) and all(modifier.show_viewport == _shows(modifier) for modifier in ob.modifiers):
        return mesh_of(ob)
    with double_of(ob, _shows) as double:
        if not _has_faces(double) and instances.types_of(double) == {"MESH"}:
            return mesh_of(double, instances.realize)
        return mesh_of(double)


def shows_more_than_applied_mesh(ob: Object) -> bool:
    """Whether geometry nodes make something that `applied_mesh` leaves out."""
    if not _has_nodes(ob):
        return False
    with double_of(ob, _shows) as double:
        if not _has_faces(double):
            return False
        tree = instances.hide_surface(double)
        try:
            return bool(instances.types_of(double))
        finally:
            bpy.data.node_groups.remove(tree)


def _shows(modifier: Modifier) -> bool:
    return bool(modifier.show_viewport or modifier.show_render) and not instances.hides_surface(modifier)


def _has_nodes(ob: Object) -> bool:
    return any(modifier.type == "NODES" for modifier in ob.modifiers)


def _has_faces(ob: Object) -> bool:
    mesh = mesh_of(ob)
    count = len(mesh.polygons)
    bpy.data.meshes.remove(mesh)
    return count > 0
