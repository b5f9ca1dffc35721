"""Each method's estimate of its memory, over the peak that it reaches. It may be low by a fifth at most."""

import jobs
import measure
import surfaces


def _compare(label, used):
    measure.figure(f"estimate over peak, {label}", used.estimate / used.own_peak,
                   f"x ({used.estimate:.0f} / {used.own_peak:.0f} MB)", at_least=0.8)


def bench_small_sample():
    for kind, method in jobs.kinds().items():
        _compare(f"{kind}, 256 to 2048", measure.footprint(method, jobs.options, kind, 2048))


def bench_large_sample():
    for kind, method in jobs.kinds().items():
        side = 2048 if kind == "transfer" else 4096
        _compare(f"{kind}, 2048 to {side}", measure.footprint(method, jobs.options, kind, side, True))


def bench_whole_4k_set():
    for method in ("auto", "surface"):
        _compare(f"{method}, five maps of 4096 to 4096", measure.footprint(method, _whole_4k_set, method))


def _whole_4k_set(method):
    options = jobs.options(method, 4096, is_large=True)
    sample, normal = (each.repeat(2, 0).repeat(2, 1) for each in (options["sample"], options["maps"]["normal"]))
    return options | {"sample": sample, "maps": {"normal": normal, "second": sample, "third": sample, "fourth": sample}}


def bench_wall():
    _compare("a wall of 32 x 32 samples", measure.footprint("surface", surfaces.wall_of_samples, 32))
