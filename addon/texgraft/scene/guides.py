"""Annotations and curves, as line segments in the world that the texture can flow along."""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene

from ..engine import Error
from ..engine.arrays import Array
from .meshes import values


@dataclass
class Stroke:
    points: Array  # in the world
    colour: tuple[float, ...]
    thickness: float  # in pixels

    @property
    def segments(self) -> Array:
        """Rows of a start and an end."""
        return np.hstack([self.points[:-1], self.points[1:]])


def annotation_strokes(scene: Scene, ob: Object) -> list[Stroke]:
    """The strokes that show and have a place in the world, for texturing `ob`."""
    notes = scene.annotation if hasattr(scene, "annotation") else scene.grease_pencil
    strokes = []
    for layer in notes.layers if notes else ():
        frames = [frame for frame in layer.frames if frame.frame_number <= scene.frame_current]
        if frames and not layer.annotation_hide and not getattr(layer, "is_ruler", False):
            for stroke in frames[-1].strokes:
                points = values(stroke.points, "co", np.float32, 3)
                if len(points) > 1 and not _is_in_view(stroke, points, ob):
                    strokes.append(Stroke(points, tuple(layer.color), layer.thickness))
    return strokes


def curve_segments(ob: Object) -> Array:
    """Rows of a start and an end, along the middle of a curve however thick it is drawn."""
    if ob.type != "CURVE":
        raise Error(f"'{ob.name}' is not a curve, so it cannot guide the texture. Take it off the list.")
    curve = ob.data.copy()
    curve.bevel_mode, curve.bevel_depth, curve.extrude, curve.dimensions = "ROUND", 0, 0, "3D"
    double = bpy.data.objects.new(ob.name, curve)
    try:
        mesh = double.to_mesh()
        if mesh is None:
            return np.empty((0, 6), np.float32)
        matrix = np.array(ob.matrix_world)
        points = values(mesh.vertices, "co", np.float32, 3) @ matrix[:3, :3].T + matrix[:3, 3]
        return points[values(mesh.edges, "vertices", np.int32, 2)].reshape(-1, 6)
    finally:
        bpy.data.objects.remove(double)
        bpy.data.curves.remove(curve)


def mirrored(points: Array, ob: Object) -> Array:
    """Points in the world, taken to the other side along the object's own X axis."""
    matrix = np.array(ob.matrix_world)
    mirror = matrix @ np.diag([-1, 1, 1, 1]) @ np.array(ob.matrix_world.inverted_safe())
    return points @ mirror[:3, :3].T + mirror[:3, 3]


def symmetric(segments: Array, ob: Object) -> Array:
    """The segments and their mirror images."""
    return np.vstack([segments, mirrored(segments.reshape(-1, 3), ob).reshape(-1, 6)])


def _is_in_view(stroke: Any, points: Array, ob: Object) -> bool:
    """Whether a stroke is fixed to the view. Where Blender does not say, its points do: they are percentages."""
    if hasattr(stroke, "display_mode"):
        return bool(stroke.display_mode != "3DSPACE")
    middle = np.median(points, axis=0)
    if points[:, 2].any() or not 0 <= middle[:2].min() <= middle[:2].max() <= 100:
        return False
    # One that was placed by the 3D cursor, from above, looks the same. It lies over the object, though, and is
    # told from the view's by the tool's setting if the object is large enough to cover those percentages.
    matrix = np.array(ob.matrix_world)
    corners = np.array(ob.bound_box) @ matrix[:2, :3].T + matrix[:2, 3]
    if (middle[:2] < corners.min(axis=0)).any() or (middle[:2] > corners.max(axis=0)).any():
        return True
    return bool(corners.max() > 10 and bpy.context.tool_settings.annotation_stroke_placement_view3d != "CURSOR")
