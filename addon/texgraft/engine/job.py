"""Jobs: a method with its options, which can run again without analysing again."""

import json
import math
import time
import weakref
from collections.abc import Mapping
from ctypes import c_double, c_int64, c_uint64
from typing import Any

from . import arrays, library
from .errors import Error
from .options import Options
from .result import Result

Buffers = arrays.Array | Mapping[str, arrays.Array] | None

# Seconds. Python heeds Ctrl-C only between calls into the library.
_LONGEST_WAIT = 0.05


def synthesize(method: str, /, **options: Any) -> Result:
    """Runs a method once. `describe()` lists the methods and their options."""
    with Job(method) as job:
        return job.run(**options)


class Job:
    """A method with its options. An option keeps its value until it is set again; None restores the default."""

    def __init__(self, method: str, /, **options: Any) -> None:
        if not isinstance(method, str):
            raise Error(f"The method must be a name such as 'auto', not a {type(method).__name__}.")
        self._library = library.get()
        handle = c_uint64()
        self._library.call("tg_create", method, handle)
        self._handle = handle.value
        # The finalizer holds the lent buffers, so that they outlive a run that is still writing to them.
        self._lent: dict[str, arrays.Array] = {}
        self._close = weakref.finalize(self, _destroy, self._library, self._handle, self._lent)
        self._options = Options(self._library, self._handle, method)
        self._result: Result | None = None
        self.set(**options)

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def set(self, /, **options: Any) -> None:
        """Changes options. Arrays are copied."""
        self._options.set(options)

    def run(self, /, out: Buffers = None, **options: Any) -> Result:
        """Sets the options and runs to the end. `out` is a buffer for the image, or a dict of them by output name."""
        self.start(out, **options)
        try:
            self.wait()
        except BaseException:
            self.cancel()
            self.wait()
            raise
        return self.result()

    def start(self, /, out: Buffers = None, **options: Any) -> None:
        """As `run`, but returns at once while the job works in the background."""
        self.set(**options)
        self._lend({} if out is None else out if isinstance(out, Mapping) else {"image": out})
        self._library.call("tg_start", self._handle)
        self._result = None

    def wait(self, timeout: float | None = None) -> bool:
        """Waits at most `timeout` seconds. True means that the run has ended, and `result` tells how."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        while self._library.raw.tg_wait(self._handle, _slice(deadline)) == library.RUNNING:
            if not time.monotonic() < deadline:
                return False
        return True

    def result(self) -> Result:
        """Waits for the run, and returns what it made or raises why it failed."""
        if self._result is None:
            self.wait()
            self._library.call("tg_wait", self._handle, 0)
            self._result = self._collect()
        return self._result

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        fraction = c_double()
        self._library.call("tg_progress", self._handle, fraction, None)
        return fraction.value

    @property
    def stage(self) -> str:
        """What the job is doing, in a few words for the user."""
        return self._library.text("tg_progress", self._handle, c_double())

    def cancel(self) -> None:
        """Asks the run to stop, after which `result` raises `Cancelled`. Any thread may call it."""
        self._library.call("tg_cancel", self._handle)

    def estimate_memory(self) -> int:
        """The bytes that a run would need at its peak, judged from sizes alone."""
        size = c_int64()
        self._library.call("tg_estimate_memory", self._handle, size)
        return size.value

    def close(self) -> None:
        """Cancels any run and frees the job's memory. Results stay valid."""
        self._close()

    def _lend(self, buffers: Mapping[str, arrays.Array]) -> None:
        for name in self._lent.keys() - buffers.keys():
            self._library.call("tg_lend_output", self._handle, name, None, 0, None, 0)
            del self._lent[name]
        for name, buffer in buffers.items():
            self._library.call("tg_lend_output", self._handle, str(name), *arrays.buffer_arguments(name, buffer))
            self._lent[name] = buffer

    def _collect(self) -> Result:
        names: list[str] = []
        while name := self._library.text("tg_output_name", self._handle, len(names)):
            names.append(name)
        for name in self._lent.keys() - set(names):
            raise Error(f"A buffer was given for '{name}', but the run made only: {', '.join(names)}.")
        outputs = {name: self._lent[name] if name in self._lent else self._take(name) for name in names}
        return Result(outputs, json.loads(self._library.text("tg_report", self._handle)))

    def _take(self, name: str) -> arrays.Array:
        return self._options.like_input(name, arrays.receive(self._library, "tg_take_output", self._handle, name))


def _slice(deadline: float) -> float:
    return min(_LONGEST_WAIT, max(0.0, deadline - time.monotonic()))


def _destroy(owner: library.Library, handle: int, lent: dict[str, arrays.Array]) -> None:
    owner.release("tg_destroy", handle)
    lent.clear()
