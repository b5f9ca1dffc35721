"""Renders the example's wall and ground: endless, plainly tiled, and as a blend of shifted copies."""

import sys
from pathlib import Path

import bpy

ROOT = Path(__file__).parents[3]
sys.path[:0] = [str(ROOT / "examples" / "blender"), str(ROOT / "tests" / "benchmarks" / "in_blender")]
import endless  # noqa: E402
import plain_tiling  # noqa: E402
import studio  # noqa: E402

VIEWS = [((-5, 1, 1.7), (0, 4, 0.9)), ((-6, -7, 8), (0, 2, 0))]

folder = Path(studio.arguments()[0])
studio.start()
endless.build()
camera = studio.stage((480, 300), samples=12)
for column in range(3):
    for name, sample, size in [("Grid", "pebbles", 0.8), ("Cube", "bricks", 0.9)] if column else []:
        image = bpy.data.images.load(str(ROOT / "addon" / "texgraft" / "samples" / f"{sample}.png"))
        bpy.data.objects[name].active_material = plain_tiling.material({"color": image}, size, column == 2, True)
    for row, view in enumerate(VIEWS):
        endless.stand(camera, *view)
        studio.render(folder / f"{row}{column}.png")
