"""What geometry nodes make beside an object's own mesh: instances, and loose curves, points and volumes."""

import bpy
from bpy.types import Modifier, NodeTree, Object

_KEY = "texgraft_hides_surface"  # on the node group


def types_of(ob: Object) -> set[str]:
    """The object types that its instances have."""
    graph = bpy.context.evaluated_depsgraph_get()
    return {each.object.type for each in graph.object_instances if each.is_instance and each.parent.original == ob}


def hide_surface(ob: Object) -> NodeTree:
    """Adds a modifier that lets everything through but the mesh. Returns its new node group."""
    tree = _add_modifier(ob, "Hide Surface", "GeometryNodeSeparateComponents", dropped_outputs=1)
    tree[_KEY] = True
    return tree


def realize(ob: Object) -> NodeTree:
    """Adds a modifier that joins the instances to the mesh. Returns its new node group."""
    return _add_modifier(ob, "Realize Instances", "GeometryNodeRealizeInstances", dropped_outputs=0)


def hides_surface(modifier: Modifier) -> bool:
    return bool(modifier.type == "NODES" and modifier.node_group and _KEY in modifier.node_group)


def _add_modifier(ob: Object, name: str, node_type: str, dropped_outputs: int) -> NodeTree:
    tree = bpy.data.node_groups.new(name, "GeometryNodeTree")
    if bpy.app.version < (4, 0):
        for sockets in (tree.inputs, tree.outputs):
            sockets.new("NodeSocketGeometry", "Geometry")
    else:
        for side in ("INPUT", "OUTPUT"):
            tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    chain = [tree.nodes.new(kind) for kind in ("NodeGroupInput", node_type, "GeometryNodeJoinGeometry",
                                               "NodeGroupOutput")]
    for place, node in enumerate(chain):
        node.location.x = 200 * place
    source, step, join, end = chain
    tree.links.new(source.outputs[0], step.inputs[0])
    for output in step.outputs[dropped_outputs:]:
        tree.links.new(output, join.inputs[0])
    tree.links.new(join.outputs[0], end.inputs[0])
    ob.modifiers.new(name, "NODES").node_group = tree
    return tree
