"""Redraws the pictures of docs/prepare.md. Its photos are made up, from the project's samples."""

import sys
from typing import Any

import numpy as np
import texgraft
from _shared import ROOT, Pixels, grow, photo, save
from PIL import Image, ImageDraw

sys.path.append(str(ROOT / "build"))
from snapshots import FOCAL_LENGTH, Camera, in_uneven_light  # noqa: E402

SIDE = 2000
Y, X = np.indices((600, 800))
ONLY_GEOMETRY = {"remove_shading": False, "exclude_strays": False}


def prepare(sample: Pixels, **options: Any) -> texgraft.Result:
    return texgraft.synthesize("prepare", sample=sample, focal_length=FOCAL_LENGTH, **options)


def masked(result: texgraft.Result) -> Pixels:
    return np.where(result.outputs["exclude"][..., None] > 0, result.image // 4 + np.uint8(170), result.image)


def show(name: str, *panels: Pixels, height: int = 270) -> None:
    resized = (Image.fromarray(each).resize((len(each[0]) * height // len(each), height)) for each in panels)
    save(f"prepare-{name}", *(np.array(image, np.uint8) for image in resized))


def in_low_light(result: texgraft.Result) -> Pixels:
    facing = np.clip((result.maps["normal"] / 127.5 - 1) @ (-0.75, 0.5, 0.42), 0, 1)
    light = (0.3 + 1.7 * facing) * result.maps["occlusion"] / 255
    return np.asarray((result.image * light[..., None] ** (1 / 2.2)).clip(0, 255), np.uint8)


def moss() -> Pixels:
    return (grow("auto", 800, 600, sample=photo("bark_young")) * (0.5, 0.95, 0.4)).astype(np.uint8)


def raw_photo(wall: Pixels) -> Pixels:
    """At a slant and in uneven light, with moss at its foot."""
    return in_uneven_light(np.where(
        (Y > 520 - X / 12)[..., None], moss(), Camera(pitch=10, yaw=26, roll=-2, zoom=1.5).shoot(wall)))


def draw_straightening(wall: Pixels, pebbles: Pixels) -> None:
    slanted = Camera(pitch=14, yaw=-30, roll=3, zoom=1.3)
    show("lines", slanted.shoot(wall), masked(prepare(slanted.shoot(wall), **ONLY_GEOMETRY)))
    ground = Camera(1200, 900, pitch=32, zoom=1.5).shoot(pebbles)
    show("grain", ground, masked(prepare(ground, **ONLY_GEOMETRY)))
    corners, marked = slanted.corners(SIDE, 400, 280), Image.fromarray(slanted.shoot(wall))
    ImageDraw.Draw(marked).line([tuple(corner) for corner in (*corners, corners[0])], "white", 6)
    show("corners", np.array(marked), prepare(slanted.shoot(wall), corners=corners, **ONLY_GEOMETRY).image)
    wavy = wall[(Y + 30 + 9 * np.sin(X / 75 + Y / 400)).round().astype(int), X]
    show("rows", wavy, masked(prepare(wavy, straighten_rows=True, **ONLY_GEOMETRY)))


def draw_cleaning(wall: Pixels, pebbles: Pixels) -> None:
    shadow = 1 - 0.35 * np.exp(-((X - 250) ** 2 + (Y - 400) ** 2) / 40000)
    shaded = in_uneven_light((wall[:600, :800] * shadow[..., None]).astype(np.uint8))
    show("light", shaded, prepare(shaded, straighten=False, exclude_strays=False).image)
    littered = np.where((np.hypot(X - 520, 1.4 * (Y - 200)) < 85)[..., None], moss(), wall[:600, :800])
    littered = np.where((Y > 490 + X / 20)[..., None], pebbles[:600, :800], littered)
    show("strays", littered, masked(prepare(littered, straighten=False, remove_shading=False)))

    slanted = raw_photo(wall)
    clean = prepare(slanted)
    material = texgraft.synthesize(
        "auto", sample=clean.image, maps=clean.maps, exclude=clean.outputs["exclude"], width=800, height=600, tile="xy")
    show("material", slanted, masked(clean), in_low_light(material), height=220)


def draw_relief() -> None:
    result = texgraft.synthesize("prepare", sample=photo("bricks"))
    height = (result.maps["height"] >> 8).astype(np.uint8)
    maps = (result.maps[name] for name in ("normal", "roughness", "occlusion"))
    show("relief", result.image, height, *maps, in_low_light(result), height=160)


if __name__ == "__main__":
    materials = [grow("auto", SIDE, SIDE, sample=photo(name)) for name in ("bricks", "pebbles")]
    draw_straightening(*materials)
    draw_cleaning(*materials)
    draw_relief()
