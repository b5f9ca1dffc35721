"""How long work past a limit takes to be refused."""

import resource
import sys

import inputs
import measure

sys.path.append(str(inputs.ROOT / "tests" / "python"))


def bench_refusals():
    seconds = measure.in_new_process(_seconds_under_a_cap)
    slowest = max(seconds, key=seconds.get)
    measure.figure(f"the slowest of {len(seconds)} refusals ({slowest})", 1000 * seconds[slowest], "ms", at_most=1000)


def _seconds_under_a_cap():
    resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
    import everyday
    from past_limits import CASES, refusal

    jobs = {name: (method, everyday.options(method) | options) for name, (method, options, _) in CASES.items()}
    return {name: measure.seconds(lambda: refusal(*job), repeats=1, warm_up=0) for name, job in jobs.items()}
