"""Baked normals, in the tangent frame that renderers use. Blender's own tangents are compared in tests/blender."""

import numpy as np
import pytest
import shapes
import texgraft

# Ridges that run up the sample: every normal leans to its left or its right.
LEAN = 0.3 * np.tile(np.sign(np.sin(np.arange(64) * np.pi / 8 + 0.1)), (64, 1))
RIDGES = np.dstack([0.5 + LEAN, 0.5 + 0 * LEAN, 0.9 + 0 * LEAN]).astype(np.float32)

# Two flat triangles that share a diagonal. In the first u runs along x, and in the second 45 degrees from it.
BENT = {"positions": [(0, 0, 0), (1, 0, 0), (1, 2, 0), (0, 1, 0)], "triangles": [(0, 1, 2), (0, 2, 3)],
        "uvs": [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]], "direction": (0, 1, 0)}


def slopes(mesh, normals=RIDGES, name="normal", method="surface", **options):
    baked = texgraft.synthesize(method, sample=RIDGES, maps={name: normals}, **mesh, **options, sample_size=0.5,
                                width=128, height=128)
    return baked.maps[name][..., :2] * 2 - 1


def degrees_beside_the_diagonal(baked):
    """How the line of the slopes is turned from the tangent, a few texels into each face, at the diagonal's middle."""
    doubled = (baked[..., 0] + 1j * baked[..., 1]) ** 2
    rows = np.arange(54, 74)
    return [np.degrees(np.angle(doubled[rows, 127 - rows + side].sum())) / 2 for side in (2, -2)]


@pytest.mark.parametrize("name, green", [("normal", 1), ("normal_dx", -1)])
def test_smooth_faces_share_their_tangents(name, green):
    # The ends of the diagonal weigh the second face by 26.6 of 90 degrees, and by 18.4 of 45.
    assert np.allclose(degrees_beside_the_diagonal(slopes(BENT, name=name)), -15.6 * green, atol=2)


def test_faces_with_other_normals_keep_their_own_tangents():
    normals = [[(0, 0, 1)] * 3, [(0.01, 0, 1)] * 3]
    assert np.allclose(degrees_beside_the_diagonal(slopes(BENT, corner_normals=normals)), (0, -45), atol=2)


def test_corner_normals_must_suit_the_mesh():
    with pytest.raises(texgraft.Error, match="'corner_normals' has 1 rows, but the mesh has 2"):
        slopes(BENT, corner_normals=[[(0, 0, 1)] * 3])


@pytest.mark.parametrize("method", ["surface", "surface_triangles"])
def test_a_mean_tilt_is_levelled(method):
    tilted = RIDGES + np.float32([0.1, 0.15, 0])
    assert np.abs(slopes(shapes.wall(4), tilted, method=method, direction=(1, 0, 0)).mean(axis=(0, 1))).max() < 0.05
