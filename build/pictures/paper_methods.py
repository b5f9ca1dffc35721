"""Redraws the pictures of docs/realtime.md, docs/multiseed.md, docs/bark.md and docs/gpu.md."""

from typing import Any

import numpy as np
import texgraft
from _shared import grow, photo, save


def draw_realtime() -> None:
    save("realtime", photo("bricks"), grow("realtime", 640, sample=photo("bricks")))
    save("realtime-seams", *(grow("realtime", sample=photo("pebbles"), feather=feather) for feather in (False, True)))
    lefts = [1_000_000 + 240 * index for index in range(3)]
    save("realtime-windows", *(grow("realtime", 240, 200, sample=photo("spots"), origin_x=left) for left in lefts))


def draw_multiseed() -> None:
    young = photo("bark_young")
    paper = grow("multiseed", sample=young, seed_spacing=1, match_seeds=False, relax=False)
    save("multiseed", young, grow("multiseed", sample=young), paper)
    faded = (young * np.linspace(0.35, 1.25, 256)[:, None, None]).clip(0, 255).astype(np.uint8)
    ordered = grow("multiseed", sample=faded, seed_shape="line", seed_order="y")
    save("multiseed-order", faded, grow("multiseed", sample=faded), ordered)


def draw_bark() -> None:
    names = "bark_old", "bark_young"
    samples = [photo(name) for name in names]
    paper = {"patch_size": 24, "overlap": 4, "seam": "feather", "tolerance": 0.2, "variety": 0, "passage": "scattered",
             "blend_tone": 0, "even_tone": False}
    guide = np.abs(np.linspace(-1.5, 1.5, 64, dtype=np.float32))[:, None].clip(0, 1)
    settings: list[dict[str, Any]] = [{}, paper, {"guide": guide}]
    save("bark", *(grow("bark", 300, 760, samples=samples, **options) for options in settings))
    maps = [{kind: photo(f"{name}_{kind}") for kind in ("normal", "height")} for name in names]
    scarred = texgraft.synthesize(
        "bark", samples=samples, maps=maps, scars=[photo("knot")], scar_positions=[[0, 0.3, 1.3], [0.5, 0.75, 1]],
        width=300, height=420, seed=1)
    save("bark-scars", scarred.image, *scarred.maps.values())


def draw_gpu() -> None:
    cpu, opencl = (grow("quilt", 300, 220, sample=photo("weave"), device=device) for device in ("cpu", "opencl"))
    save("gpu", cpu, opencl)


if __name__ == "__main__":
    for draw in (draw_realtime, draw_multiseed, draw_bark, draw_gpu):
        draw()
