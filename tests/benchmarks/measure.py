"""Timing, peak memory, and the lines that report them."""

import functools
import multiprocessing
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import texgraft

verdicts: list[bool] = []


class Absent(Exception):
    """Something that a case needs is not on this machine. The message says what."""


@dataclass(frozen=True)
class Footprint:
    """Of one cold job in a new process. Memory is in megabytes."""

    seconds: float
    peak: float  # with Python, and the arrays that it gave
    own_peak: float  # without them
    estimate: float


def seconds(work: Callable[[], object], repeats: int = 7, warm_up: int = 1) -> float:
    """The median wall time of a call."""
    return seconds_each(work, repeats=repeats, warm_up=warm_up)[0]


def seconds_each(*works: Callable[[], object], repeats: int = 7, warm_up: int = 1) -> list[float]:
    """The median wall time of each call. They take turns, so that a busy spell slows all alike."""
    rounds = [[_time(work) for work in works] for _ in range(warm_up + repeats)]
    return [statistics.median(times) for times in zip(*rounds[warm_up:])]


def figure(label, value, unit="", *, at_least=None, at_most=None):
    """Prints one figure, and its goal if it has one."""
    goal = ""
    if at_least is not None or at_most is not None:
        verdicts.append(value >= at_least if at_most is None else value <= at_most)
        bound = f"at least {at_least:g}" if at_most is None else f"at most {at_most:g}"
        goal = f"{bound}: {'met' if verdicts[-1] else 'MISSED'}"
    print(f"  {label:<64}{value:>10.{0 if value >= 100 else 2}f} {unit:<32}{goal}".rstrip(), flush=True)


def ratio(label, top, bottom, **goal):
    """Prints one time in seconds over another."""
    figure(label, top / bottom, f"x ({top * 1000:.1f} / {bottom * 1000:.1f} ms)", **goal)


def in_new_process(function, *arguments):
    """The result of a module-level function, called in a process that has not loaded the library."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_megabytes(function, *arguments) -> float:
    """The peak resident memory of a new process that calls a module-level function, Python and NumPy included."""
    return in_new_process(_peak_after, function, *arguments)


@functools.cache
def footprint(method, make_options, *arguments) -> Footprint:
    """`make_options` is a module-level function that gives the job's options."""
    return in_new_process(_footprint, method, make_options, *arguments)


def _footprint(method, make_options, *arguments):
    options = make_options(*arguments)
    texgraft.describe()
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak of making the options
    before, start = _megabytes("VmRSS"), time.perf_counter()
    with texgraft.Job(method, **options) as job:
        job.run()
        spent, peak = time.perf_counter() - start, _megabytes("VmHWM")
        return Footprint(spent, peak, peak - before, job.estimate_memory() / 1e6)


def _peak_after(function, *arguments):
    function(*arguments)
    return _megabytes("VmHWM")


def _megabytes(field):
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def _time(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
