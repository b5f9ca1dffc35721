"""An endless material outside the add-on: its shaders, in a compiler and in Godot, and the batch command."""

import json
import shutil
import subprocess

import numpy as np
import pytest
from installation import INSIDE
from PIL import Image

GLSL = """#version {version}
precision highp float;
{source}
uniform sampler2D colours, cells;
in vec3 position, normal;
out vec4 colour;
void main() {{
    colour = endless_read(colours, endless_in_world(cells, position, normal))
        + endless_read(colours, endless_on_uvs(cells, position.xy));
}}
"""
HLSL = """struct UnityTexture2D {{ Texture2D tex; SamplerState samplerstate; }};
float3 UnpackNormal(float4 stored) {{ return stored.xyz * 2 - 1; }}
{source}
Texture2D image;
SamplerState state;
float4 main(float3 position : A, float3 normal : B) : SV_Target {{
    UnityTexture2D map = {{ image, state }};
    float4 color, mask;
    float3 bumped;
    Endless_float(position, normal, map, map, map, map, color, bumped, mask);
    return color + mask + bumped.xyzz;
}}
"""


@pytest.fixture(scope="module")
def exported(blender, tmp_path_factory):
    folder = tmp_path_factory.mktemp("endless")
    blender.script(INSIDE / "export_endless.py", folder)
    return folder


def only(folder, pattern):
    path, = folder.glob(pattern)
    return path


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0 and "SHADER ERROR" not in done.stdout + done.stderr, done.stdout + done.stderr


def test_the_shaders_compile_and_hold_no_name(exported, tmp_path):
    glsl, hlsl = only(exported, "gltf/*.glsl").read_text(), only(exported, "unity/*.hlsl").read_text()
    assert 'wall"' not in glsl + hlsl + "".join(only(exported, f"gltf/*.{end}").read_text()
                                                for end in ("gdshader", "shader"))
    for version in ("330", "300 es"):
        (tmp_path / "a.frag").write_text(GLSL.format(version=version, source=glsl))
        run("glslangValidator", "a.frag", cwd=tmp_path)
    (tmp_path / "a.hlsl").write_text(HLSL.format(source=hlsl))
    run("glslangValidator", "-V", "-D", "-S", "frag", "-e", "main", "a.hlsl", cwd=tmp_path)


def test_godot_draws_what_cycles_does(exported, tmp_path):
    colour = min(exported.glob("gltf/*.png"), key=lambda path: len(path.name))
    for name, ending in (("base_color", ""), ("normal_map", "_normal"), ("tile_map", "_tileMap")):
        shutil.copy(colour.with_stem(colour.stem + ending), tmp_path / f"{name}.png")
    # Without light, and able to show its normal, in Blender's axes, as a colour.
    source = only(exported, "gltf/*.shader").read_text().rstrip().removesuffix("}")
    (tmp_path / "shader.txt").write_text(
        source.replace("spatial;", "spatial; render_mode unshaded; uniform bool shows_normal;")
        + "if (shows_normal) { ALBEDO = frame * NORMAL * 0.5 + vec3(0.5); } }")
    (tmp_path / "project.godot").write_text("[display]\nwindow/size/width=256\nwindow/size/height=256\n")
    shutil.copy(INSIDE.parent / "godot_views.gd", tmp_path)
    run("env", f"HOME={tmp_path}", "xvfb-run", "--auto-servernum", "godot3", "--audio-driver", "Dummy", "--script",
        "godot_views.gd", cwd=tmp_path)
    for kind, output in enumerate(("Color", "Normal")):
        for side, cycles in enumerate(np.load(exported / f"{output}.npy")):
            godot = (np.array(Image.open(tmp_path / f"view{kind}{side}.png").convert("RGB")) / 255) ** 2.2
            # The normal's channels that lie along the face.
            for channel in [(0, 1, 2), (0, 1) if side == 0 else (1, 2)][kind]:
                assert np.corrcoef(godot[..., channel].ravel(), cycles[..., channel].ravel())[0, 1] > 0.97


def test_a_batch_job_writes_a_file_that_needs_no_add_on(blender, tmp_path):
    shutil.copy(INSIDE.parent / "tetrahedron.obj", tmp_path)
    job = {"operator": "endless_material", "input": "tetrahedron.obj", "samples": ["spots", "weave"], "atlas_size": 128}

    def batch(*outputs):
        (tmp_path / "jobs.json").write_text(json.dumps([{**job, "output": outputs}]))
        return blender.run("-b", "-P", blender.folder / "run_batch.py", "--", tmp_path / "jobs.json")

    refused = batch("out/a.glb")
    assert refused.returncode == 2 and "no model format holds an endless material" in refused.stdout
    done = batch("out/a.blend", "out/a.png")
    assert done.returncode == 0, done.stdout
    assert {"a.png", "a_tileMap.png", "a.gdshader", "a_2.png", "a_2_normal.png", "a_2.glsl"} <= {
        path.name for path in (tmp_path / "out").iterdir()}
    (tmp_path / "look.py").write_text(f"""
import sys, bpy
sys.path[:0] = [{str(INSIDE.parents[2] / "examples" / "blender")!r}]
import pathlib, studio
assert not hasattr(bpy.types.Object, "texgraft")
studio.stage((64, 64), samples=4)
studio.render(pathlib.Path({str(tmp_path / "seen.png")!r}))""")
    done = blender.run("-b", "--factory-startup", tmp_path / "out" / "a.blend", "--python-exit-code", "1", "-P",
                       tmp_path / "look.py")
    assert done.returncode == 0, done.stdout
    seen = np.array(Image.open(tmp_path / "seen.png"), int)
    assert (np.ptp(seen, axis=2) > 25).mean() > 0.03 and not (seen[..., [0, 2]].min(2) > seen[..., 1] + 60).any()
