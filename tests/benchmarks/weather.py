"""A bake with a sample that a rule places, beside a plain one; and transfer, beside auto."""

import inputs
import measure
import numpy as np
import surfaces
import texgraft


def bench_weathered_against_plain():
    rules, cow = ("slope", "height", "hollows", "edges"), surfaces.cow()
    both = [inputs.sample(), inputs.sample("moss")]
    plain, *weathered = measure.seconds_each(
        surfaces.cold("surface", cow), *(surfaces.cold("surface", cow, sample=both, mix_by=rule) for rule in rules),
        repeats=3)
    for rule, seconds in zip(rules, weathered):
        measure.ratio(f"surface with mix_by={rule} over a plain one, cow", seconds, plain, at_most=2.5)


def compare_transfer(samples):
    rings = np.sin(2 * np.pi * np.hypot(*np.indices((1024, 1024)) - 512) / 140).astype(np.float32) / 2 + 0.5
    for name, sample in samples.items():
        options = {"sample": sample, "width": 1024, "height": 1024}
        transfer, auto = measure.seconds_each(
            lambda: texgraft.synthesize("transfer", guide=rings, **options),
            lambda: texgraft.synthesize("auto", **options), repeats=3)
        measure.ratio(f"transfer over auto at 1024 x 1024, {name}", transfer, auto, at_most=5)


def bench_transfer_against_auto():
    compare_transfer({name: inputs.sample(name) for name in ("pebbles", "bricks")})


def bench_transfer_from_scans():
    scan = inputs.bricks()
    compare_transfer({"a 1K scan": scan[:1024, :1024].copy(), "a 2K scan": scan})
