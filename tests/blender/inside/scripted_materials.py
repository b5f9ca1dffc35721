"""Map sets, colour depths, and what the finished material does in a render and in glTF."""

import json
import os
import struct

import bpy
import numpy as np
from kit import (add, addon, bundled, colours, grain, images, likeness, pixels, reopen, save, set_uvs, sheet, texture,
                 uvs)


def test_bumps_face_the_light_when_turned_and_mirrored():
    """Red light comes from +X and green from +Y. Blue shows the height, which the colour map carries."""
    height, normal = save("a.png", bundled("pebbles_height")), bundled("pebbles_normal")
    directx = normal * (1, -1, 1) + (0, 1, 0)
    cases = [  # the normal map's file, its pixels, the direction, what happens to the UVs, the object's x scale
        ("gl_normal_gl.png", normal, (0, 1, 0), lambda uv: uv, 1),
        ("gl_normal_gl.png", normal, (1, -0.4, 0), lambda uv: uv, 1),
        ("gl_normal_gl.png", normal, (1, 1, 0), lambda uv: (1, 0) + uv * (-1, 1), 1),
        ("dx_normal_dx.png", directx, (-1, 0.3, 0), lambda uv: uv[:, ::-1], 1),
        ("unnamed_normal.png", directx, (1, 0, 0), lambda uv: uv, 1),
        ("gl_normal_gl.png", normal, (1, 1, 0), lambda uv: uv * 9, -1),
    ]
    for number, (name, values, direction, change, scale) in enumerate(cases):
        ob = sheet(location=(2 * number, 0, 0))
        ob.scale.x = scale
        set_uvs(ob, change(uvs(ob)))
        save(name, values)
        os.link(height, name.split("_")[0] + f"_color{number}.png")
        texture(sample=name, sample_size=4, direction=direction, resolution=256)
        tree = ob.active_material.node_tree
        by_type = {node.type: node for node in tree.nodes}
        diffuse, glow, both = (tree.nodes.new(f"ShaderNode{kind}") for kind in ("BsdfDiffuse", "Emission", "AddShader"))
        glow.inputs[0].default_value = (0, 0, 1, 1)
        for start, end in ((by_type["NORMAL_MAP"], diffuse.inputs["Normal"]), (tree.nodes.active, glow.inputs[1]),
                           (diffuse, both.inputs[0]), (glow, both.inputs[1]),
                           (both, by_type["OUTPUT_MATERIAL"].inputs[0])):
            tree.links.new(start.outputs[0], end)
    for colour, rotation in (((1, 0, 0), (0, 0.8, 0)), ((0, 1, 0), (-0.8, 0, 0))):
        bpy.ops.object.light_add(type="SUN", rotation=rotation)
        bpy.context.object.data.color = colour
    picture = _render_from_above(len(cases))
    for number, part in enumerate(np.split(picture, len(cases), axis=1)):
        down, right = np.gradient(part[4:-4, 4:-4, 2] ** 0.45)
        lit = likeness(part[4:-4, 4:-4, 0], -right), likeness(part[4:-4, 4:-4, 1], down)
        assert min(lit) > 0.7, number


def test_packed_udim_tiles_render_after_reopening():
    ob = sheet()
    set_uvs(ob, uvs(ob) * (2, 2) + (1, 0))
    texture(sample=save("green.png", grain((0.1, 0.8, 0.1))), resolution=32)
    bpy.ops.object.light_add(type="SUN")
    reopen()
    picture = _render_from_above(1)[2:-2, 2:-2]
    assert (picture[..., 1] > 3 * picture[..., 0]).all() and picture[..., 1].min() > 0.05


def _render_from_above(count):
    scene = bpy.context.scene
    bpy.ops.object.camera_add(location=(count - 1, 0, 5))
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 2 * count
    scene.render.engine, scene.render.resolution_x, scene.render.resolution_y = "CYCLES", 96 * count, 96
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.max_bounces = 24, False, 0
    scene.render.image_settings.file_format, scene.render.filepath = "OPEN_EXR", os.path.abspath("render.exr")
    bpy.ops.render.render(write_still=True)
    return pixels(bpy.data.images.load(scene.render.filepath))


def _download():
    save("Wall_DIFF_1k.png", grain((0.6, 0.3, 0.2)))
    save("wall_arm_1k.png", grain((0.8, 0.3, 0.6)))
    save("wall_nor_dx_1k.png", grain((0.5, 0.5, 1)), np.uint16)
    save("wall_disp_1k.png", grain((0.4,), 128), np.uint16)
    save("other_rough_1k.png", grain((0.9,)))


def _means(ob):
    return {role: round(float(pixels(image)[..., 0].mean()), 1) for role, image in images(ob).items()}


MEANS = {"color": 0.6, "occlusion": 0.8, "roughness": 0.3, "metallic": 0.6, "normal": 0.5, "height": 0.4}


def test_any_file_of_a_download_brings_the_rest():
    _download()
    ob = sheet()
    assert _means(texture(sample="wall_arm_1k.png")) == MEANS
    assert all(image.colorspace_settings.is_data != (role == "color") for role, image in images(ob).items())
    assert set(images(texture(sample="Wall_DIFF_1k.png", find_maps=False))) == {"color"}
    assert {node.type for node in ob.active_material.node_tree.nodes} == {
        "UVMAP", "TEX_IMAGE", "BSDF_PRINCIPLED", "OUTPUT_MATERIAL"}


def test_picking_an_image_in_the_panel_finds_its_maps_and_a_size():
    _download()
    stored = sheet(size=10).texgraft.mesh
    stored.sample.image = bpy.data.images.load(os.path.abspath("wall_nor_dx_1k.png"))
    assert (stored.sample.image.name, stored.sample.normals, stored.sample_size) == ("Wall_DIFF_1k.png", "directx", 2)
    bpy.ops.texgraft.texture_mesh(resolution=64)
    assert _means(bpy.context.object) == MEANS


def test_the_material_goes_through_gltf_and_serves_as_a_sample():
    _download()
    set_uvs(sheet(), np.zeros((256, 2)))
    texture(sample="Wall_DIFF_1k.png")
    addon("batch.models").export(addon("scene.pictures").absolute("wall.glb"))
    data = open("wall.glb", "rb").read()
    material = json.loads(data[20:20 + struct.unpack_from("<I", data, 12)[0]])["materials"][0]
    used = [material["normalTexture"], material["occlusionTexture"],
            *(material["pbrMetallicRoughness"][f"{name}Texture"] for name in ("baseColor", "metallicRoughness"))]
    assert [each.get("texCoord", 0) for each in used] == [0] * 4
    addon("batch.models").open_file(addon("scene.pictures").absolute("wall.glb"))
    sheet()
    assert {**_means(texture(sample_material=material["name"])), "height": MEANS["height"]} == MEANS


def test_colours_come_back_as_they_went_in_at_every_depth():
    for name, dtype in (("a.png", np.uint8), ("b.png", np.uint16), ("c.exr", np.float32)):
        colour = (3, 0.5, 0.25) if dtype == np.float32 else (0.5, 0.25, 0.75, 0.5)
        sample = bpy.data.images.load(save(name, np.full((32, 32, len(colour)), colour), dtype))
        expected = pixels(sample)[0, 0]
        sheet()
        texture(sample=sample.name, resolution=32)
        result = images(reopen())["color"]
        assert abs(pixels(result) - expected).max() < 0.003 and result.is_float == (dtype != np.uint8), name


def test_a_painted_sample_is_read_as_it_is_now():
    for is_float in (False, True):
        sample = bpy.data.images.new("Painted", 32, 32, float_buffer=is_float)
        sample.pixels = [0.2, 0.4, 0.6, 1] * 1024
        sheet()
        assert abs(colours(texture(sample=sample.name, resolution=32)) - (0.2, 0.4, 0.6)).max() < 0.003


def test_a_translated_interface():
    view = bpy.context.preferences.view
    view.language, view.use_translate_new_dataname = "ja_JP", True
    try:
        add("cube")
        ob = texture(sample="pebbles")
        assert not ob.name.isascii(), "this Blender has the translation"
        assert set(addon("scene.tracing").sample_of(ob.active_material).sources) == set(images(ob))
    finally:
        view.language = "en_US"
