"""Requests that go past each limit: the method, the options that differ from its everyday job, and words to expect."""

import numpy as np
import texgraft
from everyday import METHODS, SCHEMA, crop


def vast(shape, dtype):
    """An array that takes no memory."""
    return np.broadcast_to(np.zeros(1, dtype), shape)


def refusal(method, options):
    try:
        texgraft.synthesize(method, **options)
    except texgraft.Error as error:
        return str(error)
    raise AssertionError(f"'{method}' did not refuse.")


SIZED = [method for method in METHODS if "width" in SCHEMA["methods"][method]["options"]]
CASES = {
    **{f"{method} pixels": (method, dict(width=32768, height=32768), "268,435,456") for method in SIZED},
    **{
        f"{method} memory": (method, dict(width=16384, height=16384, sample=vast((96, 96, 4), "f4")), "GB of memory")
        for method in SIZED},
    "side": ("auto", dict(width=32769), "32768"),
    "sample": ("auto", dict(sample=vast((30000, 30000, 3), "u1")), "268,435,456"),
    "sample of doubles": ("auto", dict(sample=vast((20000, 20000), "f8")), "limit"),
    "sample past memory": ("fill", dict(sample=vast((16384, 16384, 4), "f4")), "memory"),
    "samples": ("auto", dict(sample=[crop()] * 17), "limit of 16"),
    "maps": ("auto", dict(maps=dict.fromkeys(map(str, range(33)), crop())), "limit of 32"),
    "vertices": ("surface", dict(positions=vast((10**9, 3), "f4")), "limit"),
    "triangles": ("surface", dict(triangles=vast((10**7 + 1, 3), "i4")), "10,000,000"),
    "patches": ("surface", dict(sample_size=1e-4), "'sample_size'"),
    "patches of triangles": ("surface_triangles", dict(sample_size=1e-4), "'sample_size'"),
}
