"""What the methods on the quilting engine do beyond the abilities in test_flat_methods.py."""

import numpy as np
import pytest
import texgraft
from seam_measures import broken_outlines, cut_shapes, seam_steps
from texture_measures import pattern_kept, photo, sharpness, wrap_step


def grow(method, width=400, height=400, **options):
    return texgraft.synthesize(method, width=width, height=height, **{"seed": 1} | options)


def grid(side, period):
    """Dark lines on a mottled ground."""
    line = np.cos(np.arange(side) * 2 * np.pi / period) > 0.85
    return np.where(line | line[:, None], 30, np.random.default_rng(1).integers(170, 200, (side, side), np.uint8))


@pytest.mark.parametrize("name, method", [("pebbles", "quilt"), ("bricks", "quilt"), ("weave", "fabric")])
def test_auto_reports_its_choice_and_equals_it(name, method):
    chosen = grow("auto", sample=photo(name))
    assert chosen.report["method"] == method
    sizes = {key: chosen.report[key] for key in ("patch_size", "overlap")}
    assert np.array_equal(chosen.image, grow(method, sample=photo(name), **sizes).image)


@pytest.mark.parametrize("name", ["bricks", "weave"])
def test_a_regular_pattern_is_kept(name):
    assert pattern_kept(photo(name), grow("auto", 700, 700, sample=photo(name)).image) > 0.85


def test_seeds_give_small_results_of_their_own():
    assert len({grow("auto", 300, 260, sample=photo("pebbles"), seed=n).image.tobytes() for n in range(12)}) >= 11


def test_the_whole_sample_is_used_and_keeps_its_sharpness():
    result = grow("quilt", 1000, 1000, sample=photo("bark_old"), coordinates=True)
    columns, rows = result.outputs["coordinates"][..., :2].reshape(-1, 2).T
    shares = np.histogram2d(rows, columns, 8, [(0, 256)] * 2)[0].ravel() / len(rows)
    assert shares.min() > 0 and np.exp(-(shares * np.log(shares)).sum()) > 0.7 * 64
    assert sharpness(result.image) == pytest.approx(sharpness(photo("bark_old")), rel=0.04)


def test_refining_passes_lessen_the_worst_seams():
    def worst(passes):
        result = grow("quilt", 1100, 1100, sample=photo("spots"), passes=passes, coordinates=True)
        return cut_shapes(photo("spots"), result.outputs["coordinates"])

    assert worst(2) < 0.95 * worst(0)


def test_cut_seams_differ_less_than_straight_ones():
    def step(seam):
        result = grow("quilt", sample=photo("pebbles"), seam=seam, patch_size=96, coordinates=True)
        return seam_steps(photo("pebbles"), result.outputs["coordinates"]).mean()

    assert max(step("graph_cut"), step("minimum_path")) < 0.7 * step("feather")


def test_even_tone_removes_the_steps_between_patches():
    ramp = np.linspace(0.2, 0.8, 128, dtype=np.float32) + np.zeros((128, 1), np.float32)
    plain, even = (grow("quilt", sample=ramp, even_tone=even).image for even in (False, True))
    assert np.percentile(np.abs(np.diff(even)), 99.5) < 0.4 * np.percentile(np.abs(np.diff(plain)), 99.5)


def test_even_lighting_takes_a_shadow_out():
    shaded = (photo("bark_young") * np.linspace(0.35, 1, 256)[:, None]).astype(np.uint8)
    plain, even = (grow("quilt", sample=shaded, even_lighting=amount).image for amount in (0, 1))
    blotches = [image.reshape(10, 40, 10, 40, 3).mean((1, 3, 4)).std() for image in (plain, even)]
    assert blotches[1] < 0.5 * blotches[0] and even.mean() == pytest.approx(shaded.mean(), rel=0.06)


@pytest.mark.parametrize("name", ["height", "normal", "alpha"])
def test_relief_and_alpha_steer_the_match_when_colour_cannot(name):
    lines, blank = grid(160, 21.3), np.full((160, 160), 128, np.uint8)
    options = {
        "height": {"sample": blank, "maps": {"height": lines}},
        "normal": {"sample": blank, "maps": {"normal": np.dstack([lines, blank, blank + 127])}},
        "alpha": {"sample": np.dstack([blank, lines])},
    }[name]
    result = grow("quilt", coordinates=True, **options)
    assert (seam_steps(lines[..., None], result.outputs["coordinates"]) > 60).mean() < 0.1


def test_several_samples_are_all_used():
    taken = grow("quilt", 900, 900, samples=[photo("pebbles"), photo("spots"), photo("bricks")], coordinates=True)
    assert all((taken.outputs["coordinates"][..., 2] == index).mean() > 0.15 for index in range(3))


def test_a_large_sample_is_aligned_to_the_pixel():
    weave = np.cos(np.arange(1500) * 2 * np.pi / 7)
    sample = (128 + 50 * (weave + weave[:, None])).astype(np.uint8)
    result = grow("quilt", 1500, 900, sample=sample, patch_size=500, coordinates=True)
    assert seam_steps(sample[..., None], result.outputs["coordinates"]).mean() < 2


def test_too_many_patches_are_refused():
    with pytest.raises(texgraft.Error, match="patches"):
        grow("quilt", 8000, 8000, sample=photo("pebbles")[:8, :8, 0])


@pytest.mark.parametrize("top, bottom", [(2, 0.5), (0.6, 1.5)])
def test_element_size_follows_the_scale_function(top, bottom):
    wave = np.cos(np.arange(192) * 2 * np.pi / 16)
    sample = (128 + 60 * (wave + wave[:, None])).astype(np.uint8)
    image = grow("progressive", 768, 768, sample=sample, scale_top=top, scale_bottom=bottom).image
    for y in range(64, 768, 128):
        rows = image[y - 24:y + 24].astype(float)
        power = (np.abs(np.fft.rfft(rows - rows.mean(1, keepdims=True))) ** 2).sum(0)
        assert 768 / power.argmax() == pytest.approx(16 * (top + (bottom - top) * y / 768), rel=0.2)


def test_progressive_uses_one_size_for_each_class_and_wraps():
    result = grow("progressive", sample=photo("pebbles"), scale_classes=3, tile="x", coordinates=True)
    steps, counts = np.unique(np.diff(result.outputs["coordinates"][..., 0]).round(2), return_counts=True)
    assert sorted(1 / steps[counts > 0.02 * counts.sum()]) == pytest.approx(result.report["class_scales"], rel=0.02)
    assert wrap_step(result.image, 1) < 1.4


def structure(sample, **options):
    result = texgraft.synthesize("fabric", sample=sample, structure_only=True, **options)
    assert list(result.outputs) == ["structure"]
    return result.outputs["structure"]


def test_the_structure_map_is_the_outline_of_a_shape():
    square = np.pad(np.full((20, 20), 200, np.uint8), 22, constant_values=40)
    outline = (np.roll(square, -1, 0) != square) | (np.roll(square, -1, 1) != square)
    found = structure(square) > 0
    assert not (found & ~outline).any() and found.sum() >= outline.sum() - 3


def test_looser_thresholds_link_more():
    sharp, mixed, fuzzy = (structure(photo("weave"), edges=edges) > 0 for edges in ("sharp", "mixed", "fuzzy"))
    assert (sharp <= mixed).all() and (mixed <= fuzzy).all() and sharp.sum() < mixed.sum() < fuzzy.sum()
    assert np.array_equal(structure(photo("weave"), magnitude_threshold=25, angle_threshold=12) > 0, fuzzy)


@pytest.mark.parametrize("repeat", [1, 3])
def test_the_structure_map_goes_back_in_and_edits_count(repeat):
    sample = photo("weave").repeat(repeat, 0).repeat(repeat, 1)
    options = {"sample": sample, "width": 400 * repeat, "height": 300 * repeat}
    first = grow("fabric", **options)
    assert np.array_equal(grow("fabric", structure=first.outputs["structure"], **options).image, first.image)
    blank = grow("fabric", structure=np.zeros((64, 64), np.uint8), **options).image
    assert np.array_equal(blank, grow("fabric", structure_weight=0, **options).image)
    assert not np.array_equal(blank, first.image)


def test_fabric_breaks_fewer_outlines_than_colour_alone():
    both = [grow("fabric", 700, 700, sample=photo("weave"), structure_weight=w, coordinates=True) for w in (0, 1)]
    colour_alone, with_structure = (broken_outlines(r.outputs["structure"], r.outputs["coordinates"]) for r in both)
    assert with_structure < 0.9 * colour_alone
