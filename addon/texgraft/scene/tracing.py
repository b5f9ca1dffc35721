"""Finds the image maps of an existing material. Nodes are known by type, since their names may be translated."""

from typing import Any

from bpy.types import Material, Node, NodeSocket

from ..engine import Error
from .samples import Sample, Source

_SEPARATORS = ("SEPARATE_COLOR", "SEPRGB", "SEPXYZ")
ROLE_KEY = "texgraft_role"  # on the nodes, node groups and materials that Texgraft makes


def socket(node: Node, *identifiers: str) -> NodeSocket:
    return next(each for each in node.inputs if each.identifier in identifiers)


def nodes_of(material: Material | None, kind: str) -> list[Node]:
    return [node for node in material.node_tree.nodes if node.type == kind] if material and material.node_tree else []


def image_nodes(material: Material | None) -> dict[str, tuple[Node, Source]]:
    """By role, the image node that feeds it and how it is read."""
    ends: dict[str, Any] = {}
    for shader in nodes_of(material, "BSDF_DIFFUSE")[:1]:
        ends["color"] = socket(shader, "Color")
    for shader in nodes_of(material, "BSDF_PRINCIPLED")[:1]:
        ends.update(color=socket(shader, "Base Color"), roughness=socket(shader, "Roughness"),
                    metallic=socket(shader, "Metallic"), opacity=socket(shader, "Alpha"),
                    emission=socket(shader, "Emission", "Emission Color"))
    for node in nodes_of(material, "NORMAL_MAP")[:1]:
        ends["normal"] = socket(node, "Color")
    for node in (nodes_of(material, "DISPLACEMENT") + nodes_of(material, "BUMP"))[:1]:
        ends["height"] = socket(node, "Height")
    for group in nodes_of(material, "GROUP"):
        ends.update({"occlusion": each for each in group.inputs if each.name == "Occlusion"})
    found = {role: traced for role, end in ends.items() if (traced := _upstream(end))}
    # The colour map brings its alpha along, unless that is set to be a channel like any other.
    if "opacity" in found and "color" in found and found["opacity"][0] == found["color"][0]:
        if found["color"][0].image.alpha_mode != "CHANNEL_PACKED":
            del found["opacity"]
    return found


def sample_of(material: Material) -> Sample:
    sources = {role: source for role, (_, source) in image_nodes(material).items()}
    if "color" not in sources:
        raise Error(f"The material '{material.name}' has no image for its Base Color. Choose one that has.")
    return Sample(sources)


def uv_layer_name(node: Node) -> str:
    """The UV map that an image node names. Empty means the one that the mesh renders with."""
    links = socket(node, "Vector").links
    if links and links[0].from_node.type == "REROUTE":
        links = links[0].from_node.inputs[0].links
    origin = links[0].from_node if links else None
    if origin and origin.type == "MAPPING" and _is_identity(origin):
        return uv_layer_name(origin)
    if origin is None or origin.type == "TEX_COORD" and links[0].from_socket.identifier == "UV":
        return ""
    if origin.type != "UVMAP":
        raise Error("The texture does not lie plainly on a UV map. Remove its mapping nodes, or bake it first.")
    return str(origin.uv_map)


def _is_identity(mapping: Node) -> bool:
    values = [tuple(socket(mapping, name).default_value) for name in ("Location", "Rotation", "Scale")]
    return values == [(0, 0, 0), (0, 0, 0), (1, 1, 1)]


def _upstream(end: NodeSocket) -> tuple[Node, Source] | None:
    """The nearest image that feeds a socket."""
    pending, seen = [(end, 0, False)], set()
    for current, channel, is_inverted in pending:
        for link in current.links:
            node, output = link.from_node, list(link.from_node.outputs).index(link.from_socket)
            if node.type == "TEX_IMAGE" and node.image:
                return node, Source(node.image, 3 if output else channel, is_inverted)
            if node not in seen:
                seen.add(node)
                state = output if node.type in _SEPARATORS else channel, is_inverted != (node.type == "INVERT")
                pending += [(each, *state) for each in sorted(node.inputs, key=lambda each: each.type != "RGBA")]
    return None
