"""The `texgraft` command, and the focal length that it reads from a photo."""

import json
import os
import pty
import re
import signal
import struct
import subprocess
import sys

import numpy as np
import pytest
import shapes
import snapshots
import texgraft
from everyday import METHODS, ROOT, SCHEMA, crop
from PIL import Image
from texgraft.shell.command import main
from texture_measures import SAMPLES, wrap_step

PEBBLES = str(SAMPLES / "pebbles.png")
SMALL = "--width", "96", "--height", "96"
LENS, DENSITY, UNIT, COLUMNS, ROWS, EQUIVALENT = 0x920A, 0xA20E, 0xA210, 0xA002, 0xA003, 0xA405


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def exif(fields):
    """A first directory that only points to the camera's. A pair is a ratio, and any other value a short."""
    end, entries, ratios = 32 + 12 * len(fields), b"", b""
    for tag, value in sorted(fields.items()):
        if isinstance(value, tuple):
            entries += struct.pack("<HHII", tag, 5, 1, end + len(ratios))
            ratios += struct.pack("<II", *value)
        else:
            entries += struct.pack("<HHII", tag, 3, 1, value)
    head = b"Exif\0\0II*\0" + struct.pack("<IHHHIIIH", 8, 1, 0x8769, 4, 1, 26, 0, len(fields))
    return head + entries + bytes(4) + ratios


@pytest.mark.parametrize("ending", ["jpg", "png", "webp", "tif"])
@pytest.mark.parametrize("fields, expected", [
    ({EQUIVALENT: 52, LENS: (35, 1)}, 52),
    ({LENS: (35, 1), DENSITY: (2500, 1), UNIT: 3, COLUMNS: 6000, ROWS: 4000}, 52.5),
    ({LENS: (35, 1)}, 0),
    ({LENS: (35, 0), DENSITY: (0, 0), COLUMNS: 6000}, 0),
])
def test_the_focal_length_is_read_from_exif(ending, fields, expected):
    if ending == "tif":
        with open("photo.tif", "wb") as file:
            file.write(exif(fields)[6:])
    else:
        Image.fromarray(crop()).save(f"photo.{ending}", exif=exif(fields))
    assert texgraft.read_focal_length(f"photo.{ending}") == pytest.approx(expected, abs=0.1)


def test_absent_or_damaged_exif_gives_no_focal_length():
    assert texgraft.read_focal_length(PEBBLES) == 0
    whole, random = exif({EQUIVALENT: 52, LENS: (35, 1)}), np.random.default_rng(1)
    for _ in range(100):
        damaged = bytearray(whole)
        damaged[random.integers(6, len(whole))] = random.integers(256)
        Image.new("RGB", (8, 8)).save("photo.jpg", exif=bytes(damaged[:random.integers(20, 2 * len(whole))]))
        assert 0 <= texgraft.read_focal_length("photo.jpg") <= 5000
    with pytest.raises(texgraft.Error, match="cannot be read"):
        texgraft.read_focal_length("absent.jpg")


def test_one_line_takes_a_photo_to_a_tiling_material(capsys):
    shot = snapshots.Camera(pitch=20).shoot(snapshots.wall(1200)[0])
    Image.fromarray(shot).save("a wall; é.jpg", quality=95, exif=exif({EQUIVALENT: snapshots.FOCAL_LENGTH}))
    assert main(["material", "a wall; é.jpg", "-o", "out/wall.png", "--width", "400", "--height", "400", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    names = ["wall.png", "wall_height.png", "wall_normal.png", "wall_occlusion.png", "wall_roughness.png"]
    assert sorted(os.listdir("out")) == sorted(map(os.path.basename, printed["files"])) == names
    assert printed["report"]["focal_length"] == pytest.approx(snapshots.FOCAL_LENGTH)
    assert printed["report"]["slant"] == pytest.approx(20, abs=1.5)
    assert all(wrap_step(texgraft.load_image(file), 1) < 3 for file in printed["files"])


def test_flags_give_what_keywords_give():
    normal = SAMPLES / "pebbles_normal.png"
    assert main([
        "prepare", PEBBLES, "-o", "a.png", "--corners", "-5", "9", "200,0", "220,180", "0,200", "--no-remove-shading",
        "--relief-preset", "bark", "--aspect", "1.5", "--maps", f"normal={normal}"]) == 0
    result = texgraft.synthesize(
        "prepare", sample=texgraft.load_image(PEBBLES), corners=[(-5, 9), (200, 0), (220, 180), (0, 200)],
        remove_shading=False, relief_preset="bark", aspect=1.5, maps={"normal": texgraft.load_image(normal)})
    for name, array in (result.maps | {"exclude": result.outputs["exclude"]}).items():
        np.testing.assert_array_equal(texgraft.load_image(f"a_{name}.png"), array)


def test_tables_come_from_npy_files():
    mesh, words = shapes.torus(12, 8), []
    for key, table in mesh.items():
        np.save(key, table)
        words += [f"--{key}", f"{key}.npy"]
    assert main(["surface", PEBBLES, "-o", "a.png", *SMALL, "--sample-size", "2", *words]) == 0
    baked = texgraft.synthesize(
        "surface", sample=texgraft.load_image(PEBBLES), width=96, height=96, sample_size=2, **mesh)
    np.testing.assert_array_equal(texgraft.load_image("a.png"), baked.image)


@pytest.mark.parametrize("method", METHODS)
def test_every_option_has_a_flag(method, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([method, "--help"])
    printed, keys = capsys.readouterr().out, SCHEMA["methods"][method]["options"].keys() - {"sample"}
    assert {key.replace("_", "-") for key in keys} <= set(re.findall(r"--([\w-]+)", printed))


@pytest.mark.parametrize("name", ["a.png", "a_height.png"])
def test_no_file_is_replaced_unless_told(name, tmp_path):
    (tmp_path / name).write_text("mine")
    assert main(["prepare", PEBBLES, "-o", "a.png"]) == 3
    assert os.listdir() == [name] and (tmp_path / name).read_text() == "mine"
    assert main(["prepare", PEBBLES, "-o", "a.png", "--force"]) == 0
    assert texgraft.load_image(name).shape[:2] == (256, 256)


def test_an_input_is_never_replaced():
    texgraft.save_image("a.png", crop())
    assert main(["auto", "a.png", "-o", "./a.png", "--force", *SMALL]) == 3
    np.testing.assert_array_equal(texgraft.load_image("a.png"), crop())


@pytest.mark.parametrize("words, code, message", [
    (["auto", "absent.png", "-o", "a.png"], 1, "absent.png"),
    (["auto", PEBBLES, "-o", "a.png", "--width", "0"], 1, "'width' cannot be 0"),
    (["prepare", PEBBLES, "-o", "a.png", "--corners", "1", "2", "x"], 1, "--corners takes numbers"),
    (["prepare", PEBBLES, "-o", "a.png", "--maps", f"../up={PEBBLES}"], 1, "one-word name"),
    (["auto", PEBBLES, "-o", "a.gif"], 2, "must end in"),
    (["auto", PEBBLES, "-o", "a.png", "--wid", "9"], 2, "unrecognized"),
])
def test_a_mistake_has_a_message_and_an_exit_code(words, code, message, capsys):
    with pytest.raises(SystemExit) as ended:
        sys.exit(main(words))
    assert ended.value.code == code and message in capsys.readouterr().err and not os.listdir()


def test_a_terminal_shows_a_bar_and_ctrl_c_leaves_no_file():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "texgraft", "quilt", PEBBLES, "-o", "a.png", "--width=16384", "--height=16384"]
    with subprocess.Popen(
        command, stderr=terminal, env=os.environ | {"PYTHONPATH": str(ROOT / "addon")},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"%" not in shown:
            shown += os.read(screen, 200)
        process.send_signal(signal.SIGINT)
    os.close(screen)
    assert shown.startswith(b"\r[") and process.returncode == 130 and not os.listdir()
