"""Conversions between pixel arrays: rows x columns x channels of uint8, uint16 or float32."""

from typing import Any

import numpy as np

from ..engine.arrays import Array


def white(dtype: Any) -> int:
    return 1 if np.dtype(dtype).kind == "f" else int(np.iinfo(dtype).max)


def to_unit(pixels: Array) -> Array:
    return pixels.astype(np.float32) / np.float32(white(pixels.dtype))


def from_unit(values: Array, dtype: Any) -> Array:
    if np.dtype(dtype).kind == "f":
        return values.astype(dtype, copy=False)
    return (values.clip(0, 1) * np.float32(white(dtype)) + np.float32(0.5)).astype(dtype)


def with_depth(pixels: Array, dtype: Any, is_colour: bool = False) -> Array:
    """Colours are linear as floats and sRGB as whole numbers, as in Blender. Other data is only rescaled."""
    if pixels.dtype == dtype:
        return pixels
    values = to_unit(pixels)
    if is_colour and (pixels.dtype.kind == "f") != (np.dtype(dtype).kind == "f"):
        if pixels.dtype.kind == "f":
            rgb = values[..., :3].clip(0)
            values[..., :3] = np.where(rgb < 0.0031308, 12.92 * rgb, 1.055 * rgb ** (1 / 2.4) - 0.055)
        else:
            levels = to_unit(np.arange(white(pixels.dtype) + 1).astype(pixels.dtype))
            light = np.where(levels < 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)
            values[..., :3] = light.take(pixels[..., :3])
    return from_unit(values, dtype)


def with_channels(pixels: Array, count: int) -> Array:
    """As RGB (3) or RGBA (4), from grey or colour with or without alpha."""
    pixels = np.atleast_3d(pixels)
    have = pixels.shape[2]
    if have == count:
        return pixels
    result = np.full((*pixels.shape[:2], count), white(pixels.dtype), pixels.dtype)
    result[..., :3] = pixels[..., :3 if have > 2 else 1]
    if count == 4 and have == 2:
        result[..., 3] = pixels[..., 1]
    return result


def without_idle_alpha(pixels: Array) -> Array:
    is_idle = pixels.shape[2] == 4 and pixels[..., 3].min() >= white(pixels.dtype)
    return pixels[..., :3] if is_idle else pixels


def unpremultiplied(pixels: Array) -> Array:
    if pixels.shape[2] != 4:
        return pixels
    values = to_unit(pixels)
    np.divide(values[..., :3], values[..., 3:], out=values[..., :3], where=values[..., 3:] > 1e-6)
    return from_unit(values, pixels.dtype)


def premultiplied(floats: Array) -> Array:
    return np.dstack([floats[..., :3] * floats[..., 3:], floats[..., 3]]) if floats.shape[2] == 4 else floats


def resized(pixels: Array, width: int, height: int) -> Array:
    """Each new pixel is the mean of the area that it covers."""
    if pixels.shape[:2] == (height, width):
        return pixels
    values = to_unit(pixels)
    for size in (height, width):
        sums = np.concatenate([np.zeros_like(values[:1]), values.cumsum(axis=0, dtype=np.float64)])
        borders = np.linspace(0, len(values), size + 1)
        whole = np.minimum(borders.astype(int), len(values) - 1)
        upto = sums[whole] + values[whole] * (borders - whole)[:, None, None]
        values = (np.diff(upto, axis=0) * size / len(values)).swapaxes(0, 1)
    return from_unit(values, pixels.dtype)


def is_directx(normals: Array) -> bool:
    """Whether a normal map's green points down the picture.

    The slopes of a real surface have no curl: red changes going up as green changes going right.
    """
    slopes = to_unit(normals[:1024, :1024, :2])
    red_upwards = slopes[:-2, 1:-1, 0] - slopes[2:, 1:-1, 0]
    green_rightwards = slopes[1:-1, 2:, 1] - slopes[1:-1, :-2, 1]
    return bool((red_upwards * green_rightwards).sum() < -0.1 * abs(red_upwards * green_rightwards).sum())


def green_flipped(normals: Array) -> Array:
    flipped = normals.copy()
    flipped[..., 1] = white(normals.dtype) - normals[..., 1]
    return flipped
