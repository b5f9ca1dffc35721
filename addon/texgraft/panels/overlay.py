"""Draws the preview and the flow arrows over the object, in any shading mode."""

import functools
from dataclasses import dataclass
from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from mathutils import Matrix

from ..engine.arrays import Array
from ..files import rasters
from ..scene import guides
from ..work import live

_ARROWS = 500
_ARROW_COLOUR = np.array([[[255, 96, 0]]], np.uint8)

# Everything is drawn a little nearer than it is, along the line of sight, to win against the object's own faces.
_VERTEX = """
void main() {
    place = (view * vec4(position, 1.0)).xyz;
    texel = uv;
    bool is_perspective = projection[3][3] == 0.0;
    vec3 nearer = is_perspective ? place * 0.998 : place + vec3(0.0, 0.0, 0.004 / projection[1][1]);
    gl_Position = projection * vec4(nearer, 1.0);
}
"""
_FRAGMENT = """
void main() {
    vec3 normal = normalize(cross(dFdx(place), dFdy(place)));
    colour = vec4(texture(picture, texel).rgb * (0.35 + 0.65 * abs(normal.z)), 1.0);
}
"""


@dataclass
class _Drawn:
    view: live.View | None = None
    parts: tuple[tuple[Any, Any], ...] = ()  # each batch with its texture


_drawn = _Drawn()


def draw() -> None:
    view, ob = live.state.view, live.subject()
    if view is not _drawn.view:
        _drawn.view, _drawn.parts = view, tuple(_parts(view)) if view else ()
    if view is None or ob != view.target.ob or not ob.visible_get(viewport=bpy.context.space_data):
        return
    shader = _shader()
    shader.bind()
    shader.uniform_float("view", gpu.matrix.get_model_view_matrix() @ Matrix.Translation(ob.matrix_world.translation))
    shader.uniform_float("projection", gpu.matrix.get_projection_matrix())
    gpu.state.depth_test_set("LESS_EQUAL")
    gpu.state.depth_mask_set(True)
    for batch, texture in _drawn.parts:
        shader.uniform_sampler("picture", texture)
        batch.draw(shader)
    gpu.state.depth_mask_set(False)
    gpu.state.depth_test_set("NONE")
    shown = bpy.context.space_data.overlay
    if view.tiles and shown.show_overlays and shown.show_annotation:
        _draw_strokes(guides.annotation_strokes(bpy.context.scene, ob))


def release() -> None:
    _drawn.view, _drawn.parts = None, ()
    _shader.cache_clear()


def arrows(points: Array, directions: Array) -> Array:
    """Darts spread evenly over triangles, as n x 3 corners. Each is as long as the texture is large there."""
    crosses = np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0]).astype(np.float64)
    areas = np.linalg.norm(crosses, axis=1)
    spacing, dice = np.sqrt(areas.sum() / 2 / _ARROWS), np.random.default_rng(0)
    faces = dice.choice(len(areas), 20 * _ARROWS, p=areas / areas.sum())
    places = np.einsum("nc,nck->nk", dice.dirichlet([1, 1, 1], len(faces)), points[faces])
    # Of the places in each cell of a grid, the one nearest to its middle.
    order = np.argsort(np.linalg.norm(places / spacing % 1 - 0.5, axis=1))
    kept = order[np.unique(np.floor(places[order] / spacing), axis=0, return_index=True)[1]]
    normals = crosses[faces[kept]] / areas[faces[kept], None]
    along = 0.4 * spacing * directions[faces[kept]]
    across, middles = 0.4 * np.cross(along, normals), places[kept] + 0.08 * spacing * normals
    tips, notches = middles + along, middles - 0.5 * along
    left, right = middles - along + across, middles - along - across
    return np.stack([tips, left, notches, tips, notches, right], axis=1).reshape(-1, 3)


def _draw_strokes(strokes: list[guides.Stroke]) -> None:
    """Blender has drawn them already, but before the preview, which covers them."""
    shader = gpu.shader.from_builtin("3D_" * (bpy.app.version < (4, 0)) + "POLYLINE_UNIFORM_COLOR")
    shader.bind()
    shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
    gpu.state.blend_set("ALPHA")
    for stroke in strokes:
        shader.uniform_float("color", (*stroke.colour, 1))
        shader.uniform_float("lineWidth", stroke.thickness * bpy.context.preferences.system.pixel_size)
        batch_for_shader(shader, "LINE_STRIP", {"pos": stroke.points}).draw(shader)
    gpu.state.blend_set("NONE")


def _parts(view: live.View) -> list[tuple[Any, Any]]:
    target, parts = view.target, []
    shown = [(target.surface, target.uvs), *([target.mirror_images] if target.mirror_images else [])]
    points = np.vstack([surface.positions[surface.triangles] for surface, _ in shown])
    uvs = np.vstack([corners for _, corners in shown])
    homes = np.floor(uvs.mean(axis=1))
    for tile, pixels in view.tiles.items():
        here = (1001 + homes @ (1, 10) == tile) | (len(view.tiles) == 1)
        if here.any():
            parts.append(_part(points[here], (uvs - homes[:, None])[here], pixels))
    if view.directions is not None:
        darts = arrows(points[:len(target.uvs)], view.directions)
        parts.append(_part(darts, np.zeros((len(darts), 2)), _ARROW_COLOUR))
    return parts


def _part(points: Array, uvs: Array, pixels: Array) -> tuple[Any, Any]:
    linear = rasters.with_depth(rasters.with_channels(pixels, 4), np.float32, is_colour=True)
    data = gpu.types.Buffer("FLOAT", linear.size, linear[::-1].ravel())
    content = {"position": np.ascontiguousarray(points.reshape(-1, 3), np.float32),
               "uv": np.ascontiguousarray(uvs.reshape(-1, 2), np.float32)}
    return (batch_for_shader(_shader(), "TRIS", content),
            gpu.types.GPUTexture(pixels.shape[1::-1], format="RGBA16F", data=data))


@functools.cache
def _shader() -> Any:
    between = gpu.types.GPUStageInterfaceInfo("texgraft_preview")
    between.smooth("VEC3", "place")
    between.smooth("VEC2", "texel")
    info = gpu.types.GPUShaderCreateInfo()
    info.push_constant("MAT4", "view")
    info.push_constant("MAT4", "projection")
    info.sampler(0, "FLOAT_2D", "picture")
    info.vertex_in(0, "VEC3", "position")
    info.vertex_in(1, "VEC2", "uv")
    info.vertex_out(between)
    info.fragment_out(0, "VEC4", "colour")
    info.vertex_source(_VERTEX)
    info.fragment_source(_FRAGMENT)
    return gpu.shader.create_from_info(info)
