"""Blenders that need a launch of their own: a broken library, other colour management, the demo and the docs."""

import re
import shlex
import shutil

import numpy as np
from installation import INSIDE, ROOT, Installation
from PIL import Image

OTHER_COLOURS = """ocio_profile_version: 1
roles: {default: Light, reference: Light, scene_linear: Light, rendering: Light, data: Numbers, default_byte: Screen,
        default_float: Light, default_sequencer: Screen, color_picking: Screen, texture_paint: Light}
displays:
  Monitor: [!<View> {name: Plain, colorspace: Screen}]
colorspaces:
  - !<ColorSpace> {name: Light}
  - !<ColorSpace> {name: Numbers, isdata: true}
  - !<ColorSpace> {name: Screen, to_reference: !<ExponentTransform> {value: [2.2, 2.2, 2.2, 1]}}
"""


def run_code(blender, folder, code, **options):
    script = folder / "script.py"
    script.write_text(f"import sys\nsys.path.append({str(INSIDE)!r})\n{code}")
    return blender.script(script, cwd=folder, **options)


def test_a_library_that_will_not_load_is_explained(blender, archive, tmp_path):
    broken = Installation(blender.form, archive, tmp_path)
    for library in broken.folder.glob("engine/lib/*texgraft*"):
        library.write_bytes(b"not a library")
    output = run_code(broken, tmp_path, """
from kit import add, refused, texture
add("cube")
with refused("library"):
    texture(seed=1)
""")
    assert "Traceback" not in output


def test_colour_management_without_srgb_or_non_color(blender, tmp_path):
    (tmp_path / "config.ocio").write_text(OTHER_COLOURS)
    output = run_code(blender, tmp_path, """
from kit import images, texture
print({role: image.colorspace_settings.name for role, image in images(texture(sample="bricks")).items()})
""", environment={"OCIO": str(tmp_path / "config.ocio")})
    assert "'color': 'Screen'" in output and "'normal': 'Numbers'" in output


def test_the_examples_texture_what_they_render(blender, tmp_path):
    output = run_code(blender, tmp_path, f"""
sys.path.append({str(ROOT / "examples" / "blender")!r})
import bpy, demo, studio
stage = studio.stage
studio.stage = lambda size, **options: stage((140, 70), **options, samples=4)
demo.main()
print("Textured:", sum("Texgraft" in material.name for material in bpy.data.materials))
""")
    assert "Textured: 3" in output and (tmp_path / "out" / "demo" / "demo.blend").exists()
    picture = np.array(Image.open(tmp_path / "out" / "demo" / "demo.png"), int)
    assert (picture[..., 0] - picture[..., 2] > 25).mean() > 0.05, "brown things stand on the grey floor"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def test_the_code_in_the_docs_runs(blender, tmp_path):
    """In an empty folder, as a new user has none of our files."""
    pages = [[code for code in blocks(page, "python") if re.search(r"^import .*\bbpy\b", code, re.MULTILINE)]
             for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]]
    assert any(pages)
    run_code(blender, tmp_path, f"""
import bpy
for page in filter(None, {pages!r}):
    bpy.ops.wm.read_homefile()
    exec("\\n".join(page), {{}})
""")


def test_the_list_and_the_commands_in_the_batch_guide_run(blender, tmp_path):
    page = ROOT / "docs" / "batch.md"
    shutil.copytree(ROOT / "addon" / "texgraft" / "samples", tmp_path / "photos")
    (tmp_path / "texgraft").symlink_to(blender.folder)
    (tmp_path / "models").mkdir()
    for name in ("rock", "oak"):
        shutil.copy(INSIDE.parent / "tetrahedron.obj", tmp_path / "models" / f"{name}.obj")
    (tmp_path / "jobs.json").write_text(blocks(page, "json")[0].replace("1024", "64"))
    (tmp_path / "blender").write_text(f'#!/bin/sh\nexec {shlex.quote(blender.form.command)} "$@"\n')
    (tmp_path / "blender").chmod(0o755)
    environment = {"SLURM_ARRAY_TASK_ID": "2", "PATH": f"{tmp_path}:{blender.environment['PATH']}"}
    done = blender.shell("\n".join(blocks(page, "sh")), environment, tmp_path)
    assert done.returncode == 0 and "3 done, 0 skipped" in done.stdout, done.stdout
    assert done.stdout.count("0 done, 1 skipped") == 4
