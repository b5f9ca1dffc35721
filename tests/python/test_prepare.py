"""`prepare`, on made-up photos whose truth is known."""

import numpy as np
import pytest
import snapshots
import texgraft
from snapshots import FOCAL_LENGTH, Camera
from texture_measures import maps_of, photo, wrap_step

SIDE = 1600
WALL, MORTAR = snapshots.wall(SIDE)
GRAVEL = snapshots.gravel(SIDE)
SLANTED = Camera(pitch=24, yaw=-14, roll=3)
Y, X = np.indices((600, 800))


def prepare(sample, **options):
    return texgraft.synthesize("prepare", sample=sample, **options)


def kept(result):
    return result.outputs["exclude"] == 0


def distortion(result):
    """From the map `place`: how far scale varies, how far a circle is stretched, and degrees off level."""
    down, right = np.gradient(result.maps["place"][::4, ::4], axis=(0, 1))
    inside = kept(result)[::4, ::4]
    stretches = np.linalg.svd(np.stack([right, down], -1)[inside], compute_uv=False)
    low, high = np.percentile(np.sqrt(stretches.prod(1)), (5, 95))
    lean = np.percentile(np.abs(np.degrees(np.arctan2(right[..., 1], right[..., 0])[inside])), 75)
    return high / low - 1, np.median(stretches[:, 0] / stretches[:, 1]) - 1, lean


def blotches(image):
    """For each channel, how much the means of large blocks differ, beside the mean."""
    blocks = image.reshape(4, len(image) // 4, 4, -1, 3).mean((1, 3))
    return blocks.std((0, 1)) / blocks.mean((0, 1))


def correlation(first, second):
    return np.corrcoef(first.ravel(), second.ravel())[0, 1]


@pytest.mark.parametrize("focal_length", [FOCAL_LENGTH, 0])
def test_lines_straighten_a_wall_and_its_maps(focal_length):
    result = prepare(SLANTED.shoot(WALL), maps={"place": SLANTED.places(SIDE)}, focal_length=focal_length)
    assert np.less(distortion(result), (0.04, 0.04, 0.5)).all()
    assert result.report["straighten"] == "lines" and result.report["straighten_confidence"] > 0.8
    assert result.report["summary"].startswith("Straightened 2")


def test_grain_straightens_gravel():
    result = prepare(SLANTED.shoot(GRAVEL), maps={"place": SLANTED.places(SIDE)}, focal_length=FOCAL_LENGTH)
    # Left as it is, the scale of this photo varies by more than 1.
    assert result.report["straighten"] == "grain" and np.less(distortion(result)[:2], (0.2, 0.1)).all()


def test_a_photo_that_shows_no_slant_keeps_its_geometry():
    shot = Camera(roll=3).shoot(GRAVEL)
    result = prepare(shot, focal_length=FOCAL_LENGTH, remove_shading=False)
    assert result.report["straighten"] in ("none", "unsure")
    np.testing.assert_array_equal(result.image, shot)


@pytest.mark.parametrize("focal_length", [FOCAL_LENGTH, 0])
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (0, 3, 2, 1), (0, 1, 3, 2)])
def test_corners_give_the_true_proportions_in_any_order(order, focal_length):
    corners = SLANTED.corners(SIDE, 500, 250)[list(order)]
    result = prepare(
        SLANTED.shoot(GRAVEL), maps={"place": SLANTED.places(SIDE)}, corners=corners, focal_length=focal_length)
    assert result.image.shape[1] / result.image.shape[0] == pytest.approx(2, rel=0.02)
    np.testing.assert_allclose(result.maps["place"][[0, -1], [0, -1]], [(550, 675), (1050, 925)], atol=1.5)


def test_the_reported_corners_give_the_same_sample_again():
    first = prepare(SLANTED.shoot(WALL), focal_length=FOCAL_LENGTH)
    again = prepare(
        SLANTED.shoot(WALL), focal_length=FOCAL_LENGTH, corners=np.reshape(first.report["corners"], (4, 2)))
    assert np.abs(again.image.astype(int) - first.image)[kept(first)].mean() < 1


def test_normals_turn_with_the_sample():
    normal = np.full((200, 200, 3), (128, 128, 255), np.uint8)
    normal[:, :100], normal[:, 100:] = (200, 128, 232), (55, 128, 232)
    turned = prepare(GRAVEL[:200, :200], maps={"normal": normal}, corners=[(200, 0), (200, 200), (0, 200), (0, 0)])
    # The right of the photo is now the top, so what leant right leans up.
    np.testing.assert_allclose(turned.maps["normal"][[20, 180], 100], [(128, 55, 232), (128, 200, 232)], atol=2)


@pytest.mark.parametrize("upright", [False, True])
def test_wavy_rows_are_straightened_when_asked(upright):
    rows = (Y + 7 * np.sin(X / 70 + Y / 500) + 20).round().astype(int)
    shot, rows = (np.swapaxes(each, 0, 1) if upright else each for each in (WALL[rows, X], rows.astype(np.float32)))
    waviness = [
        np.median(prepare(shot, maps={"row": rows}, straighten_rows=asked).maps["row"].std(0 if upright else 1))
        for asked in (False, True)]
    assert waviness[1] < 1.2 and waviness[0] > 3


def test_light_and_colour_casts_are_evened():
    lit = snapshots.in_uneven_light(GRAVEL[:600, :800])
    result = prepare(lit, straighten=False)
    assert (blotches(result.image) < 0.025).all() and (blotches(lit) > 0.08).all()
    assert kept(result).all() and result.image.mean() == pytest.approx(lit.mean(), rel=0.02)


@pytest.mark.parametrize("method", ["prepare", "even_lighting"])
def test_a_dark_red_shadow_leaves_no_red_blotch(method):
    shadow = np.exp(-np.hypot(X - 300, Y - 300) ** 2 / 2 / 150**2)[..., None]
    wood = (GRAVEL[:600, :800] * (0.7, 0.45, 0.3) * (1 - shadow * (0.35, 0.5, 0.55))).astype(np.uint8)
    if method == "prepare":
        even = prepare(wood, straighten=False, exclude_strays=False).image
    else:
        even = texgraft.synthesize("quilt", sample=wood, even_lighting=1, width=800, height=600, even_tone=False).image
    redness = [(each[..., 0] / each[..., 1].clip(1)).reshape(6, 100, 8, 100).mean((1, 3)) for each in (wood, even)]
    assert np.ptp(redness[1]) < 0.5 * np.ptp(redness[0])


def blurred(image):
    return np.mean([np.roll(image, (y, x), (0, 1)) for y in range(-4, 5) for x in range(-4, 5)], 0)


@pytest.mark.parametrize("stray, where", [
    (lambda image: image * (0.5, 1, 0.3), np.hypot(X - 500, Y - 250) < 60),
    (lambda image: image * 0 + (140, 180, 240), Y < 280),
    (lambda image: image * 0.45, X + Y / 2 < 330),
    (lambda image: image * 0.6, np.abs(X - Y / 3 - 300) < 16),
    (blurred, Y < 170),
], ids=["moss", "sky", "hard shadow", "a pole's shadow", "blur"])
def test_what_does_not_belong_is_left_out(stray, where):
    gravel = GRAVEL[:600, :800]
    result = prepare(np.where(where[..., None], stray(gravel), gravel).astype(np.uint8), straighten=False)
    assert kept(result)[where].mean() < 0.01 and kept(result)[~where].mean() > 0.85
    assert result.report["strays"] == "excluded" and "eft out" in result.report["summary"]


@pytest.mark.parametrize("dark, is_shadow", [
    (np.abs(X - 400) < 16, True), (Y // 32 == 9, False), (X % 160 < 32, False),
], ids=["across the courses", "a dark course", "stripes"])
def test_a_dark_band_is_a_shadow_only_if_it_is_rare_and_crosses_the_grain(dark, is_shadow):
    result = prepare((WALL[:600, :800] * np.where(dark, 0.65, 1)[..., None]).astype(np.uint8), straighten=False)
    assert kept(result)[dark].mean() == pytest.approx(0 if is_shadow else 1, abs=0.02)


def test_what_is_stretched_or_past_the_border_is_left_out():
    result = prepare(GRAVEL[:600, :800], corners=[(360, 50), (440, 50), (900, 590), (-100, 590)])
    assert not kept(result)[:len(result.image) // 4].any() and not kept(result)[-1, [0, -1]].any()
    assert kept(result)[-20, result.image.shape[1] // 2]


def test_the_users_mask_is_added_and_warped_along():
    stroke = abs(X - 400) < 3
    np.testing.assert_array_equal(~kept(prepare(GRAVEL[:600, :800], exclude=stroke)), stroke)
    result = prepare(SLANTED.shoot(WALL), exclude=stroke, maps={"column": X.astype(np.float32)}, max_size=300)
    assert max(result.image.shape) == 300 and not kept(result)[abs(result.maps["column"] - 400) < 3].any()


@pytest.mark.parametrize("preset", ["auto", "masonry"])
def test_pale_mortar_is_low_rough_and_occluded(preset):
    wall, mortar = WALL[3:600, 3:800], MORTAR[3:600, 3:800]
    result = prepare(wall, relief_preset=preset)
    assert result.report["relief_preset"] == "masonry" and result.maps["height"].dtype == np.uint16
    signs = {name: correlation(result.maps[name], mortar) for name in ("height", "roughness", "occlusion")}
    assert signs["height"] < -0.7 and signs["roughness"] > 0.7 and signs["occlusion"] < -0.5
    assert correlation(prepare(wall, relief_preset=preset, invert_relief=True).maps["height"], mortar) > 0.7


def test_strength_scales_the_slopes_and_a_preview_has_the_same_relief():
    def slopes(**options):
        result = prepare(photo("pebbles").repeat(3, 0).repeat(3, 1), straighten=False, **options)
        normal = result.maps["normal"] / 127.5 - 1
        return np.abs(normal[..., :2] / normal[..., 2:]).mean(), result.report["height_scale"]

    assert slopes(relief_strength=2) == pytest.approx(np.multiply(slopes(), 2), rel=0.05)
    assert slopes(max_size=384) == pytest.approx(slopes(), rel=0.3)


@pytest.mark.parametrize("name", ["normal", "normal_dx"])
def test_height_comes_from_a_given_normal(name):
    true = maps_of("pebbles")
    normal = true["normal"] if name == "normal" else (true["normal"] * (1, -1, 1) + (0, 255, 0)).astype(np.uint8)
    maps = prepare(photo("pebbles"), maps={name: normal}).maps
    assert set(maps) == {name, "height", "roughness", "occlusion"}
    assert correlation(maps["height"], true["height"]) > 0.85


def test_a_normal_comes_from_a_given_height():
    true = maps_of("pebbles")
    normal = prepare(photo("pebbles"), maps={"height": true["height"]}).maps["normal"]
    assert min(correlation(normal[..., axis], true["normal"][..., axis]) for axis in (0, 1)) > 0.85


@pytest.mark.parametrize("name", ["pebbles", "bark_old", "bark_young", "bricks", "weave"])
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
def test_a_clean_sample_passes_unharmed(name, dtype):
    sample = photo(name).astype(dtype) * np.array({"uint8": 1, "uint16": 257, "float32": 1 / 255}[dtype], dtype)
    result = prepare(sample, maps=maps_of(name))
    np.testing.assert_allclose(result.image, sample, rtol=1e-6)
    assert all(np.array_equal(result.maps[kind], given) for kind, given in maps_of(name).items())
    assert kept(result).all() and not result.warnings


def test_a_tiling_material_passes_unharmed_and_its_maps_tile():
    patchy = np.where(np.hypot(X - 500, Y - 250)[..., None] < 90, WALL[:600, :800], GRAVEL[:600, :800])
    tile = np.pad(patchy, ((0, 600), (0, 800), (0, 0)), "symmetric")[::2, ::2]
    result = prepare(tile)
    assert np.array_equal(result.image, tile) and kept(result).all() and len(result.maps) == 4
    assert all(wrap_step(image, axis) < 1.5 for image in result.maps.values() for axis in (0, 1))


def test_every_step_can_be_switched_off():
    shot = snapshots.in_uneven_light(SLANTED.shoot(WALL))
    result = prepare(shot, straighten=False, exclude_strays=False, remove_shading=False, derive_maps=False)
    assert np.array_equal(result.image, shot) and kept(result).all() and not result.maps
    assert {result.report[step] for step in ("straighten", "strays", "shading", "relief")} == {"off"}


def test_a_job_that_is_edited_gives_what_a_new_one_does_on_other_threads():
    options = {"sample": snapshots.in_uneven_light(SLANTED.shoot(GRAVEL)), "max_size": 300}
    with texgraft.Job("prepare", **options, threads=3) as job:
        for change in ({}, {"exclude": X < 99}, {"corners": SLANTED.corners(SIDE, 400, 300)}, {"max_size": 0}):
            options |= change
            edited, new = job.run(**change), texgraft.synthesize("prepare", **options, threads=1)
            assert edited.report == new.report
            assert all(np.array_equal(array, new.outputs[name]) for name, array in edited.outputs.items())


@pytest.mark.parametrize("shape", [(8, 1600), (1600, 9)])
def test_a_sliver_of_a_photo_is_prepared_too(shape):
    result = prepare(GRAVEL[:shape[0], :shape[1]], focal_length=FOCAL_LENGTH, straighten_rows=True)
    assert result.maps["normal"].shape == result.image.shape


@pytest.mark.parametrize("options, words", [
    ({"sample": np.full((600, 800, 3), 200, np.uint8)}, "no usable texture"),
    ({"sample": (X / 4).astype(np.uint8)}, "no usable texture"),
    ({"sample": GRAVEL[:600, :800], "exclude": X >= 0}, "Too little"),
    ({"sample": GRAVEL[:600, :800], "straighten_rows": True}, "no level or upright rows"),
])
def test_a_hopeless_photo_gets_a_warning(options, words):
    assert words in " ".join(prepare(**options).warnings)


@pytest.mark.parametrize("options, words", [
    ({"corners": [(0, 0), (90, 0), (90, 90)]}, "takes four"),
    ({"corners": [(0, 0), (90, 0), (20, 20), (0, 90)]}, "bends inwards"),
    ({"corners": [(0, 0), (1, 0), (1, 1), (0, 1)]}, "in pixels of the photo"),
    ({"exclude": np.ones((10, 90), bool)}, "not the shape of its photo"),
    ({"sample": [GRAVEL[:99, :99]] * 2}, "one at a time"),
])
def test_bad_input_is_refused(options, words):
    with pytest.raises(texgraft.Error, match=words):
        prepare(**{"sample": GRAVEL[:99, :99]} | options)
