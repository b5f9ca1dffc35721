"""Redrawing a guide in a sample's material."""

import numpy as np
import pytest
import texgraft
from texture_measures import copied_from, maps_of, photo, sharpness, wrap_step

Y, X = np.indices((420, 420))
RINGS = (127.5 + 127.5 * np.sin(2 * np.pi * np.hypot(X - 210, Y - 210) / 140)).astype(np.uint8)


def transfer(sample, guide=RINGS, **options):
    return texgraft.synthesize("transfer", sample=sample, guide=guide, **{"seed": 1} | options)


def blurred(image, width=10):
    offsets = np.subtract.outer(*[np.arange(len(image))] * 2)
    taps = np.exp(-0.5 * (offsets / width) ** 2)
    taps /= taps.sum(1, keepdims=True)
    return taps @ np.atleast_3d(image).mean(2) @ taps.T


def correlation(image):
    return np.corrcoef(blurred(image).ravel(), blurred(RINGS).ravel())[0, 1]


@pytest.mark.parametrize("name", ["pebbles", "bark_old", "spots", "bricks"])
def test_it_follows_rings_and_stays_sharp(name):
    image = transfer(photo(name)).image
    assert correlation(image) > 0.8
    assert sharpness(image) == pytest.approx(sharpness(photo(name)), rel=0.3)


def test_checks_that_are_all_alike_give_way_to_the_guide():
    checks = 60 + 130 * ((X // 40 + Y // 40) % 2) + np.random.default_rng(0).integers(0, 12, X.shape)
    assert correlation(transfer(checks[:240, :240].astype(np.uint8)).image) > 0.8


def test_fidelity_sets_how_closely():
    none, some, full = (correlation(transfer(photo("pebbles"), fidelity=amount).image) for amount in (0, 0.25, 0.8))
    assert abs(none) < 0.25 and none + 0.3 < some < full - 0.05


def test_every_map_is_carried_and_nothing_excluded_shows():
    maps, exclude = maps_of("pebbles"), np.indices((256, 256))[1] < 64
    result = transfer(photo("pebbles"), RINGS[:200], maps=maps, exclude=exclude, coordinates=True, even_tone=False)
    places = result.outputs["coordinates"]
    assert places[..., 0].min() >= 63.5
    for name in ("height", "roughness"):
        assert np.median(np.abs(result.maps[name].astype(int) - copied_from(maps[name], places))) == 0


def test_a_coloured_guide_chooses_by_hue():
    pebbles = photo("pebbles")
    guide = np.where(X[:160, :160, None] < 80, (40, 90, 200), (200, 90, 40)).astype(np.uint8)
    image = transfer(None, guide, samples=[pebbles, pebbles[..., ::-1]]).image.astype(int)
    warmth = image[..., 0] - image[..., 2]
    assert warmth[:, :70].mean() < -15 and warmth[:, 90:].mean() > 15


def test_the_guide_sets_the_size_or_the_proportions():
    sizes = [{}, {"width": 50}, {"height": 30}, {"width": 40, "height": 70}]
    found = [transfer(photo("spots"), RINGS[:60, :100], **size).image.shape[:2] for size in sizes]
    assert found == [(60, 100), (30, 50), (30, 50), (70, 40)]


def test_a_smaller_scale_makes_the_elements_smaller():
    places = transfer(photo("pebbles"), RINGS[:160, :160], sample_scale=0.5, coordinates=True).outputs["coordinates"]
    assert np.median(np.diff(places[..., 0], axis=1)) == pytest.approx(2)


def test_it_tiles_and_takes_a_plain_guide():
    """One row's step varies much, so it is judged over several seeds. Without tiling it is about 4."""
    images = [transfer(photo("pebbles"), np.full((200, 200), 0.5), tile="xy", seed=seed).image for seed in range(5)]
    assert all(np.mean([wrap_step(image, axis) for image in images]) < 1.4 for axis in (0, 1))
    assert np.mean(images, (1, 2, 3)) == pytest.approx(photo("pebbles").mean(), abs=8)


def test_a_missing_guide_is_named():
    with pytest.raises(texgraft.Error, match="'guide' is missing"):
        transfer(photo("pebbles"), None)
