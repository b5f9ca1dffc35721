"""Finds the build of the library that suits this machine, and loads it."""

import ctypes
from pathlib import Path

from .errors import Error

FOLDER = Path(__file__).parent / "lib"


def load() -> ctypes.CDLL:
    path = FOLDER / "libtexgraft-avx2.so"
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        raise Error(f"Texgraft's library did not load ({error}). Run `make` to build it.") from error
