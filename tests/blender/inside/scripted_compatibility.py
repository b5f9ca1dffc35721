"""What users stored must open whole. `saved_settings.blend` was written by release 1.0 and never changes."""

from pathlib import Path

import bpy
from kit import colours, select

FROZEN = Path(__file__).parents[1] / "frozen" / "saved_settings.blend"
MESH = {"seed": 7, "resolution": 64, "sample_size": 0.75, "method": "surface_triangles", "field": "curvature",
        "symmetry": "four_way", "faces": "slot", "unwrap": "always", "tiles": 1, "scale_group": "Small",
        "scale_painted": 0.25, "use_annotations": True, "even_tone": False, "margin": 3}
TRUNK = {"seed": 8, "resolution": 64, "sample_size": 0.5, "age": "thickness", "age_start": 0.25, "scars_at": "cursor",
         "scar_count": 2, "scar_size": 0.25, "field": "growth", "column": False, "passes": 2}
IMAGE = {"method": "bark", "width": 48, "height": 96, "seed": 9}


def test_the_settings_of_release_1_0_open_whole_and_still_run():
    bpy.ops.wm.open_mainfile(filepath=str(FROZEN))
    rock, tree, image = bpy.data.objects["Rock"].texgraft, bpy.data.objects["Tree"].texgraft, bpy.context.scene.texgraft
    for stored, wanted in ((rock.mesh, MESH), (tree.trunk, TRUNK), (image, IMAGE), (tree, {"kind": "trunk"}),
                           (image.bark, {"tile": "xy", "seam": "feather"}), (rock.mesh.sample, {"normals": "directx"})):
        assert {key: getattr(stored, key) for key in wanted} == wanted
    assert [(each.role, each.channel, each.is_inverted) for each in rock.mesh.sample.maps] == [
        ("normal", "red", False), ("roughness", "green", True)]
    assert rock.mesh.guide_curves[0].target.name == "Guide" and tree.trunk.base_object.name == "Guide"
    assert [tree.trunk.more_samples[0].image.name, tree.trunk.scars[0].image.name] == ["Young", "Scar"]
    for ob, operator in ((rock.id_data, bpy.ops.texgraft.texture_mesh), (tree.id_data, bpy.ops.texgraft.texture_trunk)):
        select(ob)
        operator()
        assert colours(ob).shape == (64, 64, 3)
    bpy.ops.texgraft.synthesize_image()
    assert colours(bpy.context.scene.texgraft_result).shape == (96, 48, 3)
