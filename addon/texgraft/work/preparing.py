"""Makes samples of raw photos: in full for a texture, and as a quick draft for the panel and the editor."""

from contextlib import closing

import numpy as np

from .. import preferences
from ..engine import Error, Job, Result, read_focal_length
from ..engine.arrays import Array
from ..scene import masks, pictures, samples
from ..scene.samples import Cache, Maps, Preparation, Reading, Sample
from ..settings import engine_options
from ..settings.engine_options import JobOptions
from .tasks import Steps, run

_DRAFT_SIDE = 512  # small enough to follow a dragged corner
_PHOTO_SIDE = 1600  # about the most that half an editor shows
_GAMMA = 2.2
_NO_STEPS = dict.fromkeys(("straighten", "exclude_strays", "remove_shading", "derive_maps"), False)


class Photo:
    """One photo in the engine, whose job keeps what a change of the preparation does not affect."""

    def __init__(self, sample: Sample, maps: Maps) -> None:
        self.size: masks.Size = maps["color"].shape[1], maps["color"].shape[0]
        self._focal_length = _focal_length(sample)
        self._job = Job("prepare", **samples.as_options([{**maps, "color": _with_gamma(maps["color"], 1 / _GAMMA)}]),
                        **engine_options.only_declared("prepare", preferences.engine_settings()))

    def close(self) -> None:
        self._job.close()

    def shrunken(self) -> Steps[Array]:
        """The photo as it is, at a size for the screen. Floats have a gamma, like whole numbers."""
        options = {**self._options(Preparation(), None), **_NO_STEPS, "max_size": _PHOTO_SIDE}
        return (yield from run(self._job, **options)).image

    def draft(self, preparation: Preparation) -> Steps[Result]:
        """The prepared sample in miniature. Floats have a gamma, like whole numbers."""
        return (yield from run(self._job, **{**self._options(preparation, None), "max_size": _DRAFT_SIDE}))

    def prepared(self, preparation: Preparation, exclude: Array | None, longest: int) -> Steps[Reading]:
        """`exclude` is a further mask over the photo. `longest` limits the size, unless the preparation does."""
        options = self._options(preparation, exclude)
        result = yield from run(self._job, **{**options, "max_size": options["max_size"] or longest})
        maps = {role: np.atleast_3d(pixels) for role, pixels in result.maps.items()}
        maps["color"] = _with_gamma(result.image, _GAMMA)
        if result.outputs["exclude"].any():
            maps[samples.EXCLUDED] = result.outputs["exclude"]
        return Reading([maps], notes=result.warnings, derived_relief=result.report.get("height_scale", 0))

    def _options(self, preparation: Preparation, exclude: Array | None) -> JobOptions:
        """Every one, so that none is left over from the last run."""
        options: JobOptions = {**dict.fromkeys(engine_options.offered("prepare")), **preparation.options}
        if preparation.mask:
            painted = masks.over(preparation.mask, self.size)
            exclude = painted if exclude is None else exclude | masks.stretched(painted, *exclude.shape[::-1])
        return {**options, "corners": preparation.corners or None, "exclude": exclude,
                "focal_length": options["focal_length"] or preparation.lens or self._focal_length}


def open_photo(sample: Sample) -> Steps[Photo]:
    return Photo(sample, (yield from samples.read_apart([sample], {})).sets[0])


def prepare_all(
    chosen: list[Sample], reading: Reading, exclude: Array | None, longest: int, cache: Cache,
) -> Steps[None]:
    """Puts prepared samples in place of the photos that ask for it. `exclude` is a mask over the first."""
    for index, sample in enumerate(chosen):
        if not sample.preparation.is_on:
            continue
        mask, version = None if index else exclude, samples.version_of(sample)
        asked = version, sample.preparation, reading.spaces, longest, None if mask is None else mask.tobytes()
        known, made = cache.get(("prepared", index), (None, None))
        if version is None or known != asked:
            with closing(Photo(sample, reading.sets[index])) as photo:
                made = yield from photo.prepared(sample.preparation, mask, longest)
            cache["prepared", index] = asked, made
        reading.sets[index] = dict(made.sets[0])
        reading.notes += [f"{sample.picture.name}: {note}" for note in made.notes]
        if index == 0:
            reading.derived_relief = made.derived_relief


def _focal_length(sample: Sample) -> float:
    """From the bytes, since the photo may be packed."""
    try:
        with pictures.as_file(pictures.file_bytes(sample.picture, even_if_stale=True) or b"", "") as path:
            return read_focal_length(path)
    except Error:
        return 0  # Blender reads kinds of file that the library does not.


def _with_gamma(colours: Array, exponent: float) -> Array:
    """The engine judges a photo by values as a screen takes them, but Blender's floats are linear."""
    if colours.dtype.kind != "f":
        return colours
    return np.dstack([np.copysign(abs(colours[..., :3]) ** exponent, colours[..., :3]), colours[..., 3:]])
