"""Draws the preview and the flow arrows over the object, in any shading mode."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import bpy
import gpu
import numpy as np
from bpy.types import Object
from gpu_extras.batch import batch_for_shader
from mathutils import Matrix

from ..engine.arrays import Array
from ..scene import guides
from ..unwrap.packing import signed_areas
from ..work import live
from ..work.targets import Target
from . import drawing, preview_shader

_ARROWS = 500
_ARROW_COLOUR = np.array([[[255, 96, 0]]], np.uint8)
_ARROW_FINISH = np.array([[[0, 0, 1, 0]]], np.float32)  # flat and matt

_Part = tuple[Any, Any, Any]  # a batch, its colours and its finishes


@dataclass
class _Drawn:
    view: live.View | None = None
    parts: tuple[_Part, ...] = ()


_drawn = _Drawn()


def draw() -> None:
    view, ob = live.state.view, live.subject()
    if view is not _drawn.view:
        _drawn.view, _drawn.parts = view, tuple(_parts(view)) if view else ()
    if view is None or ob != view.assembly.leader.ob or not ob.visible_get(viewport=bpy.context.space_data):
        return
    shader = preview_shader.shader()
    shader.bind()
    # It moves along with the object until the next one is ready.
    shader.uniform_float("view", gpu.matrix.get_model_view_matrix() @ Matrix.Translation(ob.matrix_world.translation))
    shader.uniform_float("projection", gpu.matrix.get_projection_matrix())
    gpu.state.depth_test_set("LESS_EQUAL")
    gpu.state.depth_mask_set(True)
    for batch, picture, finishes in _drawn.parts:
        shader.uniform_sampler("picture", picture)
        shader.uniform_sampler("finishes", finishes)
        batch.draw(shader)
    gpu.state.depth_mask_set(False)
    gpu.state.depth_test_set("NONE")
    shown = bpy.context.space_data.overlay
    if view.skins and shown.show_overlays and shown.show_annotation:
        _draw_strokes(ob)


def release() -> None:
    _drawn.view, _drawn.parts = None, ()
    preview_shader.shader.cache_clear()


def arrows(points: Array, directions: Array) -> Array:
    """Darts spread evenly over triangles, as n x 3 corners. Each is as long as the texture is large there."""
    crosses = np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0]).astype(np.float64)
    areas = np.linalg.norm(crosses, axis=1)
    spacing, random = np.sqrt(areas.sum() / 2 / _ARROWS), np.random.default_rng(0)
    faces = random.choice(len(areas), 20 * _ARROWS, p=areas / areas.sum())
    places = np.einsum("nc,nck->nk", random.dirichlet([1, 1, 1], len(faces)), points[faces])
    # Of the places in each cell of a grid, the one nearest to its middle.
    order = np.argsort(np.linalg.norm(places / spacing % 1 - 0.5, axis=1))
    kept = order[np.unique(np.floor(places[order] / spacing), axis=0, return_index=True)[1]]
    normals = crosses[faces[kept]] / areas[faces[kept], None]
    along = 0.4 * spacing * directions[faces[kept]]
    across, middles = 0.4 * np.cross(along, normals), places[kept] + 0.08 * spacing * normals
    tips, notches = middles + along, middles - 0.5 * along
    left, right = middles - along + across, middles - along - across
    return np.stack([tips, left, notches, tips, notches, right], axis=1).reshape(-1, 3)


def _draw_strokes(ob: Object) -> None:
    """Blender has drawn them already, but before the preview, which covers them."""
    gpu.state.blend_set("ALPHA")
    for stroke in guides.annotation_strokes(bpy.context.scene, ob):
        drawing.line(stroke.points, (*stroke.colour, 1), stroke.thickness)
        if getattr(ob.texgraft, ob.texgraft.kind).mirror_strokes:
            drawing.line(guides.mirrored(stroke.points, ob).astype(np.float32), (*stroke.colour, 0.5), stroke.thickness)
    gpu.state.blend_set("NONE")


def _parts(view: live.View) -> list[_Part]:
    """Round the active object's origin."""
    assembly, origin = view.assembly, view.assembly.leader.origin
    parts = [part for skin in view.skins for part in _skin_parts(skin, origin, view.relief)]
    if view.directions is not None:
        points = assembly.surface.positions[assembly.surface.triangles] + (assembly.origin - origin)
        darts = arrows(points, view.directions).reshape(-1, 3, 3)
        facing = np.cross(darts[:, 1] - darts[:, 0], darts[:, 2] - darts[:, 0]).repeat(3, axis=0)
        parts.append(_part(darts, facing, np.zeros((len(facing), 2)), _ARROW_COLOUR, _ARROW_FINISH))
    return parts


def _skin_parts(skin: live.Skin, origin: Array, relief: float) -> Iterator[_Part]:
    shown = [(*half, target.origin - origin) for target in skin.targets
             for half in ((target.surface, target.uvs), target.mirror_images) if half]
    points = np.vstack([surface.positions[surface.triangles] + shift for surface, _, shift in shown])
    normals = np.vstack([surface.normals for surface, _, _ in shown])
    uvs = np.vstack([corners for _, corners, _ in shown])
    homes = np.floor(uvs.mean(axis=1))
    for tile, maps in skin.tiles.items():
        here = (1001 + homes @ (1, 10) == tile) | (len(skin.tiles) == 1)
        if here.any():
            finishes = preview_shader.finishes(maps, relief * _uv_density(skin.targets[0]))
            yield _part(points[here], normals[here], (uvs - homes[:, None])[here], maps["color"], finishes)


def _uv_density(target: Target) -> float:
    """The mean length in the UVs of a unit of length on the surface."""
    return float(np.sqrt(abs(signed_areas(target.uvs)).sum() / target.surface.areas().sum()))


def _part(points: Array, normals: Array, uvs: Array, pixels: Array, finishes: Array) -> _Part:
    content = {name: np.ascontiguousarray(values.reshape(-1, values.shape[-1]), np.float32)
               for name, values in (("position", points), ("normal", normals), ("uv", uvs))}
    batch = batch_for_shader(preview_shader.shader(), "TRIS", content)
    return batch, drawing.texture(drawing.linear(pixels)), drawing.texture(finishes)
