shader_type spatial;

uniform sampler2D base_color : $color_hint;
uniform sampler2D normal_map : $normal_hint;
uniform sampler2D occlusion_roughness_metallic : $data_hint;
uniform sampler2D tile_map;
uniform float size = $size;
uniform float rotation = $rotation;
uniform bool follows_uvs = $follows_uvs;

$tiles
void fragment() {
    // Takes view space to the world with z up, or else to tangent space.
    mat3 world = mat3($view_to_world[0].xyz, $view_to_world[1].xyz, $view_to_world[2].xyz);
    mat3 frame = mat3(vec3(1.0, 0.0, 0.0), vec3(0.0, 0.0, 1.0), vec3(0.0, -1.0, 0.0)) * world;
    vec3 in_world = ($view_to_world * vec4(VERTEX, 1.0)).xyz;
    vec3 position = vec3(in_world.x, -in_world.z, in_world.y) / size;
    if (follows_uvs) {
        frame = transpose(mat3(TANGENT, BINORMAL, NORMAL));
        position = vec3(UV.x, 1.0 - UV.y, 0.0) / size;
    }
    vec3 right;
    vec3 up;
    endless_plane(frame * NORMAL, rotation, right, up);
    vec2 uv = endless_uv(tile_map, vec2(dot(position, right), dot(position, up)));
    vec2 dx = endless_step(vec2(dot(dFdx(position), right), dot(dFdx(position), up)));
    vec2 dy = endless_step(vec2(dot(dFdy(position), right), dot(dFdy(position), up)));

    ALBEDO = textureGrad(base_color, uv, dx, dy).rgb;
    vec3 surface = textureGrad(occlusion_roughness_metallic, uv, dx, dy).rgb;
    AO = surface.r;
    ROUGHNESS = surface.g;
    METALLIC = surface.b;
    vec2 tilt = textureGrad(normal_map, uv, dx, dy).xy * 2.0 - vec2(1.0);
    vec3 green = normalize(cross(NORMAL, transpose(frame) * right));
    float height = sqrt(max(0.0, 1.0 - dot(tilt, tilt)));
    NORMAL = normalize(cross(green, NORMAL) * tilt.x + green * tilt.y + NORMAL * height);
}
