"""The atlas of corner tiles: any allowed order joins, patterns keep their phase, and no grid shows from afar."""

import numpy as np
import pytest
import texgraft
from texture_measures import maps_of, pattern_kept, photo


def tiles(name="pebbles", **options):
    return texgraft.synthesize("tiles", **{"sample": photo(name), "seed": 1, "atlas_size": 1024} | options)


def split(result, atlas):
    """By row and column, each tile's pixels."""
    count = int(result.report["tiles_across"])
    return np.array([np.hsplit(row, count) for row in np.vsplit(np.atleast_3d(atlas), count)])


def arranged(result, count):
    pieces, places = split(result, result.image), result.outputs["tile_map"][:count, :count]
    return np.vstack([np.hstack(row) for row in pieces[places[..., 1], places[..., 0]]])


def by_corners(result, atlas):
    """The tiles, indexed by the colours of their top left, top right, bottom left and bottom right corners."""
    columns, rows = result.outputs["table"].reshape(-1, 2).T
    pieces = split(result, atlas)[rows, columns].astype(int)
    return pieces.reshape((int(result.report["corner_colours"]),) * 4 + pieces.shape[1:])


@pytest.mark.parametrize("name, atlas_size, colours", [("pebbles", 1024, 2), ("bricks", 1024, 2), ("pebbles", 1800, 3)])
def test_a_border_depends_only_on_its_two_corners_in_every_map(name, atlas_size, colours):
    result = tiles(name, maps=maps_of(name), atlas_size=atlas_size)
    assert result.report["corner_colours"] == colours and max(result.image.shape) <= atlas_size
    assert len(np.unique(result.outputs["table"].reshape(-1, 2), axis=0)) == colours**4
    for atlas in (result.image, *result.maps.values()):
        pieces = by_corners(result, atlas)
        borders = {(2, 3): pieces[..., :2, :, :], (0, 1): pieces[..., -2:, :, :],
                   (1, 3): pieces[..., :2, :], (0, 2): pieces[..., -2:, :]}
        # Levelling leans a little towards each tile's own interior, and rounds twice.
        assert max(np.ptp(border, axis=others).max() for others, border in borders.items()) <= 3 * (
            np.iinfo(atlas.dtype).max // 255)
    assert np.ptp(by_corners(result, result.image)[..., 100, :, :], axis=(2, 3)).mean() > 10


def test_the_tile_map_joins_like_corners_all_the_way_round():
    result = tiles(atlas_size=1800)
    kinds = np.zeros((9, 9), int)
    kinds[tuple(result.outputs["table"].reshape(-1, 2).T)] = np.arange(81)
    shown = kinds[result.outputs["tile_map"][..., 0], result.outputs["tile_map"][..., 1]]
    top_left, top_right, bottom_left, bottom_right = np.unravel_index(shown, (3,) * 4)
    assert np.array_equal(top_right, np.roll(top_left, -1, 1)) and np.array_equal(bottom_left, np.roll(top_left, -1, 0))
    assert np.array_equal(bottom_right, np.roll(top_right, -1, 0)) and len(np.unique(shown)) == 81


def test_no_line_shows_between_tiles():
    result = tiles()
    image, side = arranged(result, 6).astype(float), int(result.report["tile_pixels"][0])
    for steps in (np.abs(np.diff(image, axis=axis)).mean(axis=(1 - axis, 2)) for axis in (0, 1)):
        assert steps[side - 1::side].mean() < 1.25 * steps.mean()


def test_bricks_stay_in_phase():
    assert pattern_kept(photo("bricks"), arranged(tiles("bricks"), 4)) > 0.8


def test_the_tiles_of_an_exact_lattice_are_not_all_alike():
    shades = np.random.default_rng(0).integers(190, 215, (8, 8)).repeat(32, 0).repeat(32, 1)
    floor = np.where((np.indices((256, 256)) % 32 < 3).any(0), 60, shades).astype(np.uint8)
    result = tiles(sample=floor, atlas_size=1800, even_tone=False)
    corners = by_corners(result, result.image)[:, 0, 0, 0, :40, :40]
    assert min(np.abs(corners[colour] - corners[colour - 1]).mean() for colour in range(3)) > 1


def test_tiles_have_one_tone_even_if_the_sample_has_not():
    uneven = (photo("pebbles") * np.linspace(0.6, 1, 256)[:, None, None]).astype(np.uint8)

    def spread(**options):
        result = tiles(sample=uneven, **options)
        return split(result, result.image).mean(axis=(2, 3, 4)).std()

    assert spread() < min(1, spread(even_tone=False) / 2)


def test_a_small_atlas_holds_the_same_tiles_with_fewer_pixels():
    small, large = tiles(atlas_size=256), tiles(atlas_size=768)
    assert small.image.shape == (256, 256, 3) and small.report["tile_size"] == large.report["tile_size"]
    shrunk = large.image.reshape(256, 3, 256, 3, 3).mean(axis=(1, 3))
    assert np.corrcoef(shrunk.ravel(), small.image.ravel())[0, 1] > 0.95


def test_a_pattern_is_not_mirrored_out_of_step():
    result = tiles("bricks", flips="xy")
    assert "in step" in result.warnings[0] and np.array_equal(result.image, tiles("bricks").image)


def test_nothing_excluded_shows():
    sample, exclude = photo("pebbles").copy(), np.zeros((256, 256), bool)
    sample[20:60, 20:60], exclude[20:60, 20:60] = (255, 0, 255), True
    image = tiles(sample=sample, exclude=exclude).image.astype(int)
    assert (image[..., 2] - image[..., 1]).max() < 100


@pytest.mark.parametrize("channels", [1, 2, 3])
def test_what_follows_a_lent_buffer_is_not_read(channels):
    sample = np.random.default_rng(0).random((64, 64, channels), np.float32)
    own = texgraft.synthesize("tiles", sample=sample, atlas_size=256).image
    lent = np.full(own.size + 8, np.nan, np.float32)[:-8].reshape(own.shape)
    assert np.array_equal(texgraft.synthesize("tiles", sample=sample, atlas_size=256, out=lent).image, own)
