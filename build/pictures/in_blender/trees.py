"""Renders the example tree: whole, at its first fork, and as a plain column."""

import sys
from pathlib import Path

import bpy
from mathutils import Vector

sys.path.insert(0, str(Path(__file__).parents[3] / "examples" / "blender"))
import studio  # noqa: E402
import tree  # noqa: E402

folder = Path(studio.arguments()[0])
studio.start()
tree.texture(tree.make_tree())
camera = studio.stage((520, 700), samples=20)
studio.render(folder / "whole-1.png")
studio.close_up(camera, Vector((0.1, 0, 1.5)), 2.4)
studio.render(folder / "whole-2.png")

studio.start()
bpy.ops.mesh.primitive_cylinder_add(radius=0.3, depth=2.4, vertices=48, end_fill_type="NOTHING")
bpy.ops.object.shade_smooth()
bpy.context.scene.cursor.location = (0, -0.3, -0.2)
bpy.ops.texgraft.texture_trunk(samples=[{"name": "bark_old"}, {"name": "bark_young"}], sample_size=0.55, column=True,
                               scars=[{"name": "knot"}], scars_at="cursor", scar_size=0.4)
studio.stage((260, 700), tilt=4, samples=20)
studio.render(folder / "whole-3.png")
