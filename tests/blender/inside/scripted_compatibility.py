"""What users stored must open whole, and their scripts must run. Releases wrote the files in `frozen`, for good."""

import json
import zlib
from pathlib import Path

import bpy
import numpy as np
from kit import addon, colours, select
from rendering import endless_node, show, view

FROZEN = Path(__file__).parents[1] / "frozen"
MESH = {"seed": 7, "resolution": 64, "sample_size": 0.75, "method": "surface_triangles", "field": "curvature",
        "symmetry": "four_way", "faces": "slot", "unwrap": "always", "tiles": 1, "scale_group": "Small",
        "scale_painted": 0.25, "use_annotations": True, "even_tone": False, "margin": 3}
TRUNK = {"seed": 8, "resolution": 64, "sample_size": 0.5, "age": "thickness", "age_start": 0.25, "scars_at": "cursor",
         "scar_count": 2, "scar_size": 0.25, "field": "growth", "column": False, "passes": 2}
IMAGE = {"method": "bark", "width": 48, "height": 96, "seed": 9}


def test_the_settings_of_release_1_0_open_whole_and_still_run():
    bpy.ops.wm.open_mainfile(filepath=str(FROZEN / "saved_settings.blend"))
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


def settings_of(value, path=""):
    """Every stored value by its path, as JSON holds it."""
    if isinstance(value, bpy.types.PropertyGroup):
        parts = [(key, getattr(value, key)) for key in type(value).__annotations__]
    elif hasattr(value, "add"):
        parts = enumerate(value)
    else:
        return {path: value.name if isinstance(value, bpy.types.ID) else np.array(value).tolist()}
    return {at: each for key, part in parts for at, each in settings_of(part, f"{path}/{key}").items()}


def scene_contents():
    found = {f"{image.name}/pixels": zlib.crc32(image.packed_file.data)
             for image in bpy.data.images if image.packed_file}
    for ob in (ob for ob in bpy.data.objects if ob.type == "MESH"):
        found |= settings_of(ob.texgraft, ob.name)
    return found | settings_of(bpy.context.scene.texgraft, "Scene")


def interface():
    """Each operator's keywords with their types and choices, and the numbers that .blend files hold for choices."""
    found = set()
    for name in (*addon("operators.texturing").OPERATORS.values(), "export_textures", "export_endless"):
        for member in getattr(bpy.ops.texgraft, name).get_rna_type().properties[1:]:
            kinds = [item.identifier for item in member.enum_items] if member.type == "ENUM" else [member.type]
            found |= {f"{name}.{member.identifier}:{kind}" for kind in kinds}
    for group in addon("settings.groups").CLASSES:
        for member in (member for member in group.bl_rna.properties if member.type == "ENUM"):
            found |= {f"{group.__name__}.{member.identifier}:{it.identifier}={it.value}" for it in member.enum_items}
    return found


def test_the_keywords_and_choices_of_release_1_1_are_all_there():
    frozen = json.loads((FROZEN / "1.1" / "interface.json").read_text())
    promised = {f"{owner}.{member}" for owner, members in frozen.items() for member in members}
    assert len(promised) > 300 and promised - interface() == set()


def test_the_scene_of_release_1_1_opens_whole_and_still_runs():
    bpy.ops.wm.open_mainfile(filepath=str(FROZEN / "1.1" / "scene.blend"))
    saved, opened = json.loads((FROZEN / "1.1" / "scene.json").read_text()), scene_contents()
    assert len(saved) > 250 and {key: opened.get(key, "gone") for key in saved} == saved
    wall, scan, ground = (bpy.data.objects[name] for name in ("Wall", "Scan", "Ground"))
    show(ground)
    assert view(ground.location, 4, 32).std() > 0.02

    materials, images = set(bpy.data.materials), len(bpy.data.images)
    select(wall)
    bpy.ops.texgraft.texture_mesh()
    assert colours(wall).shape == (64, 64, 3) and (colours(wall).min(axis=2) > 0.7).mean() > 0.1, "with its snow"
    select(ground)
    bpy.ops.texgraft.endless_material()
    assert endless_node(ground).inputs["Size"].default_value == 3, "as the user left it"
    assert set(bpy.data.materials) == materials and len(bpy.data.images) == images, "the results are known for ours"
    select(scan)
    assert bpy.ops.texgraft.heal_faces(group="Stain") == {"FINISHED"}
    bpy.ops.texgraft.synthesize_image()
    assert colours(bpy.context.scene.texgraft_result).shape == (48, 48, 3)
