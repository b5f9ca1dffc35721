"""Samples that rules place, and redrawing a guide."""

import json

import bpy
import numpy as np
from kit import (add, addon, colours, colours_on_faces, grain, images, likeness, paint, pixels, refused, reopen, save,
                 sheet, texture)


def _plain(*names):
    """Samples that each fill one channel."""
    return [{"name": save(f"{name}.png", grain(0.1 + 0.7 * (np.array(["red", "green", "blue"]) == name)))}
            for name in names]


def _channels(ob):
    """The middle of each face, and the channel that is brightest there."""
    places, found = colours_on_faces(ob)
    return places, found.argmax(axis=1)


def test_a_rule_goes_by_the_world_and_stays_with_the_object():
    ob = add("ico_sphere", subdivisions=4, rotation=(np.pi / 2, 0, 0))
    texture(samples=_plain("red", "green"), mix_by="slope", mix_share=0.3, resolution=256)
    places, channels = _channels(ob)
    assert abs(channels.mean() - 0.3) < 0.07 and not channels[places[:, 1] < -0.1].any()
    first, ob = colours(ob), reopen()
    stored = ob.texgraft.mesh
    assert not stored.more_samples and [each.rule.mix_by for each in stored.weather] == ["slope"]
    bpy.ops.texgraft.texture_mesh()
    assert np.array_equal(colours(ob), first)
    bpy.ops.texgraft.texture_mesh(mix_share=0.1)
    assert abs(_channels(ob)[1].mean() - 0.1) < 0.05 and len(stored.weather) == 1
    texture(sample="spots")
    assert not stored.weather


def test_rules_stack_and_keep_to_their_paint():
    ob = sheet(rotation=(np.pi / 2, 0, 0))
    paint(ob, "Left", lambda place: place.x < 0)
    red, green, blue = _plain("red", "green", "blue")
    texture(samples=[red], sample_size=1, weather=json.dumps([
        {"sample": green["name"], "mix_by": "height", "mix_share": 0.4},
        {"sample": blue["name"], "mix_by": "peaks", "group": "Left"}]))
    channels = colours(ob).argmax(axis=2)
    assert (channels[-20:] == 1).mean() > 0.9 and (channels[:15, :44] == 2).mean() > 0.8
    assert (channels[:40, 66:] == 0).all()


def test_the_panel_adds_weather_and_the_preview_shows_it():
    ob, live = add("cube"), addon("work.live")
    for member, name in (("sample", "bricks"), ("weather", "snow")):
        bpy.ops.texgraft.use_bundled(path=f"object.texgraft.mesh.{member}", name=name)
    stored = ob.texgraft.mesh
    stored.sample_size, stored.resolution, stored.weather[0].rule.mix_share = 3, 128, 0.2
    live.state.shows_preview = True
    while live.state.view is None and not live.surface.message:
        live.tick()
    previewed = live.state.view.skins[0].tiles[1001]["color"] / 255
    bpy.ops.texgraft.texture_mesh()
    places, found = colours_on_faces(ob)
    assert (found[:, 2] > 0.7).tolist() == (places[:, 2] > 0.5).tolist()
    assert np.allclose(previewed[..., :3], colours(ob), atol=0.01) and "normal" in images(ob)


def test_a_tree_keeps_its_ages_under_moss():
    ob = add("grid", x_subdivisions=24, y_subdivisions=24)
    for vertex in ob.data.vertices:
        (turn, along, _), radius = vertex.co, 0.3 - 0.1 * vertex.co.y
        vertex.co = radius * np.sin(np.pi * turn), 2 * along, radius * np.cos(np.pi * turn)
    bpy.ops.texgraft.texture_trunk(samples=_plain("red", "blue"), resolution=256, sample_size=0.8)
    _, ages = _channels(ob)
    bpy.ops.texgraft.texture_trunk(samples=_plain("red", "blue", "green"), mix_by="slope", mix_share=0.2)
    places, channels = _channels(ob)
    is_below = places[:, 2] < -0.05
    assert set(ages[is_below]) == {0, 2} and np.array_equal(channels[is_below], ages[is_below])
    assert (channels[(abs(places[:, 0]) < 0.05) & ~is_below] == 1).mean() > 0.5


def test_weather_that_cannot_work_is_refused():
    add("cube")
    both = _plain("red", "green")
    for words, keywords in [
        ("Give two in 'samples'", {"sample": "spots", "mix_by": "slope"}),
        ("needs a rule", {"samples": both, "mix_share": 0.5}),
        ("Choose a vertex group", {"samples": both, "mix_by": "painted"}),
        ("is not JSON", {"weather": "moss"}),
        ("'mix_share' cannot be 2", {"weather": '[{"sample": "moss", "mix_share": 2}]'}),
        ("Set the method to Patches", {"samples": both, "mix_by": "edges", "method": "surface_triangles"}),
    ]:
        with refused(words):
            texture(**keywords)


def test_transfer_takes_the_shape_of_its_guide_and_carries_the_maps():
    halves = np.indices((40, 80))[1] < 40
    guide = save("guide.png", halves[..., None])
    with refused("no guide yet"):
        bpy.ops.texgraft.synthesize_image(method="transfer", sample="pebbles")
    bpy.ops.texgraft.synthesize_image(method="transfer", sample="pebbles", guide=guide, width=320)
    made = images(bpy.context.scene.texgraft_result)
    assert {tuple(made[role].size) for role in ("color", "normal", "roughness", "height")} == {(320, 160)}
    assert likeness(pixels(made["color"])[..., :3].mean(axis=(0, 2)), halves[0].repeat(4)) > 0.9
    bpy.ops.texgraft.synthesize_image(width=64, height=96)
    assert tuple(images(bpy.context.scene.texgraft_result)["color"].size) == (64, 96)
