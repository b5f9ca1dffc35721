"""NumPy arrays on their way into the library and out of it."""

import math
import weakref
from ctypes import c_int32, c_int64, c_void_p
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import schema
from .errors import Error
from .library import Library

Array = NDArray[Any]

# By their numbers in texgraft.h.
DTYPES: dict[int, Any] = {1: np.dtype("uint8"), 2: np.dtype("uint16"), 3: np.dtype("float32"), 4: np.dtype("int32")}
_TYPES = {dtype: number for number, dtype in DTYPES.items()}
_Extents = c_int64 * 3


def from_value(name: str, value: Any) -> Array:
    """The value as an array of numbers with one to three axes, without a copy if it is one already."""
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise Error(f"'{name}' must be an array of numbers with rows of equal length.") from error
    if array.dtype.kind not in "buif" or not 1 <= array.ndim <= 3:
        found = f"{array.dtype} of shape {array.shape}" if array.ndim else f"a {type(value).__name__}"
        raise Error(f"'{name}' must be an array of numbers with at most three axes, not {found}.")
    return array


def as_picture(name: str, array: Array) -> Array:
    """An image whose values are colours. Other whole-number types are refused, as their white is unknown."""
    if array.dtype.kind != "f" and array.dtype.name not in ("uint8", "uint16"):
        raise Error(f"'{name}' is {array.dtype.name}, but an image is uint8, uint16 or float32. Convert it first.")
    return as_image(name, array)


def as_image(name: str, array: Array) -> Array:
    """An image or a mask. True becomes 255, and a type that the library lacks becomes float32."""
    if array.ndim < 2:
        raise Error(f"'{name}' has the shape {array.shape}, but an image is rows x columns, or with channels too.")
    if array.dtype.kind == "b":
        return _convert(name, array, "uint8") * np.uint8(255)
    return _convert(name, array, array.dtype.name if array.dtype.name in ("uint8", "uint16") else "float32")


def as_numbers(name: str, array: Array) -> Array:
    return _convert(name, array, "float32")


def as_indices(name: str, array: Array) -> Array:
    indices = _convert(name, array, "int32")
    if indices is not array and not np.array_equal(indices, array):
        raise Error(f"'{name}' holds {array[indices != array][0]}, but it takes whole numbers that fit in 32 bits.")
    return indices


def arguments(array: Array) -> tuple[int, int, Any, Any]:
    """The data, type, shape and strides, as tg_set_array takes them. The caller keeps the array alive."""
    missing = 3 - array.ndim
    shape, strides = _Extents(*array.shape, *[1] * missing), _Extents(*array.strides, *[array.itemsize] * missing)
    return array.ctypes.data, _TYPES[array.dtype], shape, strides


def buffer_arguments(name: str, buffer: Any) -> tuple[int, int, Any, int]:
    """The data, type, shape and row stride, as tg_lend_output takes them."""
    if not (isinstance(buffer, np.ndarray) and buffer.dtype in _TYPES and buffer.ndim in (2, 3) and buffer.size):
        raise Error(f"The buffer for '{name}' must be a NumPy image of uint8, uint16 or float32.")
    if not (buffer.flags.writeable and buffer[0].flags.c_contiguous and (buffer.strides[0] or len(buffer) == 1)):
        raise Error(f"The buffer for '{name}' must be writeable, and each of its rows contiguous.")
    return (*arguments(buffer)[:3], buffer.strides[0] if len(buffer) > 1 else 0)


def receive(library: Library, function: str, *leading: Any) -> Array:
    """Calls a function that hands an array over. It has three axes, and is freed when NumPy is done with it."""
    data, element, shape = c_void_p(), c_int32(), _Extents()
    library.call(function, *leading, data, element, shape)
    return np.asarray(_Memory(library, data.value or 0, DTYPES[element.value], tuple(shape)))


def squeezed(array: Array) -> Array:
    """Without the channel axis, if there is one channel."""
    return array[..., 0] if array.shape[2] == 1 else array


class _Memory:
    def __init__(self, library: Library, address: int, dtype: Any, shape: tuple[int, ...]) -> None:
        self.__array_interface__ = {"version": 3, "data": (address, False), "typestr": dtype.str, "shape": shape}
        weakref.finalize(self, library.release, "tg_free", address).atexit = False


def _convert(name: str, array: Array, dtype: str) -> Array:
    if array.dtype == dtype:
        return array
    if math.prod(array.shape[:2]) > schema.limit("image_pixels") or array.size > 4 * schema.limit("image_pixels"):
        raise Error(f"'{name}' has the shape {array.shape}, which is past every limit. Use a smaller one.")
    try:
        with np.errstate(all="ignore"):
            return array.astype(dtype)
    except MemoryError as error:
        raise Error(f"There is not enough memory to convert '{name}' to {dtype}. Use a smaller one.") from error
