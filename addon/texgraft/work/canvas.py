"""Where the sample editor's two panes lie in a region, and where the photo lies in its pane.

Places on the screen are in the region's pixels with y up. Places in the photo are in its pixels with y down.
"""

from dataclasses import dataclass

import numpy as np

from ..engine.arrays import Array

_MARGIN = 28  # pixels round what is fitted, so that a corner on the border can be grasped
_PHOTO_SHARE = 0.6  # of the room
_ZOOMS = (1 / 32, 32)
_FLIP = np.array([1, -1])


@dataclass(frozen=True)
class Box:
    left: float
    bottom: float
    width: float
    height: float

    @property
    def middle(self) -> Array:
        return np.array([self.left + self.width / 2, self.bottom + self.height / 2])

    def holds(self, place: Array) -> bool:
        return bool(0 <= place[0] - self.left < self.width and 0 <= place[1] - self.bottom < self.height)

    def fitting(self, size: Array) -> float:
        """The scale at which something of this size fills the box, up to the margin."""
        return float((np.maximum(np.array([self.width, self.height]) - 2 * _MARGIN, 1) / size).min())

    def split(self) -> tuple["Box", "Box"]:
        """For the photo and the result: side by side, or one above the other in a tall box."""
        if self.width >= self.height:
            cut = round(_PHOTO_SHARE * self.width)
            return (Box(self.left, self.bottom, cut, self.height),
                    Box(self.left + cut, self.bottom, self.width - cut, self.height))
        cut = round((1 - _PHOTO_SHARE) * self.height)
        return Box(self.left, self.bottom + cut, self.width, self.height - cut), Box(
            self.left, self.bottom, self.width, cut)


class Canvas:
    def __init__(self, room: Box) -> None:
        self.room = room
        self._centre, self._extent, self._zoom = np.zeros(2), np.ones(2), 1.0

    @property
    def photo_pane(self) -> Box:
        return self.room.split()[0]

    @property
    def result_pane(self) -> Box:
        return self.room.split()[1]

    @property
    def scale(self) -> float:
        """Pixels on the screen to one of the photo."""
        return self._zoom * self.photo_pane.fitting(self._extent)

    def to_screen(self, places: Array) -> Array:
        return self.photo_pane.middle + (places - self._centre) * _FLIP * self.scale

    def to_photo(self, place: Array) -> Array:
        return self._centre + (place - self.photo_pane.middle) * _FLIP / self.scale

    def frame(self, places: Array) -> None:
        """Shows all of these places in the photo."""
        low, high = places.min(axis=0), places.max(axis=0)
        self._centre, self._extent, self._zoom = (low + high) / 2, high - low, 1

    def pan(self, shift: Array) -> None:
        self._centre = self._centre - shift * _FLIP / self.scale

    def zoom(self, factor: float, fixed: Array) -> None:
        """What is under `fixed` on the screen stays there."""
        before = self.to_photo(fixed)
        self._zoom = float(np.clip(self._zoom * factor, *_ZOOMS))
        self._centre = self._centre + before - self.to_photo(fixed)
