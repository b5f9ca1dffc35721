"""Textures on their way to and from game engines: their names, their channels and their tangents."""

import os

import bpy
import numpy as np
from kit import add, addon, bundled, grain, images, pixels, refused, save, set_uvs, sheet, texture, uvs

MAPS = {"color": 0.6, "occlusion": 0.8, "roughness": 0.3, "metallic": 0.9, "height": 0.4}


def _textured_sheet(**keywords):
    for role, value in MAPS.items():
        save(f"wall_{role}.png", grain(np.full(3, value)))
    save("wall_normal.png", bundled("pebbles_normal"))
    sheet()
    return texture(sample="wall_color.png", resolution=64, **keywords)


def _stored(path):
    return addon("scene.pictures").read(addon("scene.pictures").absolute(path)) / 255


def test_each_engine_gets_its_channels_and_its_normals():
    normals = pixels(images(_textured_sheet())["normal"])[..., :3]
    for engine, names, channels, green in (
        ("gltf", "Grid_baseColor Grid_normal Grid_occlusionRoughnessMetallic Grid_height", (0.8, 0.3, 0.9), 1),
        ("unity", "Grid_BaseMap Grid_Normal Grid_MaskMap Grid_Height", (0.9, 0.8, 0, 0.7), 1),
        ("unreal", "T_Grid_BC T_Grid_N T_Grid_ORM T_Grid_H", (0.8, 0.3, 0.9), -1),
    ):
        bpy.ops.texgraft.export_textures(directory=os.path.abspath(engine), engine=engine)
        colour, normal, packed, _ = files = [f"{engine}/{name}.png" for name in names.split()]
        assert sorted(f"{engine}/{name}" for name in os.listdir(engine)) == sorted(files)
        assert np.allclose(_stored(packed).mean(axis=(0, 1)), channels, atol=0.02)
        assert np.allclose((_stored(normal) - 0.5) * (1, green, 1) + 0.5, normals, atol=1e-3)
        bpy.ops.texgraft.synthesize_image(sample=colour, width=32, height=32)
        again = images(bpy.context.scene.texgraft_result)
        assert {role: round(float(pixels(again[role])[..., 0].mean()), 1) for role in MAPS} == MAPS, engine


def test_an_export_fills_in_plain_values_and_replaces_nothing():
    add("cube")
    with refused("Texture one first"):
        bpy.ops.texgraft.export_textures(directory=os.path.abspath("out"))
    linear = save("linear.exr", np.full((32, 32, 3), 0.216), np.float32)
    texture(sample=linear, opacity_map=save("clear.png", grain((0.25,))), tiles=2, resolution=32)
    for _ in range(2):
        bpy.ops.texgraft.export_textures(directory=os.path.abspath("out"), engine="unreal")
    assert sorted(os.listdir("out")) == sorted(
        f"T_Cube{run}_{kind}.{tile}.png" for run in ("", "_2") for kind in ("BC", "ORM") for tile in (1001, 1002))
    assert np.allclose(_stored("out/T_Cube_BC.1002.png").mean(axis=(0, 1)), (0.5, 0.5, 0.5, 0.25), atol=0.01)
    assert np.allclose(_stored("out/T_Cube_ORM.1001.png"), (1, 0.7, 0), atol=0.01)


def test_displacement_goes_before_bump_and_unused_files_are_named():
    save("wall_bump.png", grain((0.1,))), save("wall_specular.png", grain((0.1,)))
    ob = _textured_sheet()
    assert round(float(pixels(images(ob)["height"])[..., 0].mean()), 1) == MAPS["height"]
    assert "wall_bump.png, wall_specular.png" in addon("operators.running").status.messages[-1]
    assert ob.texgraft.mesh.sample.unused == "wall_bump.png, wall_specular.png"


def _slopes_in_the_world(ob):
    """At the middle of each triangle, the baked slope as a renderer reads it: with Blender's own tangents."""
    mesh, baked = ob.data, pixels(images(ob)["normal"])[::-1, :, :2] * 2 - 1
    mesh.calc_tangents(), mesh.calc_loop_triangles()
    corners = np.array([triangle.loops for triangle in mesh.loop_triangles])
    tangents, normals, signs = (np.array([getattr(loop, name) for loop in mesh.loops])[corners].mean(axis=1)
                                for name in ("tangent", "normal", "bitangent_sign"))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    columns, rows = (uvs(ob)[corners].mean(axis=1) * len(baked)).astype(int).T
    x, y = baked[rows, columns].T
    slopes = tangents * x[:, None] + np.cross(normals, tangents) * (signs * y)[:, None]
    # Turned the least way into the triangle's own plane, so that flat and smooth shading can be compared.
    slopes -= normals * (slopes * normals).sum(axis=1, keepdims=True)
    flat = np.array([triangle.normal for triangle in mesh.loop_triangles])
    return slopes - (normals + flat) * ((slopes * flat).sum(axis=1) / (1 + (normals * flat).sum(axis=1)))[:, None]


def test_smooth_shading_leaves_the_slopes_where_flat_shading_has_them():
    ob, lean = add("monkey"), 0.3 * np.sign(np.sin(np.arange(64) * np.pi / 16 + 0.1))
    ob.modifiers.new("Triangles", "TRIANGULATE")
    bpy.ops.object.modifier_apply(modifier="Triangles")
    set_uvs(ob, uvs(ob) * (-1, 1) + (1, 0))
    ridges = save("ridges.png", np.ones((64, 1, 1)) * np.dstack([0.5 + lean, 0.5 + 0 * lean, 0.9 + 0 * lean]))
    flat = _slopes_in_the_world(texture(normal_map=ridges, resolution=512, unwrap="never"))
    bpy.ops.object.shade_smooth()
    smooth = _slopes_in_the_world(texture(normal_map=ridges, resolution=512))
    lengths = np.linalg.norm(flat, axis=1), np.linalg.norm(smooth, axis=1)
    degrees = np.degrees(np.arccos(((flat * smooth).sum(axis=1) / lengths[0] / lengths[1]).clip(-1, 1)))
    areas = np.array([triangle.area for triangle in ob.data.loop_triangles]) * (lengths[0] > 0.3)
    assert areas[degrees > 3].sum() < 0.05 * areas.sum()
