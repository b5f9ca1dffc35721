"""Runs one task at a time: to its end in a script, and in the background under a window."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import bpy
from bpy.types import Context, Event, Operator

from ..engine import Error
from ..settings import engine_options
from ..work import live
from ..work.tasks import Steps, Task, explained

_SLICE = 0.03  # seconds of work between two looks at the keyboard
_QUIET = 2  # seconds between two lines of progress


@dataclass
class Status:
    """Never saved, so no file can open as busy."""

    task: Task[list[str]] | None = None
    timer: Any = None
    messages: list[str] = field(default_factory=list)  # from the last task
    has_failed: bool = False
    watcher: Callable[[str], None] | None = None


status = Status()


def stop() -> None:
    """Cancels the task, if there is one. The scene stays as it was."""
    task, timer, status.task, status.timer, live.state.is_paused = status.task, status.timer, None, None, False
    if task:
        task.cancel()
    if timer:
        end_modal(timer)


def end_modal(timer: Any) -> None:
    """Takes away a modal operator's timer, and its text in the status bar."""
    bpy.context.window_manager.event_timer_remove(timer)
    for window in bpy.context.window_manager.windows:
        with bpy.context.temp_override(window=window):
            window.workspace.status_text_set(None)
    live.redraw()


@contextmanager
def watched(say: Callable[[str], None]) -> Iterator[None]:
    """Tells `say` the progress of operators that block, every few seconds."""
    due = time.monotonic() + _QUIET

    def watch(text: str) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + _QUIET
            say(text)

    earlier, status.watcher = status.watcher, watch
    try:
        yield
    finally:
        status.watcher = earlier


class TaskOperator(Operator):
    """A subclass gives `steps`, which return warnings, and may add `finish`."""

    bl_options = {"UNDO"}
    _task: Task[list[str]] | None = None

    @classmethod
    def poll(cls, context: Context) -> bool:
        if status.task:
            cls.poll_message_set("Texgraft is at work. Wait for it, or press Esc")
        return status.task is None

    def steps(self, context: Context) -> Steps[list[str]]:
        raise NotImplementedError

    def finish(self, context: Context) -> None:
        """Shows the result to someone who pressed the button."""

    def execute(self, context: Context) -> set[str]:
        mode = context.object.mode if context.object else "OBJECT"
        try:
            task = self._start(context)
            try:
                while not task.is_over:
                    task.advance(_SLICE, patience=_SLICE)
                    if status.watcher:
                        status.watcher(task.status)
            finally:
                task.cancel()
        except Exception as error:
            if context.object and context.object.mode != mode:
                bpy.ops.object.mode_set(mode=mode)
            return self.fail(error)
        return self._succeed(task)

    def invoke(self, context: Context, event: Event) -> set[str]:
        if bpy.app.background or context.window is None:
            return self.execute(context)
        return self.begin(context)

    def begin(self, context: Context) -> set[str]:
        """Starts the work in the background."""
        try:
            self._task = status.task = self._start(context)
        except Exception as error:
            return self.fail(error)
        status.timer = context.window_manager.event_timer_add(0.02, window=context.window)
        live.state.is_paused, self._shown = True, ""
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        task = self._task
        if task is None or task is not status.task:
            return {"CANCELLED", "PASS_THROUGH"}
        if event.type == "ESC" and event.value == "PRESS":
            stop()
            self.report({"INFO"}, "Texgraft stopped. Nothing was changed.")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        try:
            task.advance(_SLICE)
        except Error as error:
            stop()
            return self.fail(error)
        if task.is_over:
            stop()
            self.finish(context)
            return self._succeed(task)
        if task.status != self._shown:
            self._shown = task.status
            context.workspace.status_text_set(f"Texgraft   {self._shown}   (Esc to stop)")
            _redraw_sidebars(context)
        return {"PASS_THROUGH"}

    def cancel(self, context: Context) -> None:
        if self._task and self._task is status.task:
            stop()

    def _start(self, context: Context) -> Task[list[str]]:
        status.messages, status.has_failed = [], False
        if failure := engine_options.load_failure():
            raise Error(failure)
        return Task(self.steps(context))

    def fail(self, error: Exception) -> set[str]:
        status.messages, status.has_failed = [str(explained(error))], True
        self.report({"ERROR"}, status.messages[0])
        return {"CANCELLED"}

    def _succeed(self, task: Task[list[str]]) -> set[str]:
        status.messages = task.value
        for message in task.value:
            self.report({"WARNING"}, message)
        return {"FINISHED"}


class Stop(Operator):
    """Stop the work. The scene stays as it was"""

    bl_idname, bl_label, bl_options = "texgraft.stop", "Stop", {"INTERNAL"}

    def execute(self, context: Context) -> set[str]:
        stop()
        return {"FINISHED"}


def _redraw_sidebars(context: Context) -> None:
    for area in context.screen.areas:
        for region in area.regions:
            if region.type == "UI":
                region.tag_redraw()
