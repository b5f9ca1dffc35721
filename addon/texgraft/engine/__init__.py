"""The engine from Python: NumPy arrays in, NumPy arrays out. Nothing here imports bpy."""

from .errors import Cancelled, Error
from .files import load_image, read_focal_length, save_image
from .job import Job, synthesize
from .result import Result
from .schema import describe, devices, memory_limit

__all__ = [
    "Cancelled", "Error", "Job", "Result", "describe", "devices", "load_image", "memory_limit", "read_focal_length",
    "save_image", "synthesize",
]
