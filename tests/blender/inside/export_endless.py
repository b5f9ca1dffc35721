"""Exports an endless material, and saves Cycles' views of it from above and from the side: -- FOLDER"""

import os
import sys
from pathlib import Path

import bpy
import numpy as np

sys.path.insert(0, str(Path(__file__).parent))
from kit import add  # noqa: E402
from rendering import endless_node, show, view  # noqa: E402

os.chdir(sys.argv[-1])
bpy.ops.wm.read_homefile(use_empty=True)
ob = add("cube", size=200)
bpy.ops.texgraft.endless_material(sample="bricks", atlas_size=512, sample_size=1.5, drift=0)
endless_node(ob).inputs["Seed"].default_value, endless_node(ob).inputs["Rotation"].default_value = 7, 0.3
ob.active_material.name = 'wall"; }'
for engine in ("gltf", "unity"):
    bpy.ops.texgraft.export_endless(directory=engine, engine=engine)
for output in ("Color", "Normal"):
    show(ob, output)
    np.save(output, [view((30, -20, 100), 2, 256), view((100, -20, 30), 2, 256, (90, 0, 90))])
