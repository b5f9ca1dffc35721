"""What the user has painted out of a photo. It is kept as text, which saves, copies and undoes like any setting."""

import base64
import functools
import zlib

import numpy as np

from ..engine import Error
from ..engine.arrays import Array

_SIDE = 768  # cells along the photo's longer side: finer than the engine's search for strays

Size = tuple[int, int]  # width and height


@functools.lru_cache(4)
def decoded(text: str) -> Array:
    """True where it is painted, with row 0 at the top. The array is shared, and so not to be changed."""
    try:
        width, height, data = text.split()
        bits = np.unpackbits(np.frombuffer(zlib.decompress(base64.b64decode(data)), np.uint8))
        return bits[:int(width) * int(height)].reshape(int(height), int(width)).astype(bool)
    except (ValueError, zlib.error) as error:
        raise Error("The sample's mask is damaged. Press Edit Sample, and Clear Mask.") from error


def over(text: str, photo: Size) -> Array:
    """The mask in the shape of a photo, which may have been cropped since it was painted."""
    width, height = (max(1, round(side * min(1, _SIDE / max(photo)))) for side in photo)
    return stretched(decoded(text), width, height) if text else np.zeros((height, width), bool)


def stretched(mask: Array, width: int, height: int) -> Array:
    rows, columns = (np.arange(new) * old // new for new, old in zip((height, width), mask.shape))
    return mask[rows][:, columns]


def painted(text: str, photo: Size, start: Array, end: Array, radius: float, is_erasing: bool) -> str:
    """The mask after a straight stroke of a round brush. Places and the radius are in the photo's pixels."""
    mask = over(text, photo)
    height, width = mask.shape
    cell = max(photo) / max(width, height)
    x = ((np.arange(width) + 0.5) * photo[0] / width - start[0]).astype(np.float32)
    y = ((np.arange(height) + 0.5) * photo[1] / height - start[1]).astype(np.float32)[:, None]
    right, down = (end - start).tolist()
    along = ((x * right + y * down) / (right * right + down * down or 1)).clip(0, 1)
    mask[(x - along * right) ** 2 + (y - along * down) ** 2 <= max(radius, cell) ** 2] = not is_erasing
    data = base64.b64encode(zlib.compress(np.packbits(mask).tobytes())).decode()
    return f"{width} {height} {data}" if mask.any() else ""
