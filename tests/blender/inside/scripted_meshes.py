"""Objects, their UVs and their material slots."""

import os

import bpy
import numpy as np
from kit import (add, addon, colours, colours_on_faces, grain, images, likeness, paint, pixels, refused, reopen, save,
                 select, select_faces, set_uvs, sheet, stripe_angle, stripe_width, stripes, texture, uvs)


def test_one_call_gives_a_material_that_survives_reopening():
    add("cube")
    ob = texture(sample="pebbles", seed=1)
    before = {role: pixels(image) for role, image in images(ob).items()}
    assert set(before) == {"color", "normal", "roughness", "height"} and before["color"].std() > 0.1
    ob = reopen()
    assert all(np.array_equal(pixels(image), before[role]) for role, image in images(ob).items())
    assert ob.data.uv_layers.keys() == ["UVMap"]


def test_settings_stay_with_the_object_and_a_rebake_leaves_no_litter():
    add("cube")
    first = colours(texture(seed=3, sample_size=1.5))
    ob = reopen()
    counts = bpy.data.images.keys(), bpy.data.materials.keys()
    bpy.ops.texgraft.texture_mesh()
    assert np.array_equal(colours(ob), first)
    bpy.ops.texgraft.texture_mesh(seed=4)
    assert likeness(colours(ob), first) < 0.9 and ob.texgraft.mesh.seed == 4
    assert (bpy.data.images.keys(), bpy.data.materials.keys()) == counts and len(ob.material_slots) == 1
    assert ob.texgraft.mesh.is_property_set("margin"), "defaults are saved, so that later versions cannot change them"


def test_both_methods_work():
    add("ico_sphere")
    patches, triangles = (colours(texture(method=method)) for method in ("surface", "surface_triangles"))
    assert triangles.std() > 0.1 and not np.array_equal(patches, triangles)


def test_bad_uvs_get_a_new_layer_and_stay_as_they_were():
    for spoil in (lambda uv: abs(uv * 2 - 1), lambda uv: uv * 7.3, lambda uv: uv * 0, lambda uv: uv * np.nan):
        ob = sheet()
        set_uvs(ob, spoil(uvs(ob)))
        before = uvs(ob)
        texture()
        assert ob.data.uv_layers.keys() == ["Texgraft", "UVMap"] and ob.data.uv_layers[0].active_render
        assert np.array_equal(uvs(ob, "UVMap"), before, equal_nan=True)
        assert 0 <= uvs(ob, "Texgraft").min() and uvs(ob, "Texgraft").max() <= 1
    add("monkey", calc_uvs=False)
    assert texture().data.uv_layers.keys() == ["Texgraft"]


def test_size_is_in_scene_units_whatever_the_scale():
    ob = sheet()
    plain = stripe_width(colours(texture(sample=stripes(), sample_size=2, direction=(0, 1, 0), resolution=256)))
    ob.scale = (2, 2, 2)
    bpy.ops.texgraft.texture_mesh()
    assert abs(plain / stripe_width(colours(ob)) - 2) < 0.3


def test_a_mirrored_object_shows_the_sample_unmirrored():
    across = np.arange(64)[None, :, None] % 16 / 16 * np.ones((64, 1, 3))  # brightens to the right, then drops
    for scale in (1, -1):
        sheet().scale.x = scale
        picture = colours(texture(sample=save("saw.png", across), sample_size=1, direction=(0, 1, 0)))
        assert np.sign(np.median(np.diff(picture[..., 0], axis=1))) == scale


def test_direction_is_in_the_worlds_axes():
    sheet(rotation=(0, 0, np.radians(30)))
    assert abs(stripe_angle(colours(texture(sample=stripes(), sample_size=2, direction=(0, 1, 0)))) - 60) < 5


def test_annotations_curves_and_faces_steer():
    def angle(**keywords):
        select(ob)
        return stripe_angle(colours(texture(sample=stripes(), sample_size=2, direction=(0, 1, 0), **keywords)))

    ob = sheet(location=(5, 0, 0))
    bpy.ops.curve.primitive_nurbs_path_add(location=(5, 0, 0), rotation=(0, 0, np.radians(135)), radius=0.5)
    assert abs(angle(guide_curves=[{"name": bpy.context.object.name}]) - 135) < 6
    ob.texgraft.mesh.guide_curves.clear()

    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.texgraft.point_faces(direction=(2, 1, 0))
    assert abs(angle() - 26.6) < 6
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.texgraft.point_faces(clear=True)
    assert abs(angle() - 90) < 6


def test_uv_direction_means_the_users_map_even_when_another_is_baked_into():
    ob = sheet()
    set_uvs(ob, 9 * uvs(ob) @ [[0.6, 0.8], [-0.8, 0.6]])
    texture(sample=stripes(), sample_size=2, field="uv")
    wanted = np.linalg.lstsq(np.c_[uvs(ob, "UVMap"), np.ones(256)], uvs(ob, "Texgraft"), rcond=None)[0][1]
    error = stripe_angle(colours(ob)[20:-20, 20:-20]) - np.degrees(np.arctan2(wanted[1], wanted[0]))
    assert abs((error + 90) % 180 - 90) < 6


def test_vertex_groups_scale_and_mix():
    ob = sheet()
    paint(ob, "Right", lambda place: place.x > 0)
    texture(sample=stripes(), sample_size=2, direction=(1, 0, 0), scale_group="Right", resolution=256)
    picture = colours(ob)
    assert 1.5 < stripe_width(picture[:, :80]) / stripe_width(picture[:, -80:]) < 2.4
    red, blue = save("red.png", grain((0.8, 0.1, 0.1))), save("blue.png", grain((0.1, 0.1, 0.8)))
    picture = colours(texture(samples=[{"name": red}, {"name": blue}], sample_groups=[{"name": ""}, {"name": "Right"}],
                              scale_group="", sample_size=0.5))
    assert picture[:, :30, 0].mean() > 0.65 and picture[:, -30:, 2].mean() > 0.65


def test_several_objects_share_a_size_and_linked_duplicates_a_texture():
    first, second = add("cube", size=0.5), add("cube", location=(3, 0, 0))
    bpy.ops.object.duplicate(linked=True)
    linked = bpy.context.object
    select(first, second, linked)
    texture()
    assert len(bpy.data.materials) == 2 and linked.active_material == second.active_material != first.active_material
    assert likeness(colours(first), colours(second)) < 0.9
    assert max(ob.texgraft.mesh.sample_size for ob in (second, linked)) == first.texgraft.mesh.sample_size > 0.9


def test_rebaking_a_duplicate_leaves_the_original_alone():
    add("cube")
    original = texture()
    before = colours(original)
    bpy.ops.object.duplicate()
    copy = texture(seed=5)
    assert np.array_equal(colours(original), before) and not np.array_equal(colours(copy), before)
    assert len(copy.material_slots) == 1


def test_the_users_materials_stay_and_can_be_put_back():
    ob = sheet()
    for name in ("Left", "Right"):
        ob.data.materials.append(bpy.data.materials.new(name))
    before = [int(face.center.x > 0) for face in ob.data.polygons]
    ob.data.polygons.foreach_set("material_index", before)
    ob.active_material_index = 1
    texture(faces="slot")
    assert [face.material_index for face in ob.data.polygons] == [2 * slot for slot in before]
    texture(faces="all")
    ob = reopen()
    assert ob.data.materials.keys()[:2] == ["Left", "Right"]
    assert {face.material_index for face in ob.data.polygons} == {2}
    bpy.ops.texgraft.restore_materials()
    assert [face.material_index for face in ob.data.polygons] == before


def test_only_the_faces_selected_in_edit_mode():
    ob = add("cube", calc_uvs=False)
    select_faces(ob, lambda face: face.normal.z > 0.5)
    bpy.ops.object.mode_set(mode="EDIT")
    texture(faces="selected")
    assert [bool(ob.material_slots[face.material_index].material) for face in ob.data.polygons] == [False] * 5 + [True]
    assert np.ptp(uvs(ob), axis=0).min() > 0.9, "the one face gets the whole texture"


def test_redoing_faces_changes_them_alone_in_every_map():
    ob = sheet()
    before = {role: pixels(image) for role, image in images(texture(sample="pebbles", sample_size=1)).items()}
    select_faces(ob, lambda face: face.center.x > 0.5)
    bpy.ops.texgraft.texture_mesh(faces="redo", seed=7)
    for role, image in images(ob).items():
        assert np.array_equal(pixels(image)[:, :64], before[role][:, :64]), role
        assert likeness(pixels(image)[:, 108:, 0], before[role][:, 108:, 0]) < 0.6, role


def test_islands_of_the_users_texture_are_filled_in_a_copy():
    ob = add("cube")
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.subdivide()
    bpy.ops.uv.smart_project(island_margin=0.1)
    bpy.ops.object.mode_set(mode="OBJECT")
    theirs = bpy.data.images.load(save("theirs.png", grain((0.1, 0.1, 0.8), 128)))
    material = addon("scene.materials").create("Theirs")
    addon("scene.materials").wire(material, {"color": theirs}, "UVMap", False, 0)
    ob.data.materials.append(material)
    # As in the UV Editor: every face shows, and one of them is selected there.
    select_faces(ob, lambda face: face.center.z > 0.9 and face.center.x > 0 and face.center.y > 0)
    chosen = [face.select for face in ob.data.polygons for _ in face.loop_indices]
    if bpy.app.version < (5, 0):
        addon("scene.uv_flags").write(ob.data, "UVMap", {"vertex_selection": np.array(chosen)})
    else:
        ob.data.attributes.new(".uv_select_vert", "BOOLEAN", "CORNER").data.foreach_set("value", chosen)
    select_faces(ob, lambda face: True)
    texture(sample=save("red.png", grain((0.8, 0.1, 0.1))), faces="islands", sample_size=0.5, existing=theirs.name)
    places, found = colours_on_faces(reopen())
    assert np.array_equal(found[:, 0] > found[:, 2], places[:, 2] > 0.9)
    assert pixels(bpy.data.images["theirs.png"])[..., 0].max() < 0.4


def test_subdivision_is_textured_as_it_shows():
    ob = add("cube")
    ob.modifiers.new("Smooth", "SUBSURF").levels = 2
    live = colours(texture(sample_size=1))
    assert len(ob.data.polygons) == 6 and len(bpy.data.objects) == len(bpy.data.meshes) == 1
    bpy.ops.object.modifier_apply(modifier="Smooth")
    assert likeness(colours(texture()), live) > 0.99


def test_a_mirror_shares_the_texture_unless_a_copy_is_asked_for():
    ob = sheet()
    for vertex in ob.data.vertices:
        vertex.co.x += 1
    ob.modifiers.new("Mirror", "MIRROR")
    assert texture() == ob and ob.data.uv_layers.keys() == ["UVMap"] and ob.modifiers[0].offset_v == 0
    assert "Textured Copy" in addon("operators.running").status.messages[0]
    copy = texture(textured_copy=True)
    assert copy != ob and len(copy.data.polygons) == 128 and "Texgraft" in copy.data.uv_layers
    assert ob.hide_get() and ob.modifiers and not copy.texgraft.mesh.textured_copy


def test_udim_tiles_are_packed_and_agree():
    ob = sheet()
    whole = colours(texture(sample_size=1))
    set_uvs(ob, uvs(ob) * (2, 2) + (1, 0))
    texture(resolution=64)
    for _ in ("as baked", "after redoing the faces of one tile"):
        image = images(reopen())["color"]
        assert [tile.number for tile in image.tiles] == [1002, 1003, 1012, 1013]
        tiles = {}
        for number in (1002, 1003, 1012, 1013):
            with addon("scene.pictures").tile_of(image, number) as path:
                tiles[number] = pixels(bpy.data.images.load(str(path)))[..., :3]
        assert likeness(np.hstack([tiles[1012], tiles[1013]]), whole[:64]) > 0.97
        assert (likeness(tiles[1003], whole[64:, 64:]) > 0.97) == (bpy.context.object.texgraft.mesh.faces == "all")
        select_faces(bpy.context.object, lambda face: face.center.x > 0 and face.center.y < -0.4)
        bpy.ops.texgraft.texture_mesh(faces="redo", seed=2)


def test_new_uvs_spread_over_udim_tiles_in_a_folder():
    add("monkey")
    image = images(texture(tiles=3, folder=os.path.abspath("maps"), resolution=64))["color"]
    assert sorted(os.listdir("maps")) == [f"Suzanne_color.{number}.png" for number in (1001, 1002, 1003)]
    assert image.source == "TILED" and len(image.tiles) == 3 and not image.packed_files and image.size[0] == 64


def test_results_in_a_folder_overwrite_nothing():
    ob = add("cube")
    ob.name = "a/b:ü"
    with refused("not saved yet"):
        texture(folder="//maps")
    reopen()
    os.mkdir("maps")
    theirs = save("maps/a_b_ü_color.png", grain((1, 0, 0)))
    size = os.path.getsize(theirs)
    before = colours(texture(folder="//maps"))
    assert images(bpy.context.object)["color"].filepath == "//maps/a_b_ü_2_color.png"
    assert np.array_equal(colours(reopen()), before) and os.path.getsize(theirs) == size


def test_a_rebake_keeps_a_painted_result_and_the_users_nodes():
    add("cube")
    ob = texture()
    painted, tree = images(ob)["color"], ob.active_material.node_tree
    painted.pixels[0] = 0.123
    painted.pack()
    name, extra = painted.name, tree.nodes.new("ShaderNodeHueSaturation").name
    texture(seed=2)
    ob = reopen()
    assert abs(bpy.data.images[name].pixels[0] - 0.123) < 0.01 and images(ob)["color"].name != name
    assert extra in ob.active_material.node_tree.nodes


def test_bad_input_is_refused_and_changes_nothing():
    with refused("Select a mesh"):
        texture()
    ob = add("cube")
    open("empty.png", "w").close()
    tiny, wide = save("tiny.png", grain(np.ones(3), 4)), save("wide.png", grain(np.ones(3))[:20])
    nan = save("nan.exr", grain(np.ones(3)) * np.nan, np.float32)
    with refused("no sample"):
        bpy.ops.texgraft.texture_mesh()
    for words, keywords in {
        "no image or file 'absent.png'": {"sample": "absent.png"},
        "'empty.png' is empty": {"sample": "empty.png"},
        "too small": {"sample": tiny},
        "not numbers": {"sample": nan},
        "not the shape": {"height_map": wide},
        "no vertex group 'Absent'": {"scale_group": "Absent"},
        "no image texture to redo": {"faces": "redo"},
        "cannot be written": {"folder": tiny},
        "sample_size": {"sample_size": 1e-5},
    }.items():
        with refused(words):
            texture(**keywords)
    select_faces(ob, lambda face: False)
    bpy.ops.object.mode_set(mode="EDIT")
    with refused("no selected faces"):
        texture(faces="selected")
    bpy.ops.object.mode_set(mode="OBJECT")
    good = add("cube")
    select(good, ob)
    ob.data.vertices[0].co.x = np.nan
    with refused("not a number"):
        texture()
    add("circle")
    with refused("no faces"):
        texture()
