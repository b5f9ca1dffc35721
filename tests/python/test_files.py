"""load_image and save_image."""

import os
import struct
import zlib
from itertools import product

import numpy as np
import pytest
import texgraft
from everyday import crop, run, run_python
from PIL import Image, ImageOps

# Sizes that are odd and unequal, so that padding and transposing show.
PIXELS = np.dstack([crop(), crop("pebbles_height")])[:37, :51]


def image_of(dtype, channels):
    image = PIXELS[..., {1: 0, 2: [0, 3], 3: [0, 1, 2], 4: [0, 1, 2, 3]}[channels]]
    return {"uint8": image, "uint16": image.astype(np.uint16) * 255 + 3, "float32": image / np.float32(50) - 1}[dtype]


def refusals_when_cut(path, lengths):
    """At each length the file must be read correctly, or refused by name."""
    whole, pixels, refusals = path.read_bytes(), texgraft.load_image(path), 0
    for length in lengths:
        path.write_bytes(whole[:length])
        try:
            np.testing.assert_array_equal(texgraft.load_image(path), pixels)
        except texgraft.Error as error:
            assert str(error).startswith(f"'{path}' is ")
            refusals += 1
    return refusals


EXACT = [
    *product(["png", "tif"], ["uint8", "uint16"], [1, 2, 3, 4]),
    *product(["tif"], ["float32"], [1, 2, 3, 4]),
    *product(["tga", "bmp", "webp"], ["uint8"], [3, 4]),
    ("tga", "uint8", 1),
]


@pytest.mark.parametrize("ending, dtype, channels", EXACT)
def test_a_saved_image_comes_back_exactly(tmp_path, ending, dtype, channels):
    image = image_of(dtype, channels)[::-1, ::2]
    texgraft.save_image(tmp_path / f"a.{ending}", image)
    loaded = texgraft.load_image(tmp_path / f"a.{ending}")
    assert loaded.dtype == dtype
    np.testing.assert_array_equal(loaded, image)


@pytest.mark.parametrize("ending", ["png", "tif", "tga", "bmp", "webp", "jpg"])
def test_another_program_reads_our_files_and_we_read_its(tmp_path, ending):
    image, tolerance = PIXELS[..., :3], 3 if ending == "jpg" else 0
    texgraft.save_image(tmp_path / f"ours.{ending}", image)
    assert np.abs(np.array(Image.open(tmp_path / f"ours.{ending}").convert("RGB"), int) - image).mean() <= tolerance
    Image.fromarray(image).save(tmp_path / f"theirs.{ending}", lossless=True, quality=98, subsampling=0)
    assert np.abs(texgraft.load_image(tmp_path / f"theirs.{ending}").astype(int) - image).mean() <= tolerance


@pytest.mark.parametrize("subsampling", ["4:4:4", "4:2:2", "4:2:0"])
@pytest.mark.parametrize("progressive", [False, True])
def test_halved_colour_in_a_jpeg_is_interpolated(tmp_path, subsampling, progressive):
    normals = Image.fromarray(crop("pebbles_normal")[:37, :51])
    normals.save(tmp_path / "a.jpg", quality=95, subsampling=subsampling, progressive=progressive)
    assert np.abs(texgraft.load_image(tmp_path / "a.jpg") - np.array(Image.open(tmp_path / "a.jpg"), int)).mean() < 0.7


@pytest.mark.parametrize("size", ["1x1", "3x9", "4x4", "51x37"])
def test_interlaced_png(tmp_path, size):
    texgraft.save_image(tmp_path / "plain.png", PIXELS)
    run(["convert", "plain.png", "-crop", f"{size}+0+0", "-interlace", "png", "png32:interlaced.png"], tmp_path)
    width, height = map(int, size.split("x"))
    np.testing.assert_array_equal(texgraft.load_image(tmp_path / "interlaced.png"), PIXELS[:height, :width])


def test_floats_become_sixteen_bits_in_a_png(tmp_path):
    texgraft.save_image(tmp_path / "a.png", np.array([[-1, 0, 0.5, 1, 2]]))
    assert texgraft.load_image(tmp_path / "a.png").tolist() == [[0, 0, 32768, 65535, 65535]]


@pytest.mark.parametrize("ending", ["png", "tif", "jpg"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_photo_is_turned_upright(tmp_path, orientation, ending):
    image = Image.fromarray(PIXELS[..., :3])
    exif = image.getexif()
    exif[0x0112] = orientation
    image.info["exif"] = exif.tobytes()
    image.save(tmp_path / f"a.{ending}", exif=exif, quality=98, subsampling=0)
    expected, loaded = np.array(ImageOps.exif_transpose(image), int), texgraft.load_image(tmp_path / f"a.{ending}")
    assert loaded.shape == expected.shape and np.abs(loaded - expected).mean() < 3


def test_a_palette_gives_colour_and_its_transparency(tmp_path):
    image = Image.fromarray(PIXELS[..., :3]).quantize(16)
    image.save(tmp_path / "a.png", transparency=3)
    expected = np.array(Image.open(tmp_path / "a.png").convert("RGBA"))
    np.testing.assert_array_equal(texgraft.load_image(tmp_path / "a.png"), expected)


def test_a_wrong_name_does_not_matter(tmp_path):
    texgraft.save_image(tmp_path / "a.png", PIXELS)
    np.testing.assert_array_equal(texgraft.load_image((tmp_path / "a.png").rename(tmp_path / "树 $(a).jpg")), PIXELS)


@pytest.mark.parametrize("ending", ["png", "tif", "tga", "bmp", "webp", "jpg"])
def test_a_file_cut_short_is_read_correctly_or_refused_by_name(tmp_path, ending):
    path = tmp_path / f"cut.{ending}"
    Image.fromarray(PIXELS[..., :3]).save(path)
    size = path.stat().st_size
    assert refusals_when_cut(path, [*range(40), *range(40, size, 61), *range(size - 40, size)]) > 40


def test_damaged_files_never_crash_or_hang(tmp_path):
    printed = run_python("""
        import pathlib, random, texgraft
        from everyday import crop
        rng, refused = random.Random(1), 0
        for ending in ("png", "tif", "tga", "bmp", "webp", "jpg"):
            path = pathlib.Path("damaged." + ending)
            texgraft.save_image(path, crop(side=24))
            whole = path.read_bytes()
            for _ in range(60):
                data = bytearray(whole)
                data[rng.randrange(-200, 200)] = rng.randrange(256)
                path.write_bytes(data)
                try:
                    texgraft.load_image(path)
                except texgraft.Error as error:
                    assert str(error).startswith(f"'{path}' is "), error
                    refused += 1
        print(refused)""", folder=tmp_path)
    assert int(printed) > 20


def test_a_vast_image_is_refused_by_its_header(tmp_path):
    texgraft.save_image(tmp_path / "a.png", PIXELS)
    data = (tmp_path / "a.png").read_bytes()
    header = b"IHDR" + struct.pack(">II", 100_000, 100_000) + data[24:29]
    (tmp_path / "a.png").write_bytes(data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:])
    with pytest.raises(texgraft.Error, match="100000 x 100000 pixels, past the limit"):
        texgraft.load_image(tmp_path / "a.png")


@pytest.mark.parametrize("make, words", [
    (lambda path: None, "cannot be read"),
    (os.mkdir, "is a folder"),
    (os.mkfifo, "is empty"),
    (lambda path: (os.mkfifo(path.with_name("pipe")), path.symlink_to("pipe")), "is empty"),
    (lambda path: path.write_text("Some words."), "is not a PNG"),
    (lambda path: path.write_bytes(b"v/1\x01" + bytes(99)), "OpenEXR.*Convert it"),
])
def test_what_is_no_image_is_refused_by_name(tmp_path, make, words):
    make(tmp_path / "odd.png")
    with pytest.raises(texgraft.Error, match=f"odd.png.*{words}"):
        texgraft.load_image(tmp_path / "odd.png")


@pytest.mark.parametrize("name, image, words", [
    ("a.exr", PIXELS, "must end in"),
    ("a.jpg", PIXELS, "alpha"),
    ("a.png", np.full((4, 4), np.nan), "finite"),
    ("a.png", PIXELS[:0], "empty"),
    ("a.png", PIXELS.astype(int), "int64"),
    ("no/a.png", PIXELS, "folder does not exist"),
])
def test_what_cannot_be_saved_is_refused(tmp_path, name, image, words):
    with pytest.raises(texgraft.Error, match=words):
        texgraft.save_image(tmp_path / name, image)
    assert not list(tmp_path.iterdir())


def test_a_save_that_runs_out_of_room_leaves_the_old_file(tmp_path):
    (tmp_path / "a.png").write_text("old")
    printed = run_python("""
        import resource, texgraft
        from everyday import crop
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))
        try:
            texgraft.save_image("a.png", crop())
        except texgraft.Error as error:
            print(error)""", folder=tmp_path)
    assert printed.startswith("'a.png' cannot be written")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.png": "old"}


def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    (tmp_path / "real.png").touch(0o600)
    (tmp_path / "link.png").symlink_to("real.png")
    texgraft.save_image(tmp_path / "link.png", PIXELS)
    assert (tmp_path / "link.png").is_symlink() and (tmp_path / "real.png").stat().st_mode & 0o777 == 0o600
    np.testing.assert_array_equal(texgraft.load_image(tmp_path / "real.png"), PIXELS)
