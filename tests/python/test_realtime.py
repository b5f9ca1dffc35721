import numpy as np
import pytest
import texgraft
from texture_measures import copied_from, maps_of, pattern_kept, photo


def window(job, left, top, width, height):
    return job.run(origin_x=left, origin_y=top, width=width, height=height).outputs


@pytest.mark.parametrize("left, top", [(0, 0), (-137, -90), (999_000_001, -999_000_003)])
@pytest.mark.parametrize("name", ["pebbles", "bricks"])
def test_neighbouring_windows_agree_exactly(name, left, top):
    maps = maps_of(name) | {"fine": photo(name).repeat(2, 0).repeat(2, 1)}
    job = texgraft.Job("realtime", sample=photo(name), maps=maps, seed=5)
    whole = window(job, left, top, 400, 300)
    parts = [[window(job, left + x, top + y, w, h) for x, w in ((0, 151), (151, 249))] for y, h in ((0, 77), (77, 223))]
    for output, pixels in whole.items():
        assert np.array_equal(pixels, np.vstack([np.hstack([part[output] for part in row]) for row in parts]))


def test_a_tile_is_a_window_on_a_texture_that_repeats():
    job = texgraft.Job("realtime", sample=photo("pebbles"), tile="xy")
    first = window(job, 0, 0, 333, 271)["image"]
    assert np.array_equal(np.roll(first, (-100, -200), (0, 1)), window(job, 200, 100, 333, 271)["image"])


@pytest.mark.parametrize("feather", [False, True])
@pytest.mark.parametrize("dtype, white", [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
def test_the_row_copier_and_the_shared_renderer_draw_the_same_picture(feather, dtype, white):
    sample = (photo("pebbles") / 255 * white).astype(dtype)
    # Alpha sends the colour through the shared renderer, while the plain map is copied row by row.
    veiled = np.dstack([sample, np.full((256, 256), white * 0.6, dtype)])
    result = texgraft.synthesize(
        "realtime", sample=veiled, maps={"copy": sample}, width=401, height=350, feather=feather, tile="x")
    assert np.abs(result.image[..., :3].astype(float) - result.maps["copy"]).max() <= white / 255


def test_the_shared_renderers_bands_join():
    sample = photo("pebbles_height")
    veiled = np.dstack([sample, np.full_like(sample, 200)])
    result = texgraft.synthesize("realtime", sample=veiled, maps={"copy": sample}, width=32000, height=300)
    assert np.abs(result.image[..., 0].astype(np.int16) - result.maps["copy"]).max() <= 1


@pytest.mark.parametrize("name", ["bricks", "weave"])
def test_a_regular_pattern_is_kept(name):
    image = texgraft.synthesize("realtime", sample=photo(name), width=512, height=512).image
    assert pattern_kept(photo(name), image) > 0.8


def test_precomputed_seams_are_calmer_than_straight_ones():
    sample, steps = photo("pebbles").astype(np.float32) / 255, []
    for feather in (False, True):
        result = texgraft.synthesize("realtime", sample=sample, feather=feather, coordinates=True)
        places = result.outputs["coordinates"]
        # With feathering the coordinates change on a straight line, in the middle of the overlap.
        on_seam = (np.diff(places[..., :2], axis=1) != (1, 0)).any(2)
        steps.append(np.abs(np.diff(copied_from(sample, places), axis=1))[on_seam].mean())
    assert steps[0] < 0.7 * steps[1]


def test_a_lent_buffer_with_gaps_gets_the_same_picture_and_nothing_more():
    job = texgraft.Job("realtime", sample=photo("pebbles"), width=301, height=200, seed=3)
    frame = np.zeros((200, 330, 3), np.uint8)
    job.run(out=frame[::-1, 10:311])
    assert np.array_equal(frame[::-1, 10:311], job.run().image)
    assert not frame[:, :10].any() and not frame[:, 311:].any()


def test_sizes_are_chosen_from_a_quarter_to_a_half_of_the_sample_unless_given():
    job = texgraft.Job("realtime", sample=photo("spots"), width=64, height=64)
    assert 64 <= job.run().report["patch_size"] <= 128
    report = job.run(patch_size=48, overlap=12).report
    assert (report["patch_size"], report["overlap"]) == (48, 12)


@pytest.mark.parametrize("feather", [False, True])
@pytest.mark.parametrize("dtype, white", [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
def test_normals_keep_their_length_across_seams(feather, dtype, white):
    normal = (maps_of("pebbles")["normal"] * (white / 255)).astype(dtype)
    drawn = texgraft.synthesize(
        "realtime", sample=photo("pebbles"), maps={"normal": normal, "plain": normal}, feather=feather).maps
    lengths = {name: np.linalg.norm(pixels / white * 2.0 - 1, axis=2) for name, pixels in drawn.items()}
    assert np.abs(lengths["normal"] - 1).max() < 0.02 and lengths["plain"].min() < 0.9
