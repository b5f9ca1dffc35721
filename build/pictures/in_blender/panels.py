"""Takes the screenshots of the guide, with the driver that the window tests use."""

import os
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import addon_utils
import bpy
import numpy as np

ROOT = Path(__file__).parents[3]
sys.path[:0] = [str(ROOT / "addon"), str(ROOT / "tests" / "blender" / "inside"), str(ROOT / "examples" / "blender")]
import kit  # noqa: E402
import screen  # noqa: E402
import tree  # noqa: E402

FOLDER = Path(sys.argv[-1])
FOLDED = 387  # pixels down the sidebar to the first folded panel
live, running = kit.addon("work.live"), kit.addon("operators.running")
Pauses = Iterator[Any]


def shoot(name: str, height: int, only_sidebar: bool = False, skip: int = 0) -> Pauses:
    yield 1  # for the thumbnails
    picture = yield from screen.screenshot()
    sidebar = screen.region("UI")
    top = screen.area().y + screen.area().height - sidebar.y - sidebar.height + skip
    kit.save(FOLDER / f"{name}.png", picture[top:top + height, -sidebar.width if only_sidebar else 0:])


def show_panels(*labels: str) -> Pauses:
    screen.unfold(lambda label: label in labels)
    yield from screen.redraw()


def frame(distance: float) -> None:
    view = screen.area().spaces.active.region_3d
    view.view_location, view.view_distance = (0, 0, -0.35), distance
    view.view_rotation = (0.76, 0.61, 0.13, 0.17)


def settled() -> Pauses:
    before = live.state.view
    yield from screen.until(lambda: live.state.view is not before and not live.surface.task)


def objects() -> Pauses:
    with screen.over():
        ob = kit.add("monkey")
        bpy.ops.object.shade_smooth()
    ob.modifiers.new("Subdivision", "SUBSURF").levels = 2
    frame(3.1)
    yield from screen.open_tab()
    yield from shoot("start", 330, only_sidebar=True)
    with screen.over():
        bpy.ops.texgraft.use_bundled(path="object.texgraft.mesh.sample", name="pebbles")
    bpy.context.window_manager.texgraft_preview = True
    yield from settled()
    yield from shoot("preview", 640)
    sheets = ("Maps",), ("Scale", "Mix Samples"), ("Faces and UVs",), ("Export", "Advanced")
    for number, labels in enumerate(sheets):
        yield from show_panels(*labels)
        yield from shoot(f"folded-{number}", 470, only_sidebar=True, skip=FOLDED)
    yield from show_panels("Direction")
    bpy.context.window_manager.texgraft_preview, bpy.context.window_manager.texgraft_arrows = False, True
    yield from settled()
    yield from shoot("arrows", 757)
    bpy.context.window_manager.texgraft_arrows = False

    with screen.over():
        kit.select(tree.make_tree(depth=1))
        bpy.context.object.texgraft.kind = "trunk"
        for member, name in (("sample", "bark_old"), ("more_samples", "bark_young"), ("scars", "knot")):
            bpy.ops.texgraft.use_bundled(path=f"object.texgraft.trunk.{member}", name=name)
    for number, labels in enumerate((("",), ("Age",), ("Scars",))):
        yield from show_panels(*labels)
        yield from shoot(f"tree-{number}", 470, only_sidebar=True, skip=FOLDED * bool(number))


def weather() -> Pauses:
    with screen.over():
        bpy.data.batch_remove(bpy.data.objects)
        ob = kit.add("monkey")
        bpy.ops.object.shade_smooth()
        ob.modifiers.new("Subdivision", "SUBSURF").levels = 2
        for member, name in (("sample", "pebbles"), ("weather", "moss")):
            bpy.ops.texgraft.use_bundled(path=f"object.texgraft.mesh.{member}", name=name)
    ob.texgraft.mesh.sample_size = 1.2
    bpy.context.window_manager.texgraft_preview = True
    yield from settled()
    yield from show_panels("Weather")
    yield from shoot("weather", 826)
    bpy.context.window_manager.texgraft_preview = False


def large() -> Pauses:
    """Ground that is too large for a bake, and the tab that is offered for it."""
    with screen.over():
        kit.add("plane", size=30, location=(0, 0, -2))
        bpy.ops.texgraft.use_bundled(path="object.texgraft.mesh.sample", name="pebbles")
    yield from screen.open_tab()
    yield from shoot("large-0", 590, only_sidebar=True)
    with screen.over():
        bpy.ops.texgraft.switch_to_endless()
    yield from shoot("large-1", 590, only_sidebar=True)
    with screen.over():
        bpy.ops.texgraft.endless_material(atlas_size=512)
    yield from shoot("large-2", 590, only_sidebar=True)
    bpy.data.batch_remove(bpy.data.objects)


def images() -> Pauses:
    yield from show_panels("Structure Map")
    yield from screen.open_tab("IMAGE_EDITOR")
    with screen.over():
        bpy.ops.texgraft.use_bundled(path="scene.texgraft.sample", name="bricks")
        bpy.ops.texgraft.synthesize_image("INVOKE_DEFAULT")
    yield from screen.until(lambda: running.status.task is None)
    with screen.over():
        bpy.ops.image.view_all(fit_view=True)
    yield from shoot("image", 520)
    for number, method in enumerate(("fill", "fabric", "bark")):
        bpy.context.scene.texgraft.method = method
        yield from shoot(f"tasks-{number}", 560, only_sidebar=True)


def editor() -> Pauses:
    bpy.context.scene.texgraft.method = "auto"
    with screen.over():
        bpy.ops.texgraft.open_sample(path="scene.texgraft.sample", filepath=str(FOLDER / "wall.png"), prepare=True)
        bpy.ops.texgraft.edit_sample("INVOKE_DEFAULT", path="scene.texgraft.sample")
    session = kit.addon("work.editing").state.session
    yield from screen.until(lambda: session.result)
    session.paint(np.array([470, 170]), np.array([560, 210]), 34, False)
    session.end_drag()
    yield from screen.until(lambda: session.is_current)
    yield from shoot("editor", 826)


def everything() -> Pauses:
    bpy.data.batch_remove(bpy.data.objects)
    screen.simplify()
    yield
    yield from large()
    yield from objects()
    yield from weather()
    yield from images()
    yield from editor()


def tick() -> float:
    try:
        return next(steps) or 0.02
    except StopIteration:
        os._exit(0)
    except Exception:
        traceback.print_exc()
        os._exit(1)


addon_utils.enable("texgraft", default_set=True)
bpy.context.preferences.view.show_splash = bpy.context.preferences.view.show_tooltips = False
bpy.context.preferences.system.use_region_overlap = False
steps = everything()
bpy.app.timers.register(tick, first_interval=0.5)
