"""What the Blender operator adds to the engine's own time."""

import json
import shutil
import subprocess
from pathlib import Path

from measure import Absent, figure, ratio

SCRIPT = Path(__file__).parent / "in_blender" / "time_operator.py"


def bench_overhead():
    if not shutil.which("blender"):
        raise Absent("Blender is not on the PATH.")
    command = ["blender", "-b", "--factory-startup", "--python-exit-code", "1", "-P", str(SCRIPT)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    times = json.loads(next(line for line in lines if line.startswith("{")))
    ratio("100,000 faces, 3 maps at 2048: operator over engine", times["operator"], times["engine"], at_most=1.3)
    figure("packing the 3 maps as PNG, not counted above", times["packing"] * 1000, "ms")
    figure("unwrapping these faces, when a mesh needs it", times["unwrapping"] * 1000, "ms")
    figure("longest step between two looks at Esc, with unwrapping", times["pause"] * 1000, "ms", at_most=200)
