"""The methods, their options and the limits, as the library declares them."""

import copy
import functools
import json
from typing import Any

from . import library


def describe() -> dict[str, Any]:
    """Returns `limits`, and `methods` with each one's `label`, `help` and `options`."""
    return copy.deepcopy(_schema())


def devices() -> list[dict[str, Any]]:
    """Any OpenCL devices, graphics cards first: each one's `index`, `name`, `platform` and `kind`."""
    return list(json.loads(library.get().text("tg_devices"))["devices"])


def memory_limit() -> int:
    """The most bytes that a job may need: the machine's memory, or less under a container or a ulimit."""
    return int(library.get().raw.tg_memory_limit())


def options_of(method: str) -> dict[str, dict[str, Any]]:
    """The declarations of a method's options, shared and so not to be changed."""
    options: dict[str, dict[str, Any]] = _schema()["methods"][method]["options"]
    return options


def limit(name: str) -> int:
    return int(_schema()["limits"][name])


@functools.cache
def _schema() -> dict[str, Any]:
    schema: dict[str, Any] = json.loads(library.get().text("tg_describe"))
    return schema
