"""Runs work that is written as a generator, either to its end or a slice at a time between redraws.

The steps yield a running engine job to wait for, a few words on what comes next, or None just to pause. Closing the
generator unwinds its `with` blocks, and that is all that cancelling takes.
"""

import time
import traceback
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..engine import Error, Job, Result

T = TypeVar("T")


@dataclass(frozen=True)
class Subject:
    """What the steps that follow work on."""

    text: str


@dataclass(frozen=True)
class Idle:
    """Nothing can be done until the user does what the text says."""

    text: str


class LongStep:
    """The step that follows cannot be split, so it starts a slice of its own."""


Steps = Generator[Job | Subject | Idle | LongStep | str | None, None, T]


def run(job: Job, **options: Any) -> Steps[Result]:
    job.start(**options)
    yield job
    return job.result()


class Task(Generic[T]):
    value: T

    def __init__(self, steps: Steps[T]) -> None:
        self.is_over = False
        self._steps, self._subject, self._stage = steps, "", "Starting"
        self._job: Job | None = None

    @property
    def status(self) -> str:
        stage = f"{self._job.stage or 'Starting'} {self._job.progress:.0%}" if self._job else self._stage
        return f"{self._subject}: {stage}" if self._subject else stage

    def advance(self, seconds: float, patience: float = 0) -> None:
        """Works for about `seconds`, and waits for the engine at most `patience`. Every failure is an `Error`."""
        deadline = time.monotonic() + seconds
        while not self.is_over and (self._job is None or self._job.wait(patience)):
            self._job = None
            step = self._next()
            if isinstance(step, Job):
                self._job = step
            elif isinstance(step, Subject):
                self._subject = step.text
            elif isinstance(step, (str, Idle)):
                self._stage = step if isinstance(step, str) else step.text
            if isinstance(step, (Idle, LongStep)) or time.monotonic() > deadline:
                return

    def cancel(self) -> None:
        job, self._job, self.is_over = self._job, None, True
        if job:
            job.cancel()
            job.wait()
        self._steps.close()

    def _next(self) -> Any:
        try:
            return next(self._steps)
        except StopIteration as end:
            self.is_over, self.value = True, end.value
            return None
        except Exception as error:
            self.is_over = True
            raise explained(error) from error


def finished(steps: Steps[T]) -> T:
    """Runs steps to their end, where no window needs drawing."""
    with closing(steps):
        task = Task(steps)
        while not task.is_over:
            task.advance(1, patience=1)
    return task.value


def explained(error: Exception) -> Error:
    """The failure as a sentence for the user."""
    if isinstance(error, Error):
        return Error(str(error))
    if isinstance(error, ReferenceError):
        return Error("Something that Texgraft was working on was deleted, so it stopped. Start it again.")
    if isinstance(error, MemoryError):
        return Error("There is not enough memory. Lower the resolution, or use fewer maps.")
    if isinstance(error, OSError):
        return Error(f"'{error.filename or 'A file'}' cannot be used ({error.strerror}). Check its folder and disk.")
    traceback.print_exception(error)
    return Error(f"Texgraft met a fault of its own ({error}). Please report it, with the text in the system console.")
