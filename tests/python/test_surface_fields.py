"""Direction and scale over a mesh, measured on baked stripes and on the field itself."""

import numpy as np
import pytest
import shapes
import texgraft

METHODS = ["surface", "surface_triangles"]
SIZE, SAMPLE_SIZE = 512, 0.25  # one texel to a pixel of the stripes, on the wall


def striped_wall(method, mesh=None, **options):
    return texgraft.synthesize(
        method, sample=shapes.stripes(), **(mesh or shapes.wall()), width=SIZE, height=SIZE, sample_size=SAMPLE_SIZE,
        **options).image


def field(mesh, **options):
    return texgraft.synthesize("surface", **mesh, output="field", **options).outputs["field"].reshape(-1, 3)


def degrees_between(vectors, wanted):
    cosines = (vectors * wanted).sum(-1) / np.linalg.norm(vectors, axis=-1) / np.linalg.norm(wanted, axis=-1)
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def centres(mesh):
    return mesh["positions"][mesh["triangles"]].mean(1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("lean", [0, 30, -60])
def test_stripes_follow_the_axis_at_their_own_size(method, lean):
    image = striped_wall(method, direction=(np.sin(np.radians(lean)), 0.3, np.cos(np.radians(lean))))
    angle, period = shapes.measure_stripes(image)
    assert angle == pytest.approx(lean, abs=2)
    assert period == pytest.approx(shapes.measure_stripes(shapes.stripes())[1], rel=0.06)


@pytest.mark.parametrize("method", METHODS)
def test_the_sample_is_seen_upright_and_unmirrored_from_outside(method):
    y, x = np.mgrid[:128, :128]
    ramps = np.dstack([x % 16, y % 16, 0 * x]).astype(np.uint8) * 16
    image = texgraft.synthesize(method, sample=ramps, **shapes.wall(), width=SIZE, height=SIZE, sample_size=0.25).image
    assert np.median(np.diff(image[..., 0].astype(int), axis=1)) > 10
    assert np.median(np.diff(image[..., 1].astype(int), axis=0)) > 10


@pytest.mark.parametrize("method", METHODS)
def test_element_size_follows_vertex_scales(method):
    mesh = shapes.wall(8)
    image = striped_wall(method, mesh, scales=1 + mesh["positions"][:, 2])
    periods = [shapes.measure_stripes(band)[1] for band in np.split(image, 4)]
    assert periods == pytest.approx(12 * np.array([1.875, 1.625, 1.375, 1.125]), rel=0.12)


@pytest.mark.parametrize("method", METHODS)
def test_seed_vectors_turn_and_scale_the_stripes_between_them(method):
    mesh = shapes.wall(8)
    left, right = (np.linalg.norm(centres(mesh) - (x, 0, 0.5), axis=1).argmin() for x in (0.1, 0.9))
    images = [striped_wall(method, mesh, seed_faces=[left, right], seed_vectors=[(0, 0, 1), (1.3, 0, 1.3)], seed=seed)
              for seed in range(4)]
    angles, periods = np.mean(
        [[shapes.measure_stripes(image[208:304, x:x + 96]) for x in (8, 208, 408)] for image in images], axis=0).T
    assert angles == pytest.approx((0, 22.5, 45), abs=8)
    assert periods == pytest.approx((13, 17, 21), rel=0.15)


def test_strokes_steer_their_part_and_the_axis_serves_the_rest():
    apart = shapes.wall(4) | {"positions": shapes.wall(4)["positions"] + (2, 0, 0)}
    vectors = field(shapes.joined(shapes.wall(4), apart), strokes=[(0.2, -0.05, 0.5, 0.8, -0.05, 0.5)])
    assert degrees_between(vectors[:32], (1, 0, 0)).max() < 2
    assert degrees_between(vectors[32:], (0, 0, 1)).max() < 2


def test_vertex_directions_are_followed_and_gaps_filled():
    mesh = shapes.wall(8)
    directions = np.where(mesh["positions"][:, :1] < 0.3, (1.0, 0, 1), 0)
    assert degrees_between(field(mesh, directions=directions), (1, 0, 1)).max() < 3


@pytest.mark.parametrize("source", ["curvature", "uv", "growth"])
def test_the_field_runs_along_a_bent_limb(source):
    mesh = shapes.tube(lambda v: 0.14 - 0.08 * v, bend=2.2, length=2, rows=40)
    bend = 2.2 * mesh["uvs"][..., 1].mean(1)
    along = np.stack([np.sin(bend), 0 * bend, np.cos(bend)], 1)
    assert degrees_between(field(mesh, field=source), along).max() < 15


@pytest.mark.parametrize("size", [0.6, 0.8, 1, 1.1, 1.3])
def test_curvature_leads_round_a_fat_ring_without_a_whirl(size):
    def place(u, v):
        (x, y), (out, up) = shapes.circle(u), shapes.circle(v)
        return (1 + out / 2) * x, (1 + out / 2) * y, up / 2

    mesh = shapes.sheet(place, 96, 48)
    x, y = shapes.circle(mesh["uvs"][..., 0].mean(1))
    vectors = field(mesh, field="curvature", sample_size=size)
    assert np.abs(vectors[:, 1] * x - vectors[:, 0] * y).min() > 0.9


def test_the_smoothest_field_on_a_tube_does_not_turn():
    mesh = shapes.tube()
    assert np.ptp(degrees_between(field(mesh, field="smoothest", direction=(1, 0, 1)), (0, 0, 1))) < 6


def test_a_floor_that_faces_the_axis_gets_one_direction():
    vectors = field(shapes.sheet(lambda u, v: (u, v, 0.0), 4, 4))
    assert degrees_between(vectors, (0, 1, 0)).max() < 1


@pytest.mark.parametrize("symmetry, second", [("two_way", (0, 0, -1)), ("four_way", (1, 0, 0))])
def test_a_symmetric_field_needs_no_turn_between_equivalent_seeds(symmetry, second):
    seeds = {"seed_faces": [0, 127], "seed_vectors": [(0, 0, 1), second]}
    assert degrees_between(field(shapes.wall(8), **seeds, symmetry=symmetry), (0, 0, 1)).max() < 2
    assert degrees_between(field(shapes.wall(8), **seeds), (0, 0, 1)).max() > 80


def test_stripes_close_round_a_tube_whose_girth_is_no_multiple_of_them():
    girth = 12.5 * 12 * SAMPLE_SIZE / 128
    mesh = shapes.tube(lambda v: girth / 2 / np.pi, length=0.8)
    image = texgraft.synthesize(
        "surface", sample=shapes.stripes(), **mesh, width=256, height=256, sample_size=SAMPLE_SIZE).image
    power = np.abs(np.fft.rfft(image - image.mean(), axis=1)) ** 2
    assert np.median(power.max(1) / power.sum(1)) > 0.9
