"""How much memory a job will take, judged from sizes alone so that a panel can ask while it draws."""

import functools

import numpy as np

from ..engine import Error, Job, memory_limit

_STAND_IN = 256  # the side of the sample that the engine is asked about
_WORRYING = 0.5  # of the machine's memory; Blender and the system need the rest


def warning(
    method: str, size: tuple[int, int], sample_pixels: int, maps: int, is_deep: bool,
    triangles: int = 0, tiles: int = 1,
) -> str:
    needed = estimate(method, size, sample_pixels, maps, is_deep, triangles, tiles)
    if needed < _WORRYING * memory_limit():
        return ""
    return (f"This needs about {needed / 2**30:.1f} GB of memory, and there are {memory_limit() / 2**30:.1f}. "
            "Lower the resolution, or remove some maps.")


@functools.lru_cache(64)
def estimate(
    method: str, size: tuple[int, int], sample_pixels: int, maps: int, is_deep: bool, triangles: int, tiles: int,
) -> int:
    """Bytes: the engine's peak, and the images as Blender then holds them. `maps` counts the colour too."""
    picture = np.zeros((_STAND_IN, _STAND_IN, 3), np.uint16 if is_deep else np.uint8)
    try:
        with Job(method, sample=picture, maps={str(number): picture for number in range(1, maps)}) as job:
            if method != "fill":
                job.set(width=size[0], height=size[1])
            if triangles:
                job.set(positions=np.zeros((triangles // 2 + 2, 3), np.float32),
                        triangles=np.zeros((triangles, 3), np.int32))
            engine = job.estimate_memory()
    except Error:
        engine = 0  # Past a limit. The button will say which.
    # A sample is held here and in the engine. Blender keeps four channels, of floats if they are more than bytes.
    held = 2 * sample_pixels * 3 * picture.itemsize + tiles * size[0] * size[1] * (16 if is_deep else 4)
    return engine + maps * held
