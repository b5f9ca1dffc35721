"""Redraws the pictures of Blender in the docs: blender_pictures.py [panels] [trees] [house]"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from paper_methods import grow, photo
from PIL import Image
from preparation import SIDE, raw_photo

HERE = Path(__file__).resolve().parent
PICTURES = HERE.parents[1] / "docs" / "pictures"
WINDOW = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1000x900x24 -fbdir .", "blender",
          "--enable-event-simulate", "--window-geometry", "0", "0", "1000", "900"]


def draw(blender: list[str], script: str, folder: Path, *flags: str) -> None:
    subprocess.run([*blender, "--factory-startup", "--python-exit-code", "1", "-P", str(HERE / "in_blender" / script),
                    "--", *flags, str(folder)], check=True, stdout=subprocess.DEVNULL, cwd=folder,
                   env={**os.environ, "TEXGRAFT_SCREEN": str(folder)})


def join(folder: Path, pattern: str, name: str) -> None:
    """Side by side, from left to right in the order of their names."""
    parts = [Image.open(path).convert("RGB") for path in sorted(folder.glob(pattern))]
    size = sum(part.width + 6 for part in parts) - 6, max(part.height for part in parts)
    sheet, left = Image.new("RGB", size, (40, 40, 40)), 0
    for part in parts:
        sheet.paste(part, (left, 0))
        left += part.width + 6
    sheet.save(PICTURES / f"{name}.jpg", quality=86, subsampling=0, optimize=True)


def main(wanted: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "panels" in wanted:
            Image.fromarray(raw_photo(grow("auto", SIDE, SIDE, sample=photo("bricks")))).save(folder / "wall.png")
            draw(WINDOW, "panels.py", folder)
            for sheet in ("start", "weather", "preview", "arrows", "folded", "tree", "large", "image", "tasks",
                          "editor"):
                join(folder, f"{sheet}*.png", f"blender-{sheet}")
        if "trees" in wanted:
            draw(["blender", "-b"], "trees.py", folder)
            join(folder, "whole*.png", "trees")
        if "house" in wanted:
            draw(["blender", "-b"], "../../../examples/blender/house.py", folder)
            join(folder, "house.png", "house")


if __name__ == "__main__":
    main(sys.argv[1:] or ["panels", "trees", "house"])
