"""What the methods that grow a flat image can all do."""

import numpy as np
import pytest
import texgraft
from texture_measures import copied_from, maps_of, photo, wrap_step

pytestmark = pytest.mark.parametrize("method", ["multiseed", "realtime", "bark", "quilt", "fabric"])


def grow(method, width=300, height=260, **options):
    plain = {"even_tone": False} if method in ("bark", "quilt", "fabric") else {}
    plain |= {"blend_tone": 0} if method == "bark" else {}
    return texgraft.synthesize(method, width=width, height=height, **{"seed": 1} | plain | options)


def share_copied(sample, image, coordinates):
    return (copied_from(sample, coordinates) == image).reshape(*image.shape[:2], -1).all(2).mean()


def test_a_seed_gives_the_same_bytes_on_any_number_of_threads(method):
    options = {"sample": photo("pebbles"), "tile": "xy", "flips": "x"}
    one = grow(method, threads=1, **options).image
    assert np.array_equal(one, grow(method, threads=3, **options).image)
    assert not np.array_equal(one, grow(method, seed=2, **options).image)


def test_tiles_close_at_an_awkward_size(method):
    images = [grow(method, 523, 467, sample=photo("pebbles"), tile="xy", seed=seed).image for seed in range(4)]
    assert max(np.mean([wrap_step(image, axis) for image in images]) for axis in (0, 1)) < 1.4


def test_a_pattern_closes_when_the_size_is_no_multiple_of_its_period(method):
    wave = np.sin(np.arange(256) * 2 * np.pi / 23.4)
    sample = (128 + 50 * (wave + wave[:, None]) + photo("spots")[..., 0] / 16).astype(np.uint8)
    image = grow(method, 503, 455, sample=sample, tile="xy").image
    for axis in (0, 1):
        power = np.abs(np.fft.rfft(image.mean(axis) - image.mean())) ** 2
        assert power.max() > 0.9 * power.sum()


@pytest.mark.parametrize("dtype, white", [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
@pytest.mark.parametrize("channels", [1, 3, 4])
def test_pixels_off_the_seams_are_exact_copies(method, dtype, white, channels):
    sample = (np.random.default_rng(1).random((96, 96, channels)) * white).astype(dtype)
    sample[..., 3:] = white
    result = grow(method, sample=sample, coordinates=True, flips="xy", quarter_turns=True)
    assert (result.image.dtype, result.image.shape) == (dtype, (260, 300, channels))
    assert share_copied(sample, result.image, result.outputs["coordinates"]) > 0.7


def test_maps_share_the_layout_at_their_own_depth_and_resolution(method):
    sample = photo("pebbles")
    fine = sample[..., 0].repeat(2, 0).repeat(2, 1).astype(np.uint16) * 257
    result = grow(method, sample=sample, maps={"fine": fine, "coarse": sample[::2, ::2]} | maps_of("pebbles"))
    assert result.maps["coarse"].shape == (130, 150, 3)
    assert np.abs(result.maps["fine"].reshape(260, 2, 300, 2).mean((1, 3)) / 257 - result.image[..., 0]).mean() < 1
    assert np.abs(np.linalg.norm(result.maps["normal"] / 127.5 - 1, axis=2) - 1).max() < 0.03


def test_turned_normals_still_describe_the_height_map(method):
    maps = grow(method, sample=photo("pebbles"), maps=maps_of("pebbles"), flips="xy", quarter_turns=True).maps
    down, across = np.gradient(maps["height"].astype(float))
    assert np.corrcoef(-across.ravel(), maps["normal"][..., 0].ravel())[0, 1] > 0.6
    assert np.corrcoef(down.ravel(), maps["normal"][..., 1].ravel())[0, 1] > 0.6


@pytest.mark.parametrize("channels", [3, 4])
def test_the_largest_floats_give_a_finite_result(method, channels):
    sample = np.random.default_rng(4).uniform(-9e14, 9e14, (40, 40, channels)).astype(np.float32)
    options = {"samples": [sample, sample[::-1]], "maps": [{"normal": sample}] * 2, "flips": "x"}
    result = texgraft.synthesize(method, width=90, height=90, **options)
    assert all(np.isfinite(pixels).all() for pixels in result.outputs.values())


def test_alpha_is_kept(method):
    sample = np.dstack([photo("pebbles"), (photo("pebbles_height") > 128) * np.uint8(255)])
    assert grow(method, sample=sample).image[..., 3].mean() == pytest.approx(sample[..., 3].mean(), rel=0.2)


def test_nothing_comes_from_an_excluded_part(method):
    sample, exclude = photo("pebbles"), np.zeros((256, 256), np.uint8)
    sample[90:150, 100:170], exclude[90:150, 100:170] = (255, 0, 255), 255
    image = grow(method, sample=sample, exclude=exclude, flips="x").image.astype(int)
    assert (image[..., 2] - image[..., 1]).max() < 100


@pytest.mark.parametrize("side", [4, 12, 17])
def test_one_small_square_is_enough_to_sample_whatever_size_is_asked_for(method, side):
    exclude = np.ones((64, 64), np.uint8)
    exclude[20:20 + side, 30:30 + side] = 0
    sample = np.where(exclude, 255, photo("pebbles_height")[:64, :64] // 2).astype(np.uint8)
    large = {"window": 15} if method == "multiseed" else {"patch_size": 40}
    assert grow(method, 60, 50, sample=sample, exclude=exclude, **large).image.max() < 128


def test_a_mask_that_leaves_nothing_is_refused(method):
    with pytest.raises(texgraft.Error, match="nothing to sample"):
        grow(method, sample=photo("pebbles"), exclude=np.ones((256, 256), np.uint8))


def test_a_guide_places_the_samples(method):
    guide = np.repeat(np.uint8([[0, 255]]), 50, 1)
    result = grow(method, 900, samples=[photo("pebbles"), photo("spots")], guide=guide, coordinates=True, tile="none")
    taken = result.outputs["coordinates"][..., 2]
    assert taken[:, :350].max() == 0 and taken[:, 550:].min() == 1


def test_a_guide_places_labelled_parts(method):
    sample = np.hstack([photo("pebbles"), photo("spots")])
    labels = np.repeat(np.uint8([[(255, 0, 0), (0, 0, 255)]]), 256, 1).repeat(256, 0)
    result = grow(method, 900, sample=sample, labels=labels, guide=labels[:, ::-1], coordinates=True, tile="none")
    columns = result.outputs["coordinates"][..., 0]
    assert (columns[:, :350] >= 256).mean() > 0.95 and (columns[:, 550:] < 256).mean() > 0.95


def test_labels_come_before_the_even_use_of_the_sample(method):
    """The guide asks for one half of the sample nearly everywhere."""
    sample = np.hstack([photo("pebbles")[:, :128], photo("bricks")[:, :128]])
    right, disc = np.indices((256, 256))[1] >= 128, np.hypot(*np.indices((700, 700)) - 350) < 120
    result = grow(method, 700, 700, sample=sample, labels=right, guide=disc, coordinates=True, tile="none")
    assert ((result.outputs["coordinates"][..., 0] >= 128) == disc).mean() > 0.97


@pytest.mark.parametrize("shape", [(8, 8), (9, 300), (300, 11)])
@pytest.mark.parametrize("size", [(1, 1), (3, 70), (65, 2), (50, 50)])
@pytest.mark.parametrize("tile", ["none", "xy"])
def test_every_pixel_is_written_at_the_smallest_sizes(method, shape, size, tile):
    sample = np.random.default_rng(2).integers(100, 200, shape, np.uint8)
    for pixels in (sample, np.full(shape, 150, np.uint8)):
        image = grow(method, *size, sample=pixels, tile=tile).image
        assert image.shape == size[::-1] and 80 < image.min() and image.max() < 220


def test_a_large_sample_is_copied_at_full_resolution(method):
    rough = np.random.default_rng(3).integers(0, 16, (1280, 1280, 1), np.uint8)
    sample = photo("pebbles").repeat(5, 0).repeat(5, 1) // 2 + rough
    result = grow(method, 1500, 1100, sample=sample, coordinates=True, tile="xy")
    assert share_copied(sample, result.image, result.outputs["coordinates"]) > 0.85
