"""`surface` on flat faces, creases and parts that touch."""

import numpy as np
import pytest
import shapes
import texgraft
from buildings import as_mesh, box, colours_on, frame, grid, lathe, rectangle, turned
from texture_measures import photo

GRAIN = np.random.default_rng(0).normal(0, 2, (128, 128))
WAVE = np.cos(2 * np.pi * np.arange(128) / 16)
ROWS = (128 + 90 * WAVE[:, None] + GRAIN).astype(np.uint8)
CHECKS = (128 + 50 * WAVE[:, None] + 50 * WAVE + GRAIN).astype(np.uint8)
TILES = (20 + np.arange(128)[:, None] % 16 * 14 + GRAIN).astype(np.uint8)
PERIOD = 1 / 8
SLIP = 0.42  # a pixel of the 16 in a period, in radians: two patches may each be half a pixel off
X, Y, Z = np.eye(3)


def blobs():
    spectrum = np.fft.fft2(np.random.default_rng(1).normal(size=(192, 192)))
    soft = np.fft.ifft2(spectrum * np.exp(-300 * np.add.outer(*[np.fft.fftfreq(192) ** 2] * 2))).real[:128, :128]
    return (128 + 35 * soft / soft.std()).clip(0, 255).astype(np.uint8)


def bake(mesh, sample=ROWS, **options):
    return texgraft.synthesize(
        "surface", sample=sample, **mesh, **{"sample_size": 1, "width": 768, "height": 768, "seed": 1} | options)


def seen(mesh, *points, **options):
    image = bake(mesh, **options).image
    return [colours_on(mesh, image, some) for some in points]


def in_step(colours, lengths):
    """The rows' phase against some lengths. Its size is 1 where rows depend on those alone, and keep their spacing."""
    wave = colours - colours.mean()
    return (wave * np.exp(-2j * np.pi * lengths / PERIOD)).mean() * 2**0.5 / wave.std()


def step_across(mesh, image, line, before, after, gap=0.008):
    """The colour step over a line, against steps as long on its two sides."""
    def step(start, end):
        return np.abs(colours_on(mesh, image, line + gap * start) - colours_on(mesh, image, line + gap * end)).mean()

    return 2 * step(before / 2, after / 2) / (step(before, 2 * before) + step(after, 2 * after))


@pytest.mark.parametrize("size, bevel, copies", [
    ((1.5, 1, 1.1), 0, 1), ((1.5, 0.03, 1.1), 0, 1), ((1.5, 1, 1.1), 0.05, 1), ((1.5, 0.5, 1.1), 0, 2),
], ids=["box", "thin wall", "bevels", "doubled faces"])
def test_rows_are_level_on_walls_and_straight_on_top(size, bevel, copies):
    (wide, deep, tall), inset = size, 1.2 * bevel
    mesh = as_mesh(*[turned(box((0, 0, 0), size, bevel), 31)] * copies)
    walls = [rectangle((inset, y, inset), (wide - 2 * inset) * X, (tall - 2 * inset) * Z) for y in (0, deep)]
    top = rectangle((inset, inset, tall), (wide - 2 * inset) * X, (deep - 2 * inset) * Y)
    front, back, above = seen(mesh, *(turned(points, 31) for points in (*walls, top)))
    phases = [in_step(colours, walls[0][..., 2]) for colours in (front, back)]
    assert min(map(abs, phases)) > 0.95 and abs(phases[0] - phases[1]) < SLIP
    assert above.std(1).mean() < 8


def test_without_creases_rows_bend_over_the_top():
    top = rectangle(Z, 1.5 * X, Y)
    assert seen(as_mesh(box((0, 0, 0), (1.5, 1, 1))), top, creases=False)[0].std(1).mean() > 20


def test_a_wall_made_later_and_elsewhere_has_its_rows_at_the_same_heights():
    def phase(low, high, seed):
        front = rectangle(low, (high[0] - low[0]) * X, Z)
        return in_step(seen(as_mesh(box(low, high)), front, seed=seed)[0], front[..., 2])

    assert abs(phase((0, 0, 0), (1, 0.2, 1), 1) - phase((40, 7, 3.29), (42, 7.3, 4.5), 2)) < SLIP


def test_checks_stay_square_round_a_window_and_run_round_corners():
    square = np.array([(-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1)])
    mesh = as_mesh(frame(square * (0.33, 0.4), square * (0.93, 0.9), 0.21))
    image = bake(mesh, CHECKS).image
    pier = rectangle((-0.93, 0, -0.9), 0.6 * X, 1.8 * Z)
    colours = colours_on(mesh, image, pier)
    assert np.abs(colours - colours.mean(0) - colours.mean(1)[:, None] + colours.mean()).mean() < 6
    jamb = rectangle((-0.33, 0, -0.375), 0.21 * Y, 0.75 * Z)
    assert abs(in_step(colours_on(mesh, image, jamb).mean(1), jamb[:, 0, 2])
               - in_step(colours.mean(1), pier[:, 0, 2])) < SLIP
    assert step_across(mesh, image, np.linspace((-0.93, 0, -0.8), (-0.93, 0, 0.8), 200), X, Y) < 1.6


@pytest.mark.parametrize("size", [1, 2, 3])
def test_nothing_is_smeared_round_the_corners_of_an_opening(size):
    square = np.array([(-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1)])
    mesh = as_mesh(frame(square * (0.45, 0.6), square * (1.5, 1.3), 0.25))
    angles = np.tile(np.arange(128, dtype=np.float32) * 0.4, (128, 1))
    baked = bake(mesh, maps={"cos": np.cos(angles), "sin": np.sin(angles)}, even_tone=False, sample_size=size).maps
    for y, z in (0, 0.6), (0, -1), (0.25, 0.6), (0.25, -1):
        points = rectangle((-1, y, z), 2 * X, 0.4 * Z, 100, 20)
        turns = colours_on(mesh, baked["cos"], points) + 1j * colours_on(mesh, baked["sin"], points)
        # Across a seam a step may be flat by chance, but the blend shortens the turns there.
        pure = (np.abs(turns[:, 1:]) > 0.97) & (np.abs(turns[:, :-1]) > 0.97)
        flat = pure & (np.abs(np.diff(turns)) < 0.1 * 0.4 * 128 * 0.02 / size)
        assert pure.mean() > 0.5 and not (flat[:, 1:] & flat[:, :-1]).any()


@pytest.mark.parametrize("rise", [0.27, 1], ids=["low", "steep"])
def test_rows_keep_their_spacing_and_their_top_on_both_slopes_of_a_roof(rise):
    mesh = as_mesh(grid([[(0, y, z), (1.5, y, z)] for y, z in ((-1, 0), (0, rise), (1, 0))]))
    slopes = [rectangle((0, side, 0), 1.5 * X, (0, -side, rise)) for side in (-1, 1)]
    phases = [in_step(colours, slopes[0][..., 2] * np.hypot(1, rise) / rise) for colours in seen(mesh, *slopes)]
    assert min(map(abs, phases)) > 0.95 and abs(phases[0] - phases[1]) < SLIP
    assert bake(mesh, output="field").outputs["field"][..., 2].min() > 0.2


@pytest.mark.parametrize("top_radius", [0.5, 0.43], ids=["straight", "tapering"])
def test_rows_are_rings_on_a_tower(top_radius):
    height, turn = np.mgrid[0.01:1:50j, 0:1:40j]
    radius = 0.5 + (top_radius - 0.5) * height
    around = np.dstack([radius * shapes.circle(turn)[0], radius * shapes.circle(turn)[1], height])
    mesh = as_mesh(lathe([(0.5, 0), (top_radius, 1), (0, 1)]))
    assert abs(in_step(seen(mesh, around)[0], height)) > 0.95


def test_rows_run_through_an_arch_at_an_even_spacing():
    x, z = shapes.circle(np.linspace(0.5, 0, 17))
    inner = np.r_[[(-0.5, -0.5)], np.c_[x, z] / 2, [(0.5, -0.5)]]
    outer = np.r_[[(-0.9, -0.5)], (3 * np.c_[x, z]).clip(-0.9, 0.9), [(0.9, -0.5)]]
    angle, y = np.mgrid[0:1.5:60j, 0.02:0.48:20j]
    under, wall = np.dstack([np.cos(angle) / 2, y, np.sin(angle) / 2]), rectangle(0.5 * X, 0.4 * X, 0.75 * Z)
    soffit, front = seen(as_mesh(frame(inner, outer, 0.5)), under, wall)
    assert abs(in_step(soffit, angle / 2) - in_step(front, wall[..., 2])) < SLIP


def test_rows_run_straight_across_a_cushion():
    def top(u, v):
        return np.dstack([0.8 * u, 0.6 * v, 0.17 * np.sqrt((1 - u**4) * (1 - v**4))])

    upper = top(*np.sin(np.pi / 2 * np.mgrid[-1:1:17j, -1:1:17j][::-1]))
    mesh = as_mesh(turned(grid(upper), 25), turned(grid(upper[::-1] * (1, 1, -1)), 25))
    middle = top(*np.mgrid[-0.6:0.6:40j, -0.6:0.6:20j][::-1])
    assert abs(in_step(seen(mesh, turned(middle, 25))[0], middle[..., 1])) > 0.9


def test_an_irregular_sample_runs_over_creases_and_does_not_swirl_on_top():
    mesh = as_mesh(box((0, 0, 0), (1.5, 1, 1)))
    image = bake(mesh, blobs()).image
    edges = (Z, 1.5 * X, Y), (Y + Z, 1.5 * X, -Y), (Z, Y, X), (1.5 * X + Z, Y, -X)
    steps = [step_across(mesh, image, np.linspace(at, at + along, 200), -Z, inward) for at, along, inward in edges]
    assert np.mean(steps) < 1.4
    fine = as_mesh(lathe([(0.6, 0), (0.6, 0.5), (0.4, 0.5), (0.2, 0.5), (0, 0.5)]))
    on_top = fine["positions"][fine["triangles"], 2].min(1) > 0.4
    assert bake(fine, blobs(), output="field").outputs["field"].reshape(-1, 3)[on_top].std(0).max() < 0.01


LINE = np.linspace(0.15, 0.85, 300)[:, None]
RING = np.c_[0 * LINE, np.cos(9 * LINE), np.sin(9 * LINE)]


@pytest.mark.parametrize("parts, line, before, after", [
    ([box((0, 0, 0), (1, 0.3, 1)), box((1, 0, 0.05), (2, 0.2, 0.9))], X + Z * LINE, -X, X),
    ([box((0, 0, 0), (2, 0.3, 1)), box((1, -0.8, 0.05), (1.3, 0.2, 0.9))], X + Z * LINE, -X, -Y),
    ([grid([[0 * X, X], [Z, X + Z]]), grid([[X, X + Y], [X + Z, X + Y + Z]]) + 1e-4], X + Z * LINE, -X, Y),
    ([box((-0.5, -0.6, -0.6), (0, 0.6, 0.6)), turned(lathe([(0.25, -0.2), (0.25, 0.8)]), 90, 1)], RING / 4, RING, X),
], ids=["abutting", "passing through", "sheets at a corner", "branch"])
def test_parts_that_touch_continue_each_other(parts, line, before, after):
    mesh = as_mesh(*parts)
    joined, apart = (
        np.mean([step_across(mesh, bake(mesh, blobs(), join_parts=joins, seed=seed).image, line, before, after)
                 for seed in range(1, 5)]) for joins in (True, False))
    assert joined < 1.45 and apart > 3


def test_a_buried_part_is_textured_too_and_threads_change_nothing():
    mesh = as_mesh(box((0, 0, 0), (1, 1, 1)), box((0.3, 0.2, 0.2), (1.5, 0.8, 0.8)))
    images = [bake(mesh, blobs(), threads=threads).image for threads in (1, 3)]
    assert np.array_equal(*images)
    assert colours_on(mesh, images[0], rectangle((0.3, 0.2, 0.2), 0.6 * Y, 0.6 * Z)).std() > 20


def test_boxes_that_share_a_face_bring_no_warning():
    report = bake(as_mesh(box((0, 0, 0), (1, 1, 1)), box((1, 0, 0), (2, 1, 1))), output="field").report
    assert report["cut_edges"] > 0 and not report["warnings"]


def test_a_stroke_wins_on_the_top_and_leaves_the_walls_level():
    mesh = as_mesh(box((0, 0, 0), (1.5, 1, 1)))
    top, front = rectangle(Z, 1.5 * X, Y), rectangle(0 * X, 1.5 * X, Z)
    above, wall = seen(mesh, top, front, strokes=[(0.3, 0.5, 1, 1.2, 0.5, 1)])
    assert abs(in_step(above, top[..., 0])) > 0.9 and abs(in_step(wall, front[..., 2])) > 0.95


@pytest.mark.parametrize("image, options, ways", [
    (blobs(), {}, 4), (photo("bark_old"), {}, 2), (TILES, {}, 1),
    (blobs(), {"symmetry": "one_way"}, 1), (blobs(), {"turning": False}, 1),
], ids=["blobs", "bark", "overlapping tiles", "given", "switched off"])
def test_the_sample_says_how_it_may_be_turned(image, options, ways):
    assert bake(shapes.wall(), image, output="field", **options).report["symmetry"] == ways


def jumble(random):
    """A few solids, sheets and scraps, which may be flat, doubled, inside out or far away."""
    def part():
        size = random.choice([0, 1e-5, 0.05, 0.5, 1], 3, p=[0.05, 0.05, 0.2, 0.4, 0.3])
        corners = [
            box((0, 0, 0), (1, 1, 1), random.choice([0, 0.1])), random.integers(0, 3, (6, 3, 3)) / 2,
            lathe(random.integers(0, 3, (4, 2)) / 2, random.choice([2, 3, 16])), grid(random.random((3, 3, 3))),
        ][random.integers(4)] * size + random.integers(0, 2, 3) / 2
        return turned(corners, random.choice([0, 0, 1, 45, 90]), random.integers(3))[:, ::random.choice([1, 1, -1])]

    parts = [part() for _ in range(random.integers(1, 5))] + [box((0, 0, 0), (0.3, 0.3, 0.3))]
    corners = np.concatenate(parts * random.integers(1, 3)) + random.choice([0, 0, 5000])
    return {"positions": corners.reshape(-1, 3), "triangles": np.arange(corners.size // 3).reshape(-1, 3),
            "uvs": random.random((len(corners), 1, 2)) * 0.9 + [(0, 0), (0.1, 0), (0, 0.1)]}


@pytest.mark.parametrize("seed", range(12))
def test_a_jumble_of_parts_is_textured(seed):
    random = np.random.default_rng(seed)
    image = bake(
        jumble(random), [ROWS, CHECKS, blobs()][seed % 3].astype(np.float32), width=64, height=64,
        sample_size=random.choice([0.7, 3, 1e4]), direction=[Z, X, (1, 2, 3)][random.integers(3)]).image
    assert np.isfinite(image).all() and image.max() > 20
