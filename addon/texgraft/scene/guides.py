"""Annotations and curves, as line segments in the world that the texture can flow along."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene

from ..engine import Error
from ..engine.arrays import Array
from .meshes import values


def annotation_strokes(scene: Scene) -> list[Any]:
    """The strokes that show in the 3D view."""
    notes = scene.annotation if hasattr(scene, "annotation") else scene.grease_pencil
    strokes = []
    for layer in notes.layers if notes else ():
        frames = [frame for frame in layer.frames if frame.frame_number <= scene.frame_current]
        if frames and not layer.annotation_hide and not getattr(layer, "is_ruler", False):
            strokes += [stroke for stroke in frames[-1].strokes if getattr(stroke, "display_mode", "") != "SCREEN"]
    return strokes


def annotation_segments(scene: Scene) -> Array:
    """Rows of a start and an end."""
    lines = [values(stroke.points, "co", np.float32, 3) for stroke in annotation_strokes(scene)]
    return np.vstack([np.empty((0, 6), np.float32), *(np.hstack([line[:-1], line[1:]]) for line in lines)])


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
