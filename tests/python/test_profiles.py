"""Colour profiles, against Little CMS through Pillow."""

import io
import struct
from pathlib import Path

import numpy as np
import pytest
import texgraft
from everyday import run
from PIL import Image, ImageCms

PROFILES = Path("/usr/share/color/icc/colord")
COLOURS = np.random.default_rng(0).integers(0, 256, (6, 6, 3), np.uint8).repeat(16, 0).repeat(16, 1)


def profile(name):
    return display_p3() if name == "DisplayP3" else (PROFILES / f"{name}.icc").read_bytes()


def display_p3():
    """sRGB's profile with the primaries that phones have."""
    data = bytearray(profile("sRGB"))
    for name, xyz in ((b"rXYZ", (0.51512, 0.2412, -0.00105)), (b"gXYZ", (0.29198, 0.69225, 0.04189)),
                      (b"bXYZ", (0.1571, 0.06657, 0.78407))):
        start = struct.unpack_from(">I", data, data.index(name) + 4)[0]
        struct.pack_into(">3i", data, start + 8, *(round(value * 65536) for value in xyz))
    return bytes(data)


def in_srgb(pixels, icc):
    srgb, intent = ImageCms.createProfile("sRGB"), 1  # relative colorimetric
    return np.array(ImageCms.profileToProfile(Image.fromarray(pixels), io.BytesIO(icc), srgb, intent), int)


@pytest.mark.parametrize("ending", ["jpg", "png", "tif", "webp"])
@pytest.mark.parametrize("name", ["DisplayP3", "AdobeRGB1998", "ProPhotoRGB", "ECI-RGBv2", "Rec709"])
def test_a_photo_comes_out_in_srgb_when_asked(tmp_path, name, ending):
    path = tmp_path / f"a.{ending}"
    Image.fromarray(COLOURS).save(path, icc_profile=profile(name), lossless=True)
    stored = texgraft.load_image(path)
    wanted = in_srgb(stored, profile(name))
    assert np.abs(stored - COLOURS.astype(int)).mean() < 4 < np.abs(stored - wanted).mean()
    assert np.abs(texgraft.load_image(path, apply_profile=True) - wanted).max() <= 2


@pytest.mark.parametrize("icc", [None, profile("sRGB")], ids=["none", "sRGB"])
def test_srgb_stays_exactly_as_it_is(tmp_path, icc):
    Image.fromarray(COLOURS).save(tmp_path / "a.png", icc_profile=icc)
    np.testing.assert_array_equal(texgraft.load_image(tmp_path / "a.png", apply_profile=True), COLOURS)


@pytest.mark.parametrize("index, name", [("R03", "AdobeRGB1998"), ("R98", "sRGB")])
def test_a_camera_names_adobe_rgb_without_a_profile(tmp_path, index, name):
    def directory(tag, kind, count, value):
        return struct.pack(">HHHI4sI", 1, tag, kind, count, value, 0)

    exif = (b"Exif\0\0MM\0*\0\0\0\x08" + directory(34665, 4, 1, struct.pack(">I", 26))
            + directory(40965, 4, 1, struct.pack(">I", 44)) + directory(1, 2, 4, index.encode()))
    Image.fromarray(COLOURS).save(tmp_path / "a.jpg", exif=exif)
    wanted = in_srgb(texgraft.load_image(tmp_path / "a.jpg"), profile(name))
    assert np.abs(texgraft.load_image(tmp_path / "a.jpg", apply_profile=True) - wanted).max() <= 2


def test_deep_files_keep_their_depth_and_alpha_and_floats_become_linear(tmp_path):
    texgraft.save_image(tmp_path / "plain.png", np.dstack([COLOURS, COLOURS[..., 0]]))
    wanted = in_srgb(COLOURS, profile("AdobeRGB1998")) / 255
    tagged = ["convert", "plain.png", "-profile", PROFILES / "AdobeRGB1998.icc", "-compress", "zip"]
    run([*tagged, "-depth", "16", "deep.tif"], tmp_path)
    run([*tagged, "-depth", "32", "-define", "quantum:format=floating-point", "float.tif"], tmp_path)
    deep, linear = (texgraft.load_image(tmp_path / f"{name}.tif", apply_profile=True) for name in ("deep", "float"))
    assert np.abs(deep[..., :3] / 65535 - wanted).max() < 0.01 and np.array_equal(deep[..., 3] // 257, COLOURS[..., 0])
    assert np.abs(linear[..., :3].clip(0, 1) - ((wanted + 0.055) / 1.055) ** 2.4).max() < 0.01 and linear.min() < 0


def test_a_grey_profile(tmp_path):
    header = bytes(16) + b"GRAY" + bytes(108)
    linear = header + struct.pack(">I4sII", 1, b"kTRC", 144, 12) + b"curv" + bytes(8)
    Image.fromarray(np.uint8([[0, 55, 255]])).save(tmp_path / "a.png", icc_profile=linear)
    assert texgraft.load_image(tmp_path / "a.png", apply_profile=True).tolist() == [[0, 128, 255]]


@pytest.mark.parametrize("icc, words", [
    (profile("sRGB")[:200], "damaged colour profile"), (profile("sRGB").replace(b"RGB ", b"CMYK", 1), "look-up tables"),
], ids=["cut", "print"])
def test_a_profile_that_cannot_be_applied_is_refused_only_when_asked_for(tmp_path, icc, words):
    Image.fromarray(COLOURS).save(tmp_path / "a.png", icc_profile=icc)
    np.testing.assert_array_equal(texgraft.load_image(tmp_path / "a.png"), COLOURS)
    with pytest.raises(texgraft.Error, match=f"a.png.*{words}"):
        texgraft.load_image(tmp_path / "a.png", apply_profile=True)
