"""Adds the add-on to Blender, and takes it away again."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import bpy
from bpy.app import handlers
from bpy.props import BoolProperty, PointerProperty

from .operators import editing, endless, exporting, healing, picking, running, texturing, tools
from .panels import editor, editor_view, images, menus, objects, overlay
from .panels import endless as endless_panels
from .panels import healing as healing_panels
from .preferences import Preferences
from .scene import glances, textures
from .settings import groups, keywords
from .work import live, summaries

_CLASSES = (Preferences, keywords.NamedItem, *groups.CLASSES, running.Stop, *texturing.CLASSES, *picking.CLASSES,
            *tools.CLASSES, exporting.ExportTextures, *menus.CLASSES, *objects.CLASSES, *images.CLASSES,
            *editing.CLASSES, *editor.CLASSES, *endless.CLASSES, *endless_panels.CLASSES, *healing.CLASSES,
            *healing_panels.CLASSES)

_undo = ExitStack()


def _live_switch(member: str, name: str, description: str) -> Any:
    """A property that lives in Python alone, so that no file opens with it on."""
    return BoolProperty(name=name, description=description, get=lambda _: getattr(live.state, member),
                        set=lambda _, value: setattr(live.state, member, value))


_PROPERTIES = (
    (bpy.types.Object, "texgraft", PointerProperty(type=groups.ObjectSettings)),
    (bpy.types.Scene, "texgraft", PointerProperty(type=groups.ImageSettings)),
    (bpy.types.Scene, "texgraft_result", PointerProperty(type=bpy.types.Material)),
    (bpy.types.WindowManager, "texgraft_editor", PointerProperty(type=editing.EditorSettings)),
    (bpy.types.WindowManager, "texgraft_preview", _live_switch(
        "shows_preview", "Preview", "Show the texture at low resolution while you change the settings. The final one "
        "has the same pattern. Nothing in the scene changes")),
    (bpy.types.WindowManager, "texgraft_arrows", _live_switch(
        "shows_arrows", "Show Arrows", "Show which way the texture's top will point, and how large it will be")),
)


@handlers.persistent
def _let_go(*_: Any) -> None:
    """Undo and loading replace the data that the work points to."""
    running.stop()
    editing.stop()
    summaries.forget()
    glances.forget()
    live.forget()


@handlers.persistent
def _leave_file(*_: Any) -> None:
    _let_go()
    live.state.shows_preview = live.state.shows_arrows = False
    running.status.messages = []
    summaries.forget(everything=True)


@handlers.persistent
def _note_edits(scene: Any, graph: Any) -> None:
    live.note_edits(graph)
    glances.note_edit(graph.view_layer.objects.active)


@handlers.persistent
def _mend_paths(*_: Any) -> None:
    textures.mend_paths()


_HANDLERS = (
    ("undo_pre", _let_go), ("redo_pre", _let_go), ("load_pre", _leave_file), ("depsgraph_update_post", _note_edits),
    ("load_post", _mend_paths), ("save_pre", _mend_paths), ("blend_import_post", _mend_paths),
)

_DRAWINGS = (
    (bpy.types.SpaceView3D, overlay.draw, "POST_VIEW"),
    (bpy.types.SpaceView3D, editor_view.draw, "POST_PIXEL"),
    (bpy.types.SpaceImageEditor, editor_view.draw, "POST_PIXEL"),
)


def register() -> None:
    with ExitStack() as undo:
        for each in _CLASSES:
            bpy.utils.register_class(each)
            undo.callback(bpy.utils.unregister_class, each)
        for owner, name, member in _PROPERTIES:
            setattr(owner, name, member)
            undo.callback(delattr, owner, name)
        for name, handler in _HANDLERS:
            event = getattr(handlers, name, [])  # Appending has a handler only in newer versions.
            event.append(handler)
            undo.callback(event.remove, handler)
        if not bpy.app.background:
            for tick in (live.tick, summaries.tick):
                bpy.app.timers.register(tick, first_interval=0.5, persistent=True)
                undo.callback(_stop_ticking, tick)
            for space, draw, stage in _DRAWINGS:
                undo.callback(space.draw_handler_remove, space.draw_handler_add(draw, (), "WINDOW", stage), "WINDOW")
        for release in (menus.drop_thumbnails, overlay.release, editor_view.release, _leave_file):
            undo.callback(release)
        _undo.push(undo.pop_all())


def unregister() -> None:
    _undo.close()


def _stop_ticking(tick: Callable[[], float]) -> None:
    if bpy.app.timers.is_registered(tick):
        bpy.app.timers.unregister(tick)
