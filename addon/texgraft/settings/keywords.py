"""Operator keywords: one for each stored setting, with names in place of pointers. A keyword overrides its setting."""

from dataclasses import is_dataclass, replace
from typing import Any

import bpy
from bpy import props
from bpy.types import Image, Object, PropertyGroup

from ..engine import Error
from ..scene import pictures, samples, tracing
from ..scene.samples import Sample, Source
from . import groups, sample_groups, weathering
from .sample_groups import SampleSettings

ByKey = dict[str, Any]  # settings or keywords. Outside this package they are `typed`.

_FRESH = {"SKIP_SAVE"}  # Blender would otherwise repeat the last call's values
SAMPLE_KEYS = {"sample", "samples", "sample_material"}
_MAP_KEYS = {f"{role}_map": role for role in samples.ROLES[1:]}
PICTURE_KEYS = {"sample", *_MAP_KEYS, *(
    key for group in groups.CLASSES for key, member in group.__annotations__.items()
    if member.keywords.get("type") is Image)}
_SAMPLE_LISTS = ("more_samples", "scars", weathering.MEMBER)
_PREPARING = {**sample_groups.STEPS, "corners": sample_groups.CORNERS}
_OF_ONE_PHOTO = ("aspect", "focal_length")


class NamedItem(PropertyGroup):
    """An entry of a list keyword, which Blender has scripts write as {"name": "bark.png"}."""


def _text(description: str) -> Any:
    return props.StringProperty(description=description, options=_FRESH)


def _list(description: str) -> Any:
    return props.CollectionProperty(type=NamedItem, description=description, options=_FRESH)


_FOR_SAMPLES = {
    "sample": _text("A path, the name of an image, or the name of a bundled sample"),
    "samples": _list("Several samples; for bark, the oldest first"),
    "sample_material": _text("A material whose images are the sample and its maps"),
    "sample_groups": _list("For each sample, the vertex group that says where it goes, or an empty name"),
    **{key: _text(f"The {role} map of the first sample; empty for none") for key, role in _MAP_KEYS.items()},
    "find_maps": props.BoolProperty(description="Find each sample's maps by their names", default=True, options=_FRESH),
    "normals": props.EnumProperty(**{**sample_groups.NORMALS.keywords, "options": _FRESH}),
    "prepare": props.BoolProperty(description="Take the samples for raw photos, and prepare them", options=_FRESH),
    **{key: member.function(**{**member.keywords, "options": _FRESH}) for key, member in _PREPARING.items()},
}


def declare(*stored: type) -> dict[str, Any]:
    """The annotations of an operator that takes the members of these groups."""
    found: dict[str, Any] = {}
    for key, member in (item for group in stored for item in group.__annotations__.items()):
        kind, description = member.keywords.get("type"), member.keywords.get("description", "")
        if member.function is props.CollectionProperty:
            found[key] = _list(description)
        elif kind in (Image, Object):
            found[key] = _text(description)
        elif kind is None:
            found[key] = member.function(**_widened(member.keywords, found[key].keywords if key in found else {}))
    del found["more_samples"]
    return {**found, **_FOR_SAMPLES, **(weathering.KEYWORDS if weathering.MEMBER in found else {})}


def declare_plain(group: type) -> dict[str, Any]:
    """Likewise for a group that has no samples, and points at nothing."""
    return {key: member.function(**_widened(member.keywords, {})) for key, member in group.__annotations__.items()}


def given(operator: Any, declared: dict[str, Any]) -> ByKey:
    return {key: getattr(operator, key) for key in declared if operator.properties.is_property_set(key)}


def read(group: Any, keywords: ByKey) -> ByKey:
    """The stored settings as plain values, with the keywords laid over them. `samples` lists all samples."""
    settings: ByKey = {}
    for holder in groups.holders(group, keywords.get("method", "")):
        for key, member in type(holder).__annotations__.items():
            if key == weathering.MEMBER:
                continue
            if key in keywords and key != "sample":
                settings[key] = _from_keyword(key, member, keywords)
            elif key not in groups.METHOD_GROUPS:
                settings[key] = _from_stored(member, getattr(holder, key))
    for key in keywords.keys() - settings.keys() - _FOR_SAMPLES.keys() - weathering.KEYWORDS.keys():
        raise Error(f"'{key}' does not apply to the method '{settings.get('method')}'. Leave it out.")
    stored = settings.pop("sample") + settings.pop("more_samples")
    settings["samples"] = _samples(keywords) or stored
    if settings["samples"] and hasattr(group, weathering.MEMBER):
        settings["samples"] = weathering.adjusted(settings["samples"] + _weather(group, keywords), keywords)
    if settings["samples"]:
        _adjust(settings["samples"], keywords)
        _adjust_preparation(settings["samples"], keywords)
    return settings


def store(group: Any, settings: ByKey, before: ByKey | None = None) -> None:
    """Writes settings into a group.

    `before` is what the group held when the work began. Settings that still equal it are not written, so that changes
    made meanwhile stay. Defaults are written too, so that a later version's defaults cannot change the result.
    """
    before = before or {}
    for holder in groups.holders(group, settings.get("method", "")):
        for key, member in type(holder).__annotations__.items():
            if key not in settings:
                continue
            if key not in before or before[key] != settings[key]:
                _to_stored(holder, key, member, settings[key])
            elif "type" not in member.keywords and not holder.is_property_set(key):
                setattr(holder, key, settings[key])
    if before.get("samples") != settings["samples"]:
        sample_groups.write(group.sample, settings["samples"][0])
        _to_stored(group, "more_samples", None, [each for each in settings["samples"][1:] if not each.rule])
        if hasattr(group, weathering.MEMBER):
            _to_stored(group, weathering.MEMBER, None, [each for each in settings["samples"] if each.rule])


def check_alive(value: Any) -> None:
    """Raises ReferenceError if the settings point at something that has been deleted."""
    if is_dataclass(value):
        check_alive(vars(value))
    elif isinstance(value, (dict, list)):
        for each in value.values() if isinstance(value, dict) else value:
            check_alive(each)
    elif isinstance(value, bpy.types.ID):
        value.as_pointer()


def _widened(member: dict[str, Any], earlier: dict[str, Any]) -> dict[str, Any]:
    """A declaration that allows what either of two methods does."""
    merged = {**member, "options": member.get("options", set()) | _FRESH}
    for bound, wider in (("min", min), ("max", max)):
        if bound in earlier and bound in member:
            merged[bound] = wider(member[bound], earlier[bound])
    if "items" in earlier:
        merged["items"] = list({item[0]: item[:3] for item in earlier["items"] + member["items"]}.values())
    return merged


def _from_stored(member: Any, value: Any) -> Any:
    kind = member.keywords.get("type")
    if kind is SampleSettings:
        items = value if member.function is props.CollectionProperty else [value]
        return [sample_groups.read(item) for item in items if item.image]
    if kind is groups.ObjectLink:
        return [link.target for link in value if link.target and link.target.users_scene]
    return tuple(value) if member.function is props.FloatVectorProperty else value


def _from_keyword(key: str, member: Any, keywords: ByKey) -> Any:
    kind, value = member.keywords.get("type"), keywords[key]
    if kind is SampleSettings:
        return [_sample(item.name, keywords) for item in value]
    if kind is groups.ObjectLink:
        return [named(bpy.data.objects, "object", item.name) for item in value]
    if kind is Object:
        return named(bpy.data.objects, "object", value) if value else None
    if kind is Image:
        return pictures.find(value) if value else None
    return _from_stored(member, value)


def _to_stored(holder: Any, key: str, member: Any, value: Any) -> None:
    if isinstance(value, list):
        items = getattr(holder, key)
        items.clear()
        for each in value:
            if key in _SAMPLE_LISTS:
                sample_groups.write(items.add(), each)
            else:
                items.add().target = each
    else:
        setattr(holder, key, pictures.keep(value) if value and member.keywords.get("type") is Image else value)


def _samples(keywords: ByKey) -> list[Sample]:
    if len(keywords.keys() & SAMPLE_KEYS) > 1:
        raise Error("Give only one of 'sample', 'samples' and 'sample_material'.")
    if "sample_material" in keywords:
        return [tracing.sample_of(named(bpy.data.materials, "material", keywords["sample_material"]))]
    if "sample" in keywords:
        return [_sample(keywords["sample"], keywords)]
    return [_sample(item.name, keywords) for item in keywords.get("samples", ())]


def _weather(group: Any, keywords: ByKey) -> list[Sample]:
    """Samples that are given take the place of all the stored ones."""
    if weathering.MEMBER in keywords:
        return weathering.given(keywords[weathering.MEMBER], lambda name: _sample(name, keywords))
    return [] if keywords.keys() & SAMPLE_KEYS else weathering.stored(group)


def _sample(name: str, keywords: ByKey) -> Sample:
    picture = pictures.find(name)
    return samples.with_neighbours(picture) if keywords.get("find_maps", True) else Sample({"color": Source(picture)})


def _adjust(chosen: list[Sample], keywords: ByKey) -> None:
    for key in keywords.keys() & _MAP_KEYS:
        chosen[0].sources.pop(_MAP_KEYS[key], None)
        if keywords[key]:
            chosen[0].sources[_MAP_KEYS[key]] = Source(pictures.find(keywords[key]))
    if keywords.get("normal_map"):
        chosen[0].normals = samples.convention_by_name(chosen[0].sources["normal"].picture)
    for sample in chosen:
        sample.normals = keywords.get("normals", sample.normals)
    if len(keywords.get("sample_groups", chosen)) != len(chosen):
        raise Error(f"'sample_groups' needs one name for each of the {len(chosen)} samples. An empty name means none.")
    for sample, item in zip(chosen, keywords.get("sample_groups", ())):
        sample.group = item.name


def _adjust_preparation(chosen: list[Sample], keywords: ByKey) -> None:
    """Corners and the lens are those of the first sample. The other keywords hold for all."""
    for index, sample in enumerate(chosen):
        old = sample.preparation
        keys = keywords.keys() & sample_groups.STEPS.keys() - set(_OF_ONE_PHOTO if index else ())
        options = {**old.options, **{key: keywords[key] for key in keys}}
        sample.preparation = replace(old, is_on=keywords.get("prepare", old.is_on), options=options)
    if "corners" in keywords:
        corners = sample_groups.corners_of(keywords["corners"])
        chosen[0].preparation = replace(chosen[0].preparation, corners=corners, lens=0)
    if not any(sample.preparation.is_on for sample in chosen):
        check_preparing(keywords)


def check_preparing(keywords: ByKey) -> None:
    """For samples that are not prepared already."""
    for key in sorted(keywords.keys() & _PREPARING.keys()) if "prepare" not in keywords else ():
        raise Error(f"'{key}' steers how a photo is prepared. Turn 'prepare' on with it, or leave it out.")


def named(collection: Any, noun: str, name: str) -> Any:
    if name not in collection:
        raise Error(f"There is no {noun} '{name}'. Check the name.")
    return collection[name]
