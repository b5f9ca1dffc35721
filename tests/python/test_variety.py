"""Even use, twins, samples that tile, rows, and the width of a seam: on an image and on a wall alike."""

import numpy as np
import pytest
import shapes
import texgraft
from scipy.ndimage import gaussian_filter
from scipy.spatial import cKDTree
from texture_measures import photo

both = pytest.mark.parametrize("method", ["quilt", "surface"])


def grow(method, sample, side, **options):
    """At one texel a pixel."""
    wall = shapes.wall(1) | {"sample_size": sample.shape[1] / side} if method == "surface" else {}
    return texgraft.synthesize(method, sample=sample, width=side, height=side, **wall, **{"seed": 1} | options)


def places(method, sample, side, **options):
    """The row and the column that each pixel came from."""
    where = np.dstack(np.indices(sample.shape[:2], np.float32))
    return grow(method, sample, side, maps={"place": where}, even_tone=False, **options).maps["place"]


def busiest(place, side):
    use = np.histogram2d(*place.reshape(-1, 2).T, 6, [(-1, side)] * 2)[0]
    return use.max() / use.mean()


def twins(place, side, step=4):
    """The share of pixels that show again within half the sample's side."""
    source, at = place[::step, ::step].reshape(-1, 2), np.argwhere(place[::step, ::step, 0] > -9) * step
    pairs = cKDTree(source).query_pairs(step / 2, np.inf, output_type="ndarray")
    apart = np.linalg.norm(at[pairs[:, 0]] - at[pairs[:, 1]], axis=1)
    return len(np.unique(pairs[(apart > 4 * step) & (apart < side / 2)])) / len(source)


def clouds(side, blur=3, seed=1):
    """It tiles."""
    noise = gaussian_filter(np.random.default_rng(seed).standard_normal((side, side)), blur, mode="wrap")
    return np.clip(128 + 35 * noise / noise.std(), 0, 255).astype(np.uint8)


def courses(side, spacing, wander):
    """Boards of uneven length and tone, whose dark joints stray from even spacing by some pixels."""
    random = np.random.default_rng(3)
    y, x = np.indices((side, side))
    height = (y + wander * np.sin(y * 2 * np.pi / (1.3 * side)) + wander * x / side) / spacing
    ends = np.cumsum(random.uniform(2, 7, (side, 20)) * spacing, 1) - 4 * spacing
    along = np.abs(x[..., None] - ends[height.astype(int)])
    tones = random.uniform(140, 200, (side, 20))[height.astype(int), (x[..., None] > ends[height.astype(int)]).sum(2)]
    joints = (height % 1 < 3 / spacing) | (along.min(2) < 1)
    return np.where(joints, 50, tones + (clouds(side, 1) - 128.0) / 4).astype(np.uint8)


@both
def test_the_sample_is_used_evenly_and_no_part_shows_twice_close_by(method):
    varied, plain = (places(method, photo("pebbles"), 1100, variety=variety) for variety in (1, 0))
    assert busiest(varied, 256) < 1.85 < 2.3 < busiest(plain, 256)
    assert twins(varied, 256) < 0.17 < 0.3 < twins(plain, 256)


@both
def test_no_patch_shows_a_narrow_strip_of_its_neighbour_again(method):
    """A smooth sample matches best a few pixels from where the neighbour would go on."""
    shifts = places(method, clouds(300, 14)[:256, :256], 1000) - np.dstack(np.indices((1000, 1000)))
    steady = np.abs(shifts[:, 4:] - shifts[:, :-4]).max(2) < 0.01
    jumps = np.linalg.norm(shifts[:, 16:-4] - shifts[:, :-20], axis=2)[steady[:, :-16] & steady[:, 16:]]
    seams = jumps[jumps > 1]
    assert len(seams) > 10_000 and (seams < 11).mean() < 0.05


@both
def test_a_striking_spot_in_the_middle_gets_no_more_than_its_share(method):
    sample = clouds(300)[:256, :256] // 2
    sample[122:134, 122:134] = 255
    assert (grow(method, sample, 1280).image > 220).mean() < 1.1 * (sample > 220).mean()


@pytest.mark.parametrize(
    "rows, columns, tiles", [(256, 256, "xy"), (200, 256, "x"), (256, 200, "y"), (200, 200, "none")])
def test_a_sample_that_tiles_is_recognised(rows, columns, tiles):
    assert grow("quilt", clouds(256)[:rows, :columns], 8).report["sample_tiles"] == tiles


@both
def test_patches_of_a_sample_that_tiles_wrap_unless_told_not_to_and_do_not_merely_tile(method):
    def wraps(place):
        steps = place[:, 4:] - place[:, :-4]
        return (np.abs(steps - (0, 4 - 256)).max(2) < 0.5).sum()

    place = places(method, clouds(256), 800)
    assert wraps(place) > 800 > 50 > wraps(places(method, clouds(256), 800, sample_tiles="none"))
    shifts = np.rint(place - np.dstack(np.indices((800, 800)))).astype(int) % 256
    assert np.bincount((shifts[..., 0] * 256 + shifts[..., 1]).ravel()).max() < 0.1 * 800 * 800


@both
def test_a_large_sample_blends_over_a_few_pixels_only(method):
    angle = 2.5 * (clouds(1100, 6, 2) - 128.0) / 35
    unit = np.dstack([np.cos(angle), np.sin(angle)]).astype(np.float32)
    grown = grow(method, clouds(1200, 8)[:1100, :1100], 1400, maps={"unit": unit}, even_tone=False).maps["unit"]
    assert 0 < (np.linalg.norm(grown, axis=2) < 0.9).mean() < 0.025


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("spacing", [17, 26, 41])
def test_boards_of_uneven_length_have_rows_and_no_lattice(spacing, turned):
    sample = courses(300, spacing, 3)
    report = grow("auto", sample.T if turned else sample, 8).report
    assert np.abs(report["lattice"])[::-1 if turned else 1] == pytest.approx([0, spacing], abs=0.05 * spacing)
    assert report["regularity"] > 0.4


@both
def test_rows_that_wander_in_the_sample_run_on_unbroken(method):
    image = grow(method, courses(400, 22, 7), 1000, passes=2).image.astype(float)
    strips = image.reshape(1000, 25, 40).mean(2)
    profiles = gaussian_filter(strips, (1.5, 0)) - gaussian_filter(strips, (8, 0))
    windows = profiles.reshape(10, 100, 25)
    likeness = (windows[..., 1:] * windows[..., :-1]).sum(1) / np.sqrt(
        (windows[..., 1:] ** 2).sum(1) * (windows[..., :-1] ** 2).sum(1))
    assert likeness.min() > 0.5


def steepest(image):
    return np.percentile(np.hypot(*np.gradient(gaussian_filter(image.mean(2), 5))), 99.5)


def test_two_exposures_of_one_material_meet_without_a_step():
    bright = photo("bark_young")
    image = texgraft.synthesize("auto", samples=[bright, (0.7 * bright).astype(np.uint8)], seed=1).image
    assert steepest(image) < 1.3 * steepest(bright)


@both
@pytest.mark.parametrize("name", ["bark_young", "moss"])
def test_a_shaded_sample_leaves_no_step_in_tone(method, name):
    """Its dark side is used too, and must then meet the bright one."""
    shaded = (photo(name) * np.linspace(0.4, 1, 256)[:, None]).astype(np.uint8)
    assert steepest(grow(method, shaded, 700).image) < 1.3 * steepest(shaded)


@both
def test_a_mask_stays_black_and_white_also_as_one_channel_of_a_map(method):
    shaded = (photo("pebbles") * np.linspace(0.5, 1, 256)[:, None]).astype(np.uint8)
    metal = (clouds(256, 8) > 128) * np.uint8(255)
    maps = {"metallic": metal, "packed": np.dstack([shaded[..., :2], metal])}
    even, plain = (grow(method, shaded, 600, maps=maps, even_tone=even).maps for even in (True, False))
    assert np.array_equal(even["metallic"], plain["metallic"])
    assert [np.array_equal(even["packed"][..., i], plain["packed"][..., i]) for i in range(3)] == [False, False, True]


@pytest.mark.parametrize("tile", ["none", "xy"])
def test_seams_put_no_grey_into_a_mask(tile):
    metal = (clouds(256, 8) > 128) * np.uint8(255)
    result = texgraft.synthesize(
        "quilt", sample=photo("pebbles"), maps={"metallic": metal, "white": metal | 255}, tile=tile)
    assert set(np.unique(result.maps["metallic"])) == {0, 255}
    assert result.maps["white"].min() == 255


@pytest.mark.parametrize(
    "dtype, white, half", [(np.uint8, 255, 0.735), (np.uint16, 65535, 0.735), (np.float32, 1, 0.5)])
def test_colour_is_shrunk_in_linear_light_and_data_as_it_is(dtype, white, half):
    stripes = np.tile(np.array([0, white], dtype), (64, 32))
    result = texgraft.synthesize(
        "surface", sample=stripes, maps={"roughness": stripes}, **shapes.wall(1), sample_size=0.25, width=32, height=32)
    assert result.image.mean() / white == pytest.approx(half, abs=0.02)
    assert result.maps["roughness"].mean() / white == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    "method", ["auto", "quilt", "fabric", "progressive", "bark", "realtime", "multiseed", "surface"])
@pytest.mark.parametrize("excluded", [0, 1])
def test_a_wholly_excluded_sample_leaves_the_work_to_the_others(method, excluded):
    samples, masks = [clouds(32) // 4 + 150] * 2, [np.zeros((32, 32), bool)] * 2
    samples[excluded], masks[excluded] = clouds(32) // 8, np.ones((32, 32), bool)
    options = {"bark": {"blend_tone": 0}, "surface": shapes.wall(1)}.get(method, {})
    assert texgraft.synthesize(method, samples=samples, exclude=masks, width=64, height=64, **options).image.min() > 100


@pytest.mark.parametrize("side, brightest", [(4, 255), (12, 128), (17, 128)])
@pytest.mark.parametrize("top", [20, 21])
def test_one_small_square_is_enough_for_a_surface(side, brightest, top):
    """In the very smallest, the filter reaches past the square."""
    exclude = np.ones((64, 64), bool)
    exclude[top:top + side, 10:10 + side] = False
    sample = np.where(exclude, 255, clouds(64) // 4).astype(np.uint8)
    image = grow("surface", sample, 24, exclude=exclude, patch_size=40).image
    assert np.median(image) < 64 and image.max() <= brightest
