"""Real map sets and meshes."""

import os
from pathlib import Path

import bpy
from kit import addon, colours, select

CORPUS = Path(os.environ["CORPUS"])
ROLES = {
    "bark_brown_flaky": "occlusion height roughness", "brick_grey_blocks": "height occlusion roughness metallic",
    "brick_red": "occlusion roughness metallic", "fabric_gingham": "occlusion roughness metallic",
    "stone_cobble": "occlusion roughness metallic", "stone_rock": "occlusion height roughness",
    "wood_rosewood": "roughness",
}


def test_each_file_of_each_set_finds_the_rest_and_the_normals_convention():
    for name, roles in ROLES.items():
        files = set((CORPUS / "pbr" / name).glob("*.png"))
        assert files, name
        for file in files:
            sources = addon("scene.samples").with_neighbours(file).sources
            assert set(sources) == {"color", "normal", *roles.split()}
            assert {source.picture for source in sources.values()} == files
        normals = addon("scene.pictures").read(sources["normal"].picture)
        assert addon("files.rasters").is_directx(normals) == (name == "stone_rock")


def test_every_mesh_is_textured_on_uvs_that_do_not_overlap():
    paths = sorted((CORPUS / "meshes").glob("*.obj"))
    assert paths
    for path in paths:
        addon("batch.models").open_file(path)
        select(*bpy.data.objects)
        operator = bpy.ops.texgraft.texture_trunk if "tree" in path.name else bpy.ops.texgraft.texture_mesh
        operator(sample="spots", resolution=256)
        assert colours(bpy.context.object).std() > 0.1
        assert not [note for note in addon("operators.running").status.messages if "several faces" in note]
