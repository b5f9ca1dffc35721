"""Times `endless_material` on a 400 m plane, and Cycles on it and on plain tiling by turns. Prints medians as JSON."""

import json
import resource
import statistics
import sys
from pathlib import Path

import bpy

sys.path[:0] = [str(Path(__file__).parent), str(Path(__file__).parents[3] / "examples" / "blender")]
import endless  # noqa: E402
import plain_tiling  # noqa: E402
import studio  # noqa: E402
from stopwatch import timed, times  # noqa: E402

studio.start()
import texgraft  # noqa: E402
from texgraft.scene import pictures  # noqa: E402
from texgraft.scene.endless import material  # noqa: E402

REPEATS = 3

files = {role: pictures.bundled("pebbles" + f"_{role}" * (role != "color"))
         for role in ("color", "normal", "roughness", "height")}
maps = {role: texgraft.load_image(path) for role, path in files.items()}
photo = maps.pop("color")
bpy.ops.mesh.primitive_plane_add(size=400)
plane = bpy.context.object
for seed in range(REPEATS):
    timed("operator", lambda: bpy.ops.texgraft.endless_material(sample="pebbles", seed=seed))
    width, height = material.atlases(material.node_of(plane.active_material))[0]["images"]["color"].size
    timed("auto", lambda: texgraft.synthesize("auto", sample=photo, maps=maps, width=width, height=height, seed=seed))
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

images = {role: bpy.data.images.load(str(path)) for role, path in files.items()}
for role in maps:
    images[role].colorspace_settings.is_data = True
materials = {"endless": plane.active_material, "tiled": plain_tiling.material(images, 1)}
endless.stand(studio.stage((960, 540), samples=32), (0, 0, 1.7), (0, 4, 0))
bpy.data.objects.remove(bpy.data.objects["Floor"])
for _ in range(REPEATS):
    for name, plane.active_material in materials.items():
        timed(name, bpy.ops.render.render)
print(json.dumps({"megabytes": megabytes, **{name: statistics.median(each) for name, each in times.items()}}))
