"""What in the scene steers a texture over a mesh, as the engine's options: flow, scale, mixing and scars."""

import bpy
import numpy as np
from bpy.types import Object

from ..engine import Error
from ..engine.arrays import Array
from ..scene import guides, meshes
from ..scene.samples import Sample
from ..settings.engine_options import JobOptions
from ..settings.typed import BakeRequest, Flow, Scaling, Scarring
from .targets import Target

_MOST_SCARS = 200


def options(target: Target, request: BakeRequest) -> JobOptions:
    """Every key is always there, so that a job that runs again forgets what was taken away."""
    origin, base = np.array(target.ob.matrix_world.translation), request.flow.base_object
    return {
        **_flow(target, request.flow, origin),
        "scales": _scales(target.surface, request.scaling),
        "sample_weights": _sample_weights(target.surface, request.recipe.samples, request.age_group),
        "base": np.array([base.matrix_world.translation]) - origin if base else None,
        "scar_points": scar_points(target.ob, request.scarring) if request.recipe.scars else None,
        "scar_size": request.scarring.scar_size,
    }


def scar_points(ob: Object, scarring: Scarring) -> Array | None:
    """In the world's axes, from the object's origin."""
    if scarring.scars_at == "vertices":
        with meshes.working_mesh(ob, applied=ob.type != "MESH") as mesh:
            local = meshes.values(mesh.vertices, "co", np.float32, 3)[meshes.values(mesh.vertices, "select", bool)]
        if not 0 < len(local) <= _MOST_SCARS:
            raise Error(f"'{ob.name}' has {len(local)} selected vertices. In Edit Mode, select one for each scar.")
        return local @ np.array(ob.matrix_world.to_3x3()).T
    places = [empty.matrix_world.translation for empty in scarring.scar_empties]
    if scarring.scars_at == "cursor":
        places = [bpy.context.scene.cursor.location]
    return np.array(places) - np.array(ob.matrix_world.translation) if places else None


def _flow(target: Target, flow: Flow, origin: Array) -> JobOptions:
    found: JobOptions = {"field": flow.field, "strokes": None, "seed_faces": None, "seed_vectors": None}
    directions = None
    if flow.field == "auto":
        lines = [guides.curve_segments(curve) for curve in flow.guide_curves]
        if flow.use_annotations:
            lines += [stroke.segments for stroke in guides.annotation_strokes(bpy.context.scene, target.ob)]
        if sum(map(len, lines)):
            found["strokes"] = np.vstack(lines) - np.tile(origin, 2)
        directions = target.surface.face_directions
    elif flow.field == "uv" and target.upwards is not None:
        # The user means their own UV map, not the one that is baked into.
        found["field"], directions = "auto", target.upwards[target.surface.faces]
    if directions is not None and directions.any():
        seeds = np.flatnonzero(directions.any(axis=1))
        found.update(seed_faces=seeds, seed_vectors=directions[seeds])
    return found


def _scales(surface: meshes.Surface, scaling: Scaling) -> Array | None:
    if not scaling.scale_group:
        return None
    low, high = scaling.scale_unpainted, scaling.scale_painted
    return (low * (high / low) ** surface.weights[scaling.scale_group]).clip(1 / 16, 16)


def _sample_weights(surface: meshes.Surface, samples: list[Sample], age_group: str) -> Array | None:
    groups = [sample.group for sample in samples]
    if len(groups) > 1 and age_group:
        place = (1 - surface.weights[age_group]) * (len(groups) - 1)
        return (1 - abs(place[:, None] - np.arange(len(groups)))).clip(0)
    if len(groups) == 1 or not any(groups):
        return None
    # Samples that have no group share whatever the groups leave.
    painted = sum(surface.weights[name] for name in groups if name)
    rest = np.clip(1 - painted, 0, 1) / max(groups.count(""), 1)
    weights = np.stack([surface.weights[name] if name else rest for name in groups], axis=1)
    weights[~weights.any(axis=1), 0] = 1
    return weights
