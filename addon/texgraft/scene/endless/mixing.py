"""Where a further sample shows: by slope, height or paint, with the samples' own relief deciding along the border."""

import math
from dataclasses import dataclass

import numpy as np
from bpy.types import NodeSocket, Object

from ...engine import Error
from ...engine.arrays import Array
from .. import meshes
from .graphs import Graph
from .tiles import Atlas

_SLOPES = (math.radians(15), math.radians(75))  # past these, level ground or an upright wall would be half covered
_SLOPE_WIDTH, _HEIGHT_WIDTH, _PAINT_WIDTH = math.radians(6), 0.04, 0.4  # the second is a share of the objects' height
_DEVIATIONS = 4  # two reliefs that are this many deviations apart decide the border across its whole width
_WANDER = 2  # widths of the border for each unit of noise
_SHARPNESS = 12  # a stone's outline is then blended over a pixel or two


@dataclass(frozen=True)
class Rule:
    by: str  # "slope", "height" or "attribute"
    start: float  # in radians, in the world's units, or as a weight
    width: float  # to each side of the start, the samples mingle this far
    attribute: str = ""


def rule(objects: list[Object], by: str, share: float, attribute: str) -> Rule:
    """The rule by which a sample covers a share of the objects' area: the steepest, or the highest."""
    if by == "attribute":
        if not any(attribute in getattr(ob.data, "attributes", ()) for ob in objects):
            raise Error(f"No selected object has an attribute '{attribute}' to mix by. Paint a color attribute in "
                        "Vertex Paint, and give its name. A shader cannot read a vertex group.")
        return Rule(by, 0.5, _PAINT_WIDTH, attribute)
    corners = np.concatenate([_triangles(ob) for ob in objects])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas, heights = np.linalg.norm(normals, axis=1), corners[..., 2]
    if not areas.sum() > 0:
        raise Error(f"The selected objects have no faces to measure the {by} of. Select a surface.")
    if by == "slope":
        slopes = np.arctan2(np.hypot(normals[:, 0], normals[:, 1]), abs(normals[:, 2]))
        return Rule(by, float(np.clip(_quantile(slopes, areas, 1 - share), *_SLOPES)), _SLOPE_WIDTH)
    # Each corner stands for a third of its triangle, so that a wall of one face is parted too.
    start = _quantile(heights.ravel(), np.repeat(areas, 3), 1 - share)
    return Rule(by, start, max(_HEIGHT_WIDTH * float(np.ptp(heights)), 1e-3))


def relief(graph: Graph, atlas: Atlas, maps: dict[str, NodeSocket]) -> NodeSocket:
    """How far a point stands out of its sample, so that the reliefs of unlike samples compare."""
    mean, deviation = atlas.levels
    scale = 1 / (_DEVIATIONS * max(deviation, 1e-3))
    return graph.math("MULTIPLY_ADD", maps.get("Height", maps["Color"]), scale, -mean * scale)


def share(graph: Graph, by: Rule, number: int, lead: NodeSocket, noise: NodeSocket) -> NodeSocket:
    """How much of sample `number` shows. `lead` is how far its relief stands above that of those under it."""
    subtype = {"slope": "Angle", "height": "Distance"}.get(by.by, "")
    start = graph.input(f"Start {number}", subtype=subtype, default_value=by.start,
                        description=f"The {by.by} from which sample {number} shows")
    width = graph.input(f"Border {number}", subtype=subtype, default_value=by.width, min_value=1e-4,
                        description="How far to each side of that the samples mingle")
    past = graph.math("DIVIDE", graph.math("SUBTRACT", _measure(graph, by), start), width)
    local = graph.node("Clamp", {"Value": graph.math("MULTIPLY_ADD", noise, _WANDER, lead), "Min": -1, "Max": 1})
    return graph.math("MULTIPLY_ADD", graph.math("ADD", past, local.outputs[0]), _SHARPNESS, 0.5, clamps=True)


def _measure(graph: Graph, by: Rule) -> NodeSocket:
    if by.by == "attribute":
        return graph.node("Attribute", attribute_name=by.attribute).outputs[2]
    if by.by == "height":
        return graph.split(graph.geometry("Position"))[2]
    return graph.math("ARCCOSINE", graph.math("ABSOLUTE", graph.split(graph.geometry("Normal"))[2]))


def _triangles(ob: Object) -> Array:
    """Triangles x 3 x 3, in the world."""
    with meshes.working_mesh(ob, applied=True) as mesh:
        mesh.calc_loop_triangles()
        corners = meshes.values(mesh.loop_triangles, "vertices", np.int32, 3)
        points = meshes.values(mesh.vertices, "co", np.float32, 3)
    matrix = np.array(ob.matrix_world)
    return np.asarray((points @ matrix[:3, :3].T + matrix[:3, 3])[corners])


def _quantile(values: Array, weights: Array, share: float) -> float:
    distinct, index = np.unique(values, return_inverse=True)
    totals = np.bincount(index, weights)
    below = np.cumsum(totals) - totals / 2 - totals[0] / 2
    return float(np.interp(share * below[-1], below, distinct))
