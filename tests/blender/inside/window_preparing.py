"""Opening a photo, Edit Sample and the lit preview, in a real window and with the mouse."""

import os
from pathlib import Path

import addon_utils
import bpy
import numpy as np
import photos
import screen
from kit import PACKAGE, add, addon, grain, save, sheet
from photos import BLUE, share_of_blue
from screen import over, until


def _session():
    return addon("work.editing").state.session


def _settled():
    yield from until(lambda: _session() and _session().result and _session().is_current)


def _in_window(place):
    main = screen.region("WINDOW")
    return (_session().canvas.to_screen(np.array(place)) + (main.x, main.y)).round().astype(int).tolist()


def _button(value, place, **modifiers):
    x, y = _in_window(place)
    screen.window().event_simulate("MOUSEMOVE", "NOTHING", x=x, y=y, **modifiers)
    if value:
        screen.window().event_simulate("LEFTMOUSE", value, x=x, y=y, **modifiers)
    yield
    yield


def _drag(start, end, **modifiers):
    yield from _button("PRESS", start, **modifiers)
    yield from _button("RELEASE", end, **modifiers)


def _on_screen(shot, place):
    x, y = _in_window(place)
    return shot[screen.area().y + screen.area().height - 1 - y, x - screen.area().x]


def _edit(path):
    with over():
        assert bpy.ops.texgraft.edit_sample("INVOKE_DEFAULT", True, path=path) == {"RUNNING_MODAL"}
    yield from _settled()


def test_a_new_user_opens_a_photo_drags_a_corner_paints_and_saves():
    path = Path(photos.wall(patch=BLUE))
    data = path.read_bytes()
    with over():
        sample = add("cube").texgraft.mesh.sample
    yield from screen.open_tab()
    yield from screen.click((yield from screen.find_button("open_sample", start=60)))
    yield from screen.browse(path)
    yield from until(lambda: addon("work.summaries")._state.known)
    assert "Straightened" in addon("work.summaries").of(addon("settings.sample_groups").read(sample)).line

    sample.preparation.exclude_strays = False
    yield from screen.click((yield from screen.find_button("edit_sample", across=0.7, start=210)))
    yield from _settled()
    session, shot = _session(), (yield from screen.screenshot())
    assert abs(_on_screen(shot, (320, 250)) - BLUE).max() < 0.08, "the photo shows in its own colours"
    assert share_of_blue(shot[-int(session.canvas.result_pane.height):]) > 0.005, "and the result below it"

    proposed, first = session.corners, session.result
    yield from _button("PRESS", proposed[0])
    yield from _button("", (120, 110))
    yield from _settled()
    assert abs(np.array(session.result.report["corners"][:2]) - (120, 110)).max() < 4, "it follows before the release"
    assert session.result is not first
    good = session.result
    yield from _button("", (480, 380))
    assert session.is_bent and session.result is good and not session.message
    yield from _button("RELEASE", (100, 90))
    corners = np.array(sample.preparation.corners)
    assert abs(corners[0] - (100, 90)).max() < 4 and np.allclose(corners[1:], proposed[1:], atol=0.01)
    assert not sample.preparation.mask

    bpy.context.window_manager.texgraft_editor.radius = round(80 * session.canvas.scale)
    yield from _drag((290, 250), (350, 250))
    yield from _settled()
    assert share_of_blue(session.result.image[session.result.outputs["exclude"] == 0] / 255) == 0
    painted = sample.preparation.mask
    yield from _drag((260, 250), (380, 250), ctrl=True)
    assert painted and not sample.preparation.mask
    yield from screen.press("Z", _in_window((320, 250)), ctrl=True)
    assert sample.preparation.mask == painted
    assert _on_screen((yield from screen.screenshot()), (320, 250))[0] > 0.5, "the paint shows"

    yield from screen.click((yield from screen.find_button('action="keep"', start=40)))
    yield from until(lambda: _session() is None)
    bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=os.path.abspath("saved.blend"), load_ui=False)
    kept = bpy.data.objects[0].texgraft.mesh.sample.preparation
    assert kept.is_on and kept.mask == painted and np.array_equal(kept.corners, corners)
    assert path.read_bytes() == data and not bpy.data.images[0].is_dirty


def test_zooming_resetting_and_cancelling_in_the_image_editor():
    sample = bpy.context.scene.texgraft.sample
    sample.image = bpy.data.images.load(photos.wall(patch=BLUE))
    yield from screen.open_tab("IMAGE_EDITOR")
    yield from _edit("scene.texgraft.sample")
    place, scale = _in_window((320, 250)), _session().canvas.scale
    yield from screen.hover(place)
    yield from screen.press("WHEELUPMOUSE", place)
    assert _session().canvas.scale > 1.1 * scale and abs(np.subtract(_in_window((320, 250)), place)).max() <= 1
    assert abs(_on_screen((yield from screen.screenshot()), (280, 220)) - BLUE).max() < 0.1
    screen.window().event_simulate("MIDDLEMOUSE", "PRESS", x=place[0], y=place[1])
    yield from screen.hover((place[0] + 9, place[1]))
    screen.window().event_simulate("MIDDLEMOUSE", "RELEASE", x=place[0] + 9, y=place[1])
    assert abs(_in_window((320, 250))[0] - place[0] - 9) <= 1
    yield from screen.press("HOME", place)
    yield from _drag(_session().corners[0], (100, 90))
    yield from _drag((290, 250), (350, 250))
    assert sample.preparation.is_on and sample.preparation.mask and np.any(sample.preparation.corners)
    for action in ("corners", "mask"):
        bpy.ops.texgraft.editor_action(action=action)
    assert not sample.preparation.mask and not np.any(sample.preparation.corners)
    yield from screen.press("Z", place, ctrl=True)
    assert sample.preparation.mask
    yield from screen.press("ESC", place)
    screen.area().type = "VIEW_3D"
    assert _session() is None and not sample.preparation.is_on and not sample.preparation.mask


def test_the_editor_closes_when_its_sample_goes():
    def disable():
        addon_utils.disable(PACKAGE)
        addon_utils.enable(PACKAGE)

    for meddle in (lambda: bpy.data.objects.remove(ob), disable,
                   lambda: bpy.ops.wm.read_homefile(use_empty=True, load_ui=False)):
        with over():
            ob = add("cube")
        ob.texgraft.mesh.sample.image = bpy.data.images.load(save("grain.png", grain((0.5, 0.4, 0.3))))
        yield from _edit("object.texgraft.mesh.sample")
        with bpy.context.temp_override(window=screen.window()):
            meddle()
        yield from screen.hover(screen.middle())
        assert _session() is None


def test_a_blank_photo_is_warned_of_and_a_missing_one_is_not_edited():
    with over():
        sample = add("cube").texgraft.mesh.sample
    sample.image = bpy.data.images.load(save("blank.png", np.full((64, 64, 3), 0.5)))
    sample.preparation.is_on = True
    asked = addon("settings.sample_groups").read(sample)
    yield from until(lambda: addon("work.summaries").of(asked).warnings)
    assert "no usable texture" in addon("work.summaries").of(asked).warnings[0]
    sample.image = bpy.data.images.new("Gone", 1, 1)
    sample.image.source, sample.image.filepath = "FILE", os.path.abspath("gone.png")
    with over():
        bpy.ops.texgraft.edit_sample("INVOKE_DEFAULT", path="object.texgraft.mesh.sample")
    yield from until(lambda: _session() is None)
    yield from screen.hover((5, 500))  # closes the message
    assert not sample.preparation.is_on


def test_the_preview_shows_relief_and_roughness():
    def contrast(name, axis, roughness):
        """Of ridges: how much brighter the flanks show that face right or up. Those are marked by their blue."""
        facing = np.where(np.indices((64, 64))[1 - axis] // 8 % 2, 1, -1)[..., None]
        save(f"{name}_normal_gl.png", (facing * 0.4 * np.eye(3)[axis] + (1, 1, 1.92)) / 2)
        save(f"{name}_roughness.png", np.full((64, 64, 3), roughness))
        path = save(f"{name}.png", grain(0.4 + facing * (0, 0, 0.3)))
        earlier, stored.sample.image = live.state.view, bpy.data.images.load(path)
        yield from until(lambda: live.state.view is not earlier and not live.surface.task)
        shot = yield from screen.screenshot()
        row, column = shot.shape[0] // 2, screen.region("WINDOW").width // 2
        red, _, blue = shot[row - 70:row + 70, column - 70:column + 70].T
        return red[blue > red].mean() - red[blue < red].mean()

    live = addon("work.live")
    with over():
        stored = sheet().texgraft.mesh
        bpy.ops.view3d.view_axis(type="TOP")
        bpy.ops.view3d.view_selected()
    stored.sample_size, stored.direction, stored.resolution = 2, (0, 1, 0), 64
    bpy.context.window_manager.texgraft_preview = True
    assert (yield from contrast("upright", 0, 1)) < -0.05, "the lamp is on the left"
    matt = yield from contrast("level", 1, 1)
    assert matt > 0.05, "and above"
    assert (yield from contrast("glossy", 1, 0.55)) > matt + 0.02
