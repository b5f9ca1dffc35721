"""The parts of the add-on that need no Blender: image files, threads and UV layouts."""

import io
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageOps
from texgraft.files import encoding, headers, rasters, threads
from texgraft.unwrap import inspection, packing


def saved(form, **options):
    picture, file = np.random.default_rng(0).integers(0, 255, (12, 20, 3), np.uint8), io.BytesIO()
    Image.fromarray(picture).save(file, form, **options)
    return file.getvalue()


@pytest.mark.parametrize("form", ["JPEG", "PNG", "WEBP"])
def test_photos_are_stood_upright_and_cut_files_are_noticed(form):
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[274] = orientation
        data = saved(form, exif=exif.tobytes())
        header, image = headers.inspect(data), Image.open(io.BytesIO(data))
        assert np.array_equal(headers.upright(np.array(image), header.orientation), ImageOps.exif_transpose(image))
    assert header.is_complete and not any(headers.inspect(data[:end]).is_complete for end in range(4, len(data) - 4))


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_png_is_written_exactly(tmp_path, channels):
    picture = np.random.default_rng(0).integers(0, 256, (700, 601, channels), np.uint8)
    list(encoding.write(Path(tmp_path, "a.png"), picture))
    assert np.array_equal(np.atleast_3d(Image.open(tmp_path / "a.png")), picture)


def test_png_packs_empty_and_lopsided_pictures_exactly():
    """Runs of every length, and values so rare that their Huffman codes would be too long."""
    random = np.random.default_rng(0)
    runs = np.repeat(np.arange(600) % 256, np.arange(600)).astype(np.uint8).reshape(300, 599)
    lopsided = random.geometric(0.5, (999, 777)).cumsum(axis=1).astype(np.uint8)
    for picture, most in ((runs, 0.1), (lopsided, 0.27), (np.zeros((2000, 1001), np.uint8), 0.01), (runs[:1, :1], 300)):
        data = encoding.encoded(picture)
        assert np.array_equal(Image.open(io.BytesIO(data)), picture) and len(data) < most * picture.size
        Image.open(io.BytesIO(data)).verify()


def test_closing_the_work_beside_the_main_thread_stops_it():
    notes = []

    def endless():
        try:
            while True:
                notes.append("working")
                yield
        finally:
            notes.append("stopped")

    steps = threads.together([endless()], "Working")
    while not notes:
        next(steps)
    steps.close()
    assert notes[-1] == "stopped"


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_the_strips_of_a_png_make_one_sound_stream(dtype):
    picture = np.random.default_rng(0).integers(0, 256, (900, 700, 3), dtype)
    data, stream, at = encoding.encoded(picture), b"", 8
    while at < len(data):
        size = int.from_bytes(data[at:at + 4], "big")
        stream += data[at + 8:at + 8 + size] * (data[at + 4:at + 8] == b"IDAT")
        at += 12 + size
    assert len(zlib.decompress(stream)) == picture.nbytes + len(picture)


def test_resizing_averages_areas():
    ramp = np.arange(6, dtype=np.float32).reshape(1, 6, 1)
    assert np.allclose(rasters.resized(ramp, 4, 2)[..., 0], [1 / 3, 5 / 3, 10 / 3, 14 / 3])


def tube(path, radius, sides=8):
    ahead = np.gradient(path, axis=0)
    across = np.cross(ahead, (0.01, 0.02, 1))
    frame = [axis / np.linalg.norm(axis, axis=1, keepdims=True) for axis in (across, np.cross(ahead, across))]
    turns = np.arange(sides)[None, :, None] * 2 * np.pi / sides
    points = path[:, None] + radius * (frame[0][:, None] * np.cos(turns) + frame[1][:, None] * np.sin(turns))
    first = np.arange((len(path) - 1) * sides)
    second = first - first % sides + (first + 1) % sides
    corners = np.stack([first, second, second + sides, first, second + sides, first + sides], axis=1)
    return points.reshape(-1, 3).astype(np.float32), corners.reshape(-1, 3)


def unwrapped(positions, triangles, **options):
    steps = packing.unwrap(positions, triangles, np.arange(len(triangles)) // 2, **options)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def drawn_area(uvs, side=4096):
    canvas = Image.new("1", (side, side))
    for corners in uvs * side:
        ImageDraw.Draw(canvas).polygon(corners.ravel().tolist(), 1)
    return np.mean(canvas)


def test_a_spring_unwraps_without_overlap_or_mirroring():
    turn = np.linspace(0, 12 * np.pi, 300)
    uvs = unwrapped(*tube(np.stack([np.cos(turn), np.sin(turn), turn / 5], axis=1), 0.5))
    assert inspection.tiles(uvs) == [1001] and packing.signed_areas(uvs).min() > 0
    assert 0.45 < inspection.coverage(uvs) <= drawn_area(uvs)


def test_the_trunk_gets_more_than_its_share_of_a_tree():
    random, line = np.random.default_rng(0), np.linspace(0, 1, 20)[:, None]
    parts = [tube(line * (0, 0, 8), 0.4)] + [tube(line * random.normal(0, 2, 3), 0.02, 4) for _ in range(100)]
    starts = np.cumsum([0] + [len(points) for points, _ in parts])
    positions = np.vstack([points for points, _ in parts])
    triangles = np.vstack([faces + start for (_, faces), start in zip(parts, starts)])
    uvs, trunk = unwrapped(positions, triangles, is_tree=True), len(parts[0][1])
    areas = np.linalg.norm(np.cross(*np.diff(positions[triangles], axis=1).swapaxes(0, 1)), axis=1)
    assert inspection.coverage(uvs[:trunk]) > 1.4 * inspection.coverage(uvs) * areas[:trunk].sum() / areas.sum()
    assert inspection.coverage(uvs[:trunk]) > 0.25


def test_degenerate_faces_get_finite_uvs():
    positions, triangles = tube(np.linspace(0, 1, 5)[:, None] * (1, 0, 0), 0.2)
    uvs = unwrapped(positions, np.vstack([triangles, triangles[:2], [[0, 0, 0]] * 2, [[0, 8, 16]] * 2]), tiles=2)
    assert inspection.tiles(uvs) == [1001, 1002]
