"""Times `texture_mesh` and the bare engine by turns on the same arrays, and prints the medians as JSON."""

import json
import statistics
import sys
import time
from pathlib import Path

import bpy

sys.path[:0] = [str(Path(__file__).parent), str(Path(__file__).parents[3] / "addon")]
import texgraft  # noqa: E402
from stopwatch import timed, times  # noqa: E402
from texgraft.operators import running  # noqa: E402
from texgraft.scene import meshes, pictures, textures  # noqa: E402
from texgraft.settings import typed  # noqa: E402
from texgraft.unwrap import packing  # noqa: E402
from texgraft.work import baking, tasks  # noqa: E402


def counted_as_packing(steps):
    def counted(*arguments):
        start = time.perf_counter()
        result = yield from steps(*arguments)
        times["pieces"].append(time.perf_counter() - start)
        return result

    return counted


texgraft.register()
# Encoding the files, loading them and packing them into the .blend.
textures.write, textures.create = map(counted_as_packing, (textures.write, textures.create))
bpy.ops.mesh.primitive_grid_add(x_subdivisions=400, y_subdivisions=250)
ob = bpy.context.object
bend = ob.modifiers.new("Twist", "SIMPLE_DEFORM")
bend.angle = 2
bpy.ops.object.modifier_apply(modifier=bend.name)
surface = meshes.read(ob, ob.data, [])
common = {"sample_size": 0.45, "seed": 1}
arrays = {
    "sample": pictures.read(pictures.bundled("pebbles")),
    "maps": {"normal": pictures.read(pictures.bundled("pebbles_normal")),
             "roughness": pictures.read(pictures.bundled("pebbles_roughness"))[..., 0]},
    "positions": surface.positions, "triangles": surface.triangles,
    "uvs": meshes.read_uvs(ob.data, "UVMap")[surface.loops],
}
for _ in range(4):
    timed("engine", lambda: texgraft.synthesize("surface", **arrays, **common, width=2048, height=2048))
    timed("whole", lambda: bpy.ops.texgraft.texture_mesh(sample="pebbles", height_map="", resolution=2048, **common))
    times["packing"].append(sum(times.pop("pieces")))
    times["operator"].append(times["whole"][-1] - times["packing"][-1])
for _ in range(2):
    timed("unwrapping", lambda: list(packing.unwrap(surface.positions, surface.triangles, surface.faces)))
# The longest case: new UVs, which must get in front of the user's. A window is held for one slice at a time.
request = typed.for_bake(ob, "mesh", {"unwrap": "always"})
for _ in range(4):
    task = tasks.Task(baking.texture_objects([ob], request, lambda *_: None))
    while not task.is_over:
        timed("slices", task.advance, running._SLICE)
        time.sleep(0.02)
    times["pause"].append(max(times.pop("slices")))
    ob.data.uv_layers.remove(ob.data.uv_layers[meshes.UV_LAYER])
print(json.dumps({name: statistics.median(each[1:]) for name, each in times.items()}))
