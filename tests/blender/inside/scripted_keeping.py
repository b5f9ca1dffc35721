"""Nothing of the user's is lost: textures through unpacking, instances through copying, and linked objects."""

import os
from contextlib import ExitStack
from pathlib import Path

import bpy
import numpy as np
from kit import add, addon, colours, grain, images, pixels, refused, reopen, save, scene_state, select, texture
from node_trees import add_scatter, rendered_faces

RED, BLUE = (0.8, 0.1, 0.1), (0.1, 0.1, 0.8)


def _textured_cube(colour, name, **keywords):
    add("cube")
    texture(sample=save(f"{colour}.png", grain(colour)), resolution=32, **keywords).name = name


def _unpack():
    reopen()
    bpy.ops.file.unpack_all(method="USE_LOCAL")
    reopen()


def _is_red(name):
    red, _, blue = colours(bpy.data.objects[name]).mean(axis=(0, 1))
    return red > blue


def test_results_of_renamed_objects_and_images_unpack_apart():
    _textured_cube(RED, "Red")
    images(bpy.context.object)["color"].name = "Renamed"
    _textured_cube(BLUE, "Blue")
    _textured_cube(RED, "Red Again")
    assert len({images(ob)["color"].filepath for ob in bpy.data.objects}) == 3
    _unpack()
    assert _is_red("Red") and not _is_red("Blue")


def test_two_blend_files_in_one_folder_unpack_apart():
    for colour in (RED, BLUE):
        bpy.ops.wm.read_homefile(use_empty=True)
        _textured_cube(colour, "Cube")
        _unpack()
        assert _is_red("Cube") == (colour == RED)


def test_results_in_two_folders_have_two_names():
    for colour, name in ((RED, "Red"), (BLUE, "Blue")):
        _textured_cube(colour, name, folder=os.path.abspath(name))
    assert os.listdir("Red") == ["Cube_color.png"] and os.listdir("Blue") == ["Cube_2_color.png"]


def test_a_painted_copy_of_a_result_gets_a_name_of_its_own():
    _textured_cube(RED, "Red")
    copy = images(bpy.context.object)["color"].copy()
    copy.name, copy.use_fake_user, copy.pixels = "Painted", True, [*BLUE, 1] * 32 * 32
    copy.pack()
    _unpack()
    assert _is_red("Red") and pixels(bpy.data.images["Painted"])[..., 2].min() > 0.7


def test_the_shared_paths_of_release_1_0_are_mended_on_opening():
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parents[1] / "frozen" / "shared_paths.blend"))
    paths = [images(ob)["color"].filepath for ob in bpy.data.objects]
    assert len(set(paths)) == 4 and "//textures/Cube_color.png" in paths
    _unpack()
    assert [_is_red(name) for name in ("Red", "Blue", "Red Tiles", "Blue Tiles")] == [True, False, True, False]
    assert len(list(Path("textures").glob("Cube*"))) == 6


def test_a_delivered_file_has_the_rights_of_its_new_folder():
    Path("private").touch(0o600), Path("ordinary").touch()
    with ExitStack() as undo:
        addon("scene.textures").deliver(Path("private"), Path("delivered"), undo)
        assert os.stat("delivered").st_mode == os.stat("ordinary").st_mode


def test_scattered_instances_stay_beside_the_textured_ground():
    ground = add("plane")
    add_scatter(ground, with_ground=True)
    for _ in range(2):
        select(ground)
        copy = texture()
        assert len(copy.data.polygons) == 4 and "Realize Instances" in addon("operators.running").status.messages[0]
        assert rendered_faces() == 4 + 4 * 33 and len(ground.modifiers) == 2
        bpy.data.objects.remove(copy)
    assert len(bpy.data.node_groups) == 2


def test_an_array_of_instances_is_textured():
    array = add("plane")
    add_scatter(array, with_ground=False)
    copy = texture()
    assert len(copy.data.polygons) == rendered_faces() == 4 * 33 and array.hide_render and colours(copy).std() > 0.05


def test_modifiers_that_only_render_count():
    ob = add("plane")
    ob.modifiers.new("Array", "ARRAY").show_viewport = False
    scatter = add_scatter(ob, with_ground=True)
    scatter.show_viewport = False
    assert len(texture(textured_copy=True).data.polygons) == 8 and not ob.hide_render and not scatter.show_viewport


def test_particles_and_instanced_children_stay():
    pebble, emitter, parent = add("cube"), add("plane"), add("plane")
    pebble.parent, parent.instance_type = parent, "VERTS"
    emitter.modifiers.new("Pebbles", "PARTICLE_SYSTEM")
    settings = emitter.particle_systems[0].settings
    settings.type, settings.count, settings.render_type, settings.instance_object = "HAIR", 5, "OBJECT", add("cube")
    select(emitter, parent)
    before = rendered_faces()
    texture(textured_copy=True)
    assert rendered_faces() == before >= 2 + 9 * 6 and len(bpy.data.objects) == 6


def test_a_copy_stays_where_its_parent_holds_the_original():
    parent, child = add("cube", location=(1, 2, 3), rotation=(1, 0, 0)), add("cube", location=(5, 0, 0))
    child.parent, child.parent_type, child.parent_vertices = parent, "VERTEX", (3, 0, 0)
    copy = texture(textured_copy=True)
    parent.rotation_euler.z = 1
    bpy.context.view_layer.update()
    assert np.allclose(copy.matrix_world, child.matrix_world, atol=1e-5)


def _linked_collection():
    ob, kit = add("cube"), bpy.data.collections.new("Kit")
    ob.modifiers.new("Array", "ARRAY").show_viewport = False
    kit.objects.link(ob)
    bpy.data.libraries.write(os.path.abspath("kit.blend"), {kit})
    bpy.data.objects.remove(ob)
    with bpy.data.libraries.load(os.path.abspath("kit.blend"), link=True) as (_, into):
        into.collections = ["Kit"]
    return into.collections[0]


def test_an_editable_override_gives_way_to_its_copy_for_good():
    scene, layer = bpy.context.scene, bpy.context.view_layer
    select(_linked_collection().override_hierarchy_create(scene, layer, do_fully_editable=True).objects[0])
    with refused("Textured Copy"):
        texture()
    texture(textured_copy=True, seed=5)
    copy = reopen()
    assert [ob for ob in bpy.context.view_layer.objects if not ob.hide_render] == [copy]
    assert len(copy.data.polygons) == 12 and copy.texgraft.mesh.seed == 5 and np.std(colours(copy)) > 0.05


def test_what_cannot_be_hidden_for_good_is_refused():
    kit = _linked_collection()
    bpy.context.scene.collection.children.link(kit)
    for make in (lambda: kit, lambda: kit.override_hierarchy_create(bpy.context.scene, bpy.context.view_layer)):
        select(make().objects[0])
        with refused("editable library override"):
            texture(textured_copy=True)


def _until_an_image_is_taken_in(ob):
    request = addon("settings.typed").for_bake(ob, "mesh", {"sample": "bricks", "resolution": 64, "folder": "."})
    task = addon("work.tasks").Task(addon("work.baking").texture_objects([ob], request, lambda *_: None))
    while not bpy.data.images:
        task.advance(0, patience=1)
    return task


def test_stopping_or_purging_while_the_results_are_taken_in_changes_nothing():
    ob = add("cube")
    before = scene_state()
    _until_an_image_is_taken_in(ob).cancel()
    assert scene_state() == before
    task, message = _until_an_image_is_taken_in(ob), ""
    bpy.data.images.remove(bpy.data.images[0])
    try:
        while not task.is_over:
            task.advance(60, patience=60)
    except addon("engine").Error as error:
        message = str(error)
    assert "deleted" in message and scene_state() == before


def test_the_scene_changes_in_a_slice_of_its_own_and_a_stop_before_it_changes_nothing():
    ob = add("cube", calc_uvs=False)
    before, task = scene_state(), _until_an_image_is_taken_in(ob)
    task.advance(60, patience=60)
    assert len(bpy.data.images) == 4 and not task.is_over
    task.cancel()
    assert scene_state() == before
    task = _until_an_image_is_taken_in(ob)
    task.advance(60, patience=60)
    task.advance(0)
    assert task.is_over and len(images(ob)) == 4 and ob.data.uv_layers.keys() == ["Texgraft"]


def test_entering_edit_mode_while_the_mesh_is_read_is_refused():
    ob = add("cube")
    steps, message = addon("scene.meshes").read_with_pauses(ob, ob.data, []), ""
    next(steps)
    bpy.ops.object.mode_set(mode="EDIT")
    try:
        next(steps)
    except addon("engine").Error as error:
        message = str(error)
    assert "was edited" in message
