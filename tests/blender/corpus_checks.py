"""The corpus through Blender: `make corpus` runs this with CORPUS naming its folder."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from installation import INSIDE, cases_in
from PIL import Image, ImageOps
from texgraft.files import rasters

FORMATS = sorted(path for path in Path(os.environ["CORPUS"], "formats").glob("*/*") if "LICENSE" not in path.name)
assert FORMATS, "The corpus has no folder 'formats' with files in it."


@pytest.fixture(scope="session")
def decoded(blender, tmp_path_factory):
    folder = tmp_path_factory.mktemp("decoded")
    blender.script(INSIDE / "decode_files.py", folder, *FORMATS)
    return folder


def reference(path):
    """By Pillow, or by ImageMagick for the deep and the rare forms. Both stop at white."""
    if path.suffix in (".jpg", ".webp", ".tga"):
        return np.array(ImageOps.exif_transpose(Image.open(path)).convert("RGBA")) / 255
    command = ["convert", f"{path}[0]", "-set", "colorspace", "sRGB", "-depth", "16", "-endian", "LSB", "rgba:-"]
    return np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, "<u2").reshape(-1, 4) / 65535


@pytest.mark.parametrize("path", FORMATS, ids=[path.name for path in FORMATS])
def test_format(decoded, path):
    found = np.load(decoded / f"{path.name}.npz")
    pixels = rasters.to_unit(rasters.with_channels(found["whole"], 4)).clip(0, 1)
    wanted = reference(path)
    if path.name == "t07.exr":  # Its display window is larger than its data, which ImageMagick pads.
        wanted = reference(path.with_name("t01.exr"))
    assert wanted.ndim == 2 or wanted.shape == pixels.shape
    wanted = wanted.reshape(pixels.shape)
    errors = abs(np.dstack([pixels[..., :3] * pixels[..., 3:] - wanted[..., :3] * wanted[..., 3:],
                            pixels[..., 3] - wanted[..., 3]]))
    assert errors.mean() < 0.012 if path.suffix in (".jpg", ".webp") else errors.max() < 0.005
    for damage in ("renamed", "cut"):
        is_refused = found[damage].dtype.kind == "U" and f"'{damage}" in str(found[damage])
        assert is_refused or np.array_equal(found[damage], found["whole"]), damage


@pytest.mark.parametrize("case", cases_in("corpus_*.py"))
def test_corpus(inside, case):
    inside(case)
