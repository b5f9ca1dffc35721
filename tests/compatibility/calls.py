"""A script written against release 1.0. It is never changed, and needs only the installed package."""

import tempfile
from pathlib import Path

import numpy as np
import texgraft

samples = Path(texgraft.__file__).parent / "samples"
pixels, normals, rough, old, young = (
    texgraft.load_image(samples / f"{name}.png")[:96, :96]
    for name in ("pebbles", "pebbles_normal", "pebbles_roughness", "bark_old", "bark_young"))

for method in ("auto", "quilt", "multiseed", "realtime", "fabric", "progressive"):
    result = texgraft.synthesize(method, sample=pixels, width=128, height=96, seed=1, tile="x")
    assert result.image.shape == (96, 128, 3) and result.image.dtype == np.uint8 and result.image.std() > 10
    assert result.outputs["image"] is result.image and result.warnings == result.report["warnings"]

for method in ("surface", "surface_triangles"):
    result = texgraft.synthesize(
        method, sample=pixels, maps={"normal": normals, "roughness": rough},
        positions=[(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)], triangles=[(0, 1, 2), (0, 2, 3)],
        uvs=[[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]],
        width=128, height=128, sample_size=0.5, direction=(0, 0, 1), seed=1)
    assert result.image.std() > 10
    assert result.maps["normal"].shape == (128, 128, 3) and result.maps["roughness"].shape == (128, 128)

assert texgraft.synthesize("bark", samples=[old, young], width=64, height=256, seed=1).image.shape == (256, 64, 3)
holes = np.pad(np.ones((16, 16), bool), 40)
assert texgraft.synthesize("fill", sample=pixels * ~holes[..., None], mask=holes, seed=1).image[holes].mean() > 10

buffer = np.zeros((64, 64, 3), np.uint8)
with texgraft.Job("realtime", sample=pixels, width=64, height=64, threads=2) as job:
    job.run(seed=2, out=buffer)
    job.set(seed=2)
    assert 0 < job.estimate_memory() < texgraft.memory_limit()
    job.start()
    assert job.wait(timeout=60) and job.progress == 1 and job.stage and (job.result().image == buffer).all()
    job.cancel()

with tempfile.TemporaryDirectory() as folder:
    texgraft.save_image(Path(folder, "a.png"), buffer)
    assert (texgraft.load_image(Path(folder, "a.png")) == buffer).all()

assert "seed" in texgraft.describe()["methods"]["auto"]["options"] and isinstance(texgraft.devices(), list)
assert issubclass(texgraft.Cancelled, texgraft.Error)
