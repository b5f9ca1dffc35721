"""What an endless material costs to make, and to render."""

import json
import shutil
import subprocess
from pathlib import Path

from measure import Absent, figure, ratio

SCRIPT = Path(__file__).parent / "in_blender" / "time_endless.py"


def bench_plane():
    if not shutil.which("blender"):
        raise Absent("Blender is not on the PATH.")
    command = ["blender", "-b", "--factory-startup", "--python-exit-code", "1", "-P", str(SCRIPT)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    found = json.loads(next(line for line in lines if line.startswith("{")))
    ratio("400 m plane, 4 maps: operator over auto at the atlas's size", found["operator"], found["auto"], at_most=3)
    figure("Blender's peak memory by then", found["megabytes"], "MB", at_most=1000)
    ratio("Cycles: endless over the same maps plainly tiled", found["endless"], found["tiled"], at_most=1.5)
