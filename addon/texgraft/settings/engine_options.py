"""Blender properties made from the engine's own declarations of its options."""

import functools
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import bpy
from bpy import props

from ..engine import Error, describe

Scalar = bool | int | float | str | tuple[float, ...]
JobOptions = dict[str, Any]  # the keywords of a `Job`
Declarations = dict[str, dict[str, Any]]

SCALARS = ("integer", "number", "switch", "choice", "vector")
# The add-on sets these itself, from the scene and the preferences.
_MANAGED = ("sample", "scars", "scar_masks", "existing", "threads", "device", "device_index", "udim", "output",
            "redo_seed", "structure_only", "coordinates", "mix_masks")
_CHOICE_LABELS = {"uv": "UV Map", "xy": "Both Ways", "x": "Across", "y": "Up and Down", "rgb": "RGB"}


@functools.cache
def schema() -> dict[str, Any]:
    """From the copy beside the library, so that starting Blender loads nothing and cannot fail."""
    try:
        return json.loads((Path(__file__).parents[1] / "engine" / "lib" / "schema.json").read_bytes())
    except (OSError, ValueError):
        return {"methods": {}, "limits": {}}


@functools.cache
def load_failure() -> str:
    """Why the library does not load, or nothing if it does."""
    try:
        describe()
    except Error as error:
        return str(error).removesuffix(".") + "."
    return ""


def of_method(method: str) -> Declarations:
    return schema()["methods"].get(method, {}).get("options", {})


def offered(*methods: str) -> Declarations:
    """The options that the user sets: numbers, choices and single images. The first method to name one declares it."""
    found: Declarations = {}
    for method in methods:
        for key, option in of_method(method).items():
            is_image = option["type"] == "image" and not option["named"]
            if (option["type"] in SCALARS and not option.get("listed") or is_image) and key not in _MANAGED:
                found.setdefault(key, option)
    return found


def of_each_rule() -> Declarations:
    """The options that take a value for each sample that a rule places."""
    return {key: option for key, option in of_method("surface").items()
            if option["type"] in SCALARS and option.get("listed")}


def only_declared(method: str, options: JobOptions) -> JobOptions:
    return {key: value for key, value in options.items() if key in of_method(method)}


def scalars_for(method: str, scalars: dict[str, Scalar]) -> JobOptions:
    return {key: scalars[key] for key, option in of_method(method).items()
            if option["type"] in SCALARS and key in scalars}


def properties(declarations: Declarations, without: Iterable[str] = (), **defaults: Any) -> dict[str, Any]:
    return {key: _property(option, defaults.get(key, option.get("default")))
            for key, option in declarations.items() if key not in without}


def _property(option: dict[str, Any], default: Any) -> Any:
    # Blender ends a tooltip with a full stop of its own.
    common = {"name": option["label"], "description": option["help"].removesuffix(".")}
    if option["type"] == "image":
        return props.PointerProperty(type=bpy.types.Image, **common)
    common.update(default=default, options=set())
    if option["type"] == "switch":
        return props.BoolProperty(**common)
    if option["type"] == "vector":
        return props.FloatVectorProperty(subtype="XYZ", soft_min=-1, soft_max=1, precision=2, **common)
    if option["type"] == "choice":
        items = [(each["name"], _CHOICE_LABELS.get(each["name"], each["name"].replace("_", " ").title()),
                  each["help"].removesuffix("."), each["number"]) for each in option["choices"]]
        return props.EnumProperty(items=items, **common)
    if option["type"] == "integer":
        subtype = "PIXEL" if option["unit"] == "pixels" else "NONE"
        return props.IntProperty(min=int(option["min"]), max=int(option["max"]), subtype=subtype,
                                 **{**common, "default": int(default)})
    subtype = "DISTANCE" if option["unit"] == "length" else "FACTOR" if option["max"] == 1 else "NONE"
    return props.FloatProperty(min=option["min"], max=option["max"], subtype=subtype, step=1, **common)
