"""The order of the UV maps, and when Texgraft's own is laid anew."""

import zlib

import bpy
import numpy as np
from kit import add, addon, reopen, select_faces, set_uvs, sheet, texture, uvs


def _roles(ob):
    layers = ob.data.uv_layers
    return layers.keys(), layers.active.name, next(layer.name for layer in layers if layer.active_render)


def _with_tiling_and_good_maps():
    ob = sheet()
    ob.data.uv_layers.new(name="Good")
    set_uvs(ob, uvs(ob) * 7)
    return ob


def test_new_uvs_come_first_and_the_users_maps_stay_whole():
    ob = _with_tiling_and_good_maps()
    ob.data.materials.append(bpy.data.materials.new("Theirs"))
    addon("scene.uv_flags").write(ob.data, "Good", {"pin": np.arange(256) == 3})
    before = uvs(ob, "UVMap"), uvs(ob, "Good")
    texture(unwrap="always")
    ob = reopen()
    assert _roles(ob) == (["Texgraft", "UVMap", "Good"], "UVMap", "Texgraft")
    assert np.array_equal((uvs(ob, "UVMap"), uvs(ob, "Good")), before)
    assert [number for number, corner in enumerate(ob.data.uv_layers["Good"].data) if corner.pin_uv] == [3]
    bpy.ops.texgraft.restore_materials()
    assert _roles(ob) == (["UVMap", "Good", "Texgraft"], "UVMap", "UVMap")


def test_any_number_of_maps_keep_their_uvs_and_flags():
    flags = addon("scene.uv_flags")
    for count in (1, 6, 7):
        ob = sheet(calc_uvs=False)
        names = [ob.data.uv_layers.new().name for _ in range(count)]
        for number, name in enumerate(names):
            addon("scene.meshes").write_uvs(ob.data, name, np.full((256, 2), number))
            flags.write(ob.data, name, {"pin": np.arange(256) == number})
        ob.data.uv_layers.active = ob.data.uv_layers[names[-1]]
        assert _roles(texture()) == (["Texgraft", *names], names[-1], "Texgraft")
        for number, name in enumerate(names):
            assert (uvs(ob, name) == number).all()
            assert np.flatnonzero(flags.read(ob.data, name)["pin"]).tolist() == [number]


def test_the_other_faces_render_and_export_with_the_uvs_that_they_had():
    ob = _with_tiling_and_good_maps()
    right = np.repeat([face.center.x > 0 for face in ob.data.polygons], 4)
    select_faces(ob, lambda face: face.center.x > 0)
    first = uvs(texture(faces="selected"), "Texgraft")
    assert np.array_equal(first[~right], uvs(ob, "UVMap")[~right]) and first[right].max() <= 1
    select_faces(ob, lambda face: face.center.x < 0)
    ob.data.uv_layers.active = ob.data.uv_layers["Good"]
    second = uvs(texture(faces="selected"), "Texgraft")
    assert np.array_equal(second[right], first[right]) and np.array_equal(second[~right], uvs(ob, "Good")[~right])
    assert _roles(ob) == (["Texgraft", "UVMap", "Good"], "Good", "Texgraft")


def test_the_users_second_map_moves_to_the_front_when_it_takes_the_texture():
    ob = _with_tiling_and_good_maps()
    ob.data.uv_layers.active = ob.data.uv_layers["Good"]
    assert _roles(texture()) == (["Good", "UVMap"], "Good", "Good")


def test_an_export_puts_the_map_of_an_earlier_release_first():
    ob = _with_tiling_and_good_maps()
    addon("scene.uv_maps").arrange(texture().data, ["UVMap", "Good"], "UVMap")
    before = uvs(ob, "Texgraft")
    addon("batch.flattening").apply_modifiers()
    assert np.array_equal(uvs(ob), before)


def _stretch(ob):
    """The ratio of the most texels to the fewest along any edge of a face."""
    bpy.context.view_layer.update()
    points = np.array([ob.matrix_world @ ob.data.vertices[corner.vertex_index].co for corner in ob.data.loops])
    flat, real = (np.linalg.norm(np.diff(each.reshape(6, 4, -1), axis=1), axis=2) for each in (uvs(ob), points))
    return (flat / real).max() / (flat / real).min()


def test_the_own_map_is_laid_anew_once_an_edit_has_stretched_it():
    ob = add("cube", calc_uvs=False)
    first = uvs(texture())
    for vertex in ob.data.vertices:
        vertex.co *= 2
    assert np.array_equal(uvs(texture()), first), "a larger cube stretches nothing"
    for vertex in ob.data.vertices:
        vertex.co.z *= 1.5
    assert _stretch(ob) > 1.4 and _stretch(texture()) < 1.01
    ob.scale.x = 3
    assert _stretch(ob) > 2 and _stretch(texture()) < 1.01


def test_the_own_map_stays_as_the_user_has_rearranged_it():
    ob = add("cube", calc_uvs=False)
    set_uvs(ob, uvs(texture()) * (1, 0.5))
    rearranged = uvs(ob)
    assert np.array_equal(uvs(texture()), rearranged)


def test_the_checksums_of_a_shape_are_those_that_saved_files_hold():
    def checksum(array):
        return f"{zlib.crc32(array.tobytes()):08x}"

    add("grid", x_subdivisions=70, y_subdivisions=70, calc_uvs=False)
    mesh = texture().data
    corners = np.array([mesh.vertices[corner.vertex_index].co for corner in mesh.loops], np.float32)
    assert mesh["texgraft_uv_shapes"].to_dict() == {
        checksum(np.ones(4900, bool)): checksum(corners) + checksum(np.round(bpy.context.object.scale, 4))}


def test_uneven_scale_under_a_normal_map_gets_a_warning():
    ob, status = add("cube"), addon("operators.running").status
    for ob.scale, sample, is_warned in (((2, -2, 2), "bricks", False), ((1, 1, 2), "spots", False),
                                        ((1, 1, 2), "bricks", True)):
        texture(sample=sample, resolution=32)
        assert any("Apply the scale" in message for message in status.messages) == is_warned
