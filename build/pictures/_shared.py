"""What the scripts here share: the samples, running Blender, and laying pictures out on a sheet."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import texgraft
from numpy.typing import NDArray
from PIL import Image

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PICTURES = ROOT / "docs" / "pictures"
Pixels = NDArray[np.uint8]


def photo(name: str) -> Pixels:
    with Image.open(ROOT / "addon" / "texgraft" / "samples" / f"{name}.png") as image:
        return np.array(image)


def grow(method: str, width: int = 360, height: int = 280, **options: Any) -> Pixels:
    return texgraft.synthesize(method, width=width, height=height, seed=1, **options).image


def draw(blender: list[str], script: str, folder: Path, *flags: str) -> None:
    """Runs a script of `in_blender`, which leaves its pictures in the folder."""
    done = subprocess.run(
        [*blender, "--factory-startup", "--python-exit-code", "1", "-P", str(HERE / "in_blender" / script), "--",
         *flags, str(folder)], stdout=subprocess.PIPE, text=True, cwd=folder,
        env={**os.environ, "TEXGRAFT_SCREEN": str(folder)})
    if done.returncode:
        raise SystemExit(f"{done.stdout[-3000:]}\n{script} ended with {done.returncode}.")


def drawn(folder: Path, pattern: str) -> list[Image.Image]:
    """In the order of their names."""
    return [Image.open(path).convert("RGB") for path in sorted(folder.glob(pattern))]


def lay_out(parts: Sequence[Image.Image], columns: int = 0, gap: int = 6, ground: str = "white") -> Image.Image:
    """From left to right with their tops in line: in one row, or in rows of so many."""
    columns = columns or len(parts)
    rows = [parts[first:first + columns] for first in range(0, len(parts), columns)]
    pitch = max(part.height for part in parts) + gap
    sheet = Image.new("RGB", (sum(part.width + gap for part in rows[0]) - gap, len(rows) * pitch - gap), ground)
    for number, row in enumerate(rows):
        left = 0
        for part in row:
            sheet.paste(part, (left, number * pitch))
            left += part.width + gap
    return sheet


def write(name: str, sheet: Image.Image, **encoding: int) -> None:
    sheet.save(PICTURES / f"{name}.jpg", optimize=True, **encoding)


def save(name: str, *panels: Pixels) -> None:
    """Textures, side by side on white."""
    write(name, lay_out([Image.fromarray(panel) for panel in panels]), quality=80)


def join(folder: Path, pattern: str, name: str) -> None:
    """What Blender drew, side by side on its own grey. Colour keeps its resolution, for the sake of small text."""
    write(name, lay_out(drawn(folder, pattern), ground="#282828"), quality=86, subsampling=0)
