"""Texgraft grows a small photo into a large, seamless texture: on an image, round a tree, or over any mesh.

This is both a plain Python package and a Blender add-on. Only `register` and `unregister` need Blender.
"""

from .engine import (
    Cancelled, Error, Job, Result, describe, devices, load_image, memory_limit, read_focal_length, save_image,
    synthesize,
)

__all__ = [
    "Cancelled", "Error", "Job", "Result", "describe", "devices", "load_image", "memory_limit", "read_focal_length",
    "save_image", "synthesize",
]

bl_info = {
    "name": "Texgraft",
    "description": "Grow a small photo into a seamless texture on an image, a tree or any mesh",
    "author": "The Texgraft project",
    "version": (1, 1, 0),
    "blender": (3, 4, 0),
    "location": "3D Viewport and Image Editor > Sidebar > Texgraft",
    "category": "Material",
}


def register() -> None:
    from . import registration

    registration.register()


def unregister() -> None:
    from . import registration

    registration.unregister()
