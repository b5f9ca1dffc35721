"""Flat bark against a plain quilt."""

import functools

import inputs
import measure
import texgraft


def bench_against_quilt():
    old, young, knot = (inputs.sample(name) for name in ("bark_old", "bark_young", "knot"))
    grow = functools.partial(texgraft.synthesize, width=1024, height=4096, tile="x", seed=1)
    bark, both, one = measure.seconds_each(
        lambda: grow("bark", samples=[old, young], scars=[knot], scar_count=8),
        lambda: grow("quilt", samples=[old, young]), lambda: grow("quilt", sample=old), repeats=3)
    measure.ratio("two barks and 8 scars at 1024 x 4096, over a quilt of both", bark, both, at_most=1.5)
    measure.ratio("the same, over a quilt of one", bark, one, at_most=1.5)
