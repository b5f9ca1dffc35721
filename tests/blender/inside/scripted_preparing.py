"""Preparing photos from scripts, and what is stored of it."""

from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
import photos
from kit import add, addon, colours, grain, images, refused, reopen, save, select_faces, sheet, texture
from photos import BLUE, share_of_blue

ALL_MAPS = {"color", "height", "normal", "roughness", "occlusion"}
WHOLE = [(0, 0), (640, 0), (640, 480), (0, 480)]


def _grow(**keywords):
    assert bpy.ops.texgraft.synthesize_image(**{"width": 256, "height": 128, **keywords}) == {"FINISHED"}
    return bpy.context.scene.texgraft_result


def _paint_out_the_patch(stored):
    groups = addon("settings.sample_groups")
    mask = addon("scene.masks").painted("", (640, 480), np.array([290, 250]), np.array([350, 250]), 75, False)
    groups.write_preparation(stored.preparation, replace(groups.read_preparation(stored.preparation), mask=mask))


def test_scripts_get_no_preparation_unless_they_ask():
    ob, path = sheet(), photos.wall()
    before = Path(path).read_bytes()
    bpy.ops.texgraft.open_sample(path="object.texgraft.mesh.sample", filepath=path)
    assert not ob.texgraft.mesh.sample.preparation.is_on
    assert images(texture(sample=path, prepare=True, sample_size=4, max_size=128)).keys() == ALL_MAPS
    displacement = next(node for node in ob.active_material.node_tree.nodes if node.type == "DISPLACEMENT")
    assert 0 < displacement.inputs["Scale"].default_value < 0.05 * ob.texgraft.mesh.sample_size
    bpy.ops.texgraft.texture_mesh(derive_maps=False)
    assert images(ob).keys() == {"color"} and ob.texgraft.mesh.sample.preparation.is_on
    assert images(texture(sample=path)).keys() == {"color"} and not ob.texgraft.mesh.sample.preparation.is_on
    assert Path(path).read_bytes() == before


def test_corners_and_mask_survive_saving_and_steer_the_texture():
    sheet()
    ob = texture(sample=photos.wall(patch=BLUE), prepare=True, exclude_strays=False, corners=WHOLE, sample_size=2,
                 max_size=128)
    assert share_of_blue(colours(ob)) > 0.002
    _paint_out_the_patch(ob.texgraft.mesh.sample)
    bpy.ops.texgraft.texture_mesh()
    before = colours(ob)
    assert share_of_blue(before) == 0
    ob = reopen()
    assert [tuple(corner) for corner in ob.texgraft.mesh.sample.preparation.corners] == WHOLE
    bpy.ops.texgraft.texture_mesh()
    assert np.array_equal(colours(ob), before)
    select_faces(ob, lambda face: face.center.x > -0.6)
    bpy.ops.texgraft.texture_mesh(faces="redo", seed=5)
    assert share_of_blue(colours(ob)) == 0 and not np.array_equal(colours(ob), before)


def test_an_exclude_image_lies_over_the_photo():
    path, mask = photos.wall(patch=BLUE), np.zeros((480, 640, 3))
    mask[190:310, 250:390] = 1
    narrow = {"prepare": True, "exclude_strays": False, "corners": [(200, 40), (440, 40), (440, 440), (200, 440)]}
    assert share_of_blue(colours(_grow(sample=path, **narrow))) > 0.002
    assert share_of_blue(colours(_grow(sample=path, exclude=save("mask.png", mask), **narrow))) == 0


def test_strays_are_left_out_of_every_kind_of_work():
    path = photos.wall(patch=BLUE)
    tileable = {"sample": path, "method": "tileable", "prepare": True, "max_size": 96}
    assert share_of_blue(colours(_grow(**tileable, exclude_strays=False))) > 0.01
    assert share_of_blue(colours(_grow(**tileable))) == 0
    assert share_of_blue(colours(_grow(samples=[{"name": "bricks"}, {"name": path}], method="auto", prepare=True))) == 0
    ob = add("cylinder")
    bpy.ops.texgraft.texture_trunk(sample=path, prepare=True, column=True, resolution=128, sample_size=3)
    assert share_of_blue(colours(ob)) == 0 and images(ob).keys() == ALL_MAPS


def test_holes_are_filled_in_the_photo_as_it_is():
    mask = np.zeros((64, 64, 3))
    mask[10:20, 10:20] = 1
    path = save("grain.png", grain((0.5, 0.4, 0.3)))
    filled = colours(_grow(sample=path, method="fill", mask=save("mask.png", mask), prepare=True))
    assert abs(filled - addon("scene.pictures").read(Path(path)) / 255)[44:].max() < 1e-6
    assert "not prepared" in addon("operators.running").status.messages[0]


def test_a_float_photo_keeps_its_brightness():
    path = photos.wall("wall.exr", dtype=np.float32)
    mean = addon("scene.pictures").read(Path(path)).mean()
    assert abs(colours(_grow(sample=path, prepare=True)).mean() / mean - 1) < 0.1


def test_mistakes_are_refused():
    path = photos.wall()
    sheet()
    with refused("Turn 'prepare' on"):
        texture(sample=path, relief_preset="wood")
    with refused("bends inwards"):
        texture(sample=path, prepare=True, corners=[(0, 0), (640, 0), (200, 150), (0, 480)])
