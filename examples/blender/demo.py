"""Textures a model, and leaves demo.blend and demo.png. `make demo` runs this.

    blender -b -P examples/blender/demo.py -- [--sample PHOTO] [--mesh MODEL] [--out FOLDER]
"""

import argparse
import math
import sys
from pathlib import Path

import bpy
from bpy.types import Object

sys.path.insert(0, str(Path(__file__).parent))
import studio  # noqa: E402
import tree  # noqa: E402


def add_monkey() -> Object:
    bpy.ops.mesh.primitive_monkey_add(location=(0, 0, 0.5), rotation=(math.radians(-35), 0, math.radians(15)))
    bpy.ops.object.shade_smooth()
    modifier = bpy.context.object.modifiers.new("Subdivision", "SUBSURF")
    modifier.levels = modifier.render_levels = 2
    return bpy.context.object


def add_basket() -> Object:
    rings, sides = 40, 64
    outline = [(0.62 + 0.26 * math.sin(5 * ring / rings + 0.1), 1.75 * ring / rings) for ring in range(rings + 1)]
    points = [(radius * math.cos(math.tau * side / sides), radius * math.sin(math.tau * side / sides), height)
              for radius, height in outline for side in range(sides)]
    faces = [(n, n - n % sides + (n + 1) % sides, n - n % sides + (n + 1) % sides + sides, n + sides)
             for n in range(rings * sides)]
    basket = bpy.data.objects.new("Basket", bpy.data.meshes.new("Basket"))
    basket.data.from_pydata(points, [], faces)
    bpy.context.scene.collection.objects.link(basket)
    studio.select(basket)
    bpy.ops.object.shade_smooth()
    return basket


def still_life() -> None:
    add_monkey()
    bpy.ops.texgraft.texture_mesh(sample="pebbles", sample_size=0.9)
    add_basket().location = (-2.3, 0.6, 0)
    bpy.ops.texgraft.texture_mesh(sample="weave", sample_size=1.1)
    sapling = tree.texture(tree.make_tree(depth=1))
    sapling.location, sapling.scale = (2.2, 0.9, 0), (0.75, 0.75, 0.75)
    studio.stage((1400, 700), tilt=18)


def open_model(path: Path) -> None:
    """Leaves the model's meshes selected."""
    from texgraft import Error
    from texgraft.batch import models, selection

    if not path.is_file() or path.suffix.lower() not in models.READ:
        sys.exit(f"'{path}' is not a model. Give a file that ends in {', '.join(models.READ)}.")
    try:
        models.open_file(path.absolute())
        studio.select(*selection.select([]))
    except Error as error:
        sys.exit(str(error))
    if path.suffix.lower() == ".obj":
        if bpy.app.version < (4, 1):
            bpy.ops.object.shade_smooth(use_auto_smooth=True, auto_smooth_angle=1)
        else:
            bpy.ops.object.shade_smooth_by_angle(angle=1)


def main() -> None:
    parser = argparse.ArgumentParser("demo.py")
    parser.add_argument("--sample", help="a photo, or any file of a downloaded material")
    parser.add_argument("--mesh", type=Path, help="a .blend, OBJ, glTF or FBX file")
    parser.add_argument("--out", type=Path, default=Path("out/demo"))
    options = parser.parse_args(studio.arguments())
    studio.start()
    if options.mesh or options.sample:
        open_model(options.mesh) if options.mesh else add_monkey()
        try:
            bpy.ops.texgraft.texture_mesh(sample=options.sample or "pebbles")
        except RuntimeError as error:
            sys.exit(str(error))
        studio.stage((1000, 900), turn=125 if options.mesh else 0)
    else:
        still_life()
    studio.save(options.out, "demo")


if __name__ == "__main__":
    main()
