"""The shader of the preview: a lamp at the viewer's upper left, on colour, normals, roughness and metal."""

import functools
from typing import Any

import gpu
import numpy as np

from ..engine.arrays import Array
from ..files import rasters
from ..scene.materials import USUAL_ROUGHNESS
from ..scene.samples import Maps

# Everything is drawn a little nearer than it is, along the line of sight, to win against the object's own faces.
_VERTEX = """
void main() {
    place = (view * vec4(position, 1.0)).xyz;
    facing = (view * vec4(normal, 0.0)).xyz;
    texel = uv;
    bool is_perspective = projection[3][3] == 0.0;
    sight = is_perspective ? -place : vec3(0.0, 0.0, 1.0);
    vec3 nearer = is_perspective ? place * 0.998 : place + vec3(0.0, 0.0, 0.004 / projection[1][1]);
    gl_Position = projection * vec4(nearer, 1.0);
}
"""

# The tangents come from how the UVs change across the screen, and the highlight is GGX. A flat, matt face that
# looks at the viewer shows its colour unchanged.
_FRAGMENT = """
void main() {
    vec3 lamp = normalize(vec3(-0.5, 0.55, 0.67));
    vec3 eye = normalize(sight);
    vec3 base = texture(picture, texel).rgb;
    vec4 finish = texture(finishes, texel);

    vec3 smoothed = normalize(facing);
    vec3 across = dFdx(place);
    vec3 along = dFdy(place);
    vec2 first = dFdx(texel);
    vec2 second = dFdy(texel);
    float winding = first.x * second.y - first.y * second.x;
    vec3 bent = smoothed;
    if (winding != 0.0) {
        vec3 rightwards = (across * second.y - along * first.y) / winding;
        vec3 upwards = (along * first.x - across * second.x) / winding;
        vec3 tangent = normalize(rightwards - smoothed * dot(smoothed, rightwards));
        vec3 bitangent = cross(smoothed, tangent);
        bitangent *= sign(dot(bitangent, upwards));
        float rise = sqrt(max(1.0 - dot(finish.xy, finish.xy), 0.0));
        bent = normalize(tangent * finish.x + bitangent * finish.y + smoothed * rise);
    }
    if (dot(cross(across, along), eye) * dot(cross(across, along), smoothed) < 0.0) {
        bent = -bent;
    }

    float lit = max(dot(bent, lamp), 0.0) / lamp.z;
    float spread = max(pow(finish.z, 4.0), 0.002);
    float aim = max(dot(bent, normalize(lamp + eye)), 0.0);
    float lobe = aim * aim * (spread - 1.0) + 1.0;
    float highlight = 0.25 * spread / (lobe * lobe) * min(10.0 * (1.0 - finish.z), 1.0);
    vec3 ambient = base * (0.12 + 0.18 * max(bent.z, 0.0));
    vec3 reflected = 0.7 * base * (1.0 - finish.w) + mix(vec3(0.04), base, finish.w) * highlight;
    colour = vec4(ambient + lit * reflected, 1.0);
}
"""


@functools.cache
def shader() -> Any:
    between = gpu.types.GPUStageInterfaceInfo("texgraft_preview")
    for name in ("place", "facing", "sight"):
        between.smooth("VEC3", name)
    between.smooth("VEC2", "texel")
    info = gpu.types.GPUShaderCreateInfo()
    info.push_constant("MAT4", "view")
    info.push_constant("MAT4", "projection")
    info.sampler(0, "FLOAT_2D", "picture")
    info.sampler(1, "FLOAT_2D", "finishes")
    info.vertex_in(0, "VEC3", "position")
    info.vertex_in(1, "VEC3", "normal")
    info.vertex_in(2, "VEC2", "uv")
    info.vertex_out(between)
    info.fragment_out(0, "VEC4", "colour")
    info.vertex_source(_VERTEX)
    info.fragment_source(_FRAGMENT)
    return gpu.shader.create_from_info(info)


def finishes(maps: Maps, relief: float) -> Array:
    """The normal's x and y, the roughness and the metal. `relief` is a height map's range, in widths of the maps."""
    height, width = maps["color"].shape[:2]
    units = {role: rasters.to_unit(rasters.resized(np.atleast_3d(maps[role]), width, height))
             for role in maps.keys() & {"normal", "height", "roughness", "metallic"}}
    values = np.full((height, width, 4), (0, 0, USUAL_ROUGHNESS, 0), np.float32)
    if "normal" in units:
        values[..., :2] = 2 * units["normal"][..., :2] - 1
    elif "height" in units and min(width, height) > 1:
        down, right = np.gradient(units["height"][..., 0] * relief * width)
        values[..., :2] = np.dstack([-right, down]) / np.sqrt(1 + right * right + down * down)[..., None]
    for channel, role in ((2, "roughness"), (3, "metallic")):
        if role in units:
            values[..., channel] = units[role][..., 0].clip(0, 1)
    return values
