"""The endless material, as Cycles draws it."""

import math

import bpy
import numpy as np
from kit import add, addon, grain, likeness, pixels, refused, reopen, save, select, stripe_angle, stripe_width
from rendering import endless_node, show, view

GREEN, RED = (0.1, 0.7, 0.1), (0.7, 0.1, 0.1)


def endless(**keywords):
    sample = {} if "samples" in keywords else {"sample": "spots"}
    assert bpy.ops.texgraft.endless_material(**{"atlas_size": 256, "drift": 0, **sample, **keywords}) == {"FINISHED"}
    return bpy.context.object


def plain(*colours):
    return [{"name": save(f"plain{number}.png", grain(colour))} for number, colour in enumerate(colours)]


def rows():
    """Eight level stripes."""
    return save("rows.png", grain(0.5 + 0.4 * np.sin(np.arange(64) * np.pi / 4)[:, None, None] * np.ones(3)))


def test_far_from_the_origin_it_draws_the_tiles_that_the_map_names():
    add("plane", size=400, calc_uvs=False)
    ob = endless(sample_size=1 / 0.75)
    atlas, = addon("scene.endless.material").atlases(endless_node(ob))
    assert atlas["tile_size"] == [0.75, 0.75] and len(ob.data.uv_layers) == 0
    places = np.rint(pixels(atlas["images"]["tile_map"])[::-1][150:153, -170:-167, :2] * 255).astype(int)[::-1]
    pieces = np.array([np.hsplit(row, 4) for row in np.vsplit(pixels(atlas["images"]["color"])[..., :3], 4)])
    expected = np.vstack([np.hstack(row) for row in pieces[places[..., 1], places[..., 0]]])
    show(ob)
    assert likeness(view((-168.5, 151.5, 0), 3, 192) ** (1 / 2.2), expected) > 0.995


def test_separate_objects_join_and_the_inputs_are_live():
    whole = add("plane", size=8)
    show(endless())
    before, material = view((0, 0, 0), 4), whole.active_material
    whole.hide_render = True
    for x, turn in ((-2, 0), (2, math.pi / 2)):
        add("plane", size=2, location=(x, 0, 0), rotation=(0, 0, turn)).data.materials.append(material)
        bpy.context.object.scale = (2, 2, 2)
    assert likeness(view((0, 0, 0), 4), before) > 0.995
    inputs = endless_node(whole).inputs
    inputs["Size"].default_value, inputs["Rotation"].default_value = 0.5, math.pi / 2
    assert likeness(view((0, 0, 0), 2), np.rot90(before)) > 0.99
    inputs["Seed"].default_value = 1
    assert likeness(view((0, 0, 0), 2).mean(2), np.rot90(before).mean(2)) < 0.6


def test_drift_changes_the_tone_slowly():
    add("plane", size=400)
    show(endless(samples=plain(GREEN)))
    flat = view((0, 0, 0), 100)[..., 1]
    endless_node(bpy.context.object).inputs["Drift"].default_value = 0.5
    gain = view((0, 0, 0), 100)[..., 1] / flat
    assert 0.05 < gain.std() < 0.2 and abs(gain.mean() - 1) < 0.05 and np.abs(np.diff(gain)).mean() < gain.std() / 4


def test_rows_are_level_on_walls_and_slopes_are_not_stretched():
    ob = add("plane", size=20)
    show(endless(sample=rows(), rotation=0.3))
    width = stripe_width(view((0, 0, 0), 2))
    for tilt, bearing in ((90, 0), (90, 22.5 + 17.19), (90, 130), (80, 250), (45, 17.19), (60, 107.19)):
        ob.rotation_euler = np.radians((tilt, 0, bearing))
        picture = view((0, 0, 0), 2, angles=(tilt, 0, bearing))
        assert abs((stripe_angle(picture) + 90) % 180 - 90) < (1 if tilt != 80 else 5)
        assert abs(stripe_width(picture) / width - 1) < 0.1


def test_it_can_follow_the_uvs():
    ob = add("plane", size=2, rotation=(0, 0, math.radians(30)))
    show(endless(sample=rows(), mapping="uv"))
    assert abs(stripe_angle(view((0, 0, 0), 1.2)) - 30) < 1
    ob.data.uv_layers.remove(ob.data.uv_layers[0])
    with refused("no UV map"):
        endless(mapping="uv")


def test_normals_lean_as_the_texture_is_turned():
    leaning = save("lean.png", np.broadcast_to((0.8, 0.5, 0.9), (64, 64, 3)))
    ob = add("plane", size=4)
    for mapping, angles, rotation, expected in (
            ("world", (0, 0, 0), 90, (0, 0.6, 0.8)), ("uv", (0, 0, 0), 90, (0, 0.6, 0.8)),
            ("world", (90, 0, 90), 0, (0.8, 0.6, 0))):
        ob.rotation_euler = np.radians(angles)
        show(endless(samples=plain(GREEN), normal_map=leaning, normals="opengl", mapping=mapping,
                     rotation=math.radians(rotation)), "Normal")
        assert np.allclose(view((0, 0, 0), 1, 8, angles).mean((0, 1)), expected, atol=0.02)


def test_samples_mix_by_slope_and_height_to_their_shares():
    add("uv_sphere", radius=10, segments=48, ring_count=120)
    bpy.ops.object.shade_smooth()
    show(endless(samples=plain(GREEN, RED, (0.1, 0.1, 0.7)), mix_share=0.5, third_share=0.1))
    # On a sphere, equal steps in height have equal areas.
    shown = view((0, 0, 0), 20, angles=(90, 0, 0))[:, 60:68].argmax(2)
    assert np.allclose([(shown == channel).mean() for channel in range(3)], (0.5, 0.4, 0.1), atol=0.05)
    assert (shown[:6] == 2).all() and (shown[50:78] == 0).all()


def test_along_a_painted_border_the_higher_sample_shows():
    ob = add("plane", size=4)
    paint = ob.data.attributes.new("Wear", "FLOAT_COLOR", "POINT")
    for item, vertex in zip(paint.data, ob.data.vertices):
        item.color = (vertex.co.x > 0,) * 3 + (1,)
    show(endless(samples=[{"name": "pebbles"}, *plain(GREEN)], mix_by="attribute", mix_attribute="Wear"))
    picture = view((0, 0, 0), 4, 192)
    is_grass = picture[..., 1] > 4 * picture[..., 0]
    assert is_grass[:, :12].mean() < 0.01 and is_grass[:, -12:].mean() > 0.99
    endless_node(ob).inputs["Start 2"].default_value = 9
    show(ob, "Height")
    stones, middle = view((0, 0, 0), 4, 192)[:, 80:112, 0], is_grass[:, 80:112]
    assert 0.2 < middle.mean() < 0.8 and stones[~middle].mean() - stones[middle].mean() > 0.5 * stones.std()


def test_every_map_is_wired_and_lasts_and_the_old_material_comes_back():
    ob = add("cube")
    ob.data.materials.append(bpy.data.materials.new("Mine"))
    bpy.ops.curve.primitive_bezier_circle_add()
    select(ob, bpy.context.object)
    endless(sample="bricks")
    ob = reopen()
    assert {link.to_socket.name for link in ob.active_material.node_tree.links} == {
        "Surface", "Base Color", "Roughness", "Normal"}
    atlas, = addon("scene.endless.material").atlases(endless_node(ob))
    assert len(atlas["images"]) == 5 and all(pixels(image)[..., :3].std() > 0.002 for image in atlas["images"].values())
    assert {each.active_material for each in bpy.data.objects} == {ob.active_material}
    bpy.ops.texgraft.restore_materials()
    assert ob.material_slots[ob.data.polygons[0].material_index].name == "Mine"


def test_making_it_again_keeps_the_users_changes_and_leaves_nothing_behind():
    add("plane")
    ob = endless(sample="bricks")
    material, counts = ob.active_material, (len(bpy.data.images), len(bpy.data.node_groups))
    tint = material.node_tree.nodes.new("ShaderNodeHueSaturation")
    material.node_tree.links.new(endless_node(ob).outputs["Color"], tint.inputs["Color"])
    endless_node(ob).inputs["Rotation"].default_value = endless_node(ob).inputs["Size"].default_value = 0.5
    endless(sample="bricks", seed=5, sample_size=3)
    assert list(ob.data.materials) == [material] and (len(bpy.data.images), len(bpy.data.node_groups)) == counts
    assert tint.inputs["Color"].links[0].from_node == endless_node(ob)
    assert [endless_node(ob).inputs[name].default_value for name in ("Rotation", "Size", "Seed")] == [0.5, 3, 5]
    other = add("plane")
    other.data.materials.append(material)
    assert endless().active_material != material and endless_node(ob).inputs["Size"].default_value == 3
    bpy.ops.texgraft.texture_mesh(sample="spots", resolution=32)
    assert endless_node(other) is None


def test_the_old_material_comes_back_after_making_it_again():
    ob = add("plane")
    ob.data.materials.append(bpy.data.materials.new("Mine"))
    for seed in (1, 2):
        endless(seed=seed)
    bpy.ops.texgraft.restore_materials()
    assert ob.material_slots[ob.data.polygons[0].material_index].name == "Mine"


def test_making_it_again_keeps_what_the_user_made_of_the_displacement():
    def feeders():
        return [link.from_node for link in end.links]

    ob, maps = add("plane"), {"samples": plain(GREEN), "height_map": rows()}
    tree = endless(**maps).active_material.node_tree
    end = next(node for node in tree.nodes if node.type == "OUTPUT_MATERIAL").inputs["Displacement"]
    endless(**maps, normal_map="pebbles_normal")
    assert not feeders(), "normals light the bumps"
    endless(**maps)
    assert feeders() == [endless_node(ob)]
    theirs = tree.nodes.new("ShaderNodeVectorMath")
    tree.links.new(endless_node(ob).outputs["Displacement"], theirs.inputs[0])
    tree.links.new(theirs.outputs[0], end)
    endless(**maps, seed=2)
    assert feeders() == [theirs] and theirs.inputs[0].links[0].from_node == endless_node(ob)


def test_mistakes_are_refused():
    with refused("nothing to texture"):
        endless()
    add("plane")
    samples = plain(GREEN, RED)
    with refused("no sample"):
        bpy.ops.texgraft.endless_material()
    with refused("up to three"):
        endless(samples=samples * 2)
    with refused("attribute 'Wear'"):
        endless(samples=samples, mix_by="attribute", mix_attribute="Wear")
    with refused("Make one first"):
        bpy.ops.texgraft.export_endless(directory="out")
