"""Which corners of a UV map are pinned or selected. Nearly every version of Blender holds that in another place.

They are reached as attributes and never through the map: in Blender 4.3 a map makes a missing one too short, and
using it then corrupts memory.
"""

import bpy
import numpy as np
from bpy.types import Mesh

from ..engine.arrays import Array
from .meshes import values

# For each flag: the start of its attribute's name, and what a corner called it before Blender 3.5.
_FLAGS = {"pin": (".pn.", "pin_uv"), "vertex_selection": (".vs.", "select"), "edge_selection": (".es.", "select_edge")}
ARE_ATTRIBUTES = bpy.app.version >= (3, 5)


def read(mesh: Mesh, name: str) -> dict[str, Array]:
    """The flags that are set somewhere."""
    flags = {}
    for flag, (prefix, old_name) in _FLAGS.items():
        if not ARE_ATTRIBUTES:
            flags[flag] = values(mesh.uv_layers[name].data, old_name, bool)
        elif prefix + name in mesh.attributes:
            flags[flag] = values(mesh.attributes[prefix + name].data, "value", bool)
    return {flag: marks for flag, marks in flags.items() if marks.any()}


def write(mesh: Mesh, name: str, flags: dict[str, Array]) -> None:
    """Flags that are not given stay as they are."""
    for flag, marks in flags.items():
        prefix, old_name = _FLAGS[flag]
        if ARE_ATTRIBUTES:
            attribute = mesh.attributes.get(prefix + name) or mesh.attributes.new(prefix + name, "BOOLEAN", "CORNER")
            attribute.data.foreach_set("value", marks)
        else:
            mesh.uv_layers[name].data.foreach_set(old_name, marks)


def selected_faces(mesh: Mesh) -> Array:
    """For each face, whether all its corners are selected in the UV Editor."""
    if ".uv_select_vert" in mesh.attributes:  # From Blender 5 all maps share one selection.
        corners = values(mesh.attributes[".uv_select_vert"].data, "value", bool)
    else:
        flags = read(mesh, mesh.uv_layers.active.name) if mesh.uv_layers.active else {}
        corners = flags.get("vertex_selection", np.zeros(len(mesh.loops), bool))
    return np.logical_and.reduceat(corners, values(mesh.polygons, "loop_start", np.int32))
