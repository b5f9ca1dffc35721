"""Redraws the picture of README.md: a real photo, the sample that is prepared from it, and a tree in that bark."""

import sys
import tempfile
from pathlib import Path

import texgraft
from _shared import Pixels, draw, drawn, lay_out, write
from PIL import Image, ImageDraw, ImageFont
from preparation import masked

# By Lukas Baubkus, under CC BY-SA 3.0. Debian's lomiri-wallpapers-20.04 installs it.
PHOTO = Path("/usr/share/backgrounds/Kleiber_by_Lukas_Baubkus.jpg")
# The part of the photo's width that the picture has room for.
SHOWN = 0.72
INSET, GAP = (404, 316), 8


def inset(pixels: Pixels) -> Image.Image:
    return Image.fromarray(pixels[:, :int(SHOWN * len(pixels[0]))]).resize(INSET, Image.LANCZOS)


def labelled(image: Image.Image, words: str) -> Image.Image:
    """In the bottom right corner. The label is drawn large and shrunk, since PIL leaves outlines jagged."""
    font = ImageFont.truetype("DejaVuSans.ttf", 76)
    label = Image.new("RGBA", (int(font.getlength(words)) + 120, 144))
    pen = ImageDraw.Draw(label)
    pen.rounded_rectangle((0, 0, label.width - 1, label.height - 1), label.height // 2, (10, 20, 24, 215))
    pen.text((label.width / 2, label.height / 2), words, "white", font, anchor="mm")
    label = label.reduce(4)
    image.paste(label, (image.width - label.width - GAP, image.height - label.height - GAP), label)
    return image


def main() -> None:
    if not PHOTO.exists():
        sys.exit(f"{PHOTO} is missing. Install Debian's lomiri-wallpapers-20.04.")
    photo = texgraft.load_image(PHOTO, apply_profile=True)
    sample = texgraft.synthesize("prepare", sample=photo, max_size=1200, relief_preset="bark")
    with tempfile.TemporaryDirectory() as name:
        draw(["blender", "-b"], "wood.py", Path(name), str(PHOTO))
        (render,) = drawn(Path(name), "wood.png")
    steps = [labelled(inset(photo), "1  A photo"), labelled(inset(masked(sample)), "2  The sample it finds")]
    sheet = lay_out([lay_out(steps, columns=1, gap=GAP), labelled(render, "3  Grown over a model")], gap=GAP)
    write("texgraft", sheet, quality=84)


if __name__ == "__main__":
    main()
