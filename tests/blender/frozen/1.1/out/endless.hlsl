// An endless material, for a Custom Function node of Shader Graph. Name the function Endless.
// Import the tile map uncompressed, without sRGB and without mipmaps.
#ifndef TEXGRAFT_ENDLESS_2628361864
#define TEXGRAFT_ENDLESS_2628361864

// Position and Normal are in world space, as is Bumped. To follow the UVs, pass (-u, 0, -v) and (0, 1, 0).
void Endless_float(
    float3 Position, float3 Normal, UnityTexture2D BaseMap, UnityTexture2D NormalMap, UnityTexture2D MaskMap,
    UnityTexture2D TileMap, out float4 Color, out float3 Bumped, out float4 Mask)
{
    const float size = 1.0, rotation = 0.0, tiles = 4.0, apart = 0.78539816;
    const float2 tileSize = float2(0.6875, 0.640625), shift = float2(97.0, 61.0);

    // The nearest plane, in Blender's axes.
    float3 position = float3(-Position.x, -Position.z, Position.y) / size;
    float3 normal = normalize(float3(-Normal.x, -Normal.z, Normal.y));
    float tilt = floor(acos(clamp(normal.z, -1.0, 1.0)) / apart + 0.49), bearing = rotation;
    if (tilt > 0.5 && tilt < 3.5)
    {
        bearing += apart * floor((atan2(normal.x, -normal.y) - rotation) / apart + 0.49);
    }
    float3 right = float3(cos(bearing), sin(bearing), 0.0);
    float3 up = float3(float2(-right.y, right.x) * cos(tilt * apart), sin(tilt * apart));
    float2x3 plane = float2x3(right / tileSize.x, up / tileSize.y);

    // The tile map counts rows from the top.
    float2 inTiles = mul(plane, position);
    int2 cell = int2(frac((floor(inTiles) + shift + 0.5) / 256.0) * 256.0);
    float2 tile = floor(TileMap.tex.Load(int3(cell, 0)).xy * 255.0 + 0.5);
    float2 uv = (float2(tile.x, tiles - 1.0 - tile.y) + frac(inTiles)) / tiles;
    float2 dx = mul(plane, ddx(position)) / tiles, dy = mul(plane, ddy(position)) / tiles;

    Color = BaseMap.tex.SampleGrad(BaseMap.samplerstate, uv, dx, dy);
    Mask = MaskMap.tex.SampleGrad(BaseMap.samplerstate, uv, dx, dy);
    float3 bump = UnpackNormal(NormalMap.tex.SampleGrad(BaseMap.samplerstate, uv, dx, dy));
    float3 green = normalize(cross(normal, right));
    float3 bumped = normalize(cross(green, normal) * bump.x + green * bump.y + normal * bump.z);
    Bumped = float3(-bumped.x, bumped.z, -bumped.y);
}

#endif
