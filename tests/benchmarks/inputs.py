"""Samples and meshes to measure with."""

import os
from pathlib import Path

import numpy as np
from measure import Absent
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("SHARED", ROOT.parent / "shared"))
COW = "corpus/unwrapped/cow.obj"
BRICKS = "corpus/materials/red_bricks_04/red_bricks_04_{}_2k.jpg"


def shared(name: str) -> Path:
    """A file of the corpus or its tools, such as `corpus/unwrapped/cow.obj`."""
    if not (SHARED / name).exists():
        raise Absent(f"{SHARED / name} is missing. Name the folder that holds the corpus with SHARED=.")
    return SHARED / name


def sample_path(name: str = "pebbles") -> Path:
    return ROOT / "addon" / "texgraft" / "samples" / f"{name}.png"


def sample(name: str = "pebbles", mode: str | None = None) -> np.ndarray:
    """One of the project's samples, in a PIL mode such as RGBA if one is given."""
    with Image.open(sample_path(name)) as image:
        return np.array(image.convert(mode) if mode else image)


def bricks(kind: str = "diff", mode: str = "RGB") -> np.ndarray:
    """A map of a scanned material, 2048 x 2048."""
    with Image.open(shared(BRICKS.format(kind))) as image:
        return np.array(image.convert(mode))


def mesh(path: Path) -> dict[str, np.ndarray]:
    """`positions`, `triangles` and `uvs` from an OBJ file of triangles or convex faces that has UVs."""
    rows: dict[str, list[list[str]]] = {}
    for words in filter(None, map(str.split, path.read_text().splitlines())):
        rows.setdefault(words[0], []).append(words[1:])
    fans = [(face[0], face[n], face[n + 1]) for face in rows["f"] for n in range(1, len(face) - 1)]
    corners = np.array([[corner.split("/")[:2] for corner in fan] for fan in fans]).astype(np.int32) - 1
    return {
        "positions": np.array([row[:3] for row in rows["v"]], np.float32),
        "triangles": corners[..., 0].copy(),
        "uvs": np.array([row[:2] for row in rows["vt"]], np.float32)[corners[..., 1]],
    }


def write_mesh(path: Path, positions, triangles, uvs) -> Path:
    """Writes an OBJ file, for the peers that read one."""
    with path.open("w") as file:
        np.savetxt(file, positions, "v %.7g %.7g %.7g")
        np.savetxt(file, np.reshape(uvs, (-1, 2)), "vt %.7g %.7g")
        corners = np.stack([np.ravel(triangles), np.arange(np.size(triangles))], axis=1) + 1
        np.savetxt(file, corners.reshape(-1, 6), "f %d/%d %d/%d %d/%d")
    return path
