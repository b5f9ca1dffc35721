"""Builds a shader node group from expressions, and lays it out from left to right."""

from collections import defaultdict
from typing import Any

import bpy
from bpy.types import Node, NodeSocket, NodeTree

from ..tracing import ROLE_KEY, socket

Value = Any  # an output socket, a number or a tuple

_COLUMN, _ROW = 220, 190
_KINDS = {"VALUE": "Float", "RGBA": "Color", "VECTOR": "Vector"}  # a socket's type, as identifiers spell it


class Graph:
    def __init__(self, name: str) -> None:
        self.tree: NodeTree = bpy.data.node_groups.new(name, "ShaderNodeTree")
        self.tree[ROLE_KEY] = "endless"
        self._inputs, self._outputs = self.node("NodeGroupInput"), self.node("NodeGroupOutput")

    def input(self, name: str, kind: str = "Float", subtype: str = "", **settings: Any) -> NodeSocket:
        """`settings` are those of the socket, such as its description and its range."""
        declared = self._declare("INPUT", name, kind, subtype)
        for key, value in settings.items():
            setattr(declared, key, value)
        return self._inputs.outputs[name]

    def finish(self, outputs: dict[str, Value]) -> NodeTree:
        for name, value in outputs.items():
            self._declare("OUTPUT", name, _KINDS[value.type])
            self._feed(self._outputs.inputs[name], value)
        self._arrange()
        return self.tree

    def node(self, kind: str, inputs: dict[str, Value] | None = None, **settings: Any) -> Node:
        """Inputs are named by their identifiers, which no version or language changes."""
        node = self.tree.nodes.new(kind if kind.startswith("Node") else f"ShaderNode{kind}")
        node.select = False
        for key, value in settings.items():
            setattr(node, key, value)
        for identifier, value in (inputs or {}).items():
            self._feed(socket(node, identifier), value)
        return node

    def group(self, tree: NodeTree, *inputs: Value) -> dict[str, NodeSocket]:
        node = self._fed(self.node("Group", node_tree=tree), inputs)
        return {output.name: output for output in node.outputs}

    def math(self, operation: str, *inputs: Value, clamps: bool = False) -> NodeSocket:
        return self._fed(self.node("Math", operation=operation, use_clamp=clamps), inputs).outputs[0]

    def vector(self, operation: str, *inputs: Value) -> NodeSocket:
        node = self._fed(self.node("VectorMath", operation=operation), inputs)
        return node.outputs[1 if operation in ("DOT_PRODUCT", "DISTANCE") else 0]

    def split(self, vector: Value) -> list[NodeSocket]:
        return list(self._fed(self.node("SeparateXYZ"), (vector,)).outputs)

    def join(self, *parts: Value) -> NodeSocket:
        return self._fed(self.node("CombineXYZ"), parts).outputs[0]

    def mix(self, share: Value, first: Value, second: Value) -> NodeSocket:
        """Of two colours, vectors or numbers. Cycles drops the one that a constant share never shows."""
        kind = next(each.type for each in (first, second) if isinstance(each, NodeSocket))
        name = _KINDS[kind]
        node = self.node("Mix", {"Factor_Float": share, f"A_{name}": first, f"B_{name}": second},
                         data_type="FLOAT" if kind == "VALUE" else kind)
        return next(each for each in node.outputs if each.identifier == f"Result_{name}")

    def turned(self, vector: Value, angle: Value, back: bool = False) -> NodeSocket:
        """Round the z axis."""
        return self.node("VectorRotate", {"Vector": vector, "Angle": angle}, rotation_type="Z_AXIS",
                         invert=back).outputs[0]

    def noise(self, point: Value, wavelength: Value) -> NodeSocket:
        """Two octaves, mostly between -0.25 and 0.25."""
        node = self.node("TexNoise", {"Vector": point, "Scale": self.math("DIVIDE", 1, wavelength), "Detail": 1})
        return self.math("SUBTRACT", node.outputs[0], 0.5)

    def geometry(self, name: str) -> NodeSocket:
        node = next((node for node in self.tree.nodes if node.type == "NEW_GEOMETRY"), None)
        return (node or self.node("NewGeometry")).outputs[name]

    def _declare(self, way: str, name: str, kind: str, subtype: str = "") -> Any:
        if bpy.app.version < (4, 0):
            return (self.tree.inputs if way == "INPUT" else self.tree.outputs).new(f"NodeSocket{kind}{subtype}", name)
        declared = self.tree.interface.new_socket(name, in_out=way, socket_type=f"NodeSocket{kind}")
        if subtype:
            declared.subtype = subtype.upper()
        return declared

    def _fed(self, node: Node, inputs: tuple[Value, ...]) -> Node:
        for end, value in zip(node.inputs, inputs):
            self._feed(end, value)
        return node

    def _feed(self, end: NodeSocket, value: Value) -> None:
        if isinstance(value, NodeSocket):
            self.tree.links.new(value, end)
        elif end.type == "VECTOR" and not isinstance(value, tuple):
            end.default_value = (value,) * 3
        else:
            end.default_value = value

    def _arrange(self) -> None:
        """Each node stands one column before the first that needs it. A node is made after those that feed it."""
        fed = defaultdict(list)
        for link in self.tree.links:
            fed[link.from_node].append(link.to_node)
        depths = {self._outputs: 0}
        for node in reversed([node for node in self.tree.nodes if node != self._outputs]):
            depths[node] = 1 + max((depths.get(other, 0) for other in fed[node]), default=0)
        tops: dict[int, float] = defaultdict(float)
        for node in self.tree.nodes:
            node.location, node.width = (-_COLUMN * depths[node], tops[depths[node]]), _COLUMN - 50
            tops[depths[node]] -= _ROW + 22 * sum(each.enabled for each in node.outputs[1:]) + 90 * (
                node.type.startswith(("TEX_", "GROUP", "VECTOR_ROTATE")))


def parts_of(tree: NodeTree) -> list[NodeTree]:
    """A group that Texgraft made and those within it, each before those that it uses."""
    found = [tree]
    for each in found:
        found += [node.node_tree for node in each.nodes
                  if node.type == "GROUP" and node.node_tree and ROLE_KEY in node.node_tree]
    return list(reversed(dict.fromkeys(reversed(found))))
