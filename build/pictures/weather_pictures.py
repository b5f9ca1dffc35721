"""Redraws the pictures of docs/weather.md and docs/transfer.md."""

import tempfile
from pathlib import Path

import numpy as np
from _shared import Pixels, draw, grow, join, photo, save
from PIL import Image, ImageDraw
from scipy import ndimage


def mottled(dark: tuple[int, int, int], light: tuple[int, int, int], stretch: float = 1) -> Pixels:
    """Clouds of noise between two colours, drawn out upwards by `stretch`."""
    random = np.random.default_rng(sum(dark))
    clouds = sum(width**0.9 * ndimage.gaussian_filter(random.normal(size=(256, 256)), (width * stretch, width))
                 for width in (0.6, 1.5, 4, 10))
    share = np.clip(0.5 + clouds / np.std(clouds) / 5, 0, 1)[..., None]
    return np.asarray(dark + np.subtract(light, dark) * share).astype(np.uint8)


def draw_weather() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, pixels in {"rock": mottled((70, 68, 66), (165, 160, 150)),
                              "paint": mottled((38, 84, 104), (58, 110, 128), 3),
                              "wood": mottled((120, 86, 52), (205, 170, 120), 6)}.items():
            Image.fromarray(pixels).save(folder / f"{title}.png")
        draw(["blender", "-b"], "weather.py", folder)
        join(folder, "weather*.png", "weather")


def draw_transfer() -> None:
    guide = Image.new("L", (640, 640), 215)
    pen = ImageDraw.Draw(guide)
    pen.pieslice((50, 50, 590, 590), 90, 270, 40)
    for top, shade, spot in ((50, 40, 215), (320, 215, 40)):
        pen.ellipse((185, top, 455, top + 270), shade)
        pen.ellipse((275, top + 90, 365, top + 180), spot)
    pen.ellipse((30, 30, 610, 610), outline=40, width=30)
    drawn = [grow("transfer", 640, 640, sample=photo("pebbles"), guide=np.array(guide), fidelity=fidelity)
             for fidelity in (0.25, 0.5, 0.8)]
    save("transfer", *(np.array(Image.fromarray(each).resize((320, 320), Image.LANCZOS))
                       for each in (np.array(guide), *drawn)))


if __name__ == "__main__":
    draw_weather()
    draw_transfer()
