
// For GLSL 3.30 or GLSL ES 3.00. Read each map with endless_read(map, endless_in_world(...)).
struct EndlessPlace {
    vec2 uv, dx, dy;
    vec3 tangent;  // along the surface, the way that a normal map's red points
};

const float ENDLESS_SIZE = $size, ENDLESS_ROTATION = $rotation;

vec4 endless_read(sampler2D map, EndlessPlace place) {
    return textureGrad(map, place.uv, place.dx, place.dy);
}

// Where y is up, pass vec3(v.x, -v.z, v.y) for each vector.
EndlessPlace endless_in_world(sampler2D cells, vec3 position, vec3 normal) {
    vec3 right, up;
    endless_plane(normal, ENDLESS_ROTATION, right, up);
    mat2x3 plane = mat2x3(right, up) / ENDLESS_SIZE;
    return EndlessPlace(endless_uv(cells, position * plane), endless_step(dFdx(position) * plane),
                        endless_step(dFdy(position) * plane), cross(normalize(cross(normal, right)), normal));
}

// For a material that follows the UVs, with v up. The tangent is in tangent space.
EndlessPlace endless_on_uvs(sampler2D cells, vec2 uv) {
    return endless_in_world(cells, vec3(uv, 0.0), vec3(0.0, 0.0, 1.0));
}
