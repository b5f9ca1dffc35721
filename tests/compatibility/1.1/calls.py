"""A script written against release 1.1. It is never changed, and needs only the installed package."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import texgraft

samples = Path(texgraft.__file__).parent / "samples"
pixels, normals, moss, snow = (
    texgraft.load_image(samples / f"{name}.png")[:96, :96] for name in ("pebbles", "pebbles_normal", "moss", "snow"))
texgraft.save_image("photo.png", pixels)
texgraft.save_image("bumps.png", normals)
assert (texgraft.load_image("photo.png", apply_profile=True) == pixels).all()
assert texgraft.read_focal_length("photo.png") == 0

clean = texgraft.synthesize("prepare", sample=pixels, focal_length=28, corners=[(4, 2), (94, 6), (90, 94), (2, 90)])
assert clean.maps.keys() == {"height", "normal", "roughness", "occlusion"} and clean.image.std() > 10
assert clean.outputs["exclude"].shape == clean.image.shape[:2]
assert {"summary", "corners", "height_scale"} <= clean.report.keys()

atlas = texgraft.synthesize("tiles", sample=pixels, maps={"normal": normals}, atlas_size=256)
assert atlas.maps["normal"].shape == atlas.image.shape and atlas.outputs["tile_map"].shape == (256, 256, 3)
assert len(atlas.outputs["table"]) == atlas.report["corner_colours"] ** 4 == atlas.report["tiles_across"] ** 2
assert len(atlas.report["tile_pixels"]) == len(atlas.report["tile_size"]) == 2

drawn = texgraft.synthesize("transfer", sample=pixels, guide=moss, width=64, height=64)
assert drawn.image.shape == (64, 64, 3) and drawn.image.std() > 5
grown = texgraft.synthesize("quilt", sample=pixels, width=128, height=96, variety=2, sample_tiles="none")
assert grown.image.std() > 10

v, u = np.mgrid[:9, :9].reshape(2, -1) / 8
triangles = ((9 * np.arange(8)[:, None] + np.arange(8)).reshape(-1, 1) + [0, 1, 10, 0, 10, 9]).reshape(-1, 3)
uvs = np.c_[u, v][triangles]
wall = {"positions": np.c_[u, 0 * u, v], "triangles": triangles, "uvs": uvs}
size = {"sample_size": 0.7, "width": 96, "height": 96}

with texgraft.Job("surface", **wall, **size, creases=True, join_parts=False, turning=False, mix_masks=True) as job:
    damp = job.run(samples=[pixels, moss], mix_by="height", mix_share=0.3)
    assert damp.outputs["mix_mask"][48:].mean() > 2 * damp.outputs["mix_mask"][:48].mean()
    winter = job.run(samples=[pixels, moss, snow], mix_by=["height", "peaks"], mix_share=[0.3, 0.2], mix_size=[0.5, 1])
    assert winter.outputs["mix_mask[1]"][:48].mean() > 2 * winter.outputs["mix_mask[1]"][48:].mean()
    assert job.run(output="uv_report").report["uv_overlap"] == 0

stained, distances = pixels.copy(), abs(uvs.mean(axis=1) - 0.5).max(axis=1)
stained[40:56, 40:56] = 0
healed = texgraft.synthesize(
    "surface", **wall, existing=stained, existing_maps={"normal": normals}, seed=1,
    corner_normals=np.tile([0, -1, 0], (len(triangles), 3, 1)),
    redo_faces=np.flatnonzero(distances < 0.125), source_faces=np.flatnonzero(distances > 0.125))
assert healed.image[40:56, 40:56].mean() > 10 and healed.maps["normal"].shape == normals.shape
assert (healed.image[:8] == pixels[:8]).all() and healed.report["spots"] >= 1


def command(line):
    return subprocess.run([sys.executable, "-m", "texgraft", *line.split()], capture_output=True, text=True)


made = command("material photo.png -o out/wall.png --width 64 --height 64 --corners 4,2 94,6 90,94 2,90 --json")
assert {Path(name).name for name in json.loads(made.stdout)["files"]} == {
    "wall.png", "wall_height.png", "wall_normal.png", "wall_roughness.png", "wall_occlusion.png"}
assert command("prepare photo.png -o sample.png --no-derive-maps --quiet").stdout == ""
for name, table in wall.items():
    np.save(f"{name}.npy", table)
again = "auto sample.png -o out/wall.png --exclude sample_exclude.png --width 48 --height 32 --tile xy"
for line, code in (
        (again, 3), (again + " --force", 0), (again + " -f -q", 0), (again + " --no-such-flag", 2),
        ("auto absent.png -o other.png", 1), ("--version", 0),
        ("quilt photo.png -o quilt.png --maps normal=bumps.png --width 64 --height 64", 0),
        ("surface photo.png photo.png photo.png -o mesh.png --positions positions.npy --triangles triangles.npy "
         "--uvs uvs.npy --direction 0 0 1 --sample-size 1 --width 32 --height 32 --mix-by height --mix-by peaks", 0)):
    done = command(line)
    assert done.returncode == code, done
assert texgraft.load_image("out/wall.png").shape == (32, 48, 3) and Path("quilt_normal.png").exists()
