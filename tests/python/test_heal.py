"""`surface` without a sample: mending faces from the texture round them."""

import numpy as np
import pytest
import random_jobs
import shapes
import texgraft
from buildings import as_mesh, box, colours_on, rectangle
from test_surface_bakes import PEBBLES, bake

SIZE = 384
MAGENTA = (255, 0, 255)

# A wall's quarters as a scan's atlas would hold them: each turned, two mirrored, and at its own scale.
ISLANDS = [0.8 * np.eye(2), 0.7 * np.array([(0, 1), (-1, 0)]), 0.6 * np.array([(0.6, 0.8), (0.8, -0.6)]),
           0.75 * np.diag([-1, 1])]


def scanned_wall():
    wall = shapes.wall(16)
    quarters = (wall["uvs"].mean(1) > 0.5) @ (1, 2)
    middles = 0.25 + 0.5 * np.c_[quarters % 2, quarters // 2][:, None]
    return wall | {"uvs": (wall["uvs"] - middles) @ np.array(ISLANDS)[quarters] + middles}


SCAN = scanned_wall()
CENTRES = SCAN["positions"][SCAN["triangles"]].mean(1)[:, ::2]
CHOSEN = np.flatnonzero((np.abs(CENTRES - 0.5) < 0.125).all(1))


def on_wall(size=SIZE):
    """For each texel: its place on the wall, its island, and how far it is outside the damage and the island."""
    uv = np.dstack(np.meshgrid(np.arange(size) + 0.5, np.arange(size)[::-1] + 0.5)) / size
    quarters = (uv > 0.5) @ (1, 2)
    middles = 0.25 + 0.5 * np.dstack([quarters % 2, quarters // 2])
    offsets = np.einsum("yxi,yxij->yxj", uv - middles, np.linalg.inv(ISLANDS)[quarters])
    return offsets + middles, quarters, np.abs(offsets + middles - 0.5).max(2) - 0.125, np.abs(offsets).max(2) - 0.25


PLACES, QUARTERS, PAST_DAMAGE, PAST_ISLAND = on_wall()
DAMAGE = (PAST_DAMAGE < 0) & (PAST_ISLAND < 0)


def atlas(values):
    """Values from 0 to 255 as an atlas with no margin, on black, and with the chosen faces spoilt."""
    image = np.where(PAST_ISLAND[..., None] < 0, np.atleast_3d(values), (0, 0, 0)).round().astype(np.uint8)
    image[DAMAGE] = MAGENTA
    return image


def heal(existing, mesh=SCAN, faces=CHOSEN, **options):
    return texgraft.synthesize("surface", **mesh, existing=existing, redo_faces=faces, **options)


def grain(amount=3):
    return np.random.default_rng(0).normal(0, amount, (SIZE, SIZE))


@pytest.mark.parametrize("dtype, white", [(np.uint8, 255), (np.uint16, 65535), (np.float64, 1)])
def test_only_the_chosen_faces_and_their_margin_change_in_every_map(dtype, white):
    image = (bake(SCAN, size=SIZE).image / 256 * white).astype(dtype)
    maps = {"roughness": image[..., 0], "half": image[::2, ::2, :1]}
    result = heal(image, existing_maps=maps, margin=4)
    for before, after in [(image, result.image), *((maps[name], result.maps[name]) for name in maps)]:
        assert (after.dtype, after.shape) == (before.dtype, before.shape)
        _, _, past_damage, past_island = on_wall(len(before))
        changed = np.atleast_3d(after != before).any(2)
        assert not changed[(past_damage > 1e-3) & (past_island < 0)].any()
        assert not changed[np.maximum(past_damage, past_island) > 5 / 0.6 / len(before)].any()
        assert changed[np.maximum(past_damage, past_island) < 0].mean() > 0.5
        assert changed[(past_damage < 0) & (past_island > 0)].any()


def test_the_damage_and_the_background_leave_no_trace_on_any_number_of_threads():
    image = atlas(bake(SCAN, size=SIZE).image)
    other = np.where((DAMAGE | (PAST_ISLAND > 1e-3))[..., None], np.uint8(255), image)
    first, second = heal(image, threads=1).image, heal(other, threads=3, out=np.zeros_like(image)).image
    assert np.array_equal(first[DAMAGE], second[DAMAGE])
    assert (heal(image, redo_seed=2).image != first)[DAMAGE].mean() > 0.3


def test_a_pattern_runs_on_across_turned_and_scaled_islands():
    stripes = 128 + 80 * np.sin(PLACES @ (90, 50))
    healed = heal(atlas(stripes + grain())).image
    assert np.abs(healed[..., 1] - stripes)[DAMAGE].mean() < 9


@pytest.mark.parametrize("depth", [1, 0.2, 0.005])
def test_nothing_is_stretched_on_the_side_of_a_box(depth):
    mesh, places = as_mesh(box((0, 0, 0), (1, depth, 1))), dict(zip("yx", np.indices((256, 256), np.float32)))
    whole = bake(mesh, size=768, sample_size=0.8, maps=places, even_tone=False)
    corners = mesh["positions"][mesh["triangles"]]
    front = np.flatnonzero(corners[..., 1].max(1) == 0)
    healed = heal(whole.image, mesh, front, existing_maps=whole.maps, even_tone=False).maps
    points = rectangle((0.02, 0, 0.02), np.array([0.96, 0, 0]), np.array([0, 0, 0.96]), 200, 200)
    steps = np.array([np.gradient(colours_on(mesh, healed[name], points)) for name in places])
    longest, shortest = np.linalg.svd(steps.reshape(2, 2, -1).T, compute_uv=False).T
    assert np.median(longest / (shortest + 1e-9)) < 1.2


def test_a_bake_is_healed_across_its_cuts_and_stays_sharp():
    """So small a place holds few stones, and its sharpness moves by a fifth with which they are."""
    chosen, shares = SCAN | {"triangles": SCAN["triangles"][CHOSEN], "uvs": SCAN["uvs"][CHOSEN]}, []
    for seed in range(8):
        whole = bake(SCAN, size=SIZE, seed=seed).image
        healed = heal(np.where(DAMAGE[..., None], np.uint8(MAGENTA), whole)).image
        before, after = (np.abs(np.diff(each.astype(float), axis=1))[DAMAGE[:, 1:]].mean() for each in (whole, healed))
        shares.append(after / before)
        assert shapes.step_across_uv_cuts(chosen, healed) < 1.3
    assert np.mean(shares) > 0.87


def test_tone_runs_on_smoothly():
    shade = 60 + 150 * PLACES[..., 0] * PLACES[..., 1] + 30 * PLACES[..., 0]
    assert np.abs(heal(atlas(shade + grain(0.5))).image[..., 1] - shade)[DAMAGE].max() < 5


@pytest.mark.parametrize("name, green", [("normal", 1), ("normal_dx", -1)])
def test_normals_keep_their_direction_on_the_surface(name, green):
    waves = np.sin(PLACES[..., 0] * 100)
    along_x = np.array([island[0] / np.linalg.norm(island[0]) for island in ISLANDS])[QUARTERS] * (1, green)
    tilts = 0.5 * waves[..., None] * along_x
    normals = 127.5 + 127.5 * np.dstack([tilts, np.sqrt(1 - (tilts**2).sum(2))])
    healed = heal(atlas(128 + 80 * waves + grain()), existing_maps={name: atlas(normals)}).maps[name]
    assert np.abs(healed - normals)[DAMAGE].mean() < 5


def walls(*places):
    parts = [shapes.wall(8) for _ in places]
    return shapes.joined(*(shapes.in_cell(part | {"positions": part["positions"] + (x, 0, 0)}, cell, 2)
                           for cell, (part, x) in enumerate(zip(parts, places))))


def test_a_loose_part_is_healed_from_the_nearest_surface_or_from_the_marked_one():
    image = np.zeros((512, 512, 3), np.uint8)
    image[256:, 256:, 0], image[:256, :256, 2] = 100 + PEBBLES[..., 0] // 2, 100 + PEBBLES[..., 0] // 2
    mesh, first = walls(0, 1.2, 9), np.s_[285:485, 28:228]
    near, marked = (heal(image, mesh, range(128), source_faces=faces).image[first] for faces in (None, range(256, 384)))
    assert near[..., 0].min() > 60 and near[..., 2].max() == 0
    assert marked[..., 2].min() > 60 and marked[..., 0].max() == 0 and marked[..., 2].std() > 0.7 * PEBBLES.std() / 2


def test_marked_faces_alone_are_copied_though_others_lie_nearer():
    origin = np.where(PLACES[..., 0] < 0.3, 255, 0)
    maps = {"origin": atlas(origin)[..., 1]}
    marked = np.flatnonzero(CENTRES[:, 0] < 0.25)
    healed = heal(atlas(128 + grain(20)), existing_maps=maps, source_faces=marked).maps["origin"]
    assert healed[DAMAGE & (PAST_DAMAGE < -0.01)].min() > 250


def test_damage_right_round_a_limb_closes_with_no_step_far_past_those_of_the_bake():
    def worst_step(pixels):
        ring = pixels[96:160].astype(float)
        return np.abs(ring - np.roll(ring, 1, 1)).mean((0, 2)).max()

    tube = shapes.tube()
    image = bake(tube, sample_size=0.6).image.copy()
    before, image[96:160] = worst_step(image), MAGENTA
    result = heal(image, tube, np.flatnonzero(np.abs(tube["uvs"][..., 1].mean(1) - 0.5) < 0.125))
    assert result.report["spots"] > 1 and worst_step(result.image) < 1.25 * before and result.image[..., 1].min() > 0


def test_two_spots_meet_along_no_fixed_line():
    """A map of where each texel came from jumps at the seams, which must move from try to try."""
    tube, (rows, columns) = shapes.tube(), np.indices((256, 256))
    image, origins = bake(tube, sample_size=0.6).image, np.dstack([*shapes.circle(columns / 256), rows / 40]) * 40
    ring = np.flatnonzero(np.abs(tube["uvs"][..., 1].mean(1) - 0.5) < 0.125)
    tries = np.array([
        heal(image, tube, ring, existing_maps={"origin": origins}, even_tone=False, redo_seed=seed).maps["origin"]
        for seed in range(2, 12)])[:, 112:144]
    is_seam = np.linalg.norm(tries - np.roll(tries, 1, 2), axis=3) > 4
    assert is_seam.all(0).any(1).mean() < 0.3


def test_half_a_box_stays_sharp_though_many_spots_overlap_on_it():
    grain = np.random.default_rng(0).integers(0, 256, (480, 480), np.uint8)
    result = heal(grain, shapes.cube(), range(6), margin=0)
    image = result.image.astype(np.float32)
    steps = [np.abs(image - np.roll(image, way, (0, 1))) for way in ((0, 1), (1, 0), (1, 1), (1, -1))]
    softest = np.lib.stride_tricks.sliding_window_view(steps, (7, 7), (1, 2)).mean((3, 4)).min()
    assert result.report["spots"] > 5 and softest > 20


def test_texels_that_a_mirrored_face_shares_with_the_damage_are_not_copied():
    wall = shapes.wall(16)
    mirrored = wall | {"uvs": np.dstack([np.abs(2 * wall["uvs"][..., 0] - 1), wall["uvs"][..., 1]])}
    image = PEBBLES // 2 + 60
    image[96:160, 32:96] = MAGENTA
    faces = np.flatnonzero((np.abs(wall["uvs"].mean(1) - (0.625, 0.5)) < (0.0625, 0.125)).all(1))
    assert heal(image, mirrored, faces).image[..., 1].min() > 20


def test_faces_without_texels_in_the_tile_change_nothing():
    image = atlas(128 + grain())
    flat = SCAN | {"uvs": np.where(np.isin(range(512), CHOSEN)[:, None, None], 0, SCAN["uvs"])}
    assert np.array_equal(heal(image, faces=np.zeros(0, int)).image, image)
    assert np.array_equal(heal(image, udim=1002).image, image)
    assert any("Give them room" in warning for warning in heal(image, flat).warnings)
    assert heal(image, SCAN | {"uvs": SCAN["uvs"] + (1, 0)}, udim=1002).image[DAMAGE][:, 1].min() > 100


@pytest.mark.parametrize("options, words", [
    ({"faces": range(512)}, "nothing intact"),
    ({"faces": [512]}, "names triangle 512"),
    ({"source_faces": [-1]}, "names triangle -1"),
    ({"mesh": SCAN | {"uvs": SCAN["uvs"][1:]}}, "'uvs' has 511 rows"),
    ({"mesh": SCAN | {"triangles": SCAN["triangles"] + 1}}, "names vertex 289"),
    ({"corner_normals": np.ones((1, 9))}, "'corner_normals' has 1 rows"),
    ({"source_faces": CHOSEN}, "names no intact triangle"),
    ({"source_faces": [0], "existing": PEBBLES[:64, :64]}, "too few texels"),
    ({"source_faces": [0], "sample": PEBBLES}, "not both"),
    ({"faces": range(1, 512), "existing": PEBBLES[:64, :64]}, "Too little of the texture is intact"),
    ({"existing_maps": {"normal": PEBBLES[..., 0]}}, "3 or 4 channels"),
    ({"width": 100}, "Give it that size"),
])
def test_what_cannot_be_healed_is_refused(options, words):
    with pytest.raises(texgraft.Error, match=words):
        heal(**{"existing": PEBBLES} | options)


def random_outcome(seed):
    job = random_jobs.RandomJob("surface", seed)
    options = {key: job.options[key] for key in ("positions", "triangles", "uvs")}
    count = max(1, len(options["triangles"]))
    options |= {
        "existing": job.image(job.size(), **job.form), "margin": job.pick(0, 2, 8, 256),
        "existing_maps": {name: job.image(job.size(), "uint8", 3) for name in job.options["maps"][0]},
        "redo_faces": job.rng.integers(0, count, job.pick(1, 1, 3, 10)),
        "source_faces": job.pick(None, None, None, np.arange(count // 2)),
    }
    return random_jobs.outcome("surface", options)


def test_any_mesh_and_texture_end_in_a_result_or_a_clean_refusal():
    outcomes = [random_outcome(seed) for seed in range(20)]
    assert {outcome.split(":")[0] for outcome in outcomes} <= {"result", "refused", "cancelled"}, outcomes
    assert outcomes.count("result") >= 5, outcomes
