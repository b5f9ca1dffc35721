"""Fill Holes for an image that lies on a model: every image that lies with it is filled, and the materials rewired."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Image, Material

from ..engine import Job
from ..engine.arrays import Array
from ..files import headers, rasters
from ..scene import image_sets, pictures, samples, textures
from ..settings import keywords
from ..settings.engine_options import JobOptions
from .mending import Mending
from .tasks import Steps, run

_ORIGINAL = "texgraft_filled_from"  # on a result: the image that it stands in for, so that another try replaces it
_UNDOING = {6: 8, 8: 6}  # every other orientation of a photo undoes itself


def materials_with(picture: "Image | Path") -> dict[Material, Image]:
    """The materials that show the picture or an earlier filling of it, each with the image that it has."""
    def is_it(image: Image) -> bool:
        return bool(image == picture or isinstance(picture, Path) and pictures.path_of(image) == picture)

    return {material: image for image in bpy.data.images if is_it(image) or is_it(_original(image))
            for material in image_sets.users(image)}


def fill(
    shown: dict[Material, Image], options: JobOptions, further: list[samples.Maps], folder: str,
) -> Steps[list[str]]:
    """`options` are those for the photo as a sample, and `further` the other samples to fill from."""
    first = _original(next(iter(shown.values())))
    sets = [found.images for material, image in shown.items() if (found := image_sets.of(material, image))]
    images = {"color": first}
    for name, image in ((name, _original(image)) for each in sets for name, image in each.items()):
        if image not in images.values() and image.size[0] * first.size[1] == image.size[1] * first.size[0] > 0:
            images[name if name not in images else f"{name}_{len(images)}"] = image
    turn = headers.inspect(pictures.file_bytes(first) or b"").orientation

    def as_stored(mask: Array | None) -> Array | None:
        return None if mask is None else headers.upright(np.atleast_3d(mask), _UNDOING.get(turn, turn))

    with tempfile.TemporaryDirectory(prefix="texgraft") as staging, ExitStack() as undo:
        mending = Mending(images, Path(staging))
        maps = yield from mending.read(textures.SINGLE)
        excluded = options.get("exclude")
        masks = excluded if isinstance(excluded, list) else [excluded]
        with Job("fill") as job:
            result = yield from run(job, **{
                **options, **samples.as_options([maps, *(_fitted(each, maps) for each in further)]),
                "mask": as_stored(options["mask"]), "exclude": [as_stored(masks[0]), *masks[1:]]})
        yield from mending.stage(textures.SINGLE, result)
        made = yield from textures.create(Path(first.name).stem + "_fill", mending.textures, folder, undo)
        keywords.check_alive([list(shown), images, sets, made])
        undo.pop_all()
    heirs = {image: made[name] for name, image in images.items()}
    for image, heir in heirs.items():
        heir[_ORIGINAL] = image
    present = {image for each in sets for image in each.values()}
    image_sets.swap_in(list(shown), {image: heirs[_original(image)] for image in present if _original(image) in heirs})
    return result.warnings


def _original(image: Image) -> Image:
    return image.get(_ORIGINAL) or image


def _fitted(sample: samples.Maps, own: samples.Maps) -> samples.Maps:
    """A further sample with the image's maps. For one that it lacks, or that may be packed, the image's mean serves."""
    fitted = {}
    for name, pixels in own.items():
        if name in ("color", "normal", "height") and name in sample:
            fitted[name] = rasters.with_channels(
                rasters.with_depth(sample[name], pixels.dtype, name == "color"), pixels.shape[2])
        else:
            mean = pixels.mean(axis=(0, 1)).astype(pixels.dtype)
            fitted[name] = np.broadcast_to(mean, (*sample["color"].shape[:2], len(mean)))
    return fitted
