"""Meshes made from formulas, as the keywords that the mesh methods take, and look-ups on their baked textures."""

import numpy as np


def sheet(place, columns, rows):
    """A grid over the whole UV square; `place(u, v)` gives its x, y and z. Where its borders meet, they join."""
    v, u = np.mgrid[:rows + 1, :columns + 1]
    uv = np.stack([u / columns, v / rows], -1).reshape(-1, 2)
    first = (v * (columns + 1) + u)[:-1, :-1].reshape(-1, 1)
    triangles = (first + [0, 1, columns + 2, 0, columns + 2, columns + 1]).reshape(-1, 3)
    positions = np.stack(np.broadcast_arrays(*place(uv[:, 0], uv[:, 1])), -1)
    return {"positions": positions.astype(np.float32), "triangles": triangles, "uvs": uv[triangles]}


def circle(turns):
    angle = 2 * np.pi * (turns % 1)
    return np.cos(angle), np.sin(angle)


def wall(cells=1):
    """A unit square that stands upright, with u along x and v along z."""
    return sheet(lambda u, v: (u, 0.0, v), cells, cells)


def tube(radius=lambda v: 0.16, bend=0.0, length=1.0, columns=24, rows=24):
    """An open tube that rises along z and curves towards x by `bend` radians. Its v runs along it."""
    def place(u, v):
        (cosine, sine), angle = circle(u), bend * v
        x, z = ((1 - np.cos(angle)) / bend, np.sin(angle) / bend) if bend else (0 * v, v)
        out = radius(v) * cosine
        return length * x + out * np.cos(angle), radius(v) * sine, length * z - out * np.sin(angle)

    return sheet(place, columns, rows)


def torus(columns=48, rows=24, size=1.0):
    """At size 1 its area is 6."""
    def place(u, v):
        (x, y), (out, up) = circle(u), circle(v)
        return size * (0.608 + 0.25 * out) * x, size * (0.608 + 0.25 * out) * y, size * 0.25 * up

    return sheet(place, columns, rows)


def joined(*meshes):
    starts = np.cumsum([0] + [len(mesh["positions"]) for mesh in meshes])
    return {
        "positions": np.concatenate([mesh["positions"] for mesh in meshes]),
        "triangles": np.concatenate([mesh["triangles"] + start for mesh, start in zip(meshes, starts)]),
        "uvs": np.concatenate([mesh["uvs"] for mesh in meshes]),
    }


def in_cell(mesh, index, across):
    """The mesh with its UVs shrunk into one cell of a grid, with a gap all round."""
    return mesh | {"uvs": (0.1 + 0.8 * mesh["uvs"] + (index % across, index // across)) / across}


def cube():
    """Twelve triangles, each side with vertices and an island of its own."""
    def side(axis, sign):
        return sheet(lambda u, v: np.roll([u if sign else 1 - u, v, 0 * u + sign], axis, 0), 1, 1)

    return joined(*(in_cell(side(index % 3, index // 3), index, 3) for index in range(6)))


def colours_at(image, uv):
    """Bilinear look-ups in a baked image."""
    x = np.clip(uv[..., 0] * image.shape[1] - 0.5, 0, image.shape[1] - 1.001)
    y = np.clip((1 - uv[..., 1]) * image.shape[0] - 0.5, 0, image.shape[0] - 1.001)
    pixels, i, j = np.atleast_3d(image).astype(float), x.astype(int), y.astype(int)
    right, down = (x - i)[..., None], (y - j)[..., None]
    top = pixels[j, i] * (1 - right) + pixels[j, i + 1] * right
    return top * (1 - down) + (pixels[j + 1, i] * (1 - right) + pixels[j + 1, i + 1] * right) * down


def step_across_uv_cuts(mesh, image, gap=0.004):
    """The colour step across the edges where UV islands part, over a step of that length beside them."""
    corners = mesh["positions"][mesh["triangles"]].astype(float)
    sides = {
        (tuple(corners[face, k]), tuple(corners[face, (k + 1) % 3])): (face, k)
        for face in range(len(corners)) for k in range(3)}
    along = np.linspace(0.1, 0.9, 60)[:, None]

    def inside(face, k, shares, depth):
        start, end, tip = np.roll(corners[face], -k, 0)
        edge = (end - start) / np.linalg.norm(end - start)
        inward = (tip - start) - edge * ((tip - start) @ edge)
        offsets = shares * (end - start) + depth * inward / np.linalg.norm(inward)
        uv = np.roll(mesh["uvs"][face], -k, 0)
        return uv[0] + offsets @ np.linalg.pinv([end - start, tip - start]) @ (uv[1:] - uv[0])

    across, beside = [], []
    for (start, end), own in sides.items():
        other = sides.get((end, start))
        if other and np.abs(inside(*own, along, 0) - inside(*other, 1 - along, 0)).max() > 1e-4:
            near = colours_at(image, inside(*own, along, gap / 2))
            across.append(np.abs(near - colours_at(image, inside(*other, 1 - along, gap / 2))).mean())
            beside.append(np.abs(near - colours_at(image, inside(*own, along, 1.5 * gap))).mean())
    return np.mean(across) / np.mean(beside)


def stripes(period=12, size=128):
    """Upright stripes with some grain, so that no two places are quite alike."""
    grain = np.random.default_rng(0).normal(0, 2, (size, size))
    return (128 + 90 * np.sin(2 * np.pi * np.arange(size) / period) + grain).astype(np.uint8)


def measure_stripes(region, pixel=(1, 1)):
    """The angle in degrees by which stripes lean to the right of upright, and their period in units of `pixel`."""
    values = region.astype(float)
    down, right = np.gradient(values, pixel[1], pixel[0])
    angle = np.degrees(np.arctan2(2 * (right * down).sum(), (right**2 - down**2).sum()) / 2)
    return angle, 2 * np.pi * values.std() / np.sqrt((right**2 + down**2).mean())
