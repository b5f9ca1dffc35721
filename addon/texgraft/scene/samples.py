"""Samples with their maps: where each comes from, and their pixels as the engine takes them."""

import zlib
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from bpy.types import Image

from ..engine import Error
from ..engine.arrays import Array
from ..files import map_names, map_words, rasters, threads
from . import colours, pictures

# The position of each is its number in saved files, so new ones go last.
ROLES = ("color", "normal", "roughness", "height", "metallic", "occlusion", "opacity", "emission")
COLOURS = ("color", "emission")
PACKED = "packed_alpha"  # the fourth channel of a colour map, where it is no transparency, travels as a map
EXCLUDED = "exclude"  # a prepared sample's mask travels with its maps, but is none of them

_NEUTRAL = {"normal": (0.5, 0.5, 1), "roughness": (0.5,), "height": (0.5,), "metallic": (0,), "occlusion": (1,),
            "opacity": (1,), "emission": (0, 0, 0), PACKED: (1,)}
_USUAL_RELIEF = 0.1  # A height map that is given does not say its scale.
_CONVENTIONS = {"normal_dx": "directx", "normal_gl": "opengl"}

T = TypeVar("T")
Maps = dict[str, Array]  # by role
Cache = dict[Any, Any]  # what has been read, by the state of its picture
Corners = tuple[tuple[float, ...], ...]  # x and y in the photo's pixels, clockwise from the top left


@dataclass(frozen=True)
class Source:
    picture: "Image | Path"
    channel: int = 0  # of a grey map within its picture
    is_inverted: bool = False  # gloss for roughness


@dataclass(frozen=True)
class Preparation:
    """How a raw photo becomes the sample. The photo itself is never changed."""

    is_on: bool = False
    options: dict[str, Any] = field(default_factory=dict)  # the engine's
    corners: Corners = ()  # none leaves the slant to the engine
    lens: float = 0  # the focal length under which the engine proposed the corners, if it did
    mask: str = ""  # as `masks` writes it


@dataclass
class Sample:
    sources: dict[str, Source] = field(default_factory=dict)  # by role
    normals: str = "auto"  # or "opengl" or "directx"
    group: str = ""  # the vertex group that says where it goes
    unused: list[str] = field(default_factory=list, compare=False)  # files named like its own, when it was found
    preparation: Preparation = field(default_factory=Preparation)
    rule: dict[str, Any] = field(default_factory=dict)  # the engine's `mix_by` and its like, if a rule places it

    @property
    def picture(self) -> "Image | Path":
        return self.sources["color"].picture


@dataclass
class Reading:
    sets: list[Maps]  # for each sample
    spaces: dict[str, str] = field(default_factory=dict)  # of the colour maps by role, as `colours.Meaning` has them
    notes: list[str] = field(default_factory=list)
    derived_relief: float = 0  # as `relief`, if the first sample's height is derived

    @property
    def relief(self) -> float:
        """The rise from black to white in the height map, in sample widths."""
        return self.derived_relief or _USUAL_RELIEF


def with_neighbours(picture: "Image | Path") -> Sample:
    """The sample that a picture belongs to, going by the names of the files beside it."""
    path = pictures.path_of(picture)
    if path is None or not path.is_file():
        return Sample({"color": Source(picture)})
    found, sample = map_names.find(path), Sample()
    for kind in (kind for kind in map_words.CHANNELS if kind in found.files):
        file = picture if found.files[kind] == path else found.files[kind]
        for channel, name in enumerate(map_words.CHANNELS[kind]):
            role = "roughness" if name == "gloss" else name
            if role:
                sample.sources[role] = Source(file, channel, is_inverted=name == "gloss")
                sample.normals = _CONVENTIONS.get(kind, sample.normals)
    used = {pictures.path_of(source.picture) for source in sample.sources.values()}
    sample.unused = [file.name for file in found.relatives if file not in used]
    return sample


def convention_by_name(picture: "Image | Path") -> str:
    return _CONVENTIONS.get(map_names.kind_of(Path(picture.name)), "auto")


def read_all(samples: list[Sample], cache: Cache) -> Generator[str, None, Reading]:
    """Every sample with the same maps, in the depth of the first."""
    reading = yield from read_apart(samples, cache)
    make_alike(reading.sets)
    return reading


def read_apart(samples: list[Sample], cache: Cache) -> Generator[str, None, Reading]:
    """Each sample with its own maps, in one colour space, and with normals as Blender wants them."""
    yield from _decode_ahead([source.picture for sample in samples for source in sample.sources.values()], cache)
    reading = Reading([{} for _ in samples])
    for role in ROLES:
        spaces = []
        for sample, maps in zip(samples, reading.sets):
            if role in sample.sources:
                yield f"Reading {sample.sources[role].picture.name}"
                spaces.append((maps, _read_map(sample, role, maps, reading.notes, cache)))
                _check_shape(sample, role, maps)
        if len({space for _, space in spaces}) == 1:
            reading.spaces[role] = spaces[0][1]
        else:
            for maps, space in spaces:
                maps[role] = colours.in_usual_space(maps[role], space)
    reading.notes += [f"Not used with '{each.picture.name}': {listed(each.unused)}." for each in samples if each.unused]
    return reading


def version_of(sample: Sample) -> Any:
    """What tells this state of a sample's pictures from every other, or None if nothing does."""
    states = [_state(source.picture) for source in sample.sources.values()]
    return None if None in states else (repr(sample.sources), sample.normals, states)


def listed(names: list[str]) -> str:
    return ", ".join(names[:8]) + f" and {len(names) - 8} more" * (len(names) > 8)


def neutral(role: str, like: Array) -> Array:
    return np.broadcast_to(np.array(_NEUTRAL[role], np.float32), (*like.shape[:2], len(_NEUTRAL[role])))


def as_options(sets: list[Maps], images: str = "sample", maps: str = "maps") -> dict[str, Any]:
    masks = [one.get(EXCLUDED) for one in sets]
    further = [{role: pixels for role, pixels in one.items() if role not in ("color", EXCLUDED)} for one in sets]
    return {
        images: [one["color"] for one in sets] or None,
        maps: further or None,
        **({"exclude": masks} if any(mask is not None for mask in masks) else {}),
    }


def plane(role: str, source: Source, pixels: Array) -> Array:
    """The part of a picture that a map takes up."""
    if role == "color":
        return pixels
    if role in ("normal", "emission"):
        return pixels[..., :3]
    grey = rasters.with_channels(pixels, 4 if source.channel == 3 else pixels.shape[2])[..., source.channel, None]
    return rasters.white(grey.dtype) - grey if source.is_inverted else grey


def make_alike(sets: list[Maps]) -> None:
    for role in (*ROLES, PACKED):
        present = [maps[role] for maps in sets if role in maps]
        # Packed maps carry these even where they say nothing.
        is_idle = role in ("metallic", "occlusion", "opacity") and all(
            abs(rasters.to_unit(np.array([pixels.min(), pixels.max()])) - _NEUTRAL[role]).max() < 0.02
            for pixels in present)
        for maps in sets if present else ():
            if is_idle:
                maps.pop(role, None)
            else:
                pixels = maps[role] if role in maps else neutral(role, maps["color"])
                maps[role] = rasters.with_depth(pixels, present[0].dtype, role in COLOURS)


def _decode_ahead(wanted: list["Image | Path"], cache: Cache) -> Generator[str, None, None]:
    """Puts the files that the library can decode into the cache, all at once."""
    missing = {state: picture for picture in wanted if (state := _state(picture)) and ("stored", state) not in cache}
    found = yield from threads.together(map(pictures.decoder, missing.values()), "Reading the sample")
    cache.update({("stored", state): pixels for state, pixels in zip(missing, found) if pixels is not None})


def _read_map(sample: Sample, role: str, maps: Maps, notes: list[str], cache: Cache) -> str:
    """Puts the map into `maps`, and returns its colour space. Only colours are converted; data stays as stored."""
    source = sample.sources[role]
    stored = _cached(cache, source.picture, "stored", lambda: pictures.read(source.picture))
    if role in COLOURS:
        found = _cached(cache, source.picture, "colours", lambda: colours.read(source.picture, stored))
        maps[role] = plane(role, source, found.pixels)
        if role == "color" and found.packed is not None:
            maps[PACKED] = found.packed
        notes += [found.warning] if found.warning else []
        return found.space
    is_alpha_off = getattr(source.picture, "alpha_mode", "") == "NONE"
    pixels = maps[role] = plane(role, source, stored[..., :3] if is_alpha_off else stored)
    if role == "normal" and (sample.normals == "directx" or sample.normals == "auto" and rasters.is_directx(pixels)):
        maps[role] = rasters.green_flipped(pixels)
    return ""


def _cached(cache: Cache, picture: "Image | Path", what: str, make: Callable[[], T]) -> T:
    state = _state(picture)
    if state is None or (what, state) not in cache:
        cache[what, state] = make()
    return cache[what, state]


def _state(picture: "Image | Path") -> Any:
    version = _version(picture)
    settings = () if isinstance(picture, Path) else (picture.colorspace_settings.name, picture.alpha_mode)
    return version and (version, settings)


def _version(picture: "Image | Path") -> Any:
    """What tells this state of a picture from every other, or None if nothing does."""
    path = pictures.path_of(picture)
    if not isinstance(picture, Path) and (picture.is_dirty or picture.packed_file):
        return None if picture.is_dirty else (picture.name, zlib.crc32(picture.packed_file.data))
    return (path, path.stat().st_mtime_ns) if path and path.is_file() else None


def _check_shape(sample: Sample, role: str, maps: Maps) -> None:
    (height, width), (rows, columns) = maps["color"].shape[:2], maps[role].shape[:2]
    if abs(columns * height - rows * width) > max(width, height, rows, columns):
        raise Error(f"The {role} map '{sample.sources[role].picture.name}' is {columns} x {rows} pixels, not the shape "
                    f"of '{sample.picture.name}', {width} x {height}. Crop both alike, or remove the map.")
