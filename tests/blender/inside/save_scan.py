"""Saves a stained scan with its damage in a vertex group: save_scan.py -- FOLDER"""

import os
import sys
from pathlib import Path

import bpy

sys.path.insert(0, str(Path(__file__).parent))
from kit import add, paint  # noqa: E402
from scripted_healing import stained_scan  # noqa: E402

os.chdir(sys.argv[-1])
bpy.ops.wm.read_homefile(use_empty=True)
paint(stained_scan(), "Stain", lambda place: place.length < 0.25)
add("cube")
bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("scan.blend"))
