"""The node groups that lay a plane of texture on a surface, and light its normal map."""

import math

from bpy.types import NodeSocket, NodeTree

from .graphs import Graph

# A surface takes the nearest of the planes that are this far apart in tilt and in bearing. A wall is then stretched by
# 8% at most. Finer steps would cut a curved surface into more pieces.
STEP = math.pi / 4

# Where a surface turns to the next plane, as a share of a step. It is off the middle, since an octagon's walls lie
# exactly there, and rounding would part each into its triangles.
TURNING_POINT = 0.49

# The border between two planes wanders by a wave, which costs far less than a noise. It runs askew to all the planes,
# has about one crest to a sample, and moves the border by three degrees.
_WAVE, _WOBBLE = (2.3, 3.7, 5.9), 0.05
_CURVED = 1e-3  # a shading normal further than this from its face's own belongs to a curved surface


def in_world() -> NodeTree:
    """Gives a point of the plane, and the Euler angles of the plane. Upright planes have z for y."""
    graph = Graph(".Texgraft Projection")
    rotation, size = graph.input("Rotation"), graph.input("Size")
    position, normal = graph.geometry("Position"), graph.geometry("Normal")
    x, y, z = graph.split(normal)
    angles = graph.join(graph.math("ARCCOSINE", z), 0, graph.math("ARCTAN2", y, x))

    # A flat face takes one plane all over, however near it is to the next.
    is_curved = graph.math("GREATER_THAN", graph.vector("DISTANCE", normal, graph.geometry("True Normal")), _CURVED)
    wave = graph.math("SINE", graph.vector("DOT_PRODUCT", position, graph.vector("DIVIDE", _WAVE, size)))
    angles = graph.vector("MULTIPLY_ADD", graph.math("MULTIPLY", wave, is_curved), _WOBBLE, angles)

    # Bearings are counted from the rotation, for a wall that faces down the y axis.
    ahead = STEP * TURNING_POINT
    offsets = graph.join(ahead, 0, graph.math("SUBTRACT", ahead + math.pi / 2, rotation))
    tilt, _, bearing = graph.split(graph.vector("SNAP", graph.vector("ADD", angles, offsets), STEP))
    has_bearing = graph.math("COMPARE", tilt, math.pi / 2, math.pi / 2 - STEP / 2)
    plane = graph.join(tilt, 0, graph.math("MULTIPLY_ADD", bearing, has_bearing, rotation))
    return graph.finish({"Point": _euler(graph, position, plane, back=True), "Angles": plane})


def world_normal(graph: Graph, colour: NodeSocket, strength: NodeSocket, angles: NodeSocket) -> NodeSocket:
    """The map's tilt is taken along the plane, which is near enough to the surface and cheaper than its own frame."""
    tilt = _euler(graph, _decoded(graph, colour, graph.join(strength, strength, 0)), angles)
    height = graph.math("SUBTRACT", graph.split(colour)[2], 0.5)
    return graph.vector("NORMALIZE", graph.vector("MULTIPLY_ADD", graph.geometry("Normal"), height, tilt))


def uv_normal(graph: Graph, colour: NodeSocket, strength: NodeSocket, rotation: NodeSocket) -> NodeSocket:
    turned = graph.turned(_decoded(graph, colour, graph.join(strength, strength, 1)), rotation)
    return graph.node("NormalMap", {"Color": graph.vector("ADD", turned, 0.5)}).outputs[0]


def _euler(graph: Graph, vector: NodeSocket, angles: NodeSocket, back: bool = False) -> NodeSocket:
    return graph.node("VectorRotate", {"Vector": vector, "Rotation": angles}, rotation_type="EULER_XYZ",
                      invert=back).outputs[0]


def _decoded(graph: Graph, colour: NodeSocket, scale: NodeSocket) -> NodeSocket:
    """Half the normal, scaled along each axis."""
    return graph.vector("MULTIPLY_ADD", colour, scale, graph.vector("MULTIPLY", scale, -0.5))
