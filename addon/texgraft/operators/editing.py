"""Edit Sample: turns the mouse and the keys into moves of the corners, strokes of the brush and changes of the view."""

# Blender declares properties in annotations, whose texts flake8 would read as types.
# flake8: noqa: F722, F821

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, IntProperty
from bpy.types import Context, Event, Operator, PropertyGroup

from ..engine import Error
from ..engine.arrays import Array
from ..settings import sample_groups
from ..work import editing, live, summaries
from ..work.canvas import Box, Canvas
from ..work.editing import Session
from .picking import PATH, Edit, setting_at
from .running import end_modal, status

REACH = 16  # pixels from a corner within which it is grasped, at a scale of 1

_KEYS = ("Drag a corner, or paint what to leave out   Ctrl: erase   [ ]: brush size   Wheel: zoom   Middle mouse: pan"
         "   Home: show all   Enter: done   Esc: cancel")
_WHEEL = {"WHEELUPMOUSE": 1.2, "WHEELDOWNMOUSE": 1 / 1.2, "NUMPAD_PLUS": 1.2, "NUMPAD_MINUS": 1 / 1.2}
_BRACKETS = {"RIGHT_BRACKET": 1.25, "LEFT_BRACKET": 0.8}


class EditorSettings(PropertyGroup):
    brush: EnumProperty(name="Brush", options=set(), items=[
        ("leave_out", "Leave Out", "Paint over what does not belong", 0),
        ("erase", "Erase", "Take your paint off again. Holding Ctrl does so too", 1)])
    radius: IntProperty(name="Radius", description="The brush's radius on the screen", default=24, min=2, max=300,
                        subtype="PIXEL", options=set())
    shows_relief: BoolProperty(name="Show Relief", description="Show the result under a low light", options=set())


class EditSample(Operator):
    """Place four corners on the photo, paint over what to leave out, and choose how it is prepared"""

    bl_idname, bl_label, bl_options = "texgraft.edit_sample", "Edit Sample", {"UNDO", "INTERNAL"}
    path: PATH

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_free = editing.state.session is None and status.task is None
        return bool(is_free and context.area and context.area.type in ("VIEW_3D", "IMAGE_EDITOR"))

    def invoke(self, context: Context, event: Event) -> set[str]:
        stored = setting_at(context, self.path)
        if stored.image is None or stored.id_data.library or stored.id_data.override_library:
            self.report({"ERROR"}, "Open a photo first." if stored.image is None else (
                f"'{stored.id_data.name}' is linked from another file, so its sample cannot change. Make it local."))
            return {"CANCELLED"}
        region = _main_region(context.area)
        self._session = editing.state.session = Session(stored, region.as_pointer(), Canvas(room_in(context.area)))
        self._drag, self._last = "", np.zeros(2)
        editing.state.timer = context.window_manager.event_timer_add(0.02, window=context.window)
        context.area.spaces.active.show_region_ui = True
        context.workspace.status_text_set(_KEYS)
        context.window_manager.modal_handler_add(self)
        live.redraw()
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        session, region = self._session, _main_region(context.area)
        is_alive = session is editing.state.session and region and region.as_pointer() == session.region
        if not is_alive or session.outcome or not session.stored:
            return self._end(context) | {"PASS_THROUGH"}
        try:
            if event.type == "TIMER":
                self._advance(context)
                return {"PASS_THROUGH"}
            session.record()
            place = np.array([event.mouse_x - region.x, event.mouse_y - region.y], float)
            is_taken = self._key(context, event, place) or self._mouse(context, event, place)
        except Error as error:
            self.report({"ERROR"}, str(error))
            session.outcome, is_taken = "keep" if session.photo is not None else "discard", True
        if is_taken or session.pointer is not None:
            region.tag_redraw()
        return self._end(context) if session.outcome else {"RUNNING_MODAL"} if is_taken else {"PASS_THROUGH"}

    def cancel(self, context: Context) -> None:
        self._end(context)

    def _advance(self, context: Context) -> None:
        session = self._session
        before = session.result, session.status, session.message, session.photo is None
        session.advance()
        if before != (session.result, session.status, session.message, session.photo is None):
            context.area.tag_redraw()

    def _key(self, context: Context, event: Event, place: Array) -> bool:
        session = self._session
        if event.value != "PRESS":
            return False
        if event.type == "Z" and (event.ctrl or event.oskey):
            session.undo(-1 if event.shift else 1)
        elif self._drag and event.type in ("ESC", "RIGHTMOUSE"):
            session.end_drag(keep=False)
        elif event.type in ("ESC", "RET", "NUMPAD_ENTER"):
            session.end_drag()
            session.outcome = "discard" if event.type == "ESC" else "keep"
        else:
            return False
        self._drag = ""
        context.area.tag_redraw()
        return True

    def _mouse(self, context: Context, event: Event, place: Array) -> bool:
        """Takes clicks and keys over the canvas, but for saving, so that none changes the scene behind it unseen."""
        session, canvas = self._session, self._session.canvas
        was_over = session.pointer is not None
        session.pointer = place if self._drag or canvas.photo_pane.holds(place) else None
        if self._drag:
            self._continue(context, event, place)
        elif session.pointer is not None and session.photo is not None:
            session.grasped = _corner_at(session, place, REACH * context.preferences.system.ui_scale)
            self._begin(context, event, place)
        elif was_over:
            context.area.tag_redraw()
        self._last = place
        is_saving = event.type == "S" and (event.ctrl or event.oskey)
        is_quiet = event.type in ("MOUSEMOVE", "WINDOW_DEACTIVATE") or event.type.startswith("TIMER")
        return bool(self._drag) or canvas.room.holds(place) and not is_saving and not is_quiet

    def _begin(self, context: Context, event: Event, place: Array) -> None:
        session, tool = self._session, context.window_manager.texgraft_editor
        if event.type == "TRACKPADPAN":
            session.canvas.pan(np.array([event.mouse_x - event.mouse_prev_x, event.mouse_y - event.mouse_prev_y]))
        elif event.type == "TRACKPADZOOM":
            session.canvas.zoom(1.005 ** (event.mouse_x - event.mouse_prev_x), place)
        elif event.value != "PRESS":
            return
        elif event.type in _WHEEL:
            session.canvas.zoom(_WHEEL[event.type], place)
        elif event.type in _BRACKETS:
            tool.radius = round(tool.radius * _BRACKETS[event.type])
        elif event.type == "HOME":
            session.frame()
        elif event.type == "MIDDLEMOUSE":
            self._drag = "view"
        elif event.type == "LEFTMOUSE":
            self._drag, self._last = "brush" if session.grasped is None else "corner", place
            self._continue(context, event, place)

    def _continue(self, context: Context, event: Event, place: Array) -> None:
        session, canvas, tool = self._session, self._session.canvas, context.window_manager.texgraft_editor
        start, end, corners = canvas.to_photo(self._last), canvas.to_photo(place), session.corners
        if self._drag == "view":
            canvas.pan(place - self._last)
        elif self._drag == "brush" and event.value != "RELEASE":
            session.paint(start, end, tool.radius / canvas.scale, (tool.brush == "erase") != event.ctrl)
        elif session.grasped is not None and corners is not None and (place != self._last).any():
            session.move_corner(session.grasped, corners[session.grasped] + end - start)
        if event.type in ("LEFTMOUSE", "MIDDLEMOUSE") and event.value == "RELEASE":
            self._drag = ""
            session.end_drag()
            context.area.tag_redraw()

    def _end(self, context: Context) -> set[str]:
        session = self._session
        if session is not editing.state.session:
            return {"CANCELLED"}
        is_kept = session.outcome != "discard" and session.stored is not None
        if is_kept and session.is_bent:
            self.report({"WARNING"}, "The corners bent inwards, so the last ones that did not were kept.")
        if is_kept and session.result and session.is_current and not session.message:
            summaries.note(sample_groups.read(session.stored), session.result)
        stop()
        return {"FINISHED"} if is_kept else {"CANCELLED"}


_ACTIONS = {
    "keep": ("Done", "Keep the changes (Enter)"),
    "discard": ("Cancel", "Go back to the sample as it was (Esc)"),
    "corners": ("Reset Corners", "Let Texgraft judge the slant again"),
    "mask": ("Clear Mask", "Take off everything that you painted"),
}


class EditorAction(Edit):
    bl_idname, bl_label, bl_options = "texgraft.editor_action", "Edit Sample", {"INTERNAL"}
    action: EnumProperty(items=[(key, *texts) for key, texts in _ACTIONS.items()])

    @classmethod
    def poll(cls, context: Context) -> bool:
        return editing.state.session is not None

    @classmethod
    def description(cls, context: Context, properties: "EditorAction") -> str:
        return _ACTIONS[properties.action][1]

    def change(self, context: Context) -> None:
        session = editing.state.session
        assert session
        if self.action == "corners":
            session.reset_corners()
        elif self.action == "mask":
            session.clear_mask()
        else:
            session.outcome = self.action
        live.redraw()


def stop() -> None:
    """Closes the editor, if it is open. What it has stored stays, unless the user has cancelled."""
    session, editing.state.session = editing.state.session, None
    if session:
        session.close()
        end_modal(editing.state.timer)


def room_in(area: bpy.types.Area) -> Box:
    """The part of the main region that no see-through sidebar, toolbar or header lies over."""
    main = _main_region(area)
    low, high = [0, 0], [main.width, main.height]
    for region in area.regions:
        start, size = (region.x - main.x, region.y - main.y), (region.width, region.height)
        if min(size) > 1 and region.alignment in ("LEFT", "BOTTOM"):
            axis = int(region.alignment == "BOTTOM")
            low[axis] = max(low[axis], start[axis] + size[axis])
        elif min(size) > 1 and region.alignment in ("RIGHT", "TOP"):
            axis = int(region.alignment == "TOP")
            high[axis] = min(high[axis], start[axis])
    return Box(low[0], low[1], max(high[0] - low[0], 1), max(high[1] - low[1], 1))


def _main_region(area: bpy.types.Area | None) -> bpy.types.Region:
    return area and next((region for region in area.regions if region.type == "WINDOW"), None)


def _corner_at(session: Session, place: Array, reach: float) -> int | None:
    if (corners := session.corners) is None:
        return None
    distances = np.linalg.norm(session.canvas.to_screen(corners) - place, axis=1)
    return int(distances.argmin()) if distances.min() <= reach else None


CLASSES = (EditorSettings, EditSample, EditorAction)
