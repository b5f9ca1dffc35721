"""Heal Faces in a real window."""

import bpy
import screen
from kit import addon, select_faces, sheet, texture
from screen import over, until


def _image_name():
    image = addon("scene.image_sets").results(bpy.data.objects[0].active_material)["color"]
    return image.filepath_raw


def test_the_button_in_edit_mode_heals_and_undo_takes_it_back():
    with over():
        ob = sheet()
        texture()
        ob.texgraft.mesh.sample.image = None
        select_faces(ob, lambda face: face.center.length < 0.25)
        bpy.ops.ed.undo_push(message="Texture")
    before = _image_name()
    yield from screen.open_tab()
    yield from screen.press("TAB", screen.middle())
    yield from until(lambda: ob.mode == "EDIT")
    yield from screen.click((yield from screen.find_button("heal_faces", start=330)))
    yield from until(lambda: _image_name() != before)
    yield from screen.click((yield from screen.find_button("another_seed", across=0.8, start=330)))
    yield from until(lambda: ob.texgraft.heal.seed == 1)
    for _ in range(2):
        yield from screen.press("Z", screen.middle(), ctrl=True)
    yield from until(lambda: _image_name() == before)
