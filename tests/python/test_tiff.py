"""TIFF files as other programs write them: ImageMagick, and libtiff's tiffcp."""

from itertools import product

import numpy as np
import pytest
import texgraft
from everyday import run
from test_files import image_of, refusals_when_cut

DEPTHS = {"uint8": [], "uint16": [], "float32": ["-define", "quantum:format=floating-point"]}
LAYOUTS = {
    "strips": "-define tiff:rows-per-strip=5",
    "tiles": "-define tiff:tile-geometry=16x32 -define tiff:endian=msb",
    "planes": "-interlace plane -define tiff:rows-per-strip=8",
    "tiled planes": "-interlace plane -define tiff:tile-geometry=32x16",
}


def converted(folder, image, *flags, name="theirs.tif"):
    texgraft.save_image(folder / "ours.tif", image)
    run(["convert", "ours.tif", *" ".join(flags).split(), name], folder)
    return folder / "theirs.tif"


@pytest.mark.parametrize("dtype, layout", product(DEPTHS, LAYOUTS))
def test_each_depth_in_each_layout_and_compression(tmp_path, dtype, layout):
    image = image_of(dtype, 4).clip(0, 1 if dtype == "float32" else None)
    # libtiff 4.5 spoils the big-endian floats that it predicts by bytes.
    predicted = f"-define tiff:predictor={3 if dtype == 'float32' and layout != 'tiles' else 2}"
    for compression in ("lzw -define tiff:predictor=1", f"lzw {predicted}", f"zip {predicted}"):
        path = converted(tmp_path, image, *DEPTHS[dtype], LAYOUTS[layout], "-compress", compression)
        loaded = texgraft.load_image(path)
        assert loaded.dtype == dtype
        np.testing.assert_allclose(loaded, image, atol=2e-5, err_msg=compression)


@pytest.mark.parametrize("flags, tolerance", [
    ("-colorspace cmyk", 0.01), ("-colorspace cmyk -depth 16 -interlace plane -compress lzw", 0.01),
    ("-compress rle", 1e-9), ("-depth 12", 0.001), ("-depth 4", 0.07), ("-depth 32", 0.001),
    ("-compress jpeg -quality 100", 0.03),
    ("-depth 16 -define quantum:format=floating-point -compress zip", 0.001),
    ("-depth 64 -define quantum:format=floating-point -compress zip", 0.001),
])
def test_other_models_and_depths(tmp_path, flags, tolerance):
    image = image_of("uint8", 3)
    loaded = texgraft.load_image(converted(tmp_path, image, flags))
    white = 1 if loaded.dtype.kind == "f" else np.iinfo(loaded.dtype).max
    assert np.abs(loaded / white - image / 255).max() < tolerance


@pytest.mark.parametrize("flags", ["", "-orient right-top", "-orient bottom-left"])
def test_a_palette(tmp_path, flags):
    image = image_of("uint8", 3) // 64 * 85
    upright = np.rot90(image, -1) if "right" in flags else image[::-1] if "bottom" in flags else image
    np.testing.assert_array_equal(texgraft.load_image(converted(tmp_path, image, "-type palette", flags)), upright)


def test_a_fax_where_zero_is_white(tmp_path):
    image = (image_of("uint8", 1) > 128).astype(np.uint8) * 255
    np.testing.assert_array_equal(texgraft.load_image(converted(tmp_path, image, "-compress group4")), image)


def test_bigtiff_and_ycbcr(tmp_path):
    image = image_of("uint8", 3)
    np.testing.assert_array_equal(texgraft.load_image(converted(tmp_path, image, name="tiff64:theirs.tif")), image)
    run(["tiffcp", "-c", "jpeg:100", "-r", "16", "ours.tif", "ycbcr.tif"], tmp_path)
    assert np.abs(texgraft.load_image(tmp_path / "ycbcr.tif") - image.astype(int)).mean() < 4


@pytest.mark.parametrize("flags", ["-type palette", "-compress jpeg", "-compress rle -interlace plane"])
def test_a_file_that_ends_among_its_fields_is_read_correctly_or_refused(tmp_path, flags):
    path = converted(tmp_path, image_of("uint8", 3), flags)
    size = path.stat().st_size
    assert refusals_when_cut(path, range(size - 1000, size, 7)) > 0


def test_a_compression_without_a_decoder_is_refused_by_name(tmp_path):
    with pytest.raises(texgraft.Error, match="theirs.tif.*compression is not LZW"):
        texgraft.load_image(converted(tmp_path, image_of("uint8", 3), "-compress zstd"))
