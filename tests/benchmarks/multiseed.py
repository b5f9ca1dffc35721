"""The spiral search against exhaustive search, which is the same code with a threshold of 0."""

import functools
import importlib
import sys

import inputs
import measure
import numpy as np
import texgraft

SIDE = 256
PAPER = {"seed_spacing": 1, "match_seeds": False, "relax": False}


@functools.cache
def _both_searches(sample_side, as_in_paper=False):
    """The sample, and the seconds and the image of each search. Both run on one thread, after the analysis."""
    sample = inputs.sample()[:sample_side, :sample_side]
    job = texgraft.Job("multiseed", sample=sample, width=SIDE, height=SIDE, seed=1, threads=1)
    job.run(**PAPER if as_in_paper else {})

    def timed(repeats, threshold):
        return measure.seconds(lambda: job.run(threshold=threshold), repeats, warm_up=0), job.result().image

    return sample, timed(1, threshold=0), timed(5, threshold=None)


def bench_search():
    for side, goal in ((256, {"at_least": 360}), (64, {})):
        _, (exhaustive, _), (spiral, _) = _both_searches(side)
        measure.ratio(f"exhaustive over spiral search, {side} x {side} sample", exhaustive, spiral, **goal)
    _, (exhaustive, _), (spiral, _) = _both_searches(256, as_in_paper=True)
    measure.ratio("the 256 x 256 sample with the paper's settings alone", exhaustive, spiral)


def bench_quality():
    sys.path.append(str(inputs.shared("tools")))
    judge = importlib.import_module("judge_image").judge
    for side, goal in ((256, {"at_most": 1.15}), (64, {})):
        sample, *searches = _both_searches(side)
        exhaustive, spiral = (judge(sample / np.float32(255), image / np.float32(255)) for _, image in searches)
        ratio = spiral["stray_fine"] / exhaustive["stray_fine"]
        measure.figure(f"stray_fine, spiral over exhaustive, {side} x {side} sample", ratio, "x", **goal)


def bench_threads():
    grow = functools.partial(texgraft.synthesize, "multiseed", sample=inputs.sample(), width=1024, height=1024)
    times = measure.seconds_each(lambda: grow(threads=1), lambda: grow(threads=2))
    measure.ratio("one thread over two, 1024 x 1024 from cold", *times, at_least=1.7)
