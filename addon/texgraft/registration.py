"""Adds the add-on's classes to Blender, and takes them away again."""

import bpy

CLASSES: tuple[type, ...] = ()

register, unregister = bpy.utils.register_classes_factory(CLASSES)
