"""Samples that rules place on a surface."""

import numpy as np
import pytest
import shapes
import texgraft
from texture_measures import maps_of, pattern_kept, photo

DARK, LIGHT, RED = (
    (np.random.default_rng(seed).integers(0, 20, (64, 64, 1)) + colour).astype(np.uint8)
    for seed, colour in enumerate([(20, 20, 20), (220, 220, 220), (220, 20, 20)]))


def ball():
    """Its UVs keep areas, and its v rises with z from -1 to 1."""
    def place(u, v):
        (x, y), radius = shapes.circle(u), 2 * np.sqrt(v * (1 - v))
        return x * radius, y * radius, 2 * v - 1

    return shapes.sheet(place, 32, 48)


def step():
    """A tread, a riser and a floor, each a third of v: an edge at two thirds, and a hollow at one third."""
    return shapes.sheet(lambda u, v: (3 * u, np.interp(3 * v, range(4), [0, 1, 1, 2]), np.clip(3 * v - 1, 0, 1)), 1, 3)


def job(mesh, **options):
    usual = {"samples": [DARK, LIGHT], "width": 192, "height": 192, "sample_size": 1.5, "seed": 1, "mix_masks": True}
    return texgraft.Job("surface", **mesh, **usual | options)


def covered(mesh, **options):
    """Where the light sample shows, with row 0 at the bottom of the UVs."""
    return job(mesh, **options).run().image[::-1, :, 1] > 128


@pytest.mark.parametrize("share", [0.1, 0.3, 0.45])
def test_slope_covers_its_share_and_no_underside(share):
    result = job(ball(), mix_by="slope", mix_share=share).run()
    assert (result.image[..., 1] > 128).mean() == pytest.approx(share, abs=0.03)
    assert result.report["mix_shares"] == pytest.approx([share], abs=0.01)
    assert result.image[106:].max() < 45  # from z = -0.1 down


def test_a_share_that_would_need_the_underside_is_warned_of():
    result = job(ball(), mix_by="slope", mix_share=0.9).run()
    assert result.image[106:].max() < 45 and "underside" in result.warnings[-1]


@pytest.mark.parametrize("rule", ["slope", "height", "hollows", "edges", "steep", "peaks"])
def test_every_rule_meets_its_share_on_four_vertices(rule):
    assert covered(shapes.wall(), mix_by=rule, sample_size=0.4).mean() == pytest.approx(0.3, abs=0.04)


@pytest.mark.parametrize("rule, on, off", [
    ("height", (0, 0.33), (0.6, 1)), ("peaks", (0.67, 1), (0, 0.4)), ("steep", (0.36, 0.64), (0.75, 1)),
    ("slope", (0.75, 1), (0.36, 0.64)), ("hollows", (0.31, 0.35), (0.6, 1)), ("edges", (0.655, 0.68), (0.2, 0.5))])
def test_a_rule_finds_its_place(rule, on, off):
    rows = covered(step(), mix_by=rule, mix_share=0.25)[:, 24:-24].mean(1)
    assert rows[slice(*(int(192 * v) for v in on))].mean() > 0.45
    assert rows[slice(*(int(192 * v) for v in off))].mean() < 0.05


def test_parts_that_only_touch_make_a_hollow():
    floor, wall = shapes.sheet(lambda u, v: (u, v - 0.5, 0.0), 1, 1), shapes.wall()
    mesh = shapes.joined(*(part | {"uvs": (part["uvs"] + (i, 0)) * (0.5, 1)} for i, part in enumerate([floor, wall])))
    on_floor = covered(mesh, mix_by="hollows", mix_share=0.15)[:, :90].mean(1)
    assert on_floor[90:102].mean() > 0.8 and on_floor[:50].mean() < 0.02


def test_buried_faces_take_none_of_the_share():
    outer, sunk = shapes.cube(), shapes.cube()
    sunk["positions"] = sunk["positions"] * 0.8 + (0.1, 0.1, 0.25)
    mesh = shapes.joined(*(part | {"uvs": (part["uvs"] + (i, 0)) * (0.5, 1)} for i, part in enumerate([outer, sunk])))
    with job(mesh, mix_by="hollows", width=384, margin=0, sample_size=0.8) as both:
        whole, part = (both.run(mix_share=share).outputs["mix_mask"][:, :192].sum() for share in (1, 0.3))
    assert 0.2 < part / whole < 0.45


def test_up_follows_the_direction_unless_it_is_given():
    sideways = covered(shapes.wall(), mix_by="height", direction=(1, 0, 0))
    upright = covered(shapes.wall(), mix_by="height", direction=(1, 0, 0), mix_up=(0, 0, 1))
    assert sideways[:, :20].mean() > 0.9 > 0.01 > sideways[:, 120:].mean()
    assert upright[:20].mean() > 0.9 > 0.01 > upright[120:].mean()


@pytest.mark.parametrize("source", ["height", "normal", "colour"])
def test_joints_fill_before_stones_whatever_tells_the_relief(source):
    bricks, known = photo("bricks"), maps_of("bricks")
    maps = {"probe": known["height"]} | ({} if source == "colour" else {source: known[source]})
    options = {"width": 256, "height": 256, "sample_size": 1, "even_tone": False}
    heights = job(shapes.wall(), samples=[bricks], maps=maps, **options).run().maps["probe"]
    mask = job(shapes.wall(), samples=[bricks, bricks], maps=[maps, maps], mix_by="hollows", **options).run()
    weights, is_joint = mask.outputs["mix_mask"] / 255, heights < np.quantile(heights, 0.15)
    assert weights[is_joint].mean() > 2 * weights[~is_joint].mean()


def test_the_ground_is_the_plain_surface_with_its_rows_and_every_map_is_covered():
    both = {"samples": [photo("bricks"), photo("moss")], "maps": [maps_of("bricks"), maps_of("moss")]}
    options = {"width": 384, "height": 384, "sample_size": 2 / 3}
    plain = job(shapes.wall(), **{key: value[:1] for key, value in both.items()}, **options).run()
    mossy = job(shapes.wall(), **both, mix_by="height", **options).run()
    is_bare, is_moss = mossy.outputs["mix_mask"] == 0, mossy.outputs["mix_mask"] == 255
    for name in plain.outputs:
        assert np.abs(mossy.outputs[name].astype(int) - plain.outputs[name])[is_bare].max() <= 1
    assert pattern_kept(photo("bricks"), mossy.image[:200]) > 0.8
    assert mossy.maps["roughness"][is_moss].mean() == pytest.approx(photo("moss_roughness").mean(), abs=3)
    assert np.linalg.norm(mossy.maps["normal"] / 127.5 - 1, axis=2) == pytest.approx(1, abs=0.02)


def test_each_sample_has_its_own_size():
    samples = [DARK[..., 0], shapes.stripes(16)]
    image = job(shapes.wall(), samples=samples, mix_by="height", mix_share=1, mix_size=0.5).run().image
    assert shapes.measure_stripes(image)[1] == pytest.approx(16 / 128 * 0.5 * 192, rel=0.1)


def test_softness_and_raggedness_shape_the_border():
    with job(shapes.wall(), mix_by="height", mix_relief=0) as wall:
        def mask(**options):
            return wall.run(**options).outputs["mix_mask"] / 255

        hard, soft = (mask(mix_softness=softness) for softness in (0, 1))
        assert (abs(hard - 0.5) < 0.45).mean() < 0.02 and (abs(soft - 0.5) < 0.45).mean() > 0.3
        even, ragged = (mask(mix_softness=0, mix_raggedness=amount).sum(0) for amount in (0, 1))
        assert even.std() < 0.5 and ragged.std() > 5


def test_rules_stack_and_the_later_lies_on_top():
    result = job(shapes.wall(), samples=[DARK, LIGHT, RED], mix_by=["height", "height"], mix_share=[0.6, 0.2]).run()
    red, green = (result.image[..., channel] > 128 for channel in (0, 1))
    assert [green.mean(), (red & ~green).mean()] == pytest.approx([0.4, 0.2], abs=0.04)
    assert result.outputs["mix_mask[1]"].mean() / 255 == pytest.approx(0.2, abs=0.03)


def test_paint_confines_a_rule_or_stands_alone():
    mesh = shapes.wall(8)
    paint = (mesh["positions"][:, 0] < 0.45) * 1.0
    with job(mesh, sample_weights=np.c_[1 - paint, paint]) as wall:
        ruled, alone = (wall.run(mix_by=rule).outputs["mix_mask"] / 255 for rule in ("height", "painted"))
    assert ruled[:, 97:].max() == alone[:, 97:].max() == 0 and alone[:, :71].min() == 1
    assert ruled[:, :71].mean() == pytest.approx(0.3, abs=0.04) and ruled[:60].max() == 0


def test_a_tree_ages_under_the_moss_on_its_upper_side():
    limb = shapes.tube(lambda v: 0.2 - 0.1 * v, bend=1.5, length=2)
    image = job(limb, samples=[DARK, RED, LIGHT], field="growth", age="distance", mix_by="slope", mix_share=0.2,
                sample_size=0.6).run().image[::-1]
    assert image[:20, :, 0].mean() < 60 and image[-40:, :30, 0].mean() > 180
    assert (image[-60:, 80:112, 1] > 128).mean() > 0.7 and image[-60:, :30, 1].max() < 128


def test_a_job_that_runs_again_agrees_with_a_new_one():
    with job(ball(), samples=[DARK, LIGHT, RED], mix_by=["slope", "edges"], mix_share=[0.2, 0.1], threads=1) as kept:
        kept.run()
        changes = {"samples": [DARK, RED], "mix_by": "hollows", "mix_share": 0.4, "mix_size": 2}
        assert np.array_equal(kept.run(**changes).image, job(ball(), **changes, threads=3).run().image)
        assert kept.run(mix_share=0).outputs["mix_mask"].max() == 0


def test_a_redo_leaves_the_other_faces_as_they_were():
    with job(shapes.wall(4), mix_by="height", sample_size=0.5) as wall:
        before = wall.run().image
        for existing in (None, before):
            after = wall.run(redo_faces=np.arange(16), existing=existing).image
            assert np.array_equal(after[:94], before[:94]) and not np.array_equal(after, before)
            assert ((after[..., 1] > 128) == (before[..., 1] > 128)).mean() > 0.9


@pytest.mark.parametrize("options, words", [
    ({"samples": [DARK], "mix_by": "slope"}, "'mix_by' places 1 of the samples, but there is only 1"),
    ({"mix_by": "slope", "mix_share": [0.1, 0.2]}, r"'mix_share\[1\]' is given, but"),
    ({"mix_by": "painted"}, "'sample_weights' is missing"),
    ({"mix_by": ["slope", "rain"]}, "'mix_by' cannot be 'rain'"),
    ({"mix_by": "slope", "mix_size": 1e-5}, "'mix_size'"),
    ({"seed": [1, 2]}, "'seed' cannot be")])
def test_mistakes_are_named(options, words):
    with pytest.raises(texgraft.Error, match=words):
        job(shapes.wall(), **options).run()
