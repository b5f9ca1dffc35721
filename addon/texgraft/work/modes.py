"""Edit Mode and Sculpt Mode hold the mesh apart from the object, so the work starts and ends outside them."""

import bpy
from bpy.types import Object

from .tasks import Idle, LongStep, Steps


def leave(objects: list[Object]) -> None:
    if _holds_any(objects):
        bpy.ops.object.mode_set(mode="OBJECT")
    bpy.context.view_layer.update()


def until_left(objects: list[Object]) -> Steps[None]:
    """The last pause before the scene changes."""
    yield LongStep()
    while _holds_any(objects):
        yield Idle("Return to Object Mode to finish")


def _holds_any(objects: list[Object]) -> bool:
    return any(ob.mode in ("EDIT", "SCULPT") for ob in objects)
