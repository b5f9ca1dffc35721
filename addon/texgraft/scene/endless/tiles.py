"""The node group that draws one atlas of tiles on a plane."""

from dataclasses import dataclass

import bpy
from bpy.types import Image, NodeSocket, NodeTree

from ..tracing import ROLE_KEY
from .graphs import Graph, Value, parts_of

TILE_MAP = "tile_map"  # the role of the image that says which tile each cell shows
SIZES = "texgraft_sizes"  # on the group: what an exported shader must know
MAP_SIDE = 256  # the cells along each side of the tile map

# The cells that the tile map is shifted by for each step of the seed. Neither divides its side.
SEED_STEP = (97, 61)


@dataclass(frozen=True)
class Atlas:
    name: str
    images: dict[str, Image]  # by role, with the tile map
    tiles_across: int
    tile_size: tuple[float, float]  # in widths of the sample
    has_alpha: bool
    levels: tuple[float, float]  # the mean and the deviation of its height, or else of its brightness
    depth: float  # from black to white in its height map, over the sample's width


def group(atlas: Atlas) -> NodeTree:
    """Takes a point, the width of the sample, and a seed. Gives each map by its role's title.

    EEVEE chooses a mip level by how far a look-up moves between two pixels, so a jump to another tile draws a blurred
    line. There, four look-ups each serve every other column and row of cells, and jump only where they do not show.
    """
    graph, one_tile = Graph(f"{atlas.name} Tiles"), _tile_group(atlas)
    place, size = graph.input("Point", "Vector"), graph.input("Size")
    point = graph.vector("DIVIDE", place, graph.vector("MULTIPLY", size, (*atlas.tile_size, 1)))
    steps = graph.vector("MULTIPLY", graph.math("FLOOR", graph.input("Seed")), (*SEED_STEP, 0))
    shift = graph.vector("MULTIPLY_ADD", graph.vector("MODULO", steps, MAP_SIDE), 1 / MAP_SIDE, 0.5 / MAP_SIDE)
    cell, has_mips = graph.vector("FLOOR", point), _has_mips(graph)

    def nearest(column: int, row: int) -> NodeSocket:
        """The nearest cell whose column and row are even, or odd, as these are."""
        pair = graph.vector("FLOOR", graph.vector("MULTIPLY_ADD", point, 0.5, (0.25 - column / 2, 0.25 - row / 2, 0)))
        return graph.vector("MULTIPLY_ADD", pair, 2, (column, row, 0))

    cells = [graph.mix(has_mips, cell, nearest(0, 0)), nearest(1, 0), nearest(0, 1), nearest(1, 1)]
    looks = [graph.group(one_tile, point, each, shift) for each in cells]
    halves = graph.split(graph.vector("FRACTION", graph.vector("MULTIPLY", cell, 0.5)))[:2]
    odd_column, odd_row = (graph.math("MULTIPLY", graph.math("MULTIPLY", half, 2), has_mips) for half in halves)

    def shown(name: str) -> NodeSocket:
        lower, upper = (graph.mix(odd_column, even[name], odd[name]) for even, odd in (looks[:2], looks[2:]))
        return graph.mix(odd_row, lower, upper)

    graph.tree[SIZES] = {"tiles_across": atlas.tiles_across, "tile_size": atlas.tile_size}
    return graph.finish({name: shown(name) for name in looks[0]})


def images_in(tree: NodeTree) -> list[tuple[str, Image | None]]:
    """The role and the image of each look-up within a group."""
    return [(node[ROLE_KEY], node.image) for part in parts_of(tree) for node in part.nodes
            if node.type == "TEX_IMAGE" and ROLE_KEY in node]


def _has_mips(graph: Graph) -> Value:
    """1 in EEVEE. Cycles has no Squeeze node, reads 0, and so compiles one look-up. Either value draws the same."""
    if not hasattr(bpy.types, "ShaderNodeSqueeze"):
        return 1
    squeezed = graph.node("Squeeze", {"Value": 10}, label="1 in EEVEE, 0 in Cycles").outputs[0]
    return graph.math("GREATER_THAN", squeezed, 0.5)


def _tile_group(atlas: Atlas) -> NodeTree:
    """The maps of one cell's tile at a point, which may lie past its border. Both are counted in tiles."""
    graph = Graph(f".{atlas.name} Tile")
    point, cell, shift = (graph.input(name, "Vector") for name in ("Point", "Cell", "Shift"))
    entry = graph.node("TexImage", {"Vector": graph.vector("MULTIPLY_ADD", cell, 1 / MAP_SIDE, shift)},
                       image=atlas.images[TILE_MAP], interpolation="Closest", label="Tile Map").outputs[0]
    # Its bytes count rows from the top, and Blender counts them from the bottom.
    side = 1 / atlas.tiles_across
    corner = graph.vector("MULTIPLY_ADD", entry, (255 * side, -255 * side, 0), (0, 1 - side, 0))
    uv = graph.vector("MULTIPLY_ADD", graph.vector("SUBTRACT", point, cell), side, corner)
    nodes = {role.title(): graph.node("TexImage", {"Vector": uv}, image=image, label=role.title())
             for role, image in atlas.images.items() if role != TILE_MAP}
    for name, node in {**nodes, TILE_MAP: entry.node}.items():
        node[ROLE_KEY] = name.lower()
    alpha = {"Opacity": nodes["Color"].outputs[1]} if atlas.has_alpha else {}
    return graph.finish({**alpha, **{name: node.outputs[0] for name, node in nodes.items()}})
