"""What each method would gain from 16 cores: an estimate, which the library works out from a run on one thread."""

import os

import jobs
import measure
import texgraft

CORES = 16
GOALS = {"auto": {"at_least": 8}, "surface": {"at_least": 8}}


def bench_forecast():
    for kind in jobs.kinds():
        side = 4096 if kind in GOALS else 1024 if kind == "transfer" else 2048
        report = measure.in_new_process(_report, kind, side)
        waves = f", {report['waves']:.0f} waves" if "waves" in report else ""
        measure.figure(f"estimated gain on {CORES} cores, {kind} at {side}", report["forecast_gain"],
                       f"x ({report['serial_share']:.1%} serial{waves})", **GOALS.get(kind, {}))


def _report(kind, side):
    os.environ["TEXGRAFT_FORECAST"] = str(CORES)
    return texgraft.synthesize(jobs.kinds()[kind], **jobs.options(kind, side), threads=1).report
