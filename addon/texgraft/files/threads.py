"""Work beside the main thread. It must not touch Blender, and gains as far as it runs in NumPy, zlib or the library."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

T = TypeVar("T")
Item = TypeVar("Item")
_LONGEST_WAIT = 0.01  # seconds between two pauses


def each(work: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]:
    """The results in order, worked out ahead on all cores. Closing it drops the items that have not begun."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from pool.map(work, items)


def together(works: Iterable[Callable[[], T]], label: str) -> Generator[str, None, list[T]]:
    """The results of long works, pausing with `label` meanwhile. Closing it does not wait for those that have begun."""
    pool, futures = ThreadPoolExecutor(os.cpu_count()), []
    try:
        for work in works:
            futures.append(pool.submit(work))
            yield label
        while wait(futures, _LONGEST_WAIT).not_done:
            yield label
        return [future.result() for future in futures]
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
