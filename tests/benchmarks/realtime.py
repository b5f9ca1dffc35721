"""The real-time method against a plain copy, and its analysis against G'MIC."""

import itertools

import inputs
import measure
import numpy as np
import peers
import texgraft


def _frames(side, **options):
    """A call that draws the next seed into one buffer, and that buffer."""
    job = texgraft.Job("realtime", sample=inputs.sample(mode="RGBA"), width=side, height=side, **options)
    frame, seeds = np.ones((side, side, 4), np.uint8), itertools.count()
    return lambda: job.run(seed=next(seeds), out=frame), frame


def bench_frame():
    """The copy has one thread, so the last line is the one that compares like with like."""
    for side, threads, goal in ((4096, 0, {"at_most": 3}), (1024, 0, {}), (4096, 1, {})):
        draw, frame = _frames(side, threads=threads)
        copy = np.ones_like(frame)
        times = measure.seconds_each(draw, lambda: np.copyto(copy, frame), repeats=31, warm_up=3)
        label = "the same at 4096, on one thread" if threads else f"a new seed into {side} x {side} RGBA8"
        measure.ratio(f"{label}, over one copy of it", *times, **goal)


def bench_normal_map():
    maps, seeds = {"normal": inputs.sample("pebbles_normal", "RGB")}, itertools.count()
    frames = {"image": np.ones((4096, 4096, 4), np.uint8), "maps.normal": np.ones((4096, 4096, 3), np.uint8)}
    pairs = [(np.ones_like(frame), frame) for frame in frames.values()]
    with texgraft.Job("realtime", sample=inputs.sample(mode="RGBA"), maps=maps, width=4096, height=4096) as job:
        times = measure.seconds_each(
            lambda: job.run(seed=next(seeds), out=frames), lambda: [np.copyto(*pair) for pair in pairs], repeats=15)
    measure.ratio("a new seed with a normal map at 4096, over one copy of each", *times, at_most=3)


def bench_paper_sizes():
    for side in (256, 512, 1024, 2048):
        measure.figure(f"a new seed at {side} x {side}", 1000 * measure.seconds(_frames(side)[0], repeats=31), "ms")


def bench_analysis():
    sample = inputs.sample()
    analysis = measure.seconds(lambda: texgraft.synthesize("realtime", sample=sample, width=1, height=1))
    measure.ratio("G'MIC to 1024 x 1024, over the analysis", peers.gmic_seconds(), analysis, at_least=30)
    cold = measure.seconds(lambda: texgraft.synthesize("realtime", sample=sample, width=1024, height=1024))
    measure.ratio("the same without its start-up, over a whole cold job",
                  peers.gmic_seconds() - peers.gmic_start_seconds(), cold)
