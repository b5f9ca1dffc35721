"""Work beside the main thread. It must not touch Blender, and gains as far as it runs in NumPy, zlib or the library."""

import os
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from typing import TypeVar

T = TypeVar("T")
Item = TypeVar("Item")
Work = Callable[[], T] | Generator[None, None, T]  # A generator pauses where it may be stopped.
_LONGEST_WAIT = 0.01  # seconds between two pauses


def each(work: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]:
    """The results in order, worked out ahead on all cores. Closing it drops the items that have not begun."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from pool.map(work, items)


def together(works: Iterable[Work[T]], label: str) -> Generator[str, None, list[T]]:
    """The results of long works, pausing with `label` meanwhile.

    Closing it waits for each generator's next pause, so that none is left writing. A function ends in its own time.
    """
    pool, is_stopped, futures, stoppable = ThreadPoolExecutor(os.cpu_count()), threading.Event(), [], []
    try:
        for work in works:
            futures.append(pool.submit(work) if callable(work) else pool.submit(_finished, work, is_stopped))
            stoppable += [] if callable(work) else futures[-1:]
            yield label
        while wait(futures, _LONGEST_WAIT).not_done:
            yield label
        return [future.result() for future in futures]
    finally:
        is_stopped.set()
        pool.shutdown(wait=False, cancel_futures=True)
        wait([future for future in stoppable if not future.cancelled()])


def _finished(steps: Generator[None, None, T], is_stopped: threading.Event) -> T:
    with closing(steps):
        while not is_stopped.is_set():
            try:
                next(steps)
            except StopIteration as end:
                return end.value
    raise InterruptedError
