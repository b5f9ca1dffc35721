"""The AVX2 build against the baseline build."""

import os

import inputs
import measure
import texgraft


def bench_avx2():
    for method in ("auto", "realtime", "multiseed"):
        baseline, avx2 = (measure.in_new_process(_seconds, build, method) for build in ("baseline", "avx2"))
        measure.ratio(f"{method} to 1024 x 1024, baseline over AVX2", baseline, avx2)


def _seconds(build, method):
    os.environ["TEXGRAFT_BUILD"] = build
    sample = inputs.sample()
    return measure.seconds(lambda: texgraft.synthesize(method, sample=sample, width=1024, height=1024, seed=1), 3)
