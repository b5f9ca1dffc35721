"""Builds the Principled material for a set of textures, in the form that the glTF exporter understands."""

import bpy
from bpy.types import Image, Material, Node, NodeSocket, NodeTree

from .plain_maps import Values
from .samples import ROLES
from .tracing import ROLE_KEY, nodes_of, socket

USUAL_ROUGHNESS = 0.7  # where there is no map

_OCCLUSION_GROUP = "glTF Material Output"
_VALUES = "texgraft_values"  # on a material: those that stand in for maps, by role
_USUAL = {"roughness": (USUAL_ROUGHNESS,), "metallic": (0,), "opacity": (1,), "emission": (0, 0, 0)}
_ROW = 290
_ORDER = ("color", "metallic", "roughness", "opacity", "emission", "normal", "height", "occlusion")


def create(name: str) -> Material:
    material = bpy.data.materials.new(name)
    if material.node_tree is None:
        material.use_nodes = True
    material[ROLE_KEY] = "material"
    return material


def is_ours(material: Material | None) -> bool:
    return bool(material and ROLE_KEY in material and not material.library and nodes_of(material, "BSDF_PRINCIPLED"))


def own_images(material: Material) -> dict[str, Image]:
    return {node[ROLE_KEY]: node.image for node in nodes_of(material, "TEX_IMAGE") if ROLE_KEY in node and node.image}


def wire(
    material: Material, images: dict[str, Image], uv_layer: str, has_alpha: bool, relief: float,
    relief_space: str = "OBJECT",
) -> None:
    """Puts the images in. What the user has built round earlier ones stays. `relief` is the height of white."""
    tree, shader = material.node_tree, nodes_of(material, "BSDF_PRINCIPLED")[0]
    stale = set(ROLES) - set(images)
    if ("normal" in own_images(material)) != ("normal" in images):
        stale.add("height")  # How it is connected depends on whether there are normals.
    for node in [node for node in tree.nodes if node.get(ROLE_KEY) in stale]:
        if node[ROLE_KEY] == "emission":
            socket(shader, "Emission Strength").default_value = 0
        tree.nodes.remove(node)
    present = {node[ROLE_KEY]: node for node in nodes_of(material, "TEX_IMAGE") if ROLE_KEY in node}
    if not present:
        socket(shader, "Roughness").default_value = USUAL_ROUGHNESS
    elif "color" in present and _is_packed(images["color"]) and not _is_packed(present["color"].image):
        # The alpha was the earlier result's transparency, but is a channel like any other now.
        for link in (link for link in socket(shader, "Alpha").links if link.from_node == present["color"]):
            tree.links.remove(link)
    roles = [role for role in _ORDER if role in images]
    uv_map = next((node for node in nodes_of(material, "UVMAP") if ROLE_KEY in node), None)
    uv_map = uv_map or _add(tree, "ShaderNodeUVMap", "uv", shader.location.x - 860, shader.location.y)
    for role in roles:
        if role not in present:
            node = present[role] = _add(tree, "ShaderNodeTexImage", role, shader.location.x - 600, shader.location.y)
            while any(other != node and (other.location - node.location).length < 100 for other in tree.nodes):
                node.location.y -= _ROW
            node.label = role.title()
            tree.links.new(uv_map.outputs[0], node.inputs[0])
            _connect(material, shader, node, role, "normal" in images)
        present[role].image = images[role]
    for node in (node for node in tree.nodes if ROLE_KEY in node):
        if node.type in ("UVMAP", "NORMAL_MAP"):
            node.uv_map = uv_layer
        elif node.type == "DISPLACEMENT" and node.get("relief") in (None, socket(node, "Scale").default_value):
            socket(node, "Scale").default_value, node.space = relief, relief_space
            node["relief"] = socket(node, "Scale").default_value
    if has_alpha and not socket(shader, "Alpha").is_linked:
        tree.links.new(present["color"].outputs[1], socket(shader, "Alpha"))
    if socket(shader, "Alpha").is_linked:
        let_see_through(material)
    tree.nodes.active = present["color"]


def plain_values(material: Material) -> Values:
    return {role: tuple(value) for role, value in material.get(_VALUES, {}).items()}


def set_plain_values(material: Material, values: Values) -> None:
    """After `wire`. One that the user has changed stays, for as long as the sample's is the same.

    Occlusion has no socket, and is only kept for an export.
    """
    shader, earlier = nodes_of(material, "BSDF_PRINCIPLED")[0], plain_values(material)
    for role in (role for role in _USUAL if values.get(role) != earlier.get(role)):
        value = values.get(role, _USUAL[role])
        if role != "emission":
            input_for(shader, role).default_value = value[0]
        elif not input_for(shader, role).is_linked:
            input_for(shader, role).default_value = (*value, 1)
            socket(shader, "Emission Strength").default_value = any(value)
    if "opacity" in values:
        let_see_through(material)
    material[_VALUES] = values


def input_for(shader: Node, role: str) -> NodeSocket:
    names = {"color": ["Base Color"], "opacity": ["Alpha"], "emission": ["Emission", "Emission Color"]}
    return socket(shader, *names.get(role, [role.title()]))


def let_see_through(material: Material) -> None:
    if bpy.app.version < (4, 2) and material.blend_method == "OPAQUE":
        material.blend_method = "HASHED"


def _is_packed(image: Image | None) -> bool:
    return bool(image and image.alpha_mode == "CHANNEL_PACKED")


def _add(tree: NodeTree, kind: str, role: str, x: float, y: float) -> Node:
    node = tree.nodes.new(kind)
    node[ROLE_KEY], node.location, node.select = role, (x, y), False
    return node


def _connect(material: Material, shader: Node, image: Node, role: str, has_normals: bool) -> None:
    tree = material.node_tree

    def through(kind: str) -> Node:
        return _add(tree, kind, role, image.location.x + 320, image.location.y)

    if role == "normal":
        node = through("ShaderNodeNormalMap")
        end = socket(node, "Color")
        tree.links.new(node.outputs[0], socket(shader, "Normal"))
    elif role == "height":
        node = through("ShaderNodeDisplacement")
        end = socket(node, "Height")
        # Beside a normal map it would light each bump twice, so it waits there for those who want true displacement.
        for output in nodes_of(material, "OUTPUT_MATERIAL")[:0 if has_normals else 1]:
            tree.links.new(node.outputs[0], socket(output, "Displacement"))
    elif role == "occlusion":
        node = through("ShaderNodeGroup")
        node.node_tree = _occlusion_group()
        end = node.inputs["Occlusion"]
    else:
        end = input_for(shader, role)
        if role == "emission":
            socket(shader, "Emission Strength").default_value = 1
    tree.links.new(image.outputs[0], end)


def _occlusion_group() -> NodeTree:
    """Blender's shaders have no use for baked occlusion. The exporter looks for it on a group of this name."""
    group = bpy.data.node_groups.get(_OCCLUSION_GROUP)
    if group is None:
        group = bpy.data.node_groups.new(_OCCLUSION_GROUP, "ShaderNodeTree")
        group.nodes.new("NodeGroupInput")
        if bpy.app.version < (4, 0):
            group.inputs.new("NodeSocketFloat", "Occlusion")
        else:
            group.interface.new_socket("Occlusion", socket_type="NodeSocketFloat")
    return group
