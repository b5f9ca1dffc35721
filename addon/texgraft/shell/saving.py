"""Writes a result as a set of files, and replaces none unless told to."""

import os
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..engine import Error, Result, save_image
from ..engine.arrays import Array

ENDINGS = (".png", ".tif", ".tiff", ".jpg", ".jpeg", ".tga", ".bmp", ".webp")


class Exists(Error):
    """A file is in the way."""


@dataclass(frozen=True)
class Destination:
    image: Path
    may_replace: bool
    inputs: list[str]

    def check(self, paths: Iterable[Path]) -> None:
        for path in filter(os.path.lexists, paths):
            if path.exists() and any(os.path.exists(name) and path.samefile(name) for name in self.inputs):
                raise Exists(f"'{path}' is one of the inputs, which are never replaced. Choose another name for -o.")
            if not self.may_replace or path.is_dir():
                remedy = "." if path.is_dir() else ", or give --force to replace it."
                raise Exists(f"'{path}' exists. Choose another name for -o{remedy}")

    def save(self, result: Result) -> list[Path]:
        """No file takes its place until all are whole."""
        arrays = {self._path(name, array): array for name, array in result.outputs.items()}
        if len(arrays) < len(result.outputs):
            raise Error(f"Two of these would share a file: {', '.join(result.outputs)}. Rename the map.")
        try:
            self.image.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".texgraft-", dir=self.image.parent) as drafts:
                for path, array in arrays.items():
                    if path.suffix == ".npy":
                        np.save(Path(drafts, path.name), array)
                    else:
                        save_image(Path(drafts, path.name), array)
                self.check(arrays)
                for path in arrays:
                    Path(drafts, path.name).replace(path)
        except OSError as error:
            raise Error(f"Nothing can be written beside '{self.image}': {error.strerror}.") from error
        return list(arrays)

    def _path(self, name: str, array: Array) -> Path:
        """Further outputs lie beside the image, in a format that keeps their values."""
        if name == "image":
            return self.image
        ending = ".tif" if array.dtype.kind == "f" or self.image.suffix.lower() in (".tif", ".tiff") else ".png"
        is_image = array.dtype.kind in "uf" and (array.ndim == 2 or array.shape[2] <= 4)
        return self.image.with_name(f"{self.image.stem}_{name.removeprefix('maps.')}{ending if is_image else '.npy'}")
