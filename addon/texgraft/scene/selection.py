"""The objects that a button works on."""

from bpy.types import Context, Object

from . import meshes


def chosen_objects(context: Context) -> list[Object]:
    """The selection with the active object first. Linked duplicates count once, since they share one texture."""
    active = context.view_layer.objects.active
    selected = [ob for ob in context.view_layer.objects.selected if ob and ob.type in meshes.TYPES]
    if active and active.type in meshes.TYPES and (not selected or active.mode != "OBJECT") and active not in selected:
        selected.append(active)
    selected.sort(key=lambda ob: ob != active)
    distinct = set({ob.data if ob.type == "MESH" else ob: ob for ob in reversed(selected)}.values())
    stored = [getattr(ob.texgraft, ob.texgraft.kind) for ob in selected[:1]]
    guiding = [link.target for each in stored for link in getattr(each, "guide_curves", ())]
    return [ob for ob in selected if ob in distinct and ob not in guiding]
