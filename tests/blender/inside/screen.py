"""Drives a real window with simulated input. The generators here pause so that Blender can respond."""

import os
import struct
import time
from pathlib import Path

import bpy
import numpy as np
from kit import addon


def window():
    return bpy.context.window_manager.windows[0]


def area():
    return max(window().screen.areas, key=lambda each: each.width * each.height)


def region(kind):
    return next(each for each in area().regions if each.type == kind)


def over(kind="WINDOW"):
    """The context of the mouse over a region of the main editor."""
    return bpy.context.temp_override(window=window(), area=area(), region=region(kind))


def simplify():
    """One editor without overlays, since every redraw is done on the processor."""
    area().spaces.active.overlay.show_overlays = False
    area().spaces.active.show_gizmo = area().spaces.active.show_region_toolbar = False
    with over():
        bpy.ops.screen.screen_full_area()


def until(condition, seconds=120):
    """The deadline only ends a test that hangs."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "It never happened."
        yield


def press(key, place, **modifiers):
    for value in ("PRESS", "RELEASE")[:1 if key.startswith("WHEEL") else 2]:
        window().event_simulate(key, value, x=place[0], y=place[1], **modifiers)
        yield


def hover(place):
    window().event_simulate("MOUSEMOVE", "NOTHING", x=place[0], y=place[1])
    yield
    yield


def middle():
    return area().x + area().width // 3, area().y + area().height // 2


def redraw():
    area().tag_redraw()
    yield
    yield


def open_tab(editor="VIEW_3D"):
    """Opens the sidebar, and turns the wheel over its tabs until Texgraft's panel draws."""
    area().type = editor
    area().spaces.active.show_region_ui = True
    panel, drawn = addon("panels.objects" if editor == "VIEW_3D" else "panels.images").Main, []

    def note(self, context):
        drawn.append(True)

    panel.append(note)
    for _ in range(12):
        yield from redraw()
        if drawn:
            break
        place = region("UI").x + region("UI").width - 10, region("UI").y + region("UI").height - 30
        yield from hover(place)
        yield from press("WHEELDOWNMOUSE", place, ctrl=True)
    panel.remove(note)
    assert drawn


def find_button(words, across=0.35, start=30):
    """Moves the mouse down the sidebar until the button under it calls something with these words."""
    sidebar, manager = region("UI"), bpy.context.window_manager
    for down in range(start, sidebar.height, 19):
        place = sidebar.x + int(sidebar.width * across), sidebar.y + sidebar.height - down
        yield from hover(place)
        with over("UI"):
            if bpy.ops.ui.copy_python_command_button.poll():
                bpy.ops.ui.copy_python_command_button()
                if words in manager.clipboard.replace("'", '"'):
                    return place
    raise AssertionError(f"No button calls '{words}'.")


def click(place):
    yield from hover(place)
    yield from press("LEFTMOUSE", place)


def browse(path):
    """Opens a file or chooses a folder in the file browser, once that has come up."""
    yield from until(lambda: len(bpy.context.window_manager.windows) > 1)
    browser = bpy.context.window_manager.windows[1]
    editor = browser.screen.areas[0]
    yield 1  # for the browser to list its folder
    editor.spaces.active.params.directory = bytes(path if path.is_dir() else path.parent)
    if not path.is_dir():
        editor.spaces.active.params.filename = path.name
    with bpy.context.temp_override(window=browser, area=editor):
        bpy.ops.file.execute()


def unfold(is_open):
    """Opens or closes the folded panels. Blender remembers each one's state by its name, so they get new names."""
    for module in ("panels.objects", "panels.images"):
        for panel in addon(module).CLASSES[1:]:
            bpy.utils.unregister_class(panel)
            panel.bl_idname = f"TEXGRAFT_PT_{module[7]}{panel.__name__}_{int(is_open(panel.bl_label))}"
            panel.bl_options = set() if is_open(panel.bl_label) else {"DEFAULT_CLOSED"}
            bpy.utils.register_class(panel)


def screenshot():
    """The main editor as the X server has it. Blender's own screenshots are black under Xvfb from 4.0 on."""
    yield from redraw()
    yield 0.1
    data = Path(os.environ["TEXGRAFT_SCREEN"], "Xvfb_screen0").read_bytes()
    width, height = struct.unpack_from(">II", data, 16)
    picture = np.frombuffer(data[-4 * width * height:], np.uint8).reshape(height, width, 4)[..., 2::-1] / 255
    bottom = height - area().y
    return picture[bottom - area().height:bottom, area().x:area().x + area().width]
