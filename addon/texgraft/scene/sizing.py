"""A size for the sample that suits an object."""

from bpy.types import Object

from . import meshes


def for_surface(surface: meshes.Surface) -> float:
    """About 25 samples cover it. A 256 pixel sample is then near its own resolution in a 2048 pixel texture."""
    return float(f"{0.2 * surface.areas().sum() ** 0.5:.2g}")


def for_object(ob: Object) -> float:
    with meshes.working_mesh(ob, meshes.needs_copy(ob)) as mesh:
        return for_surface(meshes.read(ob, mesh, []))
