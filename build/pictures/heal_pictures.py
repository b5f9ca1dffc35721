"""Redraws the picture of docs/heal.md."""

import tempfile
from pathlib import Path

from _shared import draw, join

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        draw(["blender", "-b"], "heal.py", Path(name))
        join(Path(name), "heal*.png", "heal")
