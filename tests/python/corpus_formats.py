"""load_image on the corpus's files, against ImageMagick."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import texgraft

FORMATS = Path(os.environ["CORPUS"], "formats")
FILES = [path for path in sorted(FORMATS.glob("*/*")) if not path.name.startswith("LICENSE")]
assert FILES, f"There are no files in {FORMATS}."


def reference(path, rows, columns):
    """RGBA from 0 to 1, as stored: with no correction for a gamma or a profile."""
    space = ["-colorspace", "sRGB"] if path.name == "cmyk.jpg" else ["-set", "colorspace", "sRGB"]
    command = ["convert", f"{path}[0]", "-auto-orient", *space, "-depth", "16", "-endian", "LSB", "RGBA:-"]
    return np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, "<u2").reshape(
        rows, columns, 4) / 65535


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_pixels(path):
    if path.suffix == ".exr":
        with pytest.raises(texgraft.Error, match="OpenEXR.*Convert it"):
            texgraft.load_image(path)
        return
    image = np.atleast_3d(texgraft.load_image(path))
    image = image / np.iinfo(image.dtype).max if image.dtype.kind == "u" else image.clip(0, 1)
    alpha = image[..., -1:] if image.shape[2] % 2 == 0 else np.ones_like(image[..., :1])
    ours = np.dstack([image[..., [0, 1, 2] if image.shape[2] > 2 else [0, 0, 0]], alpha])
    # Colour under full transparency is anyone's choice.
    error = np.abs(ours - reference(path, *image.shape[:2])) * np.dstack([alpha > 0] * 3 + [alpha >= 0])
    if path.suffix == ".jpg" or path.name.startswith("lossy"):
        assert error.mean() < 2 / 255
    else:
        assert error.max() <= (2 / 65535 if "16" in path.name and path.suffix != ".bmp" else 1.01 / 255)
