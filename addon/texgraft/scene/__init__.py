"""Blender's data as arrays, and arrays as Blender's data."""
