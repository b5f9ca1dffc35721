"""Healing on the corpus, by its judge. `make corpus` names its folder in $CORPUS."""

import importlib

import numpy as np
import pytest
import texgraft
from corpus_paper_methods import CORPUS, read

SAMPLE_SIZE, RADIUS = 0.5, 0.22
CASES = [("sphere", "pebbles"), ("sphere", "brick_red"), ("sphere", "bark_pine"), ("cow", "gravel"),
         ("cat", "fur_jaguar")]


@pytest.fixture
def tools(monkeypatch):
    monkeypatch.syspath_prepend(CORPUS.parent / "tools")
    return importlib.import_module("judge_surface")


def round_a_cut(mesh):
    """The faces round the middle one of those that stand upright beside a UV cut."""
    a, b = mesh.shared_edges()
    middles = (mesh.corners[a // 3, a % 3] + mesh.corners[a // 3, (a + 1) % 3]) / 2
    is_cut = np.abs(mesh.uv_at(a // 3, middles) - mesh.uv_at(b // 3, middles)).max(1) > 1e-4
    places = middles[is_cut & (np.abs(mesh.normals[a // 3, 2]) < 0.35)]
    return np.flatnonzero(np.linalg.norm(mesh.corners.mean(1) - places[len(places) // 2], axis=1) < RADIUS)


def ratios(tools, model, name):
    """The `stray_worst` and the `sharpness` of healed faces, over those of the undamaged bake."""
    mesh, sample = tools.Mesh.load(CORPUS / "unwrapped" / f"{model}.obj"), read(CORPUS / "textures" / f"{name}.png")
    given, faces = {"positions": mesh.positions, "triangles": mesh.triangles, "uvs": mesh.uvs}, round_a_cut(mesh)
    whole = texgraft.synthesize("surface", **given, sample=sample, sample_size=SAMPLE_SIZE, width=2048, height=2048)
    damaged = texgraft.synthesize(
        "surface", **given, sample=np.zeros_like(sample), existing=whole.image, redo_faces=faces)
    healed = texgraft.synthesize("surface", **given, existing=damaged.image, redo_faces=faces)
    part = tools.Mesh(mesh.positions, mesh.triangles[faces], mesh.uvs[faces])
    before, spoilt, after = (
        tools.judge(sample / np.float32(255), part, each.image / np.float32(255), SAMPLE_SIZE)
        for each in (whole, damaged, healed))
    assert spoilt["sharpness"] < 0.5 * before["sharpness"]
    return [after[key] / before[key] for key in ("stray_worst", "sharpness")]


def test_healed_faces_are_as_a_rule_as_true_and_always_as_sharp_as_the_bake_was(tools):
    """One small region's worst windows vary much from bake to bake, so those are judged by their median."""
    strays, sharpnesses = np.transpose([ratios(tools, *case) for case in CASES])
    print(strays.round(2), sharpnesses.round(2))
    assert np.median(strays) <= 1.2 and sharpnesses.min() >= 0.8
