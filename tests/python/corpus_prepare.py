"""`prepare` on real downloads and photos. Run alone, it prints how far derived relief lies from the true one."""

import os
from pathlib import Path

import numpy as np
import pytest
import texgraft

CORPUS = Path(os.environ["CORPUS"])
MATERIALS = sorted((CORPUS / "materials").iterdir())


def load(folder, *words):
    """The first JPEG file with one of the words in its name, if there is one."""
    paths = [path for word in words for path in sorted(folder.glob("*.jpg")) if word in path.name.lower()]
    return texgraft.load_image(paths[0]) if paths else None


def colour_of(folder):
    return load(folder, "color", "_diff")


def normal_of(folder):
    return load(folder, "normalgl", "nor_gl", "normal")


def degrees_between(first, second):
    first, second = (np.asarray(colours)[..., :3] / 127.5 - 1 for colours in (first, second))
    cosines = (first * second).sum(-1) / np.linalg.norm(first, axis=-1) / np.linalg.norm(second, axis=-1)
    return np.degrees(np.arccos(cosines.clip(-1, 1))).mean()


def errors(folder):
    """Mean errors of the derived and of flat normals, and the correlation of the heights."""
    normal, height = normal_of(folder), np.atleast_3d(load(folder, "disp", "height"))[..., 0]
    maps = texgraft.synthesize("prepare", sample=colour_of(folder)).maps
    likeness = np.corrcoef(maps["height"].ravel(), height.ravel())[0, 1]
    return degrees_between(maps["normal"], normal), degrees_between((127.5, 127.5, 255), normal), likeness


@pytest.mark.parametrize("folder", MATERIALS, ids=lambda folder: folder.name)
def test_a_download_passes_unharmed(folder):
    colour = colour_of(folder)
    result = texgraft.synthesize("prepare", sample=colour, derive_maps=False)
    assert np.array_equal(result.image, colour) and not result.outputs["exclude"].any()


def test_derived_normals_are_nearer_the_truth_than_flat_ones():
    derived, flat, _ = np.mean([errors(folder) for folder in MATERIALS if normal_of(folder) is not None], 0)
    assert derived < flat


def test_pale_mortar_is_low():
    assert errors(CORPUS / "materials" / "red_bricks_04")[2] > 0.3


@pytest.mark.parametrize("path", sorted((CORPUS / "photos").iterdir()), ids=lambda path: path.stem)
def test_a_photo_becomes_a_sample_that_grows(path):
    clean = texgraft.synthesize(
        "prepare", sample=texgraft.load_image(path), focal_length=texgraft.read_focal_length(path), max_size=768)
    grown = texgraft.synthesize("auto", sample=clean.image, maps=clean.maps, exclude=clean.outputs["exclude"])
    assert clean.report["kept"] > 0.2 and set(grown.maps) == {"height", "normal", "roughness", "occlusion"}


if __name__ == "__main__":
    rows = {folder.name: errors(folder) for folder in MATERIALS if normal_of(folder) is not None}
    for name, row in (rows | {"mean": np.mean([*rows.values()], 0)}).items():
        print("{:<26}derived {:5.1f}°  flat {:5.1f}°  correlation of heights {:5.2f}".format(name, *row))
