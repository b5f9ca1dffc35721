"""The settings as the work takes them: read once, typed, and in parts that each step can be handed.

A field has the name of the stored setting that fills it, and a default only if some group lacks that setting. An
engine's option needs no field unless the add-on itself reads it, since the rest pass through `Recipe`.
"""

from dataclasses import dataclass, field, fields, is_dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from bpy.types import Image, Object, Scene

from ..engine.arrays import Array
from ..scene.samples import Sample
from . import groups, keywords
from .endless_members import FURTHER
from .engine_options import Scalar

T = TypeVar("T")

_LEAST_RESOLUTION = 16  # but for 0


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """What the engine grows from, and how, wherever the result goes."""

    samples: list[Sample]
    seed: int
    exclude: "Image | Path | None"
    scars: list[Sample] = field(default_factory=list)
    scalars: dict[str, Scalar]  # the engine's other options, which are only passed on
    pictures: dict[str, "Image | Path | None"]  # likewise

    @property
    def coats(self) -> list[Sample]:
        """The samples that rules place. They are the last."""
        return [sample for sample in self.samples if sample.rule]


@dataclass(frozen=True, kw_only=True)
class Placement:
    """Which faces get the texture, and on which UVs."""

    faces: str
    unwrap: str
    tiles: int
    textured_copy: bool
    one_surface: bool
    share_material: bool
    column: bool = False
    existing: "Image | Path | None" = None  # the texture to redo faces in, if not that of their material

    @property
    def is_redo(self) -> bool:
        return self.faces in ("redo", "islands")

    @property
    def can_join(self) -> bool:
        return not self.column and not self.is_redo


@dataclass(frozen=True, kw_only=True)
class Flow:
    field: str
    direction: tuple[float, ...]
    datum: float
    mirror_strokes: bool
    use_annotations: bool
    guide_curves: list[Object]
    base_object: "Object | None" = None

    @property
    def up(self) -> Array:
        """Of unit length, unless the direction is zero."""
        return np.array(self.direction) / (np.linalg.norm(self.direction) or 1)


@dataclass(frozen=True, kw_only=True)
class Scaling:
    scale_group: str
    scale_unpainted: float
    scale_painted: float


@dataclass(frozen=True, kw_only=True)
class Scarring:
    scars_at: str = "empties"
    scar_empties: list[Object] = field(default_factory=list)
    scar_size: float = 0


@dataclass(frozen=True, kw_only=True)
class BakeRequest:
    kind: str  # "mesh" or "trunk"
    method: str = "surface"
    sample_size: float
    resolution: int  # 0 is automatic, as for the size
    plain_values: bool
    folder: str
    age_group: str = ""
    placement: Placement
    flow: Flow
    scaling: Scaling
    scarring: Scarring
    recipe: Recipe

    @property
    def engine_method(self) -> str:
        return "bark" if self.placement.column else self.method

    @property
    def vertex_groups(self) -> list[str]:
        names = [sample.group for sample in self.recipe.samples] + [self.scaling.scale_group, self.age_group]
        return sorted({name for name in names if name})


@dataclass(frozen=True, kw_only=True)
class ImageRequest:
    method: str  # a key of `IMAGE_METHODS`
    width: int
    height: int
    marks: "Image | Path | None"
    into_materials: bool
    structure: "Image | Path | None" = None
    fit_guide: bool = False
    folder: str
    recipe: Recipe

    @property
    def engine_method(self) -> str:
        return groups.IMAGE_METHODS[self.method][0]


@dataclass(frozen=True, kw_only=True)
class Mixing:
    """Where a further sample of an endless material goes."""

    by: str
    share: float
    attribute: str
    size: float


@dataclass(frozen=True, kw_only=True)
class EndlessRequest:
    kind: str
    sample_size: float
    rotation: float
    drift: float
    mapping: str
    folder: str
    second: Mixing = field(metadata={"prefix": f"{FURTHER[0]}_"})
    third: Mixing = field(metadata={"prefix": f"{FURTHER[1]}_"})
    recipe: Recipe


def for_bake(ob: Object, kind: str, given: keywords.ByKey | None = None) -> BakeRequest:
    """`given` are an operator's keywords, which override what is stored."""
    values = keywords.read(getattr(ob.texgraft, kind), given or {})
    if given and "symmetry" in given and "turning" not in given:
        values["turning"] = False  # Even the default symmetry is meant, where a script names it.
    resolution = values["resolution"] and max(values["resolution"], _LEAST_RESOLUTION)
    return _built(BakeRequest, {**values, "kind": kind, "resolution": resolution})


def for_endless(ob: Object, given: keywords.ByKey | None = None) -> EndlessRequest:
    return _built(EndlessRequest, {**keywords.read(ob.texgraft.endless, given or {}), "kind": "endless"})


def for_image(scene: Scene, given: keywords.ByKey | None = None) -> ImageRequest:
    given = given or {}
    values = keywords.read(scene.texgraft, given)
    if "fit_guide" in values and "height" in given:  # A height that a script names is meant.
        values["fit_guide"] = given.get("fit_guide", False)
    return _built(ImageRequest, values)


def changed(request: T, **values: Any) -> T:
    """A copy with other values for some fields, in whichever part each is."""
    whole: Any = request
    parts = {each.name: changed(getattr(whole, each.name), **values) for each in fields(whole)
             if is_dataclass(each.type) and not each.metadata}
    return replace(whole, **parts, **{each.name: values[each.name] for each in fields(whole) if each.name in values})


def store_on_object(
    ob: Object, request: BakeRequest | EndlessRequest, before: BakeRequest | EndlessRequest | None = None,
) -> None:
    """`before` is what the object held when the work began. What the user has changed since then stays."""
    ob.texgraft.kind = request.kind
    keywords.store(getattr(ob.texgraft, request.kind), _by_key(request), _by_key(before) if before else None)


def store_on_scene(scene: Scene, request: ImageRequest, before: ImageRequest) -> None:
    keywords.store(scene.texgraft, _by_key(request), _by_key(before))


def _built(kind: type[T], values: keywords.ByKey, prefix: str = "") -> T:
    """Takes its fields' values out of `values`. A `Recipe` takes all that is left, so it is a request's last part."""
    found: dict[str, Any] = {}
    part: Any = kind
    for each in fields(part):
        if isinstance(each.type, type) and is_dataclass(each.type):
            found[each.name] = _built(each.type, values, each.metadata.get("prefix", ""))
        elif prefix + each.name in values:
            found[each.name] = values.pop(prefix + each.name)
    if kind is Recipe:
        found["pictures"] = {key: values.pop(key) for key in sorted(values.keys() & keywords.PICTURE_KEYS)}
        found["scalars"] = values
    return kind(**found)


def _by_key(part: Any, prefix: str = "") -> keywords.ByKey:
    values: keywords.ByKey = {**part.scalars, **part.pictures} if isinstance(part, Recipe) else {}
    for each in fields(part):
        value = getattr(part, each.name)
        values.update(_by_key(value, each.metadata.get("prefix", "")) if is_dataclass(value)
                      else {prefix + each.name: value})
    return values
