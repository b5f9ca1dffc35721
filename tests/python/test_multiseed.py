import numpy as np
import pytest
import texgraft
from texture_measures import copied_from, pattern_kept, photo

PAPER = {"seed_spacing": 1, "match_seeds": False, "relax": False}


def grow(sample, side=128, **options):
    return texgraft.synthesize("multiseed", sample=sample, width=side, height=side, seed=1, coordinates=True, **options)


def window_error(sample, image):
    """The mean distance from an image's 5 x 5 windows to their best matches in the sample."""
    ours, theirs = (
        np.lib.stride_tricks.sliding_window_view(pixels.astype(np.float32), (5, 5, 3)).reshape(-1, 75)
        for pixels in (image, sample))
    ours = ours[::17]
    squares = (ours ** 2).sum(1)[:, None] - 2 * ours @ theirs.T + (theirs ** 2).sum(1)
    return np.sqrt(np.maximum(squares.min(1), 0)).mean()


@pytest.mark.parametrize("options", [
    {"seed_shape": "point"}, {"seed_shape": "line"}, {"gaussian": True}, {"luminance": True}, {"window": 9}, PAPER])
def test_each_setting_gives_another_arrangement_of_the_samples_own_pixels(options):
    sample = photo("pebbles")[:64, :64]
    result = grow(sample, **options)
    assert np.array_equal(result.image, copied_from(sample, result.outputs["coordinates"]))
    assert not np.array_equal(result.image, grow(sample).image)


def test_a_lower_threshold_comes_closer_to_exhaustive_search():
    sample = photo("pebbles")[:64, :64]
    exhaustive, low, high = (window_error(sample, grow(sample, threshold=k, **PAPER).image) for k in (0, 2, 10))
    assert low < 1.05 * exhaustive and high > 1.1 * exhaustive


def test_the_papers_spacing_leaves_half_a_window_to_a_window_between_seeds():
    gap = 240 / grow(photo("spots"), 240, window=9, **PAPER).report["seeds"] ** 0.5 - 3
    assert 4.5 <= gap <= 9


@pytest.mark.parametrize("order", ["x", "y"])
def test_ordered_lines_keep_a_gradient(order):
    sky = (np.linspace(40, 200, 128)[:, None] + photo("spots")[:128, :128, 0] / 8).astype(np.uint8)
    turn = np.transpose if order == "x" else np.asarray
    ordered = turn(grow(turn(sky), 320, seed_shape="line", seed_order=order).image)
    assert np.abs(ordered.mean(1) - np.interp(np.linspace(0, 127, 320), range(128), sky.mean(1))).mean() < 6
    assert np.ptp(turn(grow(turn(sky), 320).image).mean(1)) < np.ptp(ordered.mean(1)) / 2


def test_the_clean_up_removes_lone_pixels_and_nothing_else():
    sample = photo("spots")[:96, :96, 0] // 8
    sample[5::13, 4::11] = 255
    rough, clean = (grow(sample, clean_up=clean_up).image for clean_up in (False, True))
    assert (clean == 255).sum() < (rough == 255).sum() / 10
    assert np.array_equal(clean[rough < 255], rough[rough < 255])


def test_matched_seeds_keep_a_regular_pattern():
    assert pattern_kept(photo("bricks"), grow(photo("bricks"), 400).image) > 0.8


def test_a_tile_of_several_bands_is_whole_and_closes():
    sample = photo("spots")
    result = texgraft.synthesize("multiseed", sample=sample, width=3000, height=500, tile="xy", coordinates=True)
    places = result.outputs["coordinates"]
    assert np.array_equal(result.image, copied_from(sample, places)) and places[..., :2].min() > 0
    continued = (np.roll(places, -1, 0) - places == (0, 1, 0)).all(2).mean(1)
    assert continued.min() > 0.4
