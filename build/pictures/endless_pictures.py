"""Redraws the picture of docs/endless.md."""

import tempfile
from pathlib import Path

from _shared import draw, drawn, lay_out, write

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        draw(["blender", "-b"], "endless_views.py", Path(name))
        write("endless", lay_out(drawn(Path(name), "*.png"), columns=3, gap=4), quality=78)
