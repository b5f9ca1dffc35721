"""The batch command's models, as assimp reads them: with the first UV map alone, as many game engines do."""

import base64
import io
import json
import subprocess

import numpy as np
import pytest
from installation import INSIDE
from PIL import Image


@pytest.fixture(scope="session")
def exported(blender, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    blender.script(INSIDE / "export_scene.py", cwd=folder)
    sheet = {"input": "scene.blend", "objects": ["Sheet"], "faces": "slot", "samples": ["red.png", "blue.png"],
             "sample_groups": ["", "Right"], "output": ["out/a.glb", "out/a.fbx", "out/a.blend"]}
    again = {"input": "out/a.fbx", "objects": ["Mirrored"], "sample": "bricks", "output": "out/again.fbx"}
    for job in (sheet, again):
        (folder / "jobs.json").write_text(json.dumps([{**job, "resolution": 128}]))
        done = blender.run("-b", "-P", blender.folder / "run_batch.py", "--", folder / "jobs.json")
        assert done.returncode == 0 and "Traceback" not in done.stdout, done.stdout
    return folder / "out"


class Model:
    def __init__(self, path):
        dump = path.with_name(f"{path.name}.json")
        subprocess.run(["assimp", "export", path, dump, "-fassjson", "-tri"], check=True, capture_output=True)
        self.scene, self.meshes = json.loads(dump.read_text()), {}
        self.textures = [Image.open(io.BytesIO(base64.b64decode(each["data"]))) for each in self.scene["textures"]]
        self.path, pending = path, [self.scene["rootnode"]]
        for node in pending:
            pending += node.get("children", [])
            if node.get("meshes"):
                self.meshes[node["name"]] = [self.scene["meshes"][index] for index in node["meshes"]]

    def triangles(self, name):
        return sum(len(mesh["faces"]) for node, meshes in self.meshes.items() if name in node for mesh in meshes)

    def picture(self, mesh):
        """The diffuse texture. An FBX names it by its file, and assimp lists the files in the order of first use."""
        def files(material):
            return [(each["semantic"], each["value"]) for each in material["properties"] if each["key"] == "$tex.file"]

        every = list(dict.fromkeys(name for material in self.scene["materials"] for _, name in files(material)))
        name = dict(files(self.scene["materials"][mesh["materialindex"]]))[1]
        return np.array(self.textures[int(name[1:]) if name[0] == "*" else every.index(name)].convert("RGB"))

    def colours(self, mesh):
        """The middle of each triangle, and the strongest channel there."""
        faces, picture = np.array(mesh["faces"]), self.picture(mesh)
        u, v = np.reshape(mesh["texturecoords"][0], (-1, 2))[faces].mean(axis=1).T
        found = picture[((1 - v) * len(picture)).astype(int), (u * len(picture)).astype(int)]
        return np.reshape(mesh["vertices"], (-1, 3))[faces].mean(axis=1), found.argmax(axis=1)


@pytest.mark.parametrize("name", ["a.glb", "a.fbx", "again.fbx"])
def test_each_face_shows_its_colour_through_the_first_uv_map(exported, name):
    model = Model(exported / name)
    (places, grown), (_, theirs) = sorted(map(model.colours, model.meshes["Sheet"]), key=lambda each: 1 in each[1])
    assert set(grown[places[:, 0] < -0.5]) == {0} and set(grown[places[:, 0] > 0.5]) == {2}
    assert set(theirs) == {1} and len(theirs) == len(grown) == 256


@pytest.mark.parametrize("name", ["a.glb", "a.fbx"])
def test_modifiers_instances_and_shape_keys_all_arrive(exported, name):
    model = Model(exported / name)
    counts = {name: model.triangles(name) for name in ("Mirrored", "Keyed", "Scatter", "Rings", "Cube")}
    assert counts == {"Mirrored": 4, "Keyed": 4, "Scatter": 8 + 4 * 62, "Rings": 24, "Cube": 0}
    subprocess.run(["assimp", "export", model.path, exported / "keys.gltf", "-fgltf2"], check=True, capture_output=True)
    again = json.loads((exported / "keys.gltf").read_text())
    (target,) = (target for mesh in again["meshes"] for target in mesh["primitives"][0].get("targets", []))
    assert np.allclose([sum(again["accessors"][target["POSITION"]][end]) for end in ("min", "max")], 1)


def test_an_fbx_is_textured_again_and_keeps_every_texture(exported):
    assert len(Model(exported / "again.fbx").textures) == 2 + 3, "the sheet's two, and colour, normal and roughness"


def test_the_blend_beside_an_export_keeps_its_modifiers(blender, exported):
    code = "import bpy; print('Modifiers:', sum(len(ob.modifiers) for ob in bpy.data.objects))"
    assert "Modifiers: 5" in blender.run("-b", exported / "a.blend", "--python-expr", code).stdout
