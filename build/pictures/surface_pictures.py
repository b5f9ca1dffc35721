"""Redraws the pictures of README.md and docs/surfaces.md."""

import tempfile
from pathlib import Path

from blender_pictures import HERE, PICTURES, draw
from PIL import Image, ImageOps

SAMPLES = HERE.parents[1] / "addon" / "texgraft" / "samples"


def grid(paths: list[Path], columns: int) -> Image.Image:
    parts = [Image.open(path) for path in paths]
    width, height = parts[0].size
    sheet = Image.new("RGB", (columns * width, len(parts) // columns * height))
    for index, part in enumerate(parts):
        sheet.paste(part, (index % columns * width, index // columns * height))
    return sheet


def headline(render: Path) -> Image.Image:
    """The demo's render, with each sample above what was grown from it."""
    sheet = Image.open(render).convert("RGB")
    for name, across in [("weave", 0.16), ("pebbles", 0.45), ("bark_old", 0.68)]:
        sample = ImageOps.expand(Image.open(SAMPLES / f"{name}.png").resize((128, 128), Image.LANCZOS), 3, "white")
        sheet.paste(sample, (int(across * sheet.width) - 67, 30))
    return sheet


with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    draw(["blender", "-b"], "surfaces.py", folder)
    draw(["blender", "-b"], "../../../examples/blender/demo.py", folder, "--out")
    for title, picture in {
        "surfaces-box": grid(sorted(folder.glob("box-*.png")), 3),
        "surfaces-built": grid(sorted(folder.glob("built-*.png")), 3),
        "surfaces-fields": grid(sorted(folder.glob("fields-*.png")), 3),
        "texgraft": headline(folder / "demo.png"),
    }.items():
        picture.save(PICTURES / f"{title}.jpg", quality=85, optimize=True)
