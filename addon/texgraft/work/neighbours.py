"""Lets an object that is added later take up the sample, the size and the rows of one that is textured."""

import zlib
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Context, Object

from ..engine import Error
from ..engine.arrays import Array
from ..settings import keywords, typed
from ..settings.typed import BakeRequest, Flow

_HEIGHT = "texgraft_height"  # on an object: how far its origin was above the datum when it was textured
_SEEDS = 1000


def note_textured(ob: Object, origin: Array, flow: Flow) -> None:
    ob[_HEIGHT] = float(flow.up @ origin - flow.datum)


def nearest(context: Context, ob: Object) -> Object | None:
    """Of the textured objects that show, going by the gap between their boxes."""
    textured = [other for other in context.visible_objects if other != ob and _HEIGHT in other
                and other.type == "MESH" and other.texgraft.kind == ob.texgraft.kind != "endless"]
    low, high = _box(ob)

    def gap(other: Object) -> float:
        its_low, its_high = _box(other)
        return float(np.linalg.norm(np.maximum(its_low - high, low - its_high).clip(0)))

    return min(textured, key=gap, default=None)


def continuing(ob: Object, kind: str, name: str, given: keywords.ByKey) -> BakeRequest:
    """The settings of `ob`, with what decides the pattern taken from the named object. `given` keywords win."""
    source = keywords.named(bpy.data.objects, "object", name)
    stored = getattr(source.texgraft, kind)
    if not stored.sample.image or not stored.sample_size:
        raise Error(f"'{source.name}' has no sample and size to take up. Texture it first, or choose another object.")
    own, theirs = typed.for_bake(ob, kind, given), typed.for_bake(source, kind, given)
    datum = theirs.flow.datum
    if _HEIGHT in source and "datum" not in given:  # Its rows have moved along with it.
        datum = float(theirs.flow.up @ np.array(source.matrix_world.translation) - source[_HEIGHT])
    # With the same seed, a wall of the same shape would repeat its neighbour.
    seed = given.get("seed", (theirs.recipe.seed + 1 + zlib.crc32(ob.name.encode()) % _SEEDS) % 2**31)
    samples = [each if each.group in ob.vertex_groups else replace(each, group="") for each in theirs.recipe.samples]
    return replace(own, method=theirs.method, sample_size=theirs.sample_size,
                   flow=replace(own.flow, direction=theirs.flow.direction, datum=datum),
                   recipe=replace(theirs.recipe, samples=samples, seed=seed))


def _box(ob: Object) -> tuple[Array, Array]:
    matrix = np.array(ob.matrix_world)
    corners = np.array(ob.bound_box) @ matrix[:3, :3].T + matrix[:3, 3]
    return corners.min(axis=0), corners.max(axis=0)
