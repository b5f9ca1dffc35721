"""Sets of maps as vendors and engines name them, all in one folder."""

import pytest
from texgraft.files import map_names

# A pattern, and what takes the place of its star for each kind of file. `None` lists the files that are no map.
SETS = {
    "Bark01_*.png": {"color": "Color", "normal_gl": "NormalGL", "normal_dx": "NormalDX",
                     "occlusion": "AmbientOcclusion", "height": "Displacement"},
    "Metal032_2K-JPG_*.jpg": {"color": "Color", "metallic": "Metalness"},
    "metal_plate_*_1k.jpg": {"color": "diff", "packed": "arm", "normal_gl": "nor_gl", "bump": "bump", "height": "disp",
                             None: ["spec", "anisotropy_strength"]},
    "metal_plate_*_4k.jpg": {"color": "diff", "roughness": "rough"},
    "cloth_07_*_1k.png": {"color": "col_1", "packed": "ORM"},
    "Tiles_*_2K.jpg": {"color": "COL_VAR1", "normal": "NRM16", "gloss": "GLOSS", None: ["REFL"]},
    "Earth006_*_2K_METALNESS.png": {"color": "COL", "normal": "NRM", "roughness": "ROUGHNESS", "metallic": "METALNESS"},
    "RoughPlaster_*_3K_SPECULAR.jpg": {"color": "COL", "normal": "NRM", "occlusion": "AO"},
    "vl0mfbllw_2K_*.jpg": {"color": "Albedo", "normal": "Normal_LOD0", "height": "Displacement", "bump": "Bump",
                           None: ["Cavity", "Fuzz", "NormalBump"]},
    "T_ufojbixl_2K_*.png": {"color": "D", "normal": "N", "ord": "ORDp"},
    "rough-wet-cobble-*.png": {"color": "albedo", "normal_gl": "normal-ogl", "metallic": "Metallic", "occlusion": "ao"},
    "Hull_Metal_*.png": {"color": "Base_Color", "normal_dx": "Normal_DirectX", "occlusion": "Mixed_AO",
                         "roughness": "Roughness", "packed": "OcclusionRoughnessMetallic"},
    "Crate_*.png": {"color": "AlbedoTransparency", "normal": "Normal", "metallic_gloss": "MetallicSmoothness"},
    "Floor_*.tif": {"color": "BaseMap", "mask_map": "MaskMap", "normal": "NormalMap"},
    "T_Wall_*.png": {"color": "BC", "normal": "N", "packed": "ORM", "height": "H", "emission": "E"},
    "T_Pipe_B_*.tga": {"color": "D", "normal": "N", "rma": "RMA"},
    "helmet_*.png": {"color": "baseColor", "normal": "normal", "metallic_roughness": "metallicRoughness"},
    "*.webp": {"color": "basecolor", "normal": "normal", "roughness": "roughness"},
    "stone_*_01.png": {"color": "color", "normal": "normal"},
    "stone_*_02.png": {"color": "color", "normal": "normal", "occlusion": "ao"},
    "rusty metal*.png": {"color": "", "normal": " normal"},
    "Door*.png": {"color": "BaseColor", "normal_dx": "_Normal_DirectX", "emission": "Emissive"},
    "石*.png": {"color": "", "height": "_height"},
    "lone_*.png": {"color": "normal"},
    "gravel_*.jpg": {"color": "e"},
    **{f"brick_{letter}*.jpg": {"color": ""} for letter in "abcdefghijklmnop"},
    "gravel_d*.jpg": {"color": ""},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("maps")
    for pattern, kinds in SETS.items():
        for words in [*(kinds[kind] for kind in kinds if kind), *kinds.get(None, [])]:
            (folder / pattern.replace("*", words)).touch()
    return folder


@pytest.mark.parametrize("pattern", SETS)
def test_any_file_of_a_set_finds_the_others(folder, pattern):
    wanted = {kind: folder / pattern.replace("*", words) for kind, words in SETS[pattern].items() if kind}
    others = {folder / pattern.replace("*", words) for words in SETS[pattern].get(None, [])}
    for picked in wanted.values():
        found = map_names.find(picked)
        assert found.files == wanted, picked.name
        assert set(found.relatives) - set(wanted.values()) == others, picked.name


def test_of_two_files_for_one_map_the_picked_one_is_used_or_else_the_deeper(tmp_path):
    for words in ("COL_VAR1", "COL_VAR2", "DISP", "DISP16"):
        (tmp_path / f"a1_{words}_2K.png").touch()
    found = map_names.find(tmp_path / "a1_COL_VAR2_2K.png")
    assert [path.name for path in found.files.values()] == ["a1_COL_VAR2_2K.png", "a1_DISP16_2K.png"]
    assert len(found.relatives) == 4


def test_a_normal_map_that_is_given_alone_tells_its_convention(tmp_path):
    names = "wall_nor_dx_1k.png", "Metal_NormalGL.png", "wall_normal.png"
    assert [map_names.kind_of(tmp_path / name) for name in names] == ["normal_dx", "normal_gl", "normal"]
