"""The seconds that each named kind of work has taken, call by call."""

import time
from collections import defaultdict

times = defaultdict(list)


def timed(name, work, *arguments, **options):
    start = time.perf_counter()
    try:
        return work(*arguments, **options)
    finally:
        times[name].append(time.perf_counter() - start)
