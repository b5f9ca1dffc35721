"""A size for the sample on an object: its real one where that is known, or else one that suits the object."""

import re
from pathlib import Path

import bpy
from bpy.types import Image, Object

from . import meshes, pictures

# In metres, from the usual size of what each shows: a brick and its joint are 225 mm long.
_BUNDLED = {"bricks": 1.0, "slates": 1.7, "pebbles": 0.5, "weave": 0.25, "spots": 0.4, "bark_old": 0.55,
            "bark_young": 0.55, "moss": 0.4, "snow": 0.5}
_IN_NAME = re.compile(r"(?:^|[_\-\s(])(\d+(?:\.\d+)?)(?:[cm]?m)?(?:x\d+(?:\.\d+)?)?([cm]?m)(?=[_\-\s.)]|$)")
_METRES = {"m": 1, "cm": 0.01}  # Millimetres in a photo's name are those of its lens.
# An object that holds fewer or more samples than these is not modelled at its real size, or is past any bake.
_FEWEST_SAMPLES, _MOST_SAMPLES = 1, 4000


def for_object(ob: Object) -> float:
    return for_area(_area(ob))


def first_for(ob: Object, picture: "Image | Path") -> float:
    """What another object has this sample at, or its real size, or what suits the object."""
    if size := _in_use(ob, picture):
        return size
    area, size = _area(ob), _real(picture)
    return size if size and _FEWEST_SAMPLES <= area / size**2 <= _MOST_SAMPLES else for_area(area)


def known(ob: Object, picture: "Image | Path") -> float:
    """As `first_for`, but whatever the object's shape. 0 is unknown."""
    return _in_use(ob, picture) or _real(picture)


def _real(picture: "Image | Path") -> float:
    """The width of a bundled sample, or that in a name such as wall_2x1m.jpg, in the scene's units. 0 is unknown."""
    path = pictures.path_of(picture) or Path(picture.name)
    found = _IN_NAME.search(path.name)
    metres = float(found[1]) * _METRES.get(found[2], 0) if found else 0
    if path.parent.resolve() == pictures.BUNDLED:
        metres = _BUNDLED.get(path.stem, 0)
    return metres / metres_in_unit()


def metres_in_unit() -> float:
    units = bpy.context.scene.unit_settings
    return 1 if units.system == "NONE" else units.scale_length


def _in_use(ob: Object, picture: "Image | Path") -> float:
    path = pictures.path_of(picture)
    for other in (other for other in bpy.context.scene.objects if other != ob and other.type in meshes.TYPES):
        stored = getattr(other.texgraft, other.texgraft.kind)
        image = stored.sample.image
        if image and stored.sample_size and (image == picture or path and pictures.path_of(image) == path):
            return stored.sample_size
    return 0


def _area(ob: Object) -> float:
    with meshes.working_mesh(ob, meshes.needs_copy(ob)) as mesh:
        return float(meshes.read(ob, mesh, []).areas().sum())


def for_area(area: float) -> float:
    """About 25 samples cover it. A 256 pixel sample is then near its own resolution in a 2048 pixel texture."""
    return float(f"{0.2 * area**0.5:.2g}")
