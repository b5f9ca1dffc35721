"""The zips and their index, and the Python package through pip."""

import json
import shutil
import sys
import zipfile

import pytest
from everyday import ROOT, SCHEMA, run
from packages import DIST
from platforms import VERSION

ZIPS = [DIST / f"texgraft-{VERSION}-{platform}.zip" for platform in ("linux-arm64", "linux-x64", "windows-x64")]


@pytest.fixture(scope="module")
def newer_blender():
    return run([ROOT / "build" / "setup-blender.sh", "trixie"], timeout=1800).strip()


@pytest.mark.parametrize("path", ZIPS, ids=lambda path: path.name)
def test_a_zip_is_a_valid_extension_with_its_licences(newer_blender, path):
    assert "Success" in run([newer_blender, "--command", "extension", "validate", path])
    archive = zipfile.ZipFile(path)
    notices = ("LICENSE", "GPL-3.0.txt", "Apache-2.0.txt", "dotnet-LICENSE.TXT", "dotnet-THIRD-PARTY-NOTICES.TXT")
    assert {f"texgraft/licenses/{name}" for name in notices} <= set(archive.namelist())
    assert json.loads(archive.read("texgraft/engine/lib/schema.json")) == SCHEMA
    assert not any(str(ROOT).encode() in archive.read(name) for name in archive.namelist())


def test_the_index_is_what_blender_would_write(newer_blender, tmp_path):
    for path in ZIPS:
        shutil.copy(path, tmp_path)
    run([newer_blender, "--command", "extension", "server-generate", f"--repo-dir={tmp_path}"])
    ours, theirs = (json.loads((folder / "index.json").read_text()) for folder in (DIST, tmp_path))
    theirs["data"].sort(key=lambda entry: entry["archive_url"])
    assert ours == theirs


def test_blender_installs_from_the_index(newer_blender, tmp_path):
    def blender(*arguments):
        return run([newer_blender, "--online-mode", *arguments], BLENDER_USER_RESOURCES=str(tmp_path))

    blender("--command", "extension", "repo-add", "--clear-all", "--url", (DIST / "index.json").as_uri(), "ours")
    blender("--command", "extension", "install", "--sync", "--enable", "texgraft")
    script = "import bpy; print(bpy.ops.texgraft.texture_mesh(sample=__import__('sys').argv[-1], resolution=128))"
    sample = ROOT / "addon" / "texgraft" / "samples" / "pebbles.png"
    assert "FINISHED" in blender("--background", "--python-exit-code", "1", "--python-expr", script, "--", sample)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip_installs_a_package_that_works_outside_the_checkout(source, tmp_path):
    run([sys.executable, "-m", "venv", "--system-site-packages", tmp_path / "venv"])
    python = tmp_path / "venv" / "bin" / "python"
    wanted = ["--find-links", DIST / "wheels", "texgraft"] if source == "wheel" else [f"git+{ROOT.as_uri()}"]
    run([python, "-m", "pip", "install", "--no-index", *wanted], tmp_path, timeout=900, PYTHONPATH="")
    for release in ("", "1.1"):
        calls = shutil.copy(ROOT / "tests" / "compatibility" / release / "calls.py", tmp_path)
        run([python, calls], tmp_path, PYTHONPATH="")
    assert run([python.with_name("texgraft"), "--version"], tmp_path, PYTHONPATH="").strip() == VERSION
