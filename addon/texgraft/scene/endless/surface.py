"""The node group that the user sees: the live inputs, and every map of the surface."""

from dataclasses import dataclass

import numpy as np
from bpy.types import NodeSocket, NodeTree

from .. import samples
from ..materials import USUAL_ROUGHNESS
from . import mixing, projection, tiles
from .graphs import Graph, Value
from .mixing import Rule
from .tiles import Atlas

_DRIFT_SAMPLES = 14  # the widths of the sample from one light area to the next; the eye takes that for the ground's own
_CLUMPS = 2  # the widths of the first sample from one bulge of a border between samples to the next
_DRIFT_GAIN = 2.4  # at full drift, brightness changes by about half each way


@dataclass(frozen=True)
class Layer:
    atlas: Atlas
    size: float
    rule: Rule | None = None  # the first layer lies everywhere


@dataclass(frozen=True)
class Design:
    layers: list[Layer]
    follows_uvs: bool
    rotation: float
    seed: int
    drift: float


def group(name: str, design: Design) -> NodeTree:
    graph = Graph(name)
    size = _size(graph, design, "Size", design.layers[0])
    rotation = graph.input("Rotation", subtype="Angle", default_value=design.rotation,
                           description="Turns the texture on the ground, or on the UVs. Rows on walls stay level")
    seed = graph.input("Seed", default_value=design.seed, min_value=0, description="Another arrangement of the tiles")
    drift = graph.input("Drift", subtype="Factor", default_value=design.drift, min_value=0, max_value=1,
                        description="How much the tone changes over many tiles")

    place = graph.node("TexCoord").outputs["UV"] if design.follows_uvs else graph.geometry("Position")
    plane = {"Point": graph.turned(place, rotation, back=True)} if design.follows_uvs else graph.group(
        projection.in_world(), rotation, size)
    maps = _layered(graph, design, place, plane["Point"], size, seed)

    reach = graph.math("MULTIPLY", size, _DRIFT_SAMPLES)
    slow = graph.noise(graph.vector("ADD", place, graph.math("MULTIPLY", seed, reach)), reach)
    gain = graph.math("MULTIPLY_ADD", slow, graph.math("MULTIPLY", drift, _DRIFT_GAIN), 1)
    maps["Color"] = graph.node("Mix", {"Factor_Float": 1, "A_Color": maps["Color"], "B_Color": gain}, data_type="RGBA",
                               blend_type="MULTIPLY").outputs[2]
    if "Normal" in maps or "Height" in maps:
        strength = graph.input("Relief", default_value=1, min_value=0, description="How strong the bumps are")
    if "Normal" in maps:
        maps["Normal"] = (projection.uv_normal(graph, maps["Normal"], strength, rotation) if design.follows_uvs
                          else projection.world_normal(graph, maps["Normal"], strength, plane["Angles"]))
    if "Height" in maps:
        scale = graph.math("MULTIPLY", graph.math("MULTIPLY", size, design.layers[0].atlas.depth), strength)
        maps["Displacement"] = graph.node(
            "Displacement", {"Height": maps["Height"], "Scale": scale}, space="WORLD").outputs[0]
    return graph.finish(maps)


def _size(graph: Graph, design: Design, name: str, layer: Layer) -> NodeSocket:
    return graph.input(name, subtype="" if design.follows_uvs else "Distance", default_value=layer.size,
                       min_value=1e-4, description="The length that the sample's width covers")


def _layered(
    graph: Graph, design: Design, place: NodeSocket, point: NodeSocket, size: NodeSocket, seed: NodeSocket,
) -> dict[str, NodeSocket]:
    """The maps of the first sample, with each further one mixed over them."""
    def drawn(number: int, atlas: Atlas, size: NodeSocket) -> dict[str, NodeSocket]:
        maps = graph.group(tiles.group(atlas), point, size, seed)
        maps["Color"].node.name = f"Sample {number}"  # An export goes by this order.
        return maps

    first, *further = design.layers
    maps = drawn(1, first.atlas, size)
    if not further:
        return maps
    relief, noise = mixing.relief(graph, first.atlas, maps), graph.noise(place, graph.math("MULTIPLY", size, _CLUMPS))
    for number, layer in enumerate(further, 2):
        assert layer.rule
        own = drawn(number, layer.atlas, _size(graph, design, f"Size {number}", layer))
        own_relief = mixing.relief(graph, layer.atlas, own)
        share = mixing.share(graph, layer.rule, number, graph.math("SUBTRACT", own_relief, relief), noise)
        maps = {name: graph.mix(share, *(_or_neutral(each, name, maps | own) for each in (maps, own)))
                for name in maps | own}
        relief = graph.mix(share, relief, own_relief) if layer is not further[-1] else None
    return maps


def _or_neutral(maps: dict[str, NodeSocket], name: str, every: dict[str, NodeSocket]) -> Value:
    if name in maps:
        return maps[name]
    pixel = np.empty((1, 1))
    values = (USUAL_ROUGHNESS,) if name == "Roughness" else samples.neutral(name.lower(), pixel)[0, 0].tolist()
    return values[0] if every[name].type == "VALUE" else (*np.resize(values, 3), 1)
