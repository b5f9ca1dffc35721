"""Colour profiles, colour spaces, alpha modes, and the files that Blender decodes for the engine."""

import os
from pathlib import Path

import bpy
import numpy as np
from kit import addon, grain, images, pixels, reopen, save, select_faces, sheet, texture

FILES = Path(__file__).parents[1] / "files"  # made by make_files.sh beside them
RED = np.array([200, 40, 40]) / 255


def _grown(sample, **keywords):
    bpy.ops.texgraft.synthesize_image(sample=sample, width=32, height=32, **keywords)
    return images(bpy.context.scene.texgraft_result)


def _mean(image):
    return pixels(image).mean(axis=(0, 1))


def _flat(name, colour, dtype=np.uint8, **settings):
    image = bpy.data.images.load(save(name, np.full((32, 32, len(colour)), colour), dtype))
    image.colorspace_settings.name = settings.get("space", image.colorspace_settings.name)
    image.alpha_mode = settings.get("alpha", image.alpha_mode)
    return image


def _is_see_through():
    shader = next(node for node in bpy.context.scene.texgraft_result.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
    return shader.inputs["Alpha"].is_linked


def test_the_library_decodes_samples_as_blender_does():
    pictures = addon("scene.pictures")
    for path in (pictures.bundled("pebbles"), pictures.bundled("pebbles_height"), FILES / "adobe_rgb.jpg"):
        ours, blenders = pictures.decoder(path)(), pictures.read(path)
        assert ours.shape == blenders.shape and ours.dtype == blenders.dtype
        assert abs(ours.astype(int) - blenders).max() <= (2 if path.suffix == ".jpg" else 0)


def test_a_profile_converts_colours_and_never_data():
    photo = bpy.data.images.load(str(FILES / "adobe_rgb.jpg"))
    stored = _mean(photo)[:3]
    assert abs(stored - RED).max() > 0.08
    for prepare in (lambda: None, photo.pack):
        prepare()
        found = _grown(photo.name, roughness_map=photo.name)
        assert abs(_mean(found["color"])[:3] - RED).max() < 0.015
        assert abs(_mean(found["roughness"])[0] - stored[0]) < 0.01
    photo.colorspace_settings.is_data = True
    assert abs(_mean(_grown(photo.name)["color"])[:3] - stored).max() < 0.01, "the user's own choice of space wins"


def test_a_profile_that_cannot_be_applied_gets_a_warning():
    Path("print.jpg").write_bytes((FILES / "adobe_rgb.jpg").read_bytes().replace(b"mntrRGB ", b"prtrCMYK"))
    _grown("print.jpg")
    assert addon("operators.running").status.messages[-1].startswith("'print.jpg' has a colour profile of look-up")


def test_marks_on_a_photo_with_a_profile_are_its_only_holes():
    stored = bpy.context.scene.texgraft
    stored.sample.image = bpy.data.images.load(str(FILES / "adobe_rgb.jpg"))
    bpy.ops.texgraft.mark_holes()
    stored.marks.pixels[0] = 0
    bpy.ops.texgraft.synthesize_image(method="fill")
    assert abs(_mean(images(bpy.context.scene.texgraft_result)["color"])[:3] - RED).max() < 0.015


def test_a_float_sample_keeps_its_colour_space():
    sample = _flat("a.exr", (0.6, 0.3, 0.15), np.float32, space="sRGB")
    light = _mean(sample)
    sheet()
    texture(sample=sample.name, emission_map=sample.name, resolution=32)
    select_faces(bpy.context.object, lambda face: face.center.x > 0)
    for _ in ("as baked", "as redone"):
        found = images(reopen())
        for role in ("color", "emission"):
            assert abs(_mean(found[role]) - light).max() < 0.003 and light[0] < 0.4, role
        bpy.ops.texgraft.texture_mesh(faces="redo")


def test_samples_in_different_spaces_are_brought_into_one():
    encoded = _flat("a.exr", (0.6, 0.3, 0.15), np.float32, space="sRGB")
    linear = _flat("b.exr", _mean(encoded)[:3], np.float32)
    bpy.ops.texgraft.synthesize_image(samples=[{"name": "a.exr"}, {"name": "b.exr"}], width=64, height=64)
    assert abs(pixels(images(bpy.context.scene.texgraft_result)["color"]) - _mean(linear)).max() < 0.003


def test_each_alpha_mode_gives_what_the_sample_shows():
    for ending, dtype in (("png", np.uint8), ("png", np.uint16), ("exr", np.float32)):
        for mode in ("STRAIGHT", "PREMUL", "CHANNEL_PACKED", "NONE"):
            sample = _flat(f"{mode}{dtype.__name__}.{ending}", (0.4, 0.2, 0.1, 0.5), dtype, alpha=mode)
            shown, result = _mean(sample), _grown(sample.name, replace=True)["color"]
            assert abs(_mean(result) - shown)[:3 if mode == "NONE" else 4].max() < 0.01, (mode, dtype)
            assert _is_see_through() == (mode in ("STRAIGHT", "PREMUL"))
            assert (result.alpha_mode == "CHANNEL_PACKED") == (mode == "CHANNEL_PACKED")


def test_colours_under_a_packed_channel_of_zero_are_kept():
    sample = bpy.data.images.load(save("a.png", np.dstack([grain((0.8, 0.2, 0.2)), np.indices((64, 64))[0] % 8 > 5])))
    sample.alpha_mode = "CHANNEL_PACKED"
    sheet()
    result = pixels(images(texture(sample=sample.name, sample_size=1))["color"])
    assert abs(result[result[..., 3] < 0.1].mean(axis=0)[:3] - (0.8, 0.2, 0.2)).max() < 0.03 < result[..., 3].std()


def test_a_tiff_that_the_engine_cannot_decode_is_left_to_blender():
    result = _grown(str(FILES / "zstd_16_bit.tif"))["color"]
    assert abs(_mean(result) - _mean(bpy.data.images["zstd_16_bit.tif"])).max() < 0.003
    assert os.path.splitext(result.filepath)[1] == ".png" and result.is_float
