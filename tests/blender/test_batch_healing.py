"""Healing a vertex group as a batch job."""

import numpy as np
from installation import INSIDE
from PIL import Image
from test_batch import batch, write


def test_a_job_heals_a_vertex_group_and_keeps_its_input(blender, tmp_path):
    blender.script(INSIDE / "save_scan.py", tmp_path)
    before = {name: (tmp_path / name).read_bytes() for name in ("scan.blend", "scan.png")}
    job = {"operator": "heal_faces", "input": "scan.blend", "output": ["out/scan.glb", "out/scan.png"]}
    write(tmp_path, [job])
    assert "'group': name the vertex group" in batch(blender, tmp_path).stdout
    write(tmp_path, {"defaults": {"sample": "spots", "seed": 3},
                     "jobs": [job | {"group": "Stain"}, job | {"group": "Other", "output": "out/other.glb"}]})
    done = batch(blender, tmp_path)
    assert "1 done, 0 skipped, 1 failed" in done.stdout and "no visible mesh has a vertex group" in done.stdout
    for name in ("scan.png", "scan_map1.png"):
        assert np.array(Image.open(tmp_path / "out" / name))[64:, :192, 1].min() > 30
    assert (tmp_path / "out" / "scan.png").read_bytes() in (tmp_path / "out" / "scan.glb").read_bytes()
    assert all((tmp_path / name).read_bytes() == content for name, content in before.items())
