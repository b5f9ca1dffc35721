"""Several objects as one surface, their sharpness, and what they share."""

import os

import bpy
import numpy as np
from kit import (add, addon, colours, colours_on_faces, grain, images, likeness, paint, pixels, refused, reopen, save,
                 select, set_uvs, sheet, stripe_angle, stripes, texture, uvs)


def _walls(*places):
    """Upright sheets that face -Y, all selected."""
    walls = [sheet(location=place, rotation=(np.pi / 2, 0, 0)) for place in places]
    select(*walls)
    return walls


def _seen(ob, side=64):
    """A sheet's colours through the UVs that its material reads, wherever in a texture it lies."""
    layer = next(node.uv_map for node in ob.active_material.node_tree.nodes if node.type == "UVMAP")
    places = np.array([(*ob.data.vertices[loop.vertex_index].co[:2], 1) for loop in ob.data.loops])
    steps = (np.arange(side) + 0.5) / side * 2 - 1
    grid = np.dstack([*np.meshgrid(steps, -steps), np.ones((side, side))])
    picture, found = colours(ob)[::-1], np.zeros((side, side, 3))
    for face in ob.data.polygons:
        corners = list(face.loop_indices)
        low, high = places[corners].min(axis=0), places[corners].max(axis=0)
        inside = ((grid >= low - 1e-6) & (grid <= high + 1e-6)).all(axis=2)
        to_uv = np.linalg.lstsq(places[corners], uvs(ob, layer)[corners], rcond=None)[0]
        columns, rows = (grid[inside] @ to_uv * len(picture)).astype(int).T
        found[inside] = picture[rows, columns]
    return found


def _clouded(**keywords):
    """With a sample so smooth that a step shows."""
    waves = np.hypot(*np.meshgrid(*[np.fft.fftfreq(128)] * 2))
    clouds = np.fft.ifft2(np.fft.fft2(grain((0.5,), 128)[..., 0]) * np.exp(-(waves / 0.06)**2)).real
    texture(sample=save("clouds.png", np.dstack([0.5 + 0.15 * (clouds - clouds.mean()) / clouds.std()] * 3)),
            sample_size=2, **keywords)


def _join(left, right):
    return likeness(_seen(left)[:, -1, 0], _seen(right)[:, 0, 0])


def _said():
    return " ".join(addon("operators.running").status.messages)


def _pick(ob, name):
    select(ob)
    bpy.ops.texgraft.use_bundled(path=f"object.texgraft.{ob.texgraft.kind}.sample", name=name)
    return getattr(ob.texgraft, ob.texgraft.kind)


def _forecast(*objects):
    stored = objects[0].texgraft.mesh
    request = addon("settings.typed").for_bake(objects[0], "mesh")
    return addon("work.forecasts").of(list(objects), request, stored.sample.image.size[0], 1 + len(stored.sample.maps))


def test_the_pattern_runs_on_between_objects_each_on_its_own_uvs():
    left, right = _walls((0, 0, 0), (2, 0, 0))
    set_uvs(right, uvs(right)[:, ::-1])
    _clouded()
    assert _join(left, right) > 0.7 and left.active_material != right.active_material
    assert left.data.uv_layers.keys() == right.data.uv_layers.keys() == ["UVMap"]
    before = colours(left)
    select(right, left)
    bpy.ops.texgraft.texture_mesh()
    assert np.array_equal(colours(left), before), "it does not matter which is active"
    _clouded(one_surface=False)
    assert _join(left, right) < 0.6


def test_objects_inside_and_upon_each_other_are_textured_whole():
    objects = add("cube"), add("cube"), add("cube", size=1)
    select(*objects)
    texture(sample=save("green.png", grain((0.1, 0.8, 0.1))))
    assert all(colours_on_faces(ob)[1][:, 1].min() > 0.6 for ob in objects)


def test_tiles_groups_and_stray_uvs_stay_with_their_own_objects():
    plain, tiled, stray = objects = _walls((0, 0, 0), (2, 0, 0), (4, 0, 0))
    set_uvs(tiled, uvs(tiled) * (2, 1) + (3, 1))
    set_uvs(stray, uvs(stray) * 3 - 1.1)
    for ob in objects:
        paint(ob, "Blue", lambda place: ob == tiled)
    red, blue = save("red.png", grain((0.8, 0.1, 0.1))), save("blue.png", grain((0.1, 0.1, 0.8)))
    texture(samples=[{"name": red}, {"name": blue}], sample_groups=[{"name": ""}, {"name": "Blue"}], unwrap="never",
            sample_size=0.5)
    assert [tile.number for tile in images(tiled)["color"].tiles] == [1014, 1015]
    assert colours(plain)[:, :90, 0].min() > 0.5 and colours(stray)[..., 0].min() > 0.5
    assert colours(tiled)[:, 80:, 2].min() > 0.5
    assert "2 groups" in _said()


def test_objects_too_far_apart_for_one_job_are_grown_in_groups():
    left, right, far, farther = _walls((0, 0, 0), (2, 0, 0), (1e6, 0, 0), (1e6 + 2, 0, 0))
    _clouded()
    assert min(_join(left, right), _join(far, farther)) > 0.7
    assert "2 groups" in _said()


def test_objects_share_one_material_and_one_leaves_it_again():
    left, right = _walls((0, 0, 0), (2, 0, 0))
    _clouded(share_material=True, resolution=256)
    assert left.active_material == right.active_material and _join(left, right) > 0.7
    assert abs(likeness(_seen(left)[..., 0], _seen(right)[..., 0])) < 0.5, "each has a place of its own"
    counts = bpy.data.images.keys(), bpy.data.materials.keys()
    bpy.ops.texgraft.texture_mesh(seed=2)
    assert (bpy.data.images.keys(), bpy.data.materials.keys()) == counts and len(bpy.data.materials) == 1
    before = _seen(right)
    select(left)
    left.data.uv_layers.remove(left.data.uv_layers["UVMap"])
    bpy.ops.texgraft.texture_mesh()
    assert np.ptp(uvs(left), axis=0).prod() > 0.6 and len(left.material_slots) == 1
    reopen()
    assert np.array_equal(_seen(bpy.data.objects["Grid.001"]), before)


def test_an_atlas_that_the_user_made_is_kept():
    left, right = _walls((0, 0, 0), (2, 0, 0))
    set_uvs(left, uvs(left) * 0.45), set_uvs(right, uvs(right) * 0.45 + 0.5)
    _clouded(share_material=True, resolution=256)
    assert left.data.uv_layers.keys() == right.data.uv_layers.keys() == ["UVMap"] and _join(left, right) > 0.7


def test_a_later_wall_takes_the_sample_and_size_of_its_neighbour():
    first, far = _walls((0, 0, 0), (30, 0, 0))
    for ob, sample in ((far, "spots"), (first, "bricks")):
        select(ob)
        texture(sample=sample, sample_size=1.7, variety=2)
    before = colours(first)
    scripted, clicked = _walls((2, 0, 0), (-2, 0, 0))
    select(scripted)
    bpy.ops.texgraft.texture_mesh(like=first.name, resolution=128)
    select(clicked)
    assert addon("work.neighbours").nearest(bpy.context, clicked) == first
    bpy.ops.texgraft.match_object(name=first.name)
    for stored in (scripted.texgraft.mesh, clicked.texgraft.mesh):
        assert (stored.sample.image.name, round(stored.sample_size, 3), stored.variety) == ("bricks.png", 1.7, 2)
    assert clicked.texgraft.mesh.resolution == 0 and np.array_equal(colours(first), before)
    assert not np.array_equal(colours(scripted), before)
    for words, name in (("no object 'Absent'", "Absent"), ("Texture it first", sheet().name)):
        with refused(words):
            bpy.ops.texgraft.texture_mesh(like=name)


def test_rows_stand_at_the_same_heights_on_a_later_wall():
    def rows(ob):
        """How bright it is at each height in the world, over what all these walls span."""
        heights = ob.location.z - lift + np.linspace(1, -1, 257)[1:]
        return np.interp(np.linspace(-0.4, 0.9, 200), heights[::-1], colours(ob)[::-1, :, 2].mean(axis=1))

    (first,), lift = _walls((0, 0, 0)), 0
    texture(sample="bricks", sample_size=2, resolution=256, datum=0.04)
    for lift in (0, 3.37):  # The first wall is moved, and its rows with it.
        first.location.z = lift
        later, = _walls((2, 0, lift + 0.45))
        bpy.ops.texgraft.texture_mesh(like=first.name, resolution=256)
        assert likeness(rows(first), rows(later)) > 0.7
    bpy.ops.texgraft.texture_mesh(datum=later.texgraft.mesh.datum + 0.08)
    assert likeness(rows(first), rows(later)) < 0.2, "half a course higher"


def test_the_sample_decides_its_symmetry_unless_a_script_names_one():
    def given(**keywords):
        request = addon("settings.typed").for_bake(ob, "mesh", keywords)
        return addon("work.inputs").scalars("surface", request.recipe)["symmetry"]

    ob = sheet()
    assert [given(), given(symmetry="one_way"), given(turning=False)] == [None, "one_way", "one_way"]
    ob.texgraft.mesh.symmetry = "two_way"
    assert given() == "two_way"


def test_automatic_resolution_makes_objects_as_sharp_as_the_sample():
    small, large, squeezed = sheet(), sheet(location=(9, 0, 0), size=6), sheet(location=(-9, 0, 0))
    set_uvs(squeezed, uvs(squeezed) * (1, 0.5))
    select(small, large, squeezed)
    texture(sample_size=4.01, resolution=0)
    sides = [images(ob)["color"].size[0] for ob in (small, large, squeezed)]
    assert sides == [128, 384, 256] == _forecast(small, large, squeezed).sides
    assert small.texgraft.mesh.resolution == 0 and abs(_forecast(small).texels_per_metre - 64) < 0.1
    ground = sheet(size=100)
    texture(sample_size=40, resolution=0)
    assert "soft" not in _said()
    set_uvs(ground, uvs(ground) * 0.02)
    texture(resolution=0, unwrap="never")
    assert images(ground)["color"].size[0] == 4096 and "13%" in _said()
    assert addon("work.sharpness").automatic_sides([100, 25, 0.01], 256) == [4096, 1024, 64]


def test_the_forecast_agrees_with_the_bake_and_says_what_to_do():
    ob = add("monkey", calc_uvs=False)
    stored = _pick(ob, "spots")
    stored.sample_size = 2
    foreseen = _forecast(ob)
    bpy.ops.texgraft.texture_mesh()
    assert 0.8 < foreseen.sides[0] / images(ob)["color"].size[0] < 1.25 and not foreseen.softness + foreseen.slowness
    stored.resolution = 64
    assert "Automatic" in _forecast(ob).softness and not _forecast(ob).is_too_large
    stored.resolution, ob.scale = 0, (100, 100, 100)
    bpy.context.view_layer.update()
    huge = _forecast(ob)
    assert "UDIM" in huge.softness and "Size on Object" in huge.slowness and huge.is_too_large
    ground = sheet(size=10)
    set_uvs(ground, uvs(ground) * 0.2)
    _pick(ground, "pebbles")
    assert "Unwrap" in _forecast(ground).softness
    ground.texgraft.mesh.faces = "selected"
    bpy.ops.object.mode_set(mode="EDIT")
    assert _forecast(ground).triangles == 128
    bpy.ops.mesh.select_all(action="DESELECT")
    assert _forecast(ground) is None


def test_a_pick_in_the_panel_starts_from_the_real_size():
    cube = add("cube")
    stored = _pick(cube, "bricks")
    assert (stored.sample_size, stored.resolution) == (1, 0)
    assert _pick(cube, "pebbles").sample_size == 0.5, "a size that was not touched goes with the sample"
    stored.sample_size, stored.resolution = 0.75, 512
    assert (_pick(cube, "bricks").sample_size, stored.resolution) == (0.75, 512)
    assert _pick(add("cube"), "bricks").sample_size == 0.75, "as on the other object"
    assert _pick(sheet(size=1000), "weave").sample_size == 200, "it is not modelled at its real size"
    bpy.context.scene.unit_settings.scale_length = 0.01
    assert round(_pick(sheet(size=200), "spots").sample_size) == 40
    bpy.context.scene.unit_settings.scale_length = 1
    for name, size in (("wall_2.5x1m_color.png", 2.5), ("tiles 50cm.png", 0.5), ("shot_35mm.png", 2), ("a_2k.png", 2)):
        ob = sheet(size=10)
        bpy.ops.texgraft.open_sample(path="object.texgraft.mesh.sample", filepath=save(name, grain(np.ones(3))))
        assert ob.texgraft.mesh.sample_size == size, name
    ob.texgraft.kind = "endless"
    assert _pick(ob, "pebbles").sample_size == 0.5


def test_scripts_keep_their_size_and_resolution():
    ob = sheet(size=10)
    bpy.ops.texgraft.texture_mesh(sample="spots")
    assert (ob.texgraft.mesh.sample_size, images(ob)["color"].size[0]) == (2, 2048)


def test_maps_that_are_the_same_everywhere_become_values():
    def shader(*names):
        node = addon("scene.tracing").nodes_of(ob.active_material, "BSDF_PRINCIPLED")[0]
        return [round(node.inputs[name].default_value, 2) for name in names]

    ob, flat, nails = sheet(), np.ones((64, 64, 1)), np.zeros((64, 64, 1))
    nails[3:5, 3:5] = 1
    plain = {f"{role}_map": save(f"{role}.png", flat * value) for role, value in {
        "roughness": 0.2, "metallic": 1, "opacity": 0.6, "occlusion": 0.8, "height": 0.3, "normal": (0.5, 0.5, 1),
        "emission": (0, 1, 0)}.items()}
    assert set(images(texture(**plain))) == {"color"}
    assert shader("Roughness", "Metallic", "Alpha", "Emission Strength") == [0.2, 1, 0.6, 1]
    ob = reopen()
    bpy.ops.texgraft.export_textures(directory=os.path.abspath("out"), engine="unreal")
    exported = {kind: pixels(bpy.data.images.load(os.path.abspath(f"out/T_Grid_{kind}.png"))).mean(axis=(0, 1))
                for kind in ("ORM", "BC", "E")}
    assert np.allclose([*exported["ORM"][:3], exported["BC"][3], exported["E"][1]], (0.8, 0.2, 1, 0.6, 1), atol=0.01)
    assert len(images(texture(**plain, plain_values=False))) == 8
    texture(**plain, plain_values=True)
    assert set(images(texture(metallic_map=save("bleeding.png", grain((0,)))))) == {"color"}
    assert shader("Roughness", "Metallic", "Alpha", "Emission Strength") == [0.7, 0, 1, 0]
    assert set(images(texture(metallic_map=save("nails.png", nails)))) == {"color", "metallic"}


def test_strokes_are_mirrored_across_the_objects_own_x_axis():
    ob = sheet(location=(5, 1, 0), rotation=(0, 0, np.pi / 2))
    bpy.ops.curve.primitive_nurbs_path_add(location=(5, 1.6, 0), rotation=(0, 0, np.radians(150)), radius=0.2)
    guide = [{"name": bpy.context.object.name}]
    select(ob)
    for mirror, left in ((False, 60), (True, 120)):
        picture = colours(texture(sample=stripes(), sample_size=1, guide_curves=guide, mirror_strokes=mirror,
                                  resolution=256))[96:160]
        assert abs(stripe_angle(picture[:, 184:226]) - 60) < 8 and abs(stripe_angle(picture[:, 30:72]) - left) < 8
