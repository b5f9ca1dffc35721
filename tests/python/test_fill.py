import numpy as np
import pytest
import texgraft
from texture_measures import copied_from, maps_of, photo, wrap_step

Y, X = np.indices((256, 256))
HOLES = (np.hypot(X - 90, Y - 100) < 36) | (abs(X - 0.3 * Y - 170) < 3) | ((X < 20) & (Y > 230))
HOLES[30, 140] = True


def fill(**options):
    return texgraft.synthesize("fill", **{"seed": 1} | options)


def painted(image, value, holes=HOLES):
    image = image.copy()
    image[holes] = value
    return image


@pytest.mark.parametrize("dtype, white", [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
def test_only_the_holes_change_in_every_map(dtype, white):
    sample = (photo("pebbles") / 255 * white).astype(dtype)
    maps = maps_of("pebbles") | {"fine": sample.repeat(2, 0).repeat(2, 1)}
    result = fill(sample=sample, maps=maps, mask=HOLES)
    for before, after in [(sample, result.image), *((maps[name], result.maps[name]) for name in maps)]:
        holes = np.kron(HOLES, np.ones((len(before) // 256,) * 2)) > 0
        assert after.dtype == before.dtype and np.array_equal(after[~holes], before[~holes])
        assert (after[holes] != before[holes]).mean() > 0.3


@pytest.mark.parametrize("repeat", [1, 5])
def test_what_the_holes_held_leaves_no_trace_on_any_number_of_threads(repeat):
    sample, holes = (array.repeat(repeat, 0).repeat(repeat, 1) for array in (photo("pebbles"), HOLES))
    magenta = fill(sample=painted(sample, (255, 0, 255), holes), mask=holes, threads=1).image
    assert np.array_equal(magenta, fill(sample=painted(sample, 0, holes), mask=holes, threads=3).image)


def test_the_rim_of_a_hole_is_no_edge():
    image = fill(sample=painted(photo("bark_old"), 0), mask=HOLES).image.astype(float)
    steps = np.abs(np.diff(image, axis=1)).mean(2)
    assert steps[np.diff(HOLES, axis=1)].mean() < 1.25 * steps.mean()


def skin(ground):
    """Shaded skin with a faint grain, as an island on a flat ground."""
    shade = 150 + 45 * np.sin(X / 70 + Y / 110) + np.random.default_rng(0).normal(0, 0.6, X.shape)
    return np.where(np.hypot(X - 128, Y - 128)[..., None] < 105, shade[..., None] * (1.2, 1, 0.2), ground).astype("u1")


@pytest.mark.parametrize("ground", [0, 255])
@pytest.mark.parametrize("fringe", [0, 2])
def test_smooth_skin_is_filled_without_blocks_or_its_ground(ground, fringe):
    radii = np.hypot(X - 150, Y - 120)
    holes, whole = radii < 55, skin(ground)
    image = fill(sample=painted(whole, (255, 0, 255), radii < 55 + fringe), mask=holes).image.astype(float)
    assert np.abs(image - whole)[holes].max() < 14
    judged = holes if fringe else radii < 60
    assert np.abs(image[:, 2:] - image[:, :-2])[judged[:, 2:] & judged[:, :-2]].max() < 9


def test_a_blemish_is_not_carried_into_a_hole():
    grain = np.random.default_rng(0).normal(128, 3, X.shape).astype(np.uint8)
    holes = np.hypot(X - 128, Y - 128) < 50
    scratched = painted(grain, 60, (abs(X - 40) < 12) & (Y % 100 == 28) | (abs(X - 215) < 12) & (Y % 100 == 28))
    assert all(fill(sample=scratched, mask=holes, seed=seed).image[holes].min() > 100 for seed in range(20))


def test_a_line_runs_on_through_a_hole_but_a_crack_that_ends_there_is_not_strewn_over_it():
    rows, columns = np.indices((384, 384)) - 192
    grain, holes = np.random.default_rng(0).normal(128, 3, rows.shape).astype(np.uint8), np.hypot(rows, columns) < 90
    lined = painted(grain, 60, abs(rows - 0.2 * columns) < 1.5)
    cracked = painted(grain, 60, (rows == 0) & (columns < -85) | (abs(columns % 128 - 64) > 52) & (abs(rows) == 160))
    for seed in range(6):
        assert (fill(sample=lined, mask=holes, seed=seed).image[150:234, 110:275].min(0) < 90).mean() > 0.95
        assert fill(sample=cracked, mask=holes, seed=seed).image[holes & (columns > 0)].min() > 100


def test_a_pattern_is_restored():
    sample = (128 + 50 * (np.sin(X / 3.7) + np.sin(Y / 4.3))).astype(np.uint8)
    assert np.abs(fill(sample=painted(sample, 0), mask=HOLES).image - sample.astype(int))[HOLES].mean() < 4


@pytest.mark.parametrize("holes", [HOLES, X >= 0])
def test_a_second_sample_fills_the_holes(holes):
    result = fill(samples=[photo("pebbles"), photo("spots")], mask=holes, coordinates=True, even_tone=False)
    coordinates = result.outputs["coordinates"]
    assert np.array_equal(coordinates[..., 2] == 1, holes)
    assert np.array_equal(copied_from(photo("pebbles"), coordinates)[~holes], result.image[~holes])
    assert (copied_from(photo("spots"), coordinates) == result.image)[holes].mean() > 0.95


@pytest.mark.parametrize("tile, axes", [("x", [1]), ("y", [0]), ("xy", [0, 1])])
def test_an_image_is_made_to_tile_within_its_band(tile, axes):
    sample = photo("pebbles")[:231, :219]
    image = fill(sample=sample, tile=tile, band=30).image
    inner = tuple(slice(30, -30) if axis in axes else slice(None) for axis in (0, 1))
    assert np.array_equal(image[inner], sample[inner])
    assert all(wrap_step(image, axis) < 1.5 < 2 < wrap_step(sample, axis) for axis in axes)


def test_a_pattern_makes_up_half_a_period_within_the_band():
    sample = (128 + 50 * (np.cos(X * 2 * np.pi * 10.5 / 256) + np.cos(Y * 2 * np.pi * 8.4 / 256))).astype(np.uint8)
    image = fill(sample=sample, tile="xy").image.astype(int)
    for axis in (0, 1):
        profile = image.mean(axis)
        peaks = np.flatnonzero((profile > np.roll(profile, 1)) & (profile >= np.roll(profile, -1)))
        gaps = np.diff(peaks, append=peaks[0] + 256)
        assert gaps.max() < 1.4 * gaps.min() and profile.std() > 0.9 * sample.mean(axis).std()


@pytest.mark.parametrize("band", [0, 40])
def test_a_gradient_is_taken_out_of_an_image_that_must_tile_or_made_up_within_its_band(band):
    sample = (photo("bark_young")[..., 0] / 8 + 40 + 0.5 * X + 0.2 * Y).astype(np.uint8)
    result = fill(sample=sample, maps={"height": sample}, tile="xy", band=band)
    for image in (result.image, result.maps["height"]):
        for profile in (image.mean(0), image.mean(1)):
            assert np.abs(profile - np.roll(profile, 1)).max() < 5
            assert band or np.ptp(profile) < 15
        assert not band or np.array_equal(image[band:-band, band:-band], sample[band:-band, band:-band])


def test_an_empty_mask_changes_nothing():
    assert np.array_equal(fill(sample=photo("spots"), mask=X < 0).image, photo("spots"))


@pytest.mark.parametrize("options, words", [
    ({}, "nothing to do"), ({"mask": X >= 0}, "nothing to fill from"), ({"mask": HOLES[:100]}, "shape"),
    ({"mask": X < 128, "exclude": X >= 128}, "nothing to fill from"),
])
def test_bad_input_is_refused(options, words):
    with pytest.raises(texgraft.Error, match=words):
        fill(sample=photo("spots"), **options)
