"""Gives faces a material in a slot of its own, so that the user's materials stay and can be put back."""

import numpy as np
from bpy.types import Material, Object

from ..engine.arrays import Array
from . import materials
from .meshes import set_integers, values

# For each face, one more than the slot that it had before Texgraft took it. 0: it was not taken.
_FORMER = "texgraft_former_slot"


def of_faces(ob: Object) -> Array:
    if len(ob.material_slots) < 2:
        return np.zeros(len(ob.data.polygons), np.int32)
    return values(ob.data.polygons, "material_index", np.int32).clip(0, len(ob.material_slots) - 1)


def shown(ob: Object) -> list[Material | None]:
    """The materials that some face has."""
    return [ob.material_slots[int(index)].material for index in np.unique(of_faces(ob))] if ob.material_slots else []


def reusable_material(parts: list[tuple[Object, Array]]) -> Material | None:
    """The earlier result that lies on the chosen faces of these objects, and on nothing else."""
    holders: dict[Material | None, list[bool]] = {}  # for each slot that holds it: whether all its faces are chosen
    shown = []
    for ob, chosen in parts:
        slots = of_faces(ob)
        for index, slot in enumerate(ob.material_slots):
            holders.setdefault(slot.material, []).append(bool(chosen[slots == index].all()))
            shown += [slot.material] * bool((slots == index).any())
    return next((material for material in shown if materials.is_ours(material) and all(holders[material])
                 and is_unshared(material, len(holders[material]))), None)


def is_unshared(material: Material, holders: int = 1) -> bool:
    return not material.library and material.users - material.use_fake_user <= holders


def assign(ob: Object, material: Material, chosen: Array) -> None:
    mesh, slots = ob.data, of_faces(ob)
    if not ob.material_slots and not chosen.all():
        mesh.materials.append(None)
    present = [slot.material for slot in ob.material_slots]
    is_ours = np.array([materials.is_ours(each) for each in present] or [True])
    if material not in present:
        # A duplicated object shares its earlier result with the original, and needs the slot no longer.
        idle = [index for index in range(len(present)) if is_ours[index] and chosen[slots == index].all()
                and present[index].users > 1]
        if idle:
            ob.material_slots[idle[0]].material = material
        else:
            mesh.materials.append(material)
    index = [slot.material for slot in ob.material_slots].index(material)
    taken = chosen & ~is_ours[slots] & (slots != index)
    if taken.any():
        layer = mesh.attributes.get(_FORMER) or mesh.attributes.new(_FORMER, "INT", "FACE")
        set_integers(layer.data, "value", np.where(taken, slots + 1, values(layer.data, "value", np.int32)))
    set_integers(mesh.polygons, "material_index", np.where(chosen, index, slots))
    ob.active_material_index = index
    mesh.update()


def can_restore(ob: Object) -> bool:
    return bool(ob.type == "MESH" and _FORMER in ob.data.attributes)


def restore(ob: Object) -> None:
    """Gives each face the material that it had before. The textured one keeps its slot."""
    mesh, slots = ob.data, of_faces(ob)
    former = values(mesh.attributes[_FORMER].data, "value", np.int32)
    set_integers(mesh.polygons, "material_index", np.where(former > 0, former - 1, slots))
    mesh.attributes.remove(mesh.attributes[_FORMER])
    mesh.update()
