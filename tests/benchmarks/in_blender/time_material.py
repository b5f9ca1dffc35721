"""Times `texture_mesh` with a downloaded material and the bare engine by turns, and prints the medians as JSON.

    time_material.py -- MESH.obj COLOUR_MAP
"""

import functools
import json
import statistics
import sys
from pathlib import Path

import bpy

sys.path[:0] = [str(Path(__file__).parent), str(Path(__file__).parents[3] / "addon")]
import texgraft  # noqa: E402
from stopwatch import timed, times  # noqa: E402
from texgraft.scene import meshes, plain_maps, samples  # noqa: E402
from texgraft.work import tasks  # noqa: E402

SIDE, COMMON = 4096, {"sample_size": 0.5, "seed": 1}


def advance_as_a_window(task, advance, seconds, patience):
    """A window is held for one slice, and is free while the engine is waited for."""
    timed("slices", advance, task, seconds)
    if task._job:
        task._job.wait(patience)


mesh, colour = sys.argv[sys.argv.index("--") + 1:]
texgraft.register()
bpy.ops.wm.obj_import(filepath=mesh, forward_axis="Y", up_axis="Z")
ob = bpy.context.view_layer.objects.active = bpy.context.selected_objects[0]
bpy.ops.object.shade_smooth()
surface = meshes.read(ob, ob.data, [])
reading = tasks.finished(samples.read_all([samples.with_neighbours(Path(colour))], {}))
sets, _ = plain_maps.taken_out(reading.sets, reading.spaces)
arrays = samples.as_options([{role: pixels.copy() for role, pixels in sets[0].items()}]) | {
    "positions": surface.positions, "triangles": surface.triangles, "corner_normals": surface.normals,
    "uvs": meshes.read_uvs(ob.data, ob.data.uv_layers[0].name)[surface.loops]}

tasks.Task.advance = functools.partialmethod(advance_as_a_window, tasks.Task.advance)
for _ in range(3):
    timed("engine", texgraft.synthesize, "surface", **arrays, **COMMON, width=SIDE, height=SIDE)
    timed("operator", bpy.ops.texgraft.texture_mesh, sample=colour, resolution=SIDE, **COMMON)
    times["stall"].append(max(times.pop("slices")))
print(json.dumps({name: statistics.median(each) for name, each in times.items()}))
