"""The images that lie on a model together, and how a material is given their successors."""

from dataclasses import dataclass, field

import bpy
from bpy.types import Image, Material, Node, Object

from ..engine import Error
from . import materials, samples, slots, textures, tracing


@dataclass
class ImageSet:
    node: Node  # of the colours
    images: dict[str, Image]  # by the name of their map, the colours first
    apart: list[Image] = field(default_factory=list)  # the material's others, which lie on it in another way


def of(material: Material | None, colours: Image | None = None, render_map: str = "") -> ImageSet | None:
    """Every image that lies as the colours do, whatever it feeds. `render_map` is the UV map that needs no naming."""
    nodes = [node for node in tracing.nodes_of(material, "TEX_IMAGE")
             if node.image and any(output.is_linked for output in node.outputs)]
    traced = tracing.image_nodes(material)
    if colours:
        first = next((node for node in tracing.nodes_of(material, "TEX_IMAGE") if node.image == colours), None)
    else:
        # A scan is often unlit, with its image on an Emission shader or straight on the output.
        shown = [node for node in nodes if not node.image.colorspace_settings.is_data]
        first = traced["color"][0] if "color" in traced else next(iter(shown + nodes), None)
    if first is None:
        return None
    if any(node.space != "TANGENT" for node in tracing.nodes_of(material, "NORMAL_MAP")[:1]):
        traced.pop("normal", None)  # Such normals do not turn with their patch.
    roles = {traced[role][1].picture: role for role in reversed(samples.ROLES[1:]) if role in traced}
    found = ImageSet(first, {"color": first.image})
    for node in (node for node in nodes if node.image not in found.images.values()):
        if _placing(node, render_map) == _placing(first, render_map):
            found.images[roles.get(node.image, f"map{len(found.images)}")] = node.image
        else:
            found.apart.append(node.image)
    return found


def results(material: Material) -> dict[str, Image]:
    """By name, the images that Texgraft wired into a material, or else those of the user's own that it has mended."""
    found = of(material)
    return materials.own_images(material) or (found.images if found else {})


def swap_on(ob: Object, material: Material | None, successors: dict[Image, Image]) -> None:
    """Other objects keep the images that they have."""
    if material and not slots.is_unshared(material, sum(slot.material == material for slot in ob.material_slots)):
        shared, material = material, material.copy()
        for slot in ob.material_slots:
            slot.material = material if slot.material == shared else slot.material
    swap_in([material] if material else [], successors)


def swap_in(holders: list[Material], successors: dict[Image, Image]) -> None:
    """The earlier images stay in the file, unless they are results that nothing needs."""
    for node in (node for material in holders for node in tracing.nodes_of(material, "TEX_IMAGE")):
        node.image = successors.get(node.image, node.image)
    for old, new in successors.items():
        new.use_fake_user = not holders
        textures.show_instead(old, new)
    textures.retire(successors, list(successors.values()))


def users(image: Image) -> list[Material]:
    return [material for material in bpy.data.materials
            if not material.library and any(node.image == image for node in tracing.nodes_of(material, "TEX_IMAGE"))]


def _placing(node: Node, render_map: str) -> tuple[object, ...]:
    """Equal for two image nodes whose pictures lie on the surface alike."""
    try:
        where = tracing.uv_layer_name(node) or render_map
    except Error:
        where = tracing.socket(node, "Vector").links[0].from_socket
    return where, node.projection, node.image.source == "TILED"
