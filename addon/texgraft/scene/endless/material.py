"""Puts the endless group into a Principled material, and that on objects."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Image, Material, Node, NodeTree, Object

from .. import materials, slots, textures
from ..tracing import ROLE_KEY, nodes_of, socket
from . import graphs, surface, tiles
from .surface import Design

_SHADED = ("Color", "Roughness", "Metallic", "Opacity", "Normal", "Emission")  # the outputs that the shader takes
_FOLLOWS_UVS, _GIVEN = "texgraft_follows_uvs", "texgraft_given"  # on the group


def node_of(material: Material | None) -> Node | None:
    """The endless group's node, if the material has one."""
    return next((node for node in nodes_of(material, "GROUP") if _FOLLOWS_UVS in (node.node_tree or ())), None)


def atlases(node: Node) -> list[dict[str, Any]]:
    """For each sample, its `images` by role, its `tiles_across` and its `tile_size`."""
    groups = sorted((each for each in node.node_tree.nodes if tiles.SIZES in (getattr(each, "node_tree", None) or ())),
                    key=lambda each: each.name)
    return [{**each.node_tree[tiles.SIZES].to_dict(), "images": dict(tiles.images_in(each.node_tree))}
            for each in groups]


def follows_uvs(node: Node) -> bool:
    return bool(node.node_tree[_FOLLOWS_UVS])


def dress(objects: list[Object], name: str, design: Design) -> None:
    """All get one material. An earlier one that lies on nothing else is kept, with what the user built round it."""
    tree = surface.group(name, design)
    tree[_FOLLOWS_UVS] = design.follows_uvs
    material = _earlier(objects) or _create(name)
    replaced = _wire(material, tree)
    for ob in objects:
        _assign(ob, material)
    if replaced and not replaced.users:
        _retire(replaced, tree)


def _earlier(objects: list[Object]) -> Material | None:
    material = objects[0].active_material
    if node_of(material) is None or material.library or not nodes_of(material, "BSDF_PRINCIPLED"):
        return None
    users = bpy.data.user_map(subset=[material], value_types={"OBJECT", "MESH", "CURVE", "META"})[material]
    return material if users <= {*objects, *(ob.data for ob in objects)} else None


def _create(name: str) -> Material:
    material = materials.create(name)
    del material[ROLE_KEY]  # A bake takes over a material that has this mark.
    socket(nodes_of(material, "BSDF_PRINCIPLED")[0], "Roughness").default_value = materials.USUAL_ROUGHNESS
    return material


def _wire(material: Material, tree: NodeTree) -> NodeTree | None:
    """Returns the group that `tree` takes the place of."""
    nodes, links, shader = material.node_tree.nodes, material.node_tree.links, nodes_of(material, "BSDF_PRINCIPLED")[0]
    old, node = node_of(material), nodes.new("ShaderNodeGroup")
    node.node_tree, node.width, node.select = tree, 240, False
    node.location = old.location if old else (shader.location.x - 340, shader.location.y)
    tree[_GIVEN] = {each.name: each.default_value for each in node.inputs}
    had = old.outputs.keys() if old else []
    for name in (name for name in _SHADED if name in node.outputs and name not in had):
        links.new(node.outputs[name], materials.input_for(shader, name.lower()))
    if ("Emission" in node.outputs) != ("Emission" in had):
        socket(shader, "Emission Strength").default_value = "Emission" in node.outputs
    if "Opacity" in node.outputs:
        materials.let_see_through(material)
    # Beside a normal map it would light each bump twice, so it waits there for those who want true displacement.
    if _displaces(node) and not (old and _displaces(old)):
        for output in nodes_of(material, "OUTPUT_MATERIAL")[:1]:
            links.new(node.outputs["Displacement"], socket(output, "Displacement"))
    if old is None:
        return None
    replaced = old.node_tree
    _take_over(material, old, node)
    nodes.remove(old)
    return replaced


def _displaces(node: Node) -> bool:
    return "Displacement" in node.outputs and "Normal" not in node.outputs


def _take_over(material: Material, old: Node, new: Node) -> None:
    """The links of the old node, and each input that the user has changed, unless its setting has changed too."""
    links, given = material.node_tree.links, old.node_tree[_GIVEN]
    gains_normals = "Normal" in new.outputs and "Normal" not in old.outputs
    for output in (each for each in old.outputs if each.name in new.outputs):
        for end in [] if gains_normals and output.name == "Displacement" else [link.to_socket for link in output.links]:
            links.new(new.outputs[output.name], end)
    for end in (each for each in old.inputs if each.name in new.inputs):
        if given.get(end.name) == new.inputs[end.name].default_value:
            new.inputs[end.name].default_value = end.default_value
        for start in [link.from_socket for link in end.links]:
            links.new(start, new.inputs[end.name])


def _assign(ob: Object, material: Material) -> None:
    if ob.type == "MESH" and len(ob.data.polygons):
        slots.assign(ob, material, np.ones(len(ob.data.polygons), bool))
        return
    if not ob.material_slots:
        ob.data.materials.append(None)
    for slot in ob.material_slots:  # Linked to the object, a slot keeps the material of its data too.
        slot.link, slot.material = "OBJECT", material


def _retire(replaced: NodeTree, successor: NodeTree) -> None:
    images, name = _images(replaced), replaced.name
    for part in graphs.parts_of(replaced):
        if not part.users:
            bpy.data.node_groups.remove(part)
    if successor.name.rpartition(".")[0] == name:
        successor.name = name
    textures.retire(images, _images(successor))


def _images(tree: NodeTree) -> list[Image]:
    return [image for _, image in tiles.images_in(tree) if image]
