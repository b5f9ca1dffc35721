"""Several samples on one mesh, redoing a part, and trees with their scars."""

import numpy as np
import pytest
import shapes
import texgraft
from test_surface_bakes import PEBBLES, bake
from texture_measures import photo

RED, BLUE = (PEBBLES // 2 * np.uint8(lanes) + np.uint8(lanes) * 100 for lanes in ([1, 0, 0], [0, 0, 1]))
WALL = shapes.wall(16)
CHOSEN = np.flatnonzero((np.abs(WALL["uvs"].mean(1) - 0.5) < 0.25).all(1))
OUTSIDE = np.pad(np.zeros((128, 128), bool), 64, constant_values=True)
BARKS = [photo("bark_old"), photo("bark_young")]


def step_round_the_chosen_faces(image):
    steps = [np.abs(np.diff(view[64:192].astype(float), axis=1)).mean((0, 2)) for view in (image, image.swapaxes(0, 1))]
    return np.mean([step[[63, 191]].mean() / step.mean() for step in steps])


def test_samples_follow_their_weights_and_mix_by_patches_not_by_a_fade():
    blue = np.clip(2 * WALL["positions"][:, 0] - 0.5, 0, 1)
    image = bake(WALL, sample=None, samples=[RED, BLUE], sample_weights=np.c_[1 - blue, blue], sample_size=0.25).image
    shares = [(band[..., 2] > band[..., 0]).mean() for band in np.split(image, 8, axis=1)]
    assert shares[0] < 0.03 and shares[-1] > 0.97 and 0.25 < np.mean(shares[3:5]) < 0.75
    assert (image[..., ::2].min(2) > 40).mean() < 0.08


def test_a_redo_changes_the_chosen_faces_alone_and_joins_the_rest():
    before = bake(WALL, sample_size=0.7).image
    after, other = (bake(WALL, sample_size=0.7, redo_faces=CHOSEN, redo_seed=seed).image for seed in (1, 2))
    assert np.array_equal(before[OUTSIDE], after[OUTSIDE])
    assert (np.abs(before.astype(int) - after)[96:160, 96:160].max(2) > 4).mean() > 0.7
    assert not np.array_equal(after, other)
    assert step_round_the_chosen_faces(after) < 1.3


def test_a_redo_joins_an_existing_texture():
    before = bake(WALL, sample_size=0.7, seed=5).image
    after = bake(WALL, sample_size=0.7, redo_faces=CHOSEN, existing=before).image
    assert np.array_equal(before[OUTSIDE], after[OUTSIDE])
    assert (np.abs(before.astype(int) - after)[96:160, 96:160].max(2) > 4).mean() > 0.7
    assert step_round_the_chosen_faces(after) < 1.3


def test_a_blank_existing_texture_is_filled_right_to_the_border():
    after = bake(WALL, sample=RED, redo_faces=CHOSEN, existing=np.zeros((256, 256, 3), np.uint8)).image
    assert after[OUTSIDE].max() == 0 and after[~OUTSIDE][:, 0].min() > 70


def tapering(**options):
    return shapes.tube(lambda v: 0.2 - 0.14 * v, length=2.5, rows=40, **options)


@pytest.mark.parametrize("turn", [np.eye(3), np.diag([1, -1, -1]), np.roll(np.eye(3), 1, 0)])
def test_the_base_is_the_thick_end_however_the_tree_lies(turn):
    mesh = tapering(bend=0.8)
    report = bake(mesh | {"positions": mesh["positions"] @ turn}, output="field", field="growth").report
    assert np.linalg.norm(report["base"]) < 0.35


@pytest.mark.parametrize("roots", [3, 4, 7])
def test_the_base_of_a_tree_with_roots_is_the_foot_of_its_trunk(roots):
    def place(u, v):
        (x, y), height = shapes.circle(u), np.maximum(4 * v - 0.8, 0) ** 2 / 4
        spread = 1.2 * np.maximum(shapes.circle(roots * u)[0], 0) ** 4 * np.exp(-12 * height)
        radius = (0.25 - 0.08 * height + spread) * np.minimum(5 * v + 0.01, 1)
        return radius * x, radius * y, height

    report = bake(shapes.sheet(place, 12 * roots, 50), output="field", field="growth").report
    assert np.linalg.norm(report["base"]) < 0.3


def test_a_given_base_and_a_loose_branch_set_which_way_is_outwards():
    branch = shapes.tube(lambda v: 0.05)
    branch["positions"] = branch["positions"][:, [2, 0, 1]] * (-1, 1, -1) + (1.1, 0, 1)
    tree = shapes.joined(tapering(), branch)
    trunk = len(tapering()["triangles"])
    tree["join_parts"] = False
    vectors = bake(tree, output="field", field="growth").outputs["field"].reshape(-1, 3)
    assert vectors[:trunk, 2].min() > 0.9 and vectors[trunk:, 0].min() > 0.9
    vectors = bake(tree, output="field", field="growth", base=[(0, 0, 2.5)]).outputs["field"].reshape(-1, 3)
    assert vectors[:trunk, 2].max() < -0.9


def test_elements_keep_their_size_as_a_limb_tapers():
    image = bake(tapering(), sample=shapes.stripes(), sample_size=0.5, field="growth", size=512).image
    thick, thin = (
        shapes.measure_stripes(image[int(512 * (1 - v)) - 24:][:48], (2 * np.pi * (0.2 - 0.14 * v) / 512, 2.5 / 512))
        for v in (0.1, 0.9))
    assert thin[1] == pytest.approx(thick[1], rel=0.15)


@pytest.mark.parametrize("age", ["distance", "thickness"])
def test_bark_passes_from_old_at_the_base_to_young_at_the_tip(age):
    origins = [{"origin": np.full((256, 256), value, np.uint8)} for value in (0, 255)]
    young = bake(tapering(), sample=None, samples=BARKS, maps=origins, field="growth", age=age).maps["origin"] / 255
    shares = [band.mean() for band in np.split(young[::-1], 8)]
    assert shares[0] < 0.05 and shares[-1] > 0.95 and np.diff(shares).min() > -0.05 and np.diff(shares).max() < 0.55


def test_a_scar_lands_upright_where_it_is_pointed_and_nowhere_else():
    arrow = np.zeros((64, 64, 3), np.uint8)
    arrow[:32, :, 0], arrow[32:, :, 2] = 255, 255
    plain = bake(WALL, sample=BARKS[0], direction=(1, 0, 0)).image
    scarred = bake(
        WALL, sample=BARKS[0], direction=(1, 0, 0), scars=[arrow], scar_masks=[np.full((64, 64), 255, np.uint8)],
        scar_points=[(0.25, -0.1, 0.75)], scar_size=0.25, scar_tone=0).image
    rows, columns = np.nonzero((plain != scarred).any(2))
    assert [rows.min(), rows.max(), columns.min(), columns.max()] == pytest.approx([32, 96, 32, 96], abs=3)
    assert scarred[64, 80, 0] > 240 and scarred[64, 48, 2] > 240


def test_scattered_scars_reach_every_map():
    options = {"sample": BARKS[0], "maps": {"normal": photo("bark_old_normal")}, "field": "growth"}
    plain = bake(tapering(), **options)
    scarred = bake(tapering(), **options, scars=[photo("knot")], scar_count=3, scar_size=0.2)
    changed = (plain.image != scarred.image).any(2)
    assert scarred.report["scars"] == 3 and 0.005 < changed.mean() < 0.2
    assert (plain.maps["normal"] != scarred.maps["normal"]).any(2)[changed].mean() > 0.8


@pytest.mark.parametrize("options, words", [
    ({"scars": [photo("knot")], "scar_count": 1, "scar_size": 5}, "larger than the whole surface"),
    ({"scar_points": [(0, 0, 0)]}, "no scar"),
    ({"existing": PEBBLES}, "no 'redo_faces'"),
    ({"existing": PEBBLES[:100], "redo_faces": [0]}, "Give it that size"),
    ({"sample_weights": np.ones((289, 2))}, "one for each sample"),
])
def test_what_cannot_be_done_is_refused(options, words):
    with pytest.raises(texgraft.Error, match=words):
        bake(WALL, **options)
