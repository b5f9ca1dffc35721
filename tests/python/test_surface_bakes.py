"""Baking into UVs: seams, margins, tiles, maps, and meshes as people really have them."""

import numpy as np
import pytest
import shapes
import texgraft
from texture_measures import photo

METHODS = ["surface", "surface_triangles"]
PEBBLES = photo("pebbles")


def bake(mesh, method="surface", size=256, **options):
    options = {"sample": PEBBLES, "sample_size": 0.8} | options
    return texgraft.synthesize(method, **mesh, width=size, height=size, **options)


def contrast(image):
    return image.reshape(-1, image.shape[-1]).std(0).mean()


@pytest.mark.parametrize("method", METHODS)
def test_the_texture_bends_round_a_cube_without_a_step(method):
    mesh = shapes.cube()
    assert shapes.step_across_uv_cuts(mesh, bake(mesh, method, 1024).image) < 1.3
    assert shapes.step_across_uv_cuts(mesh, np.tile(PEBBLES, (4, 4, 1))) > 2


@pytest.mark.parametrize("method", METHODS)
def test_any_number_of_threads_gives_the_same_bytes(method):
    one, five = (bake(shapes.torus(), method, sample_size=1.2, threads=threads).image for threads in (1, 5))
    assert np.array_equal(one, five)
    assert not np.array_equal(one, bake(shapes.torus(), method, sample_size=1.2, seed=7).image)


def test_margins_continue_the_texture_and_the_rest_is_the_mean_colour():
    mesh = shapes.wall() | {"uvs": 0.25 + 0.5 * shapes.wall()["uvs"]}
    image = bake(mesh, sample_size=2, margin=8).image.astype(float)
    steps = np.abs(np.diff(image[64:192], axis=1)).mean((0, 2))
    assert steps[57:64].mean() == pytest.approx(steps[70:180].mean(), rel=0.5)
    assert np.abs(image[:, :54] - PEBBLES.mean((0, 1))).max() < 1


def test_another_resolution_shows_the_same_pattern():
    with texgraft.Job("surface", sample=PEBBLES, **shapes.torus(), sample_size=1.5) as job:
        large = job.run(width=512, height=512).image.reshape(128, 4, 128, 4, 3).mean((1, 3))
        small = job.run(width=128, height=128).image
    assert np.corrcoef(large.ravel(), small.ravel())[0, 1] > 0.93


def test_shrinking_does_not_alias():
    checks = (np.indices((128, 128)).sum(0) % 2 * 255).astype(np.uint8)
    assert bake(shapes.wall(), sample=checks, sample_size=0.3, size=100).image.std() < 12


def test_udim_tiles_are_parts_of_one_texture():
    whole = shapes.sheet(lambda u, v: (2 * u, 0.0, v), 2, 1)
    with texgraft.Job("surface", sample=PEBBLES, **whole, sample_size=1, width=512, height=256) as job:
        wide = job.run().image
        job.set(uvs=whole["uvs"] * (2, 1), width=256)
        tiles = [job.run(udim=udim) for udim in (1001, 1002)]
    assert tiles[0].report["udims"] == [1001, 1002]
    assert np.abs(np.hstack([tile.image for tile in tiles]).astype(int) - wide).max() <= 2


def test_overlapping_and_missing_uvs_are_reported():
    shifted = shapes.wall() | {"positions": shapes.wall()["positions"] + 2}
    overlapping = bake(shapes.joined(shapes.wall(), shifted))
    assert overlapping.report["uv_overlap"] > 0.99 and "several faces" in overlapping.warnings[0]
    missing = bake(shapes.joined(shapes.wall(), shifted | {"uvs": 0 * shifted["uvs"]}))
    assert missing.report["uv_missing"] == pytest.approx(0.5) and "no area" in missing.warnings[0]
    assert bake(shapes.torus(), output="field").warnings == []


@pytest.mark.parametrize("method", ["surface", "surface_triangles"])
def test_the_report_on_uvs_alone_needs_no_remeshing(method):
    mesh = shapes.joined(shapes.wall(), shapes.wall() | {"positions": shapes.wall()["positions"] + 2})
    result = texgraft.synthesize(method, **mesh, output="uv_report")
    assert result.report["uv_overlap"] > 0.99 and "working_faces" not in result.report and not result.outputs


@pytest.mark.parametrize("name, green", [("normal", 1), ("normal_dx", -1)])
@pytest.mark.parametrize("mirror", [(1, 1), (-1, 1), (1, -1)])
def test_normals_agree_with_the_height_baked_beside_them(name, green, mirror):
    normals = photo("pebbles_normal")
    normals[..., 1] = normals[..., 1] if green > 0 else 255 - normals[..., 1]
    mesh = shapes.wall() | {"uvs": 0.5 + (shapes.wall()["uvs"] - 0.5) * mirror}
    maps = bake(mesh, maps={name: normals, "height": photo("pebbles_height")}, direction=(1, 0, 0.6)).maps
    baked = maps[name] / 127.5 - 1
    down, right = np.gradient(maps["height"].astype(float))
    assert np.corrcoef(baked[..., 0].ravel(), -right.ravel())[0, 1] > 0.6
    assert np.corrcoef(green * baked[..., 1].ravel(), down.ravel())[0, 1] > 0.6
    assert np.abs(np.linalg.norm(baked, axis=2) - 1).max() < 0.02


@pytest.mark.parametrize("method", METHODS)
def test_maps_keep_their_depth_and_stay_aligned(method):
    green = PEBBLES[..., 1]
    maps = {"deep": green.astype(np.uint16) * 257, "real": (green / 255).astype(np.float32)}
    result = bake(shapes.tube(), method, maps=maps, even_tone=False)
    assert [result.maps[name].dtype for name in maps] == [np.uint16, np.float32]
    assert np.abs(result.maps["deep"] / 257 - result.image[..., 1]).mean() < 0.6
    assert np.abs(result.maps["real"] * 255 - result.image[..., 1]).mean() < 0.6


@pytest.mark.parametrize("unit", [1e-6, 1e7])
def test_any_unit_of_length_gives_the_same_texture(unit):
    mesh = shapes.wall()
    scaled = mesh | {"positions": mesh["positions"] * unit}
    assert np.abs(bake(scaled, sample_size=0.8 * unit).image.astype(int) - bake(mesh).image).mean() < 1


def test_flipped_faces_and_split_vertices_change_nothing_that_shows():
    mesh = shapes.torus()
    triangles, uvs = mesh["triangles"].copy(), mesh["uvs"].copy()
    triangles[::3], uvs[::3] = triangles[::3, ::-1], uvs[::3, ::-1]
    soup = {"positions": mesh["positions"][triangles.ravel()], "triangles": np.arange(triangles.size).reshape(-1, 3)}
    result = bake(soup | {"uvs": uvs}, size=512, sample_size=1.5)
    assert result.warnings == []
    assert shapes.step_across_uv_cuts(mesh, result.image, gap=0.012) < 1.3


@pytest.mark.parametrize("method", METHODS)
def test_fins_doubled_faces_slivers_and_loose_parts_all_get_texture(method):
    wall = shapes.wall(2)
    parts = [
        wall, wall | {"triangles": wall["triangles"][:, ::-1]}, shapes.sheet(lambda u, v: (0.5, u, v), 2, 2),
        shapes.sheet(lambda u, v: (u + 2, 0.0, v), 200, 1)]
    crumbs = [shapes.sheet(lambda u, v: (3.5 + n + u / 99, 0.0, v / 99), 1, 1) for n in np.arange(300) / 90]
    mesh = shapes.joined(*(shapes.in_cell(part, n, 3) for n, part in enumerate([*parts, shapes.joined(*crumbs)])))
    mesh["triangles"][-1] = 0
    result = bake(mesh, method, 384)
    assert result.report["empty_faces"] == 1 and result.report["cut_edges"] > 0
    for part in range(len(parts)):
        island = result.image[256 - 128 * (part // 3):, 128 * (part % 3):][16:112, 16:112]
        assert contrast(island) > 0.6 * contrast(PEBBLES)


def test_excluded_parts_of_the_sample_never_show():
    marked, exclude = PEBBLES[..., 0] // 2, np.zeros((256, 256), np.uint8)
    marked[20:40, 20:40], exclude[16:44, 16:44] = 255, 1
    assert bake(shapes.torus(), sample=marked, exclude=exclude, even_tone=False, margin=0).image.max() < 160


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("change, words", [
    ({"triangles": np.zeros((0, 3), np.int32), "uvs": np.zeros((0, 3, 2))}, "no faces"),
    ({"triangles": [[0, 1, 9], [0, 3, 2]]}, "names vertex 9"),
    ({"positions": np.zeros((4, 3))}, "no area"),
    ({"positions": np.full((4, 3), np.nan)}, "finite"),
    ({"uvs": np.zeros((5, 3, 2))}, "5 rows"),
    ({"uvs": None}, "'uvs' is missing"),
    ({"sample": PEBBLES[:4]}, "too small"),
    ({"sample_size": 1e-5}, "too fine"),
    ({"scales": [1, 1, 0, 1]}, "between 1/16 and 16"),
    ({"scales": [1, 1]}, "4 vertices"),
    ({"seed_faces": [2], "seed_vectors": [(0, 0, 1)]}, "names triangle 2"),
    ({"seed_faces": [0, 1], "seed_vectors": [(0, 0, 1)]}, "a vector for each"),
    ({"direction": (0, 0, 0)}, "not all zero"),
])
def test_bad_input_is_refused_with_its_cause(method, change, words):
    with pytest.raises(texgraft.Error, match=words):
        texgraft.synthesize(method, **{"sample": PEBBLES, **shapes.wall()} | change)


def test_extension_spares_searches():
    def searched(mesh, extension):
        report = bake(mesh, "surface_triangles", 64, sample_size=1.2, extension=extension).report
        assert report["searched"] + report["extended"] == report["working_faces"]
        return report["searched"] / report["working_faces"]

    assert searched(shapes.torus(), "single") < 0.6 < searched(shapes.torus(), "none") == 1
    # Several neighbours agree only where the surface is flat.
    assert searched(shapes.wall(12), "wide") < 0.7 * searched(shapes.wall(12), "single")


@pytest.mark.parametrize("resample_each", [False, True])
def test_corner_uvs_lay_the_mesh_s_own_triangles_upright_and_true_to_size(resample_each):
    mesh = shapes.wall(12)
    result = texgraft.synthesize(
        "surface_triangles", sample=PEBBLES, positions=mesh["positions"], triangles=mesh["triangles"],
        sample_size=0.8, output="corner_uvs", resample_each=resample_each)
    uvs = result.outputs["corner_uvs"]
    assert uvs.shape == (288, 3, 2) and 0 <= uvs.min() and uvs.max() <= 1
    assert result.image.shape == ((256, 256, 3) if resample_each else (512, 512, 3))
    on_mesh = np.diff(mesh["positions"][mesh["triangles"]][..., ::2], axis=1)
    assert np.diff(uvs, axis=1) * len(result.image) / 256 * 0.8 == pytest.approx(on_mesh, abs=1e-3)


def test_seams_are_blended_where_a_chart_would_fold_over_itself():
    """On top of a ring the field turns about. A blend takes several texels here, and a chart's edge one."""
    place = np.dstack(np.indices((256, 256), np.float32))
    baked = bake(shapes.torus(80, 40), size=3072, sample_size=0, maps={"place": place}, even_tone=False).maps["place"]
    steps, spans = np.abs(baked[3:-2] - baked[2:-3]).max(2), np.abs(baked[5:] - baked[:-5]).max(2)
    assert (steps[spans > 40] > 0.7 * spans[spans > 40]).mean() < 0.004
