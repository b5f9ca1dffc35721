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
from . import weathering
from .assemblies import Assembly
from .targets import Target

_MOST_SCARS = 200


def options(assembly: Assembly, request: BakeRequest) -> JobOptions:
    """Every key is always there, so that a job that runs again forgets what was taken away."""
    origin, base, surface = assembly.origin, request.flow.base_object, assembly.surface
    samples = request.recipe.samples
    ground = _sample_weights(surface, [sample for sample in samples if not sample.rule], request.age_group)
    return {
        **_flow(assembly, request.flow),
        **weathering.rules(request.recipe.coats),
        "scales": _scales(surface, request.scaling),
        "sample_weights": weathering.with_paint(ground, surface, samples),
        "base": np.array([base.matrix_world.translation]) - origin if base else None,
        "scar_points": scar_points(assembly.targets, request.scarring, origin) if request.recipe.scars else None,
        "scar_size": request.scarring.scar_size,
    }


def scar_points(targets: list[Target], scarring: Scarring, origin: Array) -> Array | None:
    """In the world's axes, from `origin`."""
    if scarring.scars_at == "vertices":
        points = np.vstack([_selected_vertices(each.ob) + (each.origin - origin) for each in targets])
        if not 0 < len(points) <= _MOST_SCARS:
            raise Error(f"'{targets[0].ob.name}' has {len(points)} selected vertices. In Edit Mode, select one for "
                        "each scar.")
        return points
    places = [empty.matrix_world.translation for empty in scarring.scar_empties]
    if scarring.scars_at == "cursor":
        places = [bpy.context.scene.cursor.location]
    return np.array(places) - origin if places else None


def _selected_vertices(ob: Object) -> Array:
    with meshes.working_mesh(ob, applied=ob.type != "MESH") as mesh:
        local = meshes.values(mesh.vertices, "co", np.float32, 3)[meshes.values(mesh.vertices, "select", bool)]
    return local @ np.array(ob.matrix_world.to_3x3()).T


def _flow(assembly: Assembly, flow: Flow) -> JobOptions:
    found: JobOptions = {"field": flow.field, "direction": flow.direction, "strokes": None, "seed_faces": None,
                         "seed_vectors": None}
    targets, directions = assembly.targets, None
    if flow.field == "auto":
        segments = _strokes(assembly.leader.ob, flow)
        found["strokes"] = segments - np.tile(assembly.origin, 2) if len(segments) else None
        directions = assembly.surface.face_directions
    elif flow.field == "uv" and any(each.upwards is not None and not each.is_on_users_map for each in targets):
        # The user means their own UV map, not the one that is baked into.
        found["field"] = "auto"
        directions = np.vstack([np.zeros((len(each.uvs), 3)) if each.upwards is None
                                else each.upwards[each.surface.faces] for each in targets])
    if directions is not None and directions.any():
        seeds = np.flatnonzero(directions.any(axis=1))
        found.update(seed_faces=seeds, seed_vectors=directions[seeds])
    return found


def _strokes(ob: Object, flow: Flow) -> Array:
    """Rows of a start and an end, in the world."""
    lines = [guides.curve_segments(curve) for curve in flow.guide_curves]
    if flow.use_annotations:
        lines += [stroke.segments for stroke in guides.annotation_strokes(bpy.context.scene, ob)]
    segments = np.vstack([np.empty((0, 6)), *lines])
    return guides.symmetric(segments, ob) if flow.mirror_strokes else segments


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
