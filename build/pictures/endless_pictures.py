"""Redraws the picture of docs/endless.md."""

import tempfile
from pathlib import Path

from blender_pictures import PICTURES, draw
from PIL import Image

GAP = 4

with tempfile.TemporaryDirectory() as name:
    draw(["blender", "-b"], "endless_views.py", Path(name))
    parts = [Image.open(path) for path in sorted(Path(name).glob("*.png"))]
    width, height = (side + GAP for side in parts[0].size)
    sheet = Image.new("RGB", (3 * width - GAP, 2 * height - GAP), "white")
    for index, part in enumerate(parts):
        sheet.paste(part, (index % 3 * width, index // 3 * height))
    sheet.save(PICTURES / "endless.jpg", quality=78, optimize=True)
