"""Takes a model's images to the engine and back as their files store them, so that the rest of each stays exact."""

from collections.abc import Generator
from pathlib import Path

import numpy as np
from bpy.types import Image

from ..engine import Result
from ..engine.arrays import Array
from ..files import rasters
from ..scene import colours, pictures, samples, textures
from ..scene.samples import Maps
from ..scene.textures import Texture
from .tasks import Steps


class Mending:
    def __init__(self, images: dict[str, Image], staging: Path) -> None:
        self.images = images
        self.textures: dict[str, Texture] = {}
        self._staging = staging
        self._stored: Maps = {}

    def read(self, tile: int) -> Steps[Maps]:
        """By the names that the engine knows the maps by."""
        found = yield from pictures.read_tile(self.images.values(), tile)
        self._stored = {name: found[image] for name, image in self.images.items()}
        return {"normal_dx" if name == "normal" and rasters.is_directx(pixels[..., :3]) else name: pixels
                for name, pixels in self._stored.items()}

    def stage(self, tile: int, result: Result | None) -> Steps[None]:
        """Adds the tile that was read last to the textures: as mended, or else as it was."""
        mended = {"color": result.image, **result.maps} if result else self._stored
        for name, image in self.images.items():
            if name not in self.textures:
                is_data = name in samples.ROLES and name not in samples.COLOURS or image.colorspace_settings.is_data
                self.textures[name] = Texture(is_data, colours.meaning_of(image, self._stored[name]))
        yield from textures.write(
            self._add(texture, tile, np.atleast_3d(mended[name if name in mended else "normal_dx"]))
            for name, texture in self.textures.items())

    def _add(self, texture: Texture, tile: int, pixels: Array) -> Generator[None, None, None]:
        is_grey = texture.is_data and pixels.shape[2] == 3 and (pixels == pixels[..., :1]).all()
        yield from texture.add(tile, pixels[..., :1] if is_grey else pixels, self._staging)
