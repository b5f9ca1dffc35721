"""The add-on in a real window: buttons, background work, cancelling, and the preview."""

import os
from pathlib import Path

import addon_utils
import bpy
import numpy as np
import screen
from kit import (PACKAGE, SAMPLES, add, addon, colours, likeness, pixels, refused, scene_state, sheet, stripe_angle,
                 stripes)
from screen import over, until

HEAVY = {"sample": "pebbles", "resolution": 8192, "sample_size": 0.06}  # far more than any test waits for


def _status():
    return addon("operators.running").status


def _start(**keywords):
    with over():
        assert bpy.ops.texgraft.texture_mesh("INVOKE_DEFAULT", True, **keywords) == {"RUNNING_MODAL"}


def _add(kind="monkey"):
    with over():
        ob = sheet() if kind == "sheet" else add(kind)
        bpy.ops.ed.undo_push(message="Add")
    return ob


def _working():
    yield from until(lambda: "%" in _status().task.status)


def _next_view(earlier):
    live = addon("work.live")
    yield from until(lambda: live.state.view is not earlier and not live.surface.task)
    return live.state.view


def test_a_new_user_picks_a_sample_presses_the_button_and_undoes():
    ob = _add()
    yield from screen.open_tab()
    x, y = yield from screen.find_button('name="pebbles"', across=0.2, start=110)
    assert (yield from screen.find_button('name="pebbles"', across=0.2, start=165))[1] < y - 35, "the picture counts"
    yield from screen.click((x, y))
    stored = ob.texgraft.mesh
    assert stored.sample.image and len(stored.sample.maps) == 3 and stored.sample_size > 0
    stored.resolution = 256
    yield from screen.click((yield from screen.find_button("texture_mesh", start=270)))
    yield from until(lambda: ob.active_material)
    before = colours(ob)
    assert before.std() > 0.1 and _status().task is None
    yield from screen.press("Z", screen.middle(), ctrl=True)
    yield from until(lambda: not bpy.data.materials)
    yield from screen.press("Z", screen.middle(), ctrl=True, shift=True)
    yield from until(lambda: bpy.data.materials)
    assert np.array_equal(colours(bpy.data.objects[0]), before)


def test_opening_a_photo_its_menu_and_another_seed():
    ob, menu, drawn = _add("cube"), addon("panels.menus").FirstSampleMenu, []
    stored = ob.texgraft.mesh
    stored.resolution = 64
    yield from screen.open_tab()
    yield from screen.click((yield from screen.find_button("open_sample", start=60)))
    yield from screen.browse(SAMPLES / "weave_normal.png")
    yield from until(lambda: stored.sample.image)
    assert stored.sample.image.name == "weave.png" and not stored.sample.preparation.is_on
    picture = yield from screen.find_button("open_sample", across=0.5, start=90)
    assert picture[1] > screen.region("UI").y + screen.region("UI").height - 150, "the picture is a button"
    yield from screen.click((yield from screen.find_button("another_seed", across=0.8, start=270)))
    yield from until(lambda: ob.active_material)
    assert stored.seed == 1
    menu.append(lambda self, context: drawn.append(context.texgraft_settings))
    x, y = yield from screen.find_button("open_sample", across=1 - 67 / screen.region("UI").width, start=205)
    yield from screen.click((x + 20, y))
    yield from until(lambda: drawn)
    yield from screen.press("ESC", (x + 20, y))
    assert drawn[0] == stored


def test_the_window_keeps_drawing_and_escape_stops_the_work():
    stored = _add().texgraft.mesh
    stored.sample.image = bpy.data.images.load(str(addon("scene.pictures").bundled("pebbles")))
    stored.resolution, stored.sample_size = HEAVY["resolution"], HEAVY["sample_size"]
    yield from screen.open_tab()
    before, shown, panel = scene_state(), set(), addon("panels.objects").Main

    def note(self, context):
        if _status().task:
            shown.add(_status().task.status)

    panel.append(note)
    yield from screen.click((yield from screen.find_button("texture_mesh", start=270)))
    yield from until(lambda: sum("%" in text for text in shown) >= 4 and _status().task._job)
    panel.remove(note)
    job = _status().task._job
    yield from screen.press("ESC", screen.middle())
    yield from until(lambda: _status().task is None)
    assert scene_state() == before
    assert not job._close.alive, "the engine's job is gone too"


def test_an_export_asks_for_its_folder_and_works_in_the_background():
    _add("cube")
    with over(), refused("Texture one first"):
        bpy.ops.texgraft.export_textures("INVOKE_DEFAULT")
    with over():
        bpy.ops.texgraft.texture_mesh(sample="pebbles", resolution=64)
        bpy.ops.texgraft.export_textures("INVOKE_DEFAULT", engine="unreal")
    yield from screen.browse(Path.cwd())
    yield from until(lambda: _status().task)
    yield from until(lambda: _status().task is None)
    assert sorted(os.listdir()) == [f"T_Cube_{kind}.png" for kind in ("BC", "H", "N", "ORM")]


def test_saving_and_renaming_in_the_middle():
    ob = _add()
    _start(sample="spots", resolution=256)
    ob.name = "Renamed"
    bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("middle.blend"))
    yield from until(lambda: _status().task is None)
    assert ob.active_material
    bpy.ops.wm.open_mainfile(filepath=os.path.abspath("middle.blend"), load_ui=False)
    yield
    assert not bpy.data.materials and bpy.ops.texgraft.texture_mesh.poll()


def test_deleting_or_editing_in_the_middle():
    for words, meddle in (("deleted", bpy.data.objects.remove), ("edited", lambda ob: ob.data.clear_geometry())):
        ob = _add()
        _start(sample="spots", resolution=1024)
        yield from _working()
        meddle(ob)
        yield from until(lambda: _status().task is None)
        assert words in _status().messages[0] and not bpy.data.materials and not bpy.data.images
        yield from screen.hover((5, 500))  # closes the message


def test_undoing_loading_and_disabling_in_the_middle():
    def disable():
        addon_utils.disable(PACKAGE)
        assert not hasattr(bpy.types.Object, "texgraft")
        addon_utils.enable(PACKAGE)

    for meddle in (bpy.ops.ed.undo, lambda: bpy.ops.wm.read_homefile(use_empty=True, load_ui=False), disable):
        _add("cube")
        _add()
        _start(**HEAVY)
        yield from _working()
        with bpy.context.temp_override(window=screen.window()):
            meddle()
        yield from screen.hover(screen.middle())
        assert _status().task is None and not bpy.data.materials


def test_the_button_stays_under_the_mouse_while_the_preview_has_news():
    stored, follower = _add().texgraft.mesh, addon("work.live").surface
    stored.sample.image = bpy.data.images.load(stripes())
    yield from screen.open_tab()
    place = yield from screen.find_button("texture_mesh", start=270)
    stored.sample_size, bpy.context.window_manager.texgraft_preview = 1e-5, True
    yield from until(lambda: follower.message)
    yield from screen.redraw()
    assert (yield from screen.find_button("texture_mesh", start=270)) == place


def test_the_preview_follows_the_settings_and_matches_the_bake():
    live, ob = addon("work.live"), _add("sheet")
    ob.modifiers.new("Smooth", "SUBSURF")
    stored, manager = ob.texgraft.mesh, bpy.context.window_manager
    stored.sample.image = bpy.data.images.load(stripes())
    stored.sample_size, stored.direction, stored.resolution = 2, (0, 1, 0), 256
    yield from screen.open_tab()
    with over():
        bpy.ops.view3d.view_axis(type="TOP")
        bpy.ops.view3d.view_selected()
    before, manager.texgraft_preview = scene_state(), True
    first = yield from _next_view(None)
    yield 0.5
    assert live.state.view is first and scene_state() == before, "it rests, and leaves the scene alone"
    stored.direction = (1, 1, 0)
    second = yield from _next_view(first)
    shot = yield from screen.screenshot()
    row, column = shot.shape[0] // 2, screen.region("WINDOW").width // 2
    assert abs(stripe_angle(shot[row - 70:row + 70, column - 70:column + 70]) - 45) < 6

    manager.texgraft_arrows = True
    yield from _next_view(second)
    shot = yield from screen.screenshot()
    assert (abs(shot - (1, 96 / 255, 0)).max(axis=2) < 0.05).mean() > 0.01

    _start(resolution=512)
    yield from until(lambda: _status().task is None)
    previewed = second.skins[0].tiles[1001]["color"]
    assert likeness(colours(ob).reshape(256, 2, 256, 2, 3).mean(axis=(1, 3)), previewed) > 0.98
    yield from until(lambda: live.state.view is None)


def _draw_stroke(x, y, slope):
    """Leaves the mouse button down."""
    yield from screen.hover((x - 100, y - 100 * slope // 2))
    screen.window().event_simulate("LEFTMOUSE", "PRESS", x=x - 100, y=y - 100 * slope // 2)
    for step in range(-4, 6):
        yield from screen.hover((x + 20 * step, y + 10 * step * slope))


def _release(x, y):
    screen.window().event_simulate("LEFTMOUSE", "RELEASE", x=x, y=y)
    yield from screen.hover((x, y + 1))


def test_annotation_strokes_show_over_the_preview_and_steer():
    def share_of_strokes():
        shot = (yield from screen.screenshot())[:, :screen.region("WINDOW").width]
        return (shot[..., 2] - shot[..., 0] > 0.2)[200:-200, 100:-100].mean()

    ob, overlay = _add("sheet"), screen.area().spaces.active.overlay
    stored = ob.texgraft.mesh
    stored.sample.image = bpy.data.images.load(stripes())
    stored.sample_size, stored.resolution = 2, 128
    bpy.context.window_manager.texgraft_preview = overlay.show_overlays = True
    overlay.show_ortho_grid = overlay.show_cursor = False
    with over():
        bpy.ops.view3d.view_axis(type="TOP")
        bpy.ops.view3d.view_selected()
        bpy.ops.texgraft.draw_strokes(path="object.texgraft.mesh")
    view = yield from _next_view(None)
    assert (yield from share_of_strokes()) == 0
    x, y = screen.area().x + screen.region("WINDOW").width // 2, screen.area().y + screen.area().height // 2
    yield from _draw_stroke(x, y, 1)
    drawing = yield from share_of_strokes()
    yield from _release(x + 100, y + 50)
    yield from _next_view(view)
    drawn = yield from share_of_strokes()
    overlay.show_overlays = False
    bpy.context.tool_settings.annotation_stroke_placement_view3d = "VIEW"
    yield from _draw_stroke(x, y, -1)
    yield from _release(x + 100, y - 50)
    with over():
        bpy.ops.wm.tool_set_by_id(name="builtin.select_box")
        bpy.ops.texgraft.texture_mesh()
    assert min(drawing, drawn) > 0.001
    assert len(addon("scene.guides").annotation_strokes(bpy.context.scene, ob)) == 1, "one in the view has no place"
    assert abs(stripe_angle(colours(ob)) - 26.6) < 6


def test_the_structure_map_follows_its_settings_until_painted():
    stored = bpy.context.scene.texgraft
    stored.sample.image = bpy.data.images.load(str(addon("scene.pictures").bundled("weave")))
    stored.method = "fabric"
    yield from screen.open_tab("IMAGE_EDITOR")
    yield from screen.click((yield from screen.find_button("show_structure", start=250, across=0.2)))
    yield from until(lambda: screen.area().spaces.active.image)
    image = stored.fabric.structure
    before = pixels(image)
    stored.fabric.angle_threshold = 1
    yield from until(lambda: not np.array_equal(pixels(image), before))
    image.pixels[0] = 0.5
    before, stored.fabric.angle_threshold = pixels(image), 40
    yield 1
    assert np.array_equal(pixels(image), before)
    with over():
        bpy.ops.texgraft.mark_holes()
    assert (screen.area().spaces.active.image, screen.area().spaces.active.mode) == (stored.marks, "PAINT")


def test_every_panel_draws():
    """A fault while drawing goes to the console, where the test outside finds it."""
    ob, drawn = _add(), set()
    panels = addon("panels.objects").CLASSES + addon("panels.images").CLASSES
    for panel in panels:
        panel.append(lambda self, context: drawn.add(type(self)))
    screen.unfold(lambda label: True)
    groups = {"object.texgraft.mesh": "", "object.texgraft.trunk": "scars", "scene.texgraft": "scars"}
    with over():
        for path, member in ((path, member) for path in groups for member in ("sample", "more_samples", groups[path])):
            if member:
                bpy.ops.texgraft.use_bundled(path=f"{path}.{member}", name="knot" if member == "scars" else "bricks")
    bpy.context.preferences.view.ui_scale = 0.5  # Panels past the window's edge may not be drawn.
    yield from screen.open_tab()
    for ob.texgraft.kind, ob.texgraft.trunk.column in (("mesh", False), ("trunk", False), ("trunk", True)):
        yield from screen.redraw()
    yield from screen.open_tab("IMAGE_EDITOR")
    for bpy.context.scene.texgraft.method in addon("settings.groups").IMAGE_METHODS:
        yield from screen.redraw()
    screen.area().type, bpy.context.preferences.active_section = "PREFERENCES", "ADDONS"
    bpy.context.window_manager.addon_search = "Texgraft"
    addon_utils.modules()
    with over():
        bpy.ops.preferences.addon_expand(module=PACKAGE)
    yield from screen.redraw()
    assert addon("preferences")._devices.cache_info().currsize, "the preferences were drawn"
    screen.area().type = "VIEW_3D"
    assert drawn == set(panels)


def test_quitting_in_the_middle():
    """This comes last, and leaves work running. The test outside checks that Blender then exits cleanly."""
    _add()
    _start(**HEAVY)
    yield from _working()
    assert _status().task
