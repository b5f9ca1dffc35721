"""`auto` against G'MIC and against itself at other sizes, and `fabric` against colour alone."""

import functools
import sys

import inputs
import measure
import numpy as np
import peers
import texgraft
from PIL import Image
from scipy.ndimage import gaussian_gradient_magnitude

FABRICS = "gingham_red", "plaid_teal", "print_blossom", "weave_basket", "weave_canvas", "weave_white", "wool_blue"


def _auto(sample, width=1024, height=1024, **options):
    return functools.partial(texgraft.synthesize, "auto", sample=sample, width=width, height=height, seed=1, **options)


def bench_auto():
    for name in ("pebbles", "weave"):
        ours = measure.seconds(_auto(inputs.sample(name)))
        gmic = peers.gmic_seconds(name)
        measure.ratio(f"G'MIC over auto, {name} to 1024 x 1024 from cold", gmic, ours, at_least=35)
        measure.ratio("the same without G'MIC's start-up", gmic - peers.gmic_start_seconds(name), ours)


def bench_threads():
    times = measure.seconds_each(*(_auto(inputs.sample(), threads=threads) for threads in (1, 2)), repeats=15)
    measure.ratio("one thread over two, 1024 x 1024 from cold", *times, at_least=1.8)


def bench_area():
    times = measure.seconds_each(_auto(inputs.sample(), 3238, 3238), _auto(inputs.sample()), repeats=3)
    measure.ratio("ten times the area, over 1024 x 1024", *times, at_most=12)


def bench_large_sample():
    small = inputs.sample()
    large = np.array(Image.fromarray(small).resize((2048, 2048), Image.BICUBIC))
    enlarged, scanned, plain = measure.seconds_each(
        *(_auto(sample, 4096, 4096) for sample in (large, inputs.bricks(), small)), repeats=3, warm_up=0)
    measure.ratio("to 4096 x 4096: the sample enlarged to 2048, over it at 256", enlarged, plain, at_most=4)
    measure.ratio("the same from a 2048 x 2048 scan of bricks", scanned, plain, at_most=4)


def bench_maps():
    maps = {name: inputs.sample(f"pebbles_{name}") for name in ("normal", "roughness", "height")}
    maps["more"] = inputs.sample()
    five, one = measure.seconds_each(_auto(inputs.sample(), maps=maps), _auto(inputs.sample()))
    measure.ratio("four more maps, over the first map's whole job", five - one, one, at_most=1)


def _grow(side):
    _auto(inputs.sample(), side, side)()


def bench_memory():
    side = 16384
    beyond = measure.peak_megabytes(_grow, side) - (side * side + 256 * 256) * 3 / 1e6
    measure.figure(f"peak beyond input and output, {side} x {side}, with Python", beyond, "MB", at_most=300)


def _outlines(sample):
    """The fifth of the pixels with the steepest slope. It shares nothing with the map that the cut minimises."""
    slopes = gaussian_gradient_magnitude(sample.mean(2), 1)
    return slopes > np.quantile(slopes, 0.8)


def bench_fabric():
    """Counts the pixels along seams where only one of the two patches has an outline."""
    sys.path.append(str(inputs.ROOT / "tests" / "python"))
    from seam_measures import broken_outlines

    def broken(seam, weight):
        total = 0
        for name in FABRICS:
            with Image.open(inputs.shared(f"corpus/textures/fabric_{name}.png")) as image:
                sample = np.array(image.convert("RGB"))
            outputs = texgraft.synthesize(
                "fabric", sample=sample, seam=seam, structure_weight=weight, coordinates=True, seed=1).outputs
            total += broken_outlines(_outlines(sample), outputs["coordinates"])
        return total

    for seam, goal in (("graph_cut", {"at_most": 0.9}), ("feather", {})):
        ratio = broken(seam, 1) / broken(seam, 0)
        measure.figure(f"broken edges (independent), fabric over colour alone, {seam}", ratio, "x", **goal)
