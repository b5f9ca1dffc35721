"""Redraws the pictures of docs/surfaces.md."""

import tempfile
from pathlib import Path

from _shared import draw, drawn, lay_out, write

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        draw(["blender", "-b"], "surfaces.py", Path(name))
        for title in ("box", "built", "fields"):
            write(f"surfaces-{title}", lay_out(drawn(Path(name), f"{title}-*.png"), columns=3, gap=0), quality=85)
