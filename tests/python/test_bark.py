import numpy as np
import pytest
import texgraft
from texture_measures import maps_of, photo, wrap_step

PAPER = {"patch_size": 24, "overlap": 4, "seam": "feather", "tolerance": 0.2, "passage": "scattered", "blend_tone": 0}


def bark(width=400, height=400, **options):
    samples = {} if "sample" in options else {"samples": [photo("bark_old"), photo("bark_young")]}
    return texgraft.Job("bark", width=width, height=height, seed=1, **samples | options)


def young_share(job, bands):
    return job.run(coordinates=True).outputs["coordinates"][..., 2].reshape(bands, -1).mean(1)


@pytest.mark.parametrize("options", [{}, PAPER])
@pytest.mark.parametrize("width", [97, 334])
def test_the_step_across_the_wrap_is_no_larger_than_inside(width, options):
    # One column of furrows may be rougher than the next by chance, so several are averaged.
    job = bark(width, 1024, **options)
    assert np.mean([wrap_step(job.run(seed=seed).image, 1) for seed in range(6)]) < 1.1


@pytest.mark.parametrize("options", [{}, PAPER])
def test_each_samples_share_follows_the_ramp(options):
    shares = young_share(bark(1024, 2000, age_start=0.2, age_end=0.8, **options), 10)
    assert np.abs(shares - np.clip((np.linspace(0.95, 0.05, 10) - 0.2) / 0.6, 0, 1)).max() < 0.13


@pytest.mark.parametrize("passage", ["tongues", "scattered"])
def test_each_samples_share_follows_a_painted_map(passage):
    chances = np.float32([0.75, 0, 0.25, 1])
    shares = young_share(bark(800, 1600, guide=chances[:, None], passage=passage), 4)
    assert np.abs(shares - chances).max() < 0.12


def test_three_samples_follow_each_other_upwards():
    job = bark(samples=[photo(name) for name in ("bark_old", "spots", "bark_young")], height=1500, age_end=0.85)
    assert np.rint(young_share(job, 5)[::2]).tolist() == [2, 1, 0]


def test_the_passage_between_unlike_colours_is_gradual():
    samples = [photo("bark_old") // np.uint8([1, 3, 3]), photo("bark_young") // np.uint8([3, 1, 1])]

    def patchiness(**options):
        green = bark(512, 1024, samples=samples, **options).run().image[..., 1]
        return green.reshape(16, 64, 8, 64).mean((1, 3)).std(1).max()

    assert patchiness() < patchiness(blend_tone=0, even_tone=False) / 4


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_a_scar_wraps_reaches_every_map_and_changes_nothing_outside_its_mask(dtype):
    def typed(pixels):
        return pixels if dtype == np.uint8 else pixels.astype(dtype) / 255

    job = bark(sample=typed(photo("bark_old")), maps={name: typed(map) for name, map in maps_of("bark_old").items()})
    bare = job.run().outputs
    mask = (np.hypot(*np.indices((128, 128)) - 63.5) < 40).astype(np.float32)
    scarred = job.run(scars=[photo("knot")[..., :3]], scar_masks=[mask], scar_positions=[[0, 0.75]]).outputs
    inside = np.roll(np.pad(mask, ((36, 236), (0, 272))), -64, 1) > 0
    assert len(scarred) == 4
    for name, pixels in scarred.items():
        changed = (pixels != bare[name]).reshape(400, 400, -1).any(2)
        assert not changed[~inside].any()
        assert changed[:, :64][inside[:, :64]].mean() > 0.8 and changed[:, -64:][inside[:, -64:]].mean() > 0.8


def test_a_scars_own_maps_are_used_in_the_barks_convention():
    normal = photo("knot_normal")
    job = bark(sample=photo("bark_old"), maps={"normal_dx": photo("bark_old_normal")}, scar_positions=[[0.5, 0.5]])
    middle = job.run(scars=[photo("knot")], scar_maps=[{"normal": normal}]).maps["normal_dx"][190:210, 190:210]
    assert np.abs(255 - middle[..., 1].astype(int) - normal[54:74, 54:74, 1]).max() <= 2


def test_made_up_normals_agree_with_the_made_up_height():
    job = bark(sample=photo("bark_old"), maps=maps_of("bark_old"), scars=[photo("knot")])
    maps = {name: map[160:240, 160:240] for name, map in job.run(scar_positions=[[0.5, 0.5, 2]]).maps.items()}
    down, across = np.gradient(maps["height"].astype(float))
    assert np.corrcoef(-across.ravel(), maps["normal"][..., 0].ravel())[0, 1] > 0.7
    assert np.corrcoef(down.ravel(), maps["normal"][..., 1].ravel())[0, 1] > 0.7


def test_an_opaque_scar_is_cut_out_by_its_outline_and_takes_the_barks_tone():
    scar = photo("bark_young")[:160, :160] // np.uint8([3, 1, 1])
    scar[70:90, 30:130] = 0
    job = bark(sample=photo("bark_young"))
    bare = job.run().image
    scarred = job.run(scars=[scar], scar_positions=[[0.5, 0.5]]).image
    rows, columns = np.nonzero((scarred != bare).any(2))
    assert scarred[195:205, 160:240].mean() < bare.mean() / 2 and np.ptp(rows) < 0.8 * np.ptp(columns)
    beside = np.s_[178:188, 180:220]
    assert np.abs(scarred[beside].mean((0, 1)) - bare[beside].mean((0, 1))).max() < 12
    assert job.run(scar_tone=0).image[beside][..., 0].mean() < 0.6 * bare[beside][..., 0].mean()


def test_scattered_scars_have_their_count_their_sizes_and_a_seed_of_their_own():
    job = bark(600, 900, scars=[photo("knot")], scar_count=6, scar_scale_min=0.5, scar_scale_max=0.5, coordinates=True)
    first, second = job.run(), job.run(scar_seed=7)
    covered = [result.outputs["coordinates"][..., 2] == 2 for result in (first, second)]
    assert covered[0].sum() == pytest.approx(6 * (photo("knot")[..., 3] > 127).sum() / 4, rel=0.1)
    assert len(first.report["scar_positions"]) == 12 and (covered[0] & covered[1]).sum() < covered[0].sum() / 2
    assert (first.image == second.image).mean() > 0.9


@pytest.mark.parametrize("options, message", [
    ({"samples": None}, "'sample' is missing"),
    ({"maps": [{"height": np.zeros((256, 100), np.uint8)}] * 2}, "not the shape of its photo"),
    ({"scars": [photo("knot")], "scar_count": 1, "width": 100}, "larger than the texture"),
    ({"scars": [photo("knot")], "scar_positions": [[0.5, 0.5, 9]]}, "larger than the texture"),
    ({"scars": [photo("knot")], "scar_positions": [[0.5, 1.5]]}, "from 0 to 1"),
    ({"scars": [photo("knot")], "scar_positions": [[0.5, 0.5, 1, 1]]}, "index from 0 to 0"),
    ({"scars": [photo("knot")], "scar_masks": [np.zeros((128, 128), np.uint8)]}, "would not show"),
    ({"scars": [photo("knot")], "scar_maps": [{"height": np.zeros((128, 60), np.uint8)}]}, "not the shape"),
    ({"scar_count": 2}, "no scar was given"),
    ({"age_start": 0.9}, "Swap them"),
])
def test_bad_input_is_refused_by_name(options, message):
    with pytest.raises(texgraft.Error, match=message):
        bark(**options).run()
