"""The editing of one sample: its corners and mask as they change, and a draft of the result that follows them.

A drag stays in memory until it ends. Everything else is in the sample's settings, which the sidebar changes too.
"""

from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..engine import Error, Result
from ..engine.arrays import Array
from ..scene import masks
from ..scene.samples import Preparation
from ..settings import sample_groups
from . import preparing
from .canvas import Canvas
from .tasks import Idle, Steps, Task

_SLICE = 0.02  # seconds
_POSED = ("lines", "rows", "grain")  # the ways of straightening that settle on a lens


class Session:
    def __init__(self, stored: Any, region: int, canvas: Canvas) -> None:
        self.region, self.canvas = region, canvas
        self.photo: Array | None = None  # at a size for the screen, once it is read
        self.size: masks.Size = (1, 1)
        self.result: Result | None = None
        self.message = ""  # why the result lags behind
        self.pointer: Array | None = None  # on the screen, while the mouse is over the photo's pane
        self.grasped: int | None = None  # the corner under the mouse
        self.outcome = ""  # "keep" or "discard", once the user has ended it
        # A pointer to the settings would dangle once their list changed.
        self._owner, self._path, self._image = stored.id_data, stored.path_from_id(), stored.image
        self._dragged: Preparation | None = None
        self._bent: Array | None = None  # corners that are those of no rectangle, and so are shown but not used
        self._drafted: Preparation | None = None
        self._original = self.preparation
        self._write(replace(self._original, is_on=True))
        self._history, self._step = [self.preparation], 0
        self._task = Task(self._follow())

    @property
    def stored(self) -> Any:
        """The sample's settings, or None once they are gone or hold another photo."""
        try:
            stored = self._owner.path_resolve(self._path)
            return stored if stored.image and stored.image == self._image else None
        except (ReferenceError, ValueError):
            return None

    @property
    def preparation(self) -> Preparation:
        return self._dragged or sample_groups.read_preparation(self.stored.preparation)

    @property
    def is_current(self) -> bool:
        """Whether the result is that of the settings as they are."""
        return self._drafted == self.preparation

    @property
    def is_bent(self) -> bool:
        return self._bent is not None and self.corners is not None

    @property
    def corners(self) -> Array | None:
        """The user's, or else those that the engine proposes. Without straightening there are none."""
        preparation = self.preparation
        if not preparation.options["straighten"]:
            return None
        if self._bent is not None:
            return self._bent
        if preparation.corners:
            return np.array(preparation.corners)
        return np.reshape(self.result.report["corners"], (4, 2)) if self.result else None

    @property
    def status(self) -> str:
        return self.result.report["summary"] if self.result else "" if self.message else self._task.status

    def advance(self) -> None:
        """Raises `Error` if the photo cannot be read."""
        self._task.advance(_SLICE)

    def frame(self) -> None:
        outline, corners = np.array([(0, 0), self.size]), self.corners
        self.canvas.frame(outline if corners is None else np.vstack([outline, corners]))

    def move_corner(self, index: int, place: Array) -> None:
        preparation, corners = self.preparation, np.array(self.corners, np.float32)
        corners[index] = place
        self._bent = None if _is_convex(corners) else corners
        if self._bent is None:
            lens = preparation.lens if preparation.corners else self._proposed_lens()
            self._dragged = replace(preparation, corners=sample_groups.corners_of(corners.tolist()), lens=lens)

    def paint(self, start: Array, end: Array, radius: float, is_erasing: bool) -> None:
        preparation = self.preparation
        mask = masks.painted(preparation.mask, self.size, start, end, radius, is_erasing)
        self._dragged = replace(preparation, mask=mask)

    def end_drag(self, keep: bool = True) -> None:
        dragged, self._dragged = self._dragged, None
        if not keep:
            self._bent = None
        elif dragged:
            self._change(dragged)

    def reset_corners(self) -> None:
        self._bent = None
        self._change(replace(self.preparation, corners=(), lens=0))

    def clear_mask(self) -> None:
        self._change(replace(self.preparation, mask=""))

    def record(self) -> None:
        """Makes a step in the history of whatever has changed, here or in the sidebar."""
        if self._dragged is None and self.preparation != self._history[self._step]:
            self._step += 1
            self._history[self._step:] = [self.preparation]

    def undo(self, steps: int = 1) -> None:
        """A negative number redoes."""
        self.end_drag(keep=False)
        self._step = min(max(self._step - steps, 0), len(self._history) - 1)
        self._write(self._history[self._step])

    def close(self) -> None:
        self._task.cancel()
        if self.outcome == "discard" and self.stored:
            self._write(self._original)

    def _change(self, preparation: Preparation) -> None:
        self._write(preparation)
        self.record()

    def _write(self, preparation: Preparation) -> None:
        sample_groups.write_preparation(self.stored.preparation, preparation)

    def _proposed_lens(self) -> float:
        """With it the proposed corners give the same sample again. Where none were, the corners tell the lens."""
        report = self.result.report if self.result else {}
        return float(np.float32(report["focal_length"])) if report.get("straighten") in _POSED else 0

    def _follow(self) -> Steps[None]:
        """A run is never cut short, so a drag shows as many drafts as the machine can make."""
        with closing((yield from preparing.open_photo(sample_groups.read(self.stored)))) as photo:
            self.size, self.photo = photo.size, (yield from photo.shrunken())
            self.frame()
            while True:
                if self.is_current:
                    yield Idle("")
                    continue
                wanted = self.preparation
                try:
                    self.result, self.message = (yield from photo.draft(wanted)), ""
                except Error as error:
                    self.message = str(error)
                if not wanted.corners and (self._drafted is None or self._drafted.corners):
                    self.frame()  # The corners that the engine proposes may lie anywhere.
                self._drafted = wanted


@dataclass
class State:
    session: Session | None = None
    timer: Any = None


state = State()


def _is_convex(corners: Array) -> bool:
    sides = np.roll(corners, -1, axis=0) - corners
    following = np.roll(sides, -1, axis=0)
    turns = sides[:, 0] * following[:, 1] - sides[:, 1] * following[:, 0]
    return bool((turns > 0).all() or (turns < 0).all())
