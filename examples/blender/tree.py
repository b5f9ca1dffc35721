"""Makes a tree from bevelled curves, and gives it bark that is old at the base and young at the twigs, with knots.

    blender -b -P examples/blender/tree.py -- [FOLDER]
"""

import math
import random
import sys
from pathlib import Path

import bpy
from bpy.types import Curve, Object
from mathutils import Quaternion, Vector

sys.path.insert(0, str(Path(__file__).parent))
import studio  # noqa: E402

STEPS = 9  # a limb has twice as many segments


def add_limb(curve: Curve, start: Vector, heading: Vector, radius: float, depth: int, rng: random.Random) -> None:
    """A tapering, wandering tube, and the limbs that fork from it."""
    spline = curve.splines.new("POLY")
    spline.points.add(2 * STEPS)
    place, length, bend = start.copy(), 4.6 * radius**0.5, Vector()
    for number, point in enumerate(spline.points):
        share = number / (2 * STEPS)
        flare = 1 + 0.45 * math.exp(-16 * share) if not start.length else min(1, 0.6 + 4 * share)
        point.co, point.radius = (*place, 1), radius * flare * (1 - 0.92 * share**1.5)
        if depth and number in (7, 10, 13):
            side = heading.orthogonal().normalized()
            side.rotate(Quaternion(heading, number * 0.85 + rng.uniform(0, 0.7)))
            add_limb(curve, place, (heading + 0.9 * side).normalized(), 0.68 * point.radius, depth - 1, rng)
        bend = 0.7 * bend + Vector([rng.gauss(0, 0.06 - 0.15 * radius) for _ in range(3)])
        heading = (heading + bend + Vector((0, 0, 0.05))).normalized()
        place += heading * length / STEPS / 1.5


def make_tree(depth: int = 3) -> Object:
    curve = bpy.data.curves.new("Tree", "CURVE")
    curve.dimensions, curve.bevel_depth, curve.bevel_resolution = "3D", 1, 6
    add_limb(curve, Vector(), Vector((0, 0, 1)), 0.3, depth, random.Random(4))
    tree = bpy.data.objects.new("Tree", curve)
    bpy.context.scene.collection.objects.link(tree)
    return tree


def texture(tree: Object) -> Object:
    """A curve has no UV map to bake into, so the result is a mesh beside it."""
    studio.select(tree)
    bpy.context.scene.cursor.location = (0.05, -0.4, 0.65)
    bpy.ops.texgraft.texture_trunk(
        samples=[{"name": "bark_old"}, {"name": "bark_young"}], sample_size=0.55, age="thickness", resolution=2048,
        scars=[{"name": "knot"}], scars_at="cursor", scar_size=0.42, scar_count=4, seed=1)
    return bpy.context.object


if __name__ == "__main__":
    studio.start()
    texture(make_tree())
    studio.stage((700, 900))
    studio.save(Path(*studio.arguments()[:1] or ["out/tree"]), "tree")
