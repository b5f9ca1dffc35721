"""Geometry nodes for the cases, and a count of what renders."""

import bpy


def add_scatter(ob, with_ground):
    """Puts a cone of 33 faces on each vertex."""
    tree = bpy.data.node_groups.new("Scatter", "GeometryNodeTree")
    if bpy.app.version < (4, 0):
        tree.inputs.new("NodeSocketGeometry", "In"), tree.outputs.new("NodeSocketGeometry", "Out")
    else:
        for side in ("INPUT", "OUTPUT"):
            tree.interface.new_socket(side, in_out=side, socket_type="NodeSocketGeometry")
    source, end = tree.nodes.new("NodeGroupInput"), tree.nodes.new("NodeGroupOutput")
    kinds = "SubdivideMesh", "InstanceOnPoints", "MeshCone", "JoinGeometry"
    finer, scatter, cone, join = (tree.nodes.new(f"GeometryNode{kind}") for kind in kinds)
    links = [(source, finer), (source, scatter), (scatter, join), (join, end)] + [(finer, join)] * with_ground
    for first, second in links:
        tree.links.new(first.outputs[0], second.inputs[0])
    tree.links.new(cone.outputs[0], scatter.inputs["Instance"])
    modifier = ob.modifiers.new("Scatter", "NODES")
    modifier.node_group = tree
    return modifier


def rendered_faces():
    return sum(len(each.object.data.polygons) for each in bpy.context.evaluated_depsgraph_get().object_instances
               if each.object.type == "MESH" and each.show_self
               and not (each.parent or each.object).original.hide_render)
