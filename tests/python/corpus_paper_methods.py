"""The goals of realtime and multiseed on the corpus's photos. `make corpus` names its folder in $CORPUS."""

import importlib
import os
from pathlib import Path

import numpy as np
import texgraft
from PIL import Image

CORPUS = Path(os.environ["CORPUS"])


def read(path):
    with Image.open(path) as image:
        return np.array(image.convert("RGB"))


def test_realtime_keeps_eight_in_ten_regular_patterns(monkeypatch):
    monkeypatch.syspath_prepend(CORPUS.parent / "tools")
    regularity, kept = importlib.import_module("judge_image").regularity, []
    for sample in map(read, (CORPUS / "textures").glob("*.png")):
        image = texgraft.synthesize("realtime", sample=sample, width=512, height=512, seed=1).image
        regular, share = regularity(sample / 255, image / 255)
        kept += [share >= 0.8] if regular > 0.4 else []
    assert len(kept) >= 10 and np.mean(kept) >= 0.8


def test_ordered_lines_keep_the_gradient_of_a_sky():
    sky = read(CORPUS / "uneven" / "clouds_gradient.png")
    image = texgraft.synthesize("multiseed", sample=sky, width=768, height=512, seed_shape="line", seed_order="y").image
    assert np.abs(image.reshape(16, -1).mean(1) - sky.reshape(16, -1).mean(1)).max() < 8
