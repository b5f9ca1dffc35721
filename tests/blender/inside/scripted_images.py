"""Flat textures."""

import bpy
import numpy as np
from kit import addon, bundled, colours, images, likeness, pixels, refused, reopen, save


def _make(**keywords):
    assert bpy.ops.texgraft.synthesize_image(**keywords) == {"FINISHED"}
    return bpy.context.scene.texgraft_result


def _wrap_step(picture):
    """The step across the border, over the strongest between two columns inside."""
    return abs(picture[:, 0] - picture[:, -1]).mean() / abs(np.diff(picture, axis=1)).mean(axis=(0, 2)).max()


def test_every_method_grows_a_map_set_that_survives_reopening():
    small = save("small.png", bundled("weave")[:64, :64]), save("small_height.png", bundled("weave_height")[:64, :64])
    made = {}
    for method in ("auto", "fabric", "bark", "quilt", "realtime", "multiseed"):
        result = _make(method=method, sample=small[0], width=96, height=80)
        made[result.name] = colours(result)
        assert made[result.name].shape == (80, 96, 3) and _wrap_step(made[result.name]) < 1.25, method
        assert likeness(made[result.name][..., 0], pixels(images(result)["height"])[..., 0]) > 0.3, method
    assert colours(_make(method="progressive", sample=small[0])).std() > 0.1
    reopen()
    assert all(np.array_equal(colours(bpy.data.materials[name]), picture) for name, picture in made.items())


def test_making_tileable_keeps_the_middle():
    sample = bundled("pebbles")
    result = colours(_make(method="tileable", sample="pebbles", find_maps=False))
    assert abs(result - sample)[96:160, 96:160].max() < 1e-6 and _wrap_step(result) < 1.1 < _wrap_step(sample)


def test_holes_come_from_marks_a_mask_or_transparency():
    sample, hole = bundled("pebbles")[:128, :128], np.zeros((128, 128, 1), bool)
    hole[20:50, 60:90] = True
    spoilt = save("spoilt.png", np.where(hole, (1, 0, 1), sample))
    with refused("Nothing is marked"):
        _make(method="fill", sample=spoilt)
    results = [colours(_make(method="fill", sample=spoilt, mask=save("mask.png", hole))),
               colours(_make(sample=save("cut.png", np.dstack([sample, ~hole])), mask=""))]
    stored = bpy.context.scene.texgraft
    stored.sample.image = bpy.data.images["spoilt.png"]
    bpy.ops.texgraft.mark_holes()
    stored.marks.pixels = np.where(hole, (0, 1, 0, 1), pixels(stored.marks))[::-1].ravel()
    for result in [*results, colours(_make())]:
        assert abs(np.where(hole, 0, result - sample)).max() < 1e-6
        assert 0.3 < result[20:50, 60:90, 1].mean() and likeness(result[20:50, 60:90], sample[20:50, 60:90]) < 0.9


def test_a_painted_structure_map_is_used():
    before = colours(_make(method="fabric", sample="weave", find_maps=False, width=384, height=384))
    bpy.ops.texgraft.show_structure()
    structure = bpy.context.scene.texgraft.fabric.structure
    assert 0 < pixels(structure)[..., 0].mean() < 0.9 and np.array_equal(colours(_make()), before)
    painted = pixels(structure)
    painted[..., :3] = np.random.default_rng(0).random((256, 256, 1)) > 0.5
    structure.pixels = painted.ravel()
    assert addon("work.images").is_painted(structure) and not np.array_equal(colours(_make()), before)


def test_another_seed_replaces_only_a_result_that_is_not_in_use():
    first = _make(sample="spots", width=64, height=64)
    assert _make(seed=1, replace=True) == first and len(bpy.data.images) == 2
    bpy.data.meshes.new("User").materials.append(first)
    assert _make(seed=2, replace=True) != first and len(bpy.data.images) == 3


def test_a_keyword_of_another_method_is_refused():
    with refused("does not apply"):
        _make(method="quilt", sample="spots", scar_count=2)


def test_a_name_may_start_with_a_tilde():
    save("~copy.png", bundled("spots")[:64, :64])
    assert colours(_make(sample="~copy.png", width=32, height=32)).shape == (32, 32, 3)


def test_the_memory_warning_follows_the_estimate():
    warning = addon("work.memory").warning
    assert warning("surface", (2048, 2048), 256 * 256, 4, False, 1000) == ""
    assert "GB of memory" in warning("surface", (16384, 16384), 256 * 256, 8, True, 1000, 100)
