// Where a surface reads the atlas of an endless material. Space has z up, and an image's first row is at v = 0.

const float ENDLESS_TILES = $tiles_across;  // along each side of the atlas
const vec2 ENDLESS_TILE = vec2($tile_width, $tile_height);  // in widths of the sample
const vec2 ENDLESS_SHIFT = vec2($shift_x, $shift_y);  // the seed, in cells of the tile map
const float ENDLESS_STEP = 0.78539816;  // between two planes, in tilt and in bearing

// The axes of the plane that is nearest to a surface.
void endless_plane(vec3 normal, float turn, out vec3 right, out vec3 up) {
    float tilt = floor(acos(clamp(normal.z, -1.0, 1.0)) / ENDLESS_STEP + $turning_point);
    float bearing = turn;
    if (tilt > 0.5 && tilt < 3.5) {
        bearing += ENDLESS_STEP * floor((atan(normal.x, -normal.y) - turn) / ENDLESS_STEP + $turning_point);
    }
    right = vec3(cos(bearing), sin(bearing), 0.0);
    up = vec3(vec2(-right.y, right.x) * cos(tilt * ENDLESS_STEP), sin(tilt * ENDLESS_STEP));
}

// A step on the plane, in widths of the sample, as a step in the atlas. Pass derivatives through it for textureGrad.
vec2 endless_step(vec2 along) {
    return vec2(along.x, -along.y) / (ENDLESS_TILE * ENDLESS_TILES);
}

// The place in the atlas for a point of the plane. The tile map must be uncompressed, and not sRGB.
vec2 endless_uv(sampler2D cells, vec2 point) {
    vec2 in_tiles = vec2(point.x, -point.y) / ENDLESS_TILE;
    vec2 cell = mod(floor(in_tiles) + vec2(ENDLESS_SHIFT.x, -ENDLESS_SHIFT.y), $map_side);
    // Godot 3 would take the bytes for sRGB in texelFetch.
    vec2 tile = floor(textureLod(cells, (cell + vec2(0.5)) / $map_side, 0.0).xy * 255.0 + vec2(0.5));
    return (tile + fract(in_tiles)) / ENDLESS_TILES;
}
