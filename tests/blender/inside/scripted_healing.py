"""Heal Faces, and Fill Holes into materials."""

import bmesh
import bpy
import numpy as np
from kit import (add, addon, bundled, grain, paint, pixels, refused, reopen, save, select, select_faces, set_uvs,
                 texture, uvs)

MAGENTA = (1, 0, 1)
STAIN = np.s_[152:168, 88:104]  # within the four middle faces


def stained_scan(colours=None):
    """A sheet whose island is the lower left three quarters of a black atlas, with a stain in a packed map too."""
    ob = add("grid", x_subdivisions=12, y_subdivisions=12)
    set_uvs(ob, 0.75 * uvs(ob))
    material = bpy.data.materials.new("Scan")
    material.use_nodes = True
    ob.data.materials.append(material)
    tree, shader = material.node_tree, addon("scene.tracing").nodes_of(material, "BSDF_PRINCIPLED")[0]
    colours = 0.3 + 0.6 * bundled("pebbles") if colours is None else colours
    for name, values, end in (("scan", colours, "Base Color"), ("sheen", grain((0.3, 0.6, 0.4), 256), "IOR")):
        atlas = np.pad(values[:192, :192], ((64, 0), (0, 64), (0, 0)))
        atlas[STAIN] = MAGENTA
        node = tree.nodes.new("ShaderNodeTexImage")
        node.image = bpy.data.images.load(save(f"{name}.png", atlas))
        tree.links.new(node.outputs[0], shader.inputs[end])
    select_faces(ob, _is_stained)
    return ob


def _is_stained(face):
    return face.center.length < 0.15


def _shown(ob):
    return [node.image for node in addon("scene.tracing").nodes_of(ob.active_material, "TEX_IMAGE")]


def _heal(**keywords):
    assert bpy.ops.texgraft.heal_faces(**keywords) == {"FINISHED"}
    return [pixels(image)[..., :3] for image in _shown(bpy.context.object)]


def _colours_on(ob, face):
    """At some points between a face's middle and its corners."""
    corners = uvs(ob)[list(face.loop_indices)]
    middle = corners.mean(axis=0)
    columns, rows = 256 * np.vstack([middle + share * (corners - middle) for share in (0, 0.5, 0.9)]).T
    return pixels(_shown(ob)[0])[255 - rows.astype(int), columns.astype(int), :3]


def _with_hole(ob, uvs_of):
    """Makes one face of the stained ones, with the UVs that a function gives for those of its corners."""
    mesh = bmesh.new()
    mesh.from_mesh(ob.data)
    hole = bmesh.ops.dissolve_faces(mesh, faces=[face for face in mesh.faces if face.select])["region"][0]
    for loop in hole.loops:
        loop[mesh.loops.layers.uv.active].uv = uvs_of(np.array(loop[mesh.loops.layers.uv.active].uv))
    mesh.to_mesh(ob.data)
    select_faces(ob, _is_stained)
    return next(face.index for face in ob.data.polygons if face.select)


def test_a_stain_goes_from_every_map_and_all_else_is_kept():
    ob = stained_scan()
    theirs, corners = _shown(ob), uvs(ob)
    before, file = [pixels(image)[..., :3] for image in theirs], open("scan.png", "rb").read()
    bpy.ops.object.mode_set(mode="EDIT")
    healed = _heal()
    for old, new in zip(before, healed):
        assert new[STAIN][..., 1].min() > 0.15
        new, old = new.copy(), old.copy()
        new[144:176, 80:112] = old[144:176, 80:112] = 0
        assert np.array_equal(new, old)
    assert np.array_equal(uvs(ob), corners) and open("scan.png", "rb").read() == file
    others = [_heal(seed=seed)[0] for seed in range(2, 6)]  # So small a spot has few good patches.
    assert not all(np.array_equal(other, healed[0]) for other in others) and len(bpy.data.images) == 4
    last = pixels(_shown(ob)[0])
    ob = reopen()
    assert np.array_equal(pixels(_shown(ob)[0]), last) and ob.texgraft.heal.seed == 5
    assert np.array_equal(pixels(bpy.data.images["scan.png"])[..., :3], before[0])


def test_deep_images_on_an_unlit_material_keep_their_depth_and_their_other_texels():
    for name, dtype in (("deep.png", np.uint16), ("deep.exr", np.float32)):
        ob = stained_scan()
        tree, tracing = ob.active_material.node_tree, addon("scene.tracing")
        node, output = (tracing.nodes_of(ob.active_material, kind)[0] for kind in ("TEX_IMAGE", "OUTPUT_MATERIAL"))
        tree.nodes.remove(tracing.nodes_of(ob.active_material, "BSDF_PRINCIPLED")[0])
        tree.links.new(node.outputs[0], output.inputs[0])
        node.image = bpy.data.images.load(save(name, 0.987 * pixels(node.image)[..., :3], dtype))
        before, after = pixels(node.image)[..., :3], _heal()[0]
        assert node.image.is_float and after[STAIN][..., 1].min() > 0.02 and np.array_equal(after[:144], before[:144])


def test_a_filled_hole_gets_room_whatever_uvs_blender_gave_it():
    for uvs_of in (lambda uv: 0 * uv, lambda uv: uv - 0.2, lambda uv: (uv - 0.375) * 7.5 + 0.5):
        ob = stained_scan()
        hole = _with_hole(ob, uvs_of)
        before, corners = pixels(_shown(ob)[0])[..., :3], uvs(ob)
        healed, loops = _heal()[0], list(ob.data.polygons[hole].loop_indices)
        assert np.array_equal(np.delete(uvs(ob), loops, 0), np.delete(corners, loops, 0))
        assert np.array_equal(healed[64:, :192][before[64:, :192, 1] > 0], before[64:, :192][before[64:, :192, 1] > 0])
        assert _colours_on(ob, ob.data.polygons[hole]).min() > 0.15
        assert 0.1 < np.ptp(uvs(ob)[loops], axis=0).min() < 0.14, "it is as sharp as the rest"


def test_a_hole_in_a_full_atlas_goes_back_into_its_own_gap_a_little_smaller():
    ob = stained_scan()
    set_uvs(ob, uvs(ob) / 0.75)
    hole = _with_hole(ob, lambda uv: 0 * uv)
    _heal(margin=2)
    corners = uvs(ob)[list(ob.data.polygons[hole].loop_indices)]
    assert abs(corners - 0.5).max() < 1 / 12 and np.ptp(corners, axis=0).min() > 0.08


def test_a_hole_takes_the_material_round_it():
    ob = stained_scan()
    hole = _with_hole(ob, lambda uv: 0 * uv)
    ob.data.materials.append(bpy.data.materials.new("Other"))
    ob.data.polygons[hole].material_index = 1
    _heal()
    assert ob.data.polygons[hole].material_index == 0 and _colours_on(ob, ob.data.polygons[hole]).min() > 0.15


def test_a_mirror_image_keeps_its_uvs():
    ob = stained_scan()
    set_uvs(ob, np.c_[abs(uvs(ob)[:, 0] - 0.375) * 2, uvs(ob)[:, 1]])
    select_faces(ob, lambda face: np.hypot(face.center.x - 0.5, face.center.y) < 0.15)
    corners = uvs(ob)
    assert _heal()[0][STAIN][..., 1].min() > 0.15 and np.array_equal(uvs(ob), corners)


def test_marked_faces_are_what_is_copied():
    rough = np.random.default_rng(0).uniform(0.3, 0.7, (256, 256, 1)).repeat(3, 2)
    ob = stained_scan(np.where(np.arange(256)[:, None] < 56, rough, grain((0.5, 0.5, 0.5), 256) / 4 + 0.375))
    paint(ob, "Stain", lambda place: place.length < 0.25)
    select_faces(ob, lambda face: face.center.x < -0.5)
    assert _heal(group="Stain")[0][STAIN].std() < 0.03
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.texgraft.mark_source()
    assert _heal(group="Stain")[0][STAIN].std() > 0.06


def test_another_object_keeps_the_material_that_it_shared():
    ob = stained_scan()
    other = add("cube")
    other.data.materials.append(ob.active_material)
    select(ob)
    _heal()
    assert _shown(other)[0].name == "scan.png" != _shown(ob)[0].name


def test_a_bake_on_udim_tiles_is_healed_in_the_tile_of_the_faces():
    ob = add("grid", x_subdivisions=12, y_subdivisions=12)
    set_uvs(ob, uvs(ob) * (2, 1))
    texture(sample="pebbles", unwrap="never")
    select_faces(ob, lambda face: np.hypot(face.center.x - 0.5, face.center.y) < 0.15)

    def tiles():
        return [[file.packed_file.data for file in image.packed_files] for image in _shown(ob)]

    before = tiles()
    _heal()
    assert len(before) == 4 and all(old[0] == new[0] and old[1] != new[1] for old, new in zip(before, tiles()))


def test_what_cannot_be_healed_is_refused():
    ob = stained_scan()
    for words, keywords in (("no vertex group", {"group": "None"}), ("no vertex group", {"source_group": "None"})):
        with refused(words):
            _heal(**keywords)
    set_uvs(ob, uvs(ob) * 8)
    with refused("repeats"):
        _heal()
    for words, is_selected in (("no selected faces", False), ("nothing to heal from", True)):
        select_faces(ob, lambda face: is_selected)
        with refused(words):
            _heal()
    select_faces(ob, _is_stained)
    ob.data.materials.clear()
    with refused("no image texture"):
        _heal()


def test_fill_holes_puts_its_result_into_the_materials_that_use_the_image():
    ob, mask = stained_scan(), np.zeros((256, 256, 1))
    before, results = [pixels(image) for image in _shown(ob)], []
    for place in (STAIN, np.s_[100:120, 20:40]):
        mask[place] = 1
        bpy.ops.texgraft.synthesize_image(
            method="fill", sample="scan.png", mask=save("mask.png", mask), into_materials=True)
        results.append(pixels(_shown(ob)[0]))
        for old, new in zip(before, map(pixels, _shown(ob))):
            assert new[STAIN][..., 1].min() > 0.15 and np.array_equal(new[mask[..., 0] == 0], old[mask[..., 0] == 0])
    assert not np.array_equal(*results) and len(bpy.data.images) == 5 and len(bpy.data.materials) == 1
    ob = reopen()
    assert np.array_equal(pixels(_shown(ob)[0]), results[1])
    assert np.array_equal(pixels(bpy.data.images["scan.png"]), before[0])
    bpy.ops.texgraft.synthesize_image(samples=[{"name": "scan.png"}, {"name": "bricks"}])
    assert pixels(_shown(ob)[0])[STAIN][..., 1].min() > 0 and not np.array_equal(pixels(_shown(ob)[0]), results[1])
