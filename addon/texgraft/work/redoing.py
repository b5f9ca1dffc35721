"""Grows some faces anew within a texture that exists, and leaves its other texels exactly as they were."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from bpy.types import Image

from ..engine.arrays import Array
from ..files import rasters
from ..scene import pictures, samples, tracing
from ..scene.samples import Maps, Source
from ..settings.engine_options import JobOptions
from ..unwrap import inspection
from .targets import Target
from .tasks import Steps


class Redo:
    def __init__(self, target: Target, existing: "Image | Path | None") -> None:
        self.sources = {role: source for role, (_, source) in tracing.image_nodes(target.redone).items()}
        self.sources = self.sources or {"color": Source(pictures.keep(existing))}
        colour: Image = self.sources["color"].picture
        self.is_tiled = colour.source == "TILED"
        self.tiles = sorted(tile.number for tile in colour.tiles) if self.is_tiled else [1001]
        self.touched_tiles = inspection.tiles(target.uvs[target.chosen[target.surface.faces]]) or self.tiles
        self._originals: dict[Image, Array] = {}
        self._given: Maps = {}
        self._is_directx = False

    def fit(self, sets: list[Maps]) -> Steps[list[Maps]]:
        """The samples with the maps, depths and channels of the existing texture."""
        yield from self.read(self.tiles[0])
        existing = self._planes()
        self._is_directx = "normal" in existing and rasters.is_directx(existing["normal"])
        fitted = []
        for maps in sets:
            height, width = maps["color"].shape[:2]
            whole = {**{role: samples.neutral(role, maps["color"]) for role in existing.keys() - maps.keys()}, **maps}
            fitted.append({role: _like(rasters.resized(whole[role], width, height), role, old)
                           for role, old in existing.items()})
            if samples.EXCLUDED in maps:
                fitted[-1][samples.EXCLUDED] = maps[samples.EXCLUDED]
        return fitted

    def read(self, tile: int) -> Steps[dict[Image, Array]]:
        images = [pictures.keep(source.picture) for source in self.sources.values()]
        self._originals = yield from pictures.read_tile(images, tile)
        return self._originals

    def options(self, tile: int, longest: int) -> Steps[JobOptions]:
        """`longest` limits the size for a preview; 0 keeps the texture's own."""
        if self.is_tiled:
            yield from self.read(tile)
        planes = self._planes()
        size = np.array(planes["color"].shape[1::-1])
        width, height = (size * min(1, longest / size.max()) if longest else size).clip(1).astype(int).tolist()
        self._given = {role: rasters.resized(pixels, width, height) for role, pixels in planes.items()}
        if self._is_directx:
            self._given["normal"] = rasters.green_flipped(self._given["normal"])
        maps = {role: pixels for role, pixels in self._given.items() if role != "color"}
        return {"width": width, "height": height, "existing": self._given["color"], "existing_maps": maps or None}

    def merged(self, result: Maps) -> dict[Image, Array]:
        """Each image of the texture, at its own size, with the changed texels put in."""
        images = {image: pixels.copy() for image, pixels in self._originals.items()}
        for role, source in self.sources.items():
            whole = images[source.picture]
            size = whole.shape[1::-1]
            changed = (result[role] != self._given[role]).any(axis=2, keepdims=True)
            changed = rasters.resized(changed.astype(np.float32), *size) > 0
            pixels = rasters.resized(result[role], *size)
            if role == "normal" and self._is_directx:
                pixels = rasters.green_flipped(pixels)
            is_grey = pixels.shape[2] == 1 and np.array_equal(whole[..., 1:3], whole[..., :2]) and source.channel < 3
            place = whole[..., :3] if is_grey else samples.plane(role, replace(source, is_inverted=False), whole)
            np.copyto(place, rasters.white(pixels.dtype) - pixels if source.is_inverted else pixels, where=changed)
        return images

    def _planes(self) -> Maps:
        return {role: samples.plane(role, source, self._originals[source.picture])
                for role, source in self.sources.items()}


def _like(pixels: Array, role: str, existing: Array) -> Array:
    pixels = rasters.with_depth(pixels, existing.dtype, role in samples.COLOURS)
    return rasters.with_channels(pixels, existing.shape[2]) if role == "color" else pixels
