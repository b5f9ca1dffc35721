"""Redraws the pictures of Blender in the docs: blender_pictures.py [panels] [trees] [house]"""

import sys
import tempfile
from pathlib import Path

from _shared import draw, grow, join, photo
from PIL import Image
from preparation import SIDE, raw_photo

WINDOW = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1000x900x24 -fbdir .", "blender",
          "--enable-event-simulate", "--window-geometry", "0", "0", "1000", "900"]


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
