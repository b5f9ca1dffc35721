"""Flags made from the engine's declarations of its options, and the values that they stand for."""

import argparse
from typing import Any

import numpy as np

from ..engine import Error, load_image
from ..engine.arrays import Array

Declarations = dict[str, dict[str, Any]]


def add(parser: argparse.ArgumentParser, declarations: Declarations) -> None:
    """A flag that is not given is None, so that the engine's default holds."""
    for key, option in declarations.items():
        default = option.get("default")
        shown = ("on" if default else "off") if option["type"] == "switch" else default
        words = option["help"] + ("" if default is None else f" Default: {shown}.")
        repeats: dict[str, Any] = {"action": "append"} if default is not None and option.get("listed") else {}
        parser.add_argument(_flag(key), dest=key, help=words.replace("%", "%%"), **_form(option), **repeats)


def values(arguments: argparse.Namespace, declarations: Declarations) -> dict[str, Any]:
    """The options that were given, with their files read."""
    given = {key: getattr(arguments, key) for key in declarations}
    return {key: _value(key, declarations[key], words) for key, words in given.items() if words is not None}


def files(arguments: argparse.Namespace, declarations: Declarations) -> list[str]:
    """Every word that may name a file to be read."""
    return [
        word.partition("=")[2] if option.get("named") else word
        for key, option in declarations.items() if option["type"] in ("image", "numbers", "indices")
        for word in getattr(arguments, key) or []]


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def _form(option: dict[str, Any]) -> dict[str, Any]:
    match option["type"]:
        case "switch":
            return {"action": argparse.BooleanOptionalAction}
        case "choice":
            return {"choices": [choice["name"] for choice in option["choices"]]}
        case "integer" | "number":
            return {"type": int if option["type"] == "integer" else float, "metavar": (option["unit"] or "n").upper()}
        case "vector":
            return {"type": float, "nargs": 3, "metavar": ("X", "Y", "Z")}
        case "image":
            return {"action": "append", "metavar": "NAME=FILE" if option["named"] else "FILE"}
    return {"nargs": "+", "metavar": "N"}


def _value(key: str, option: dict[str, Any], words: Any) -> Any:
    if option["type"] in ("numbers", "indices"):
        return _table(key, option["columns"], words)
    if option["type"] != "image":
        return words
    images: list[Any]
    if option["named"]:
        images = _named_images(key, words)
    else:
        images = [load_image(word) for word in words]
    if len(images) > 1 and not option["listed"]:
        raise Error(f"{_flag(key)} takes one file" + (" for each name." if option["named"] else "."))
    return images if option["listed"] else images[0]


def _named_images(key: str, words: list[str]) -> list[dict[str, Array]]:
    """A name that comes again belongs to the next sample."""
    sets: list[dict[str, Array]] = []
    for word in words:
        name, _, path = word.partition("=")
        if not (name.isidentifier() and path):
            raise Error(f"{_flag(key)} takes a one-word name and a file, as in normal=wall_normal.png, not '{word}'.")
        if all(name in images for images in sets):
            sets.append({})
        next(images for images in sets if name not in images)[name] = load_image(path)
    return sets


def _table(key: str, columns: int, words: list[str]) -> Array:
    try:
        if len(words) == 1 and words[0].endswith(".npy"):
            return np.asarray(np.load(words[0], allow_pickle=False))
        return np.array(" ".join(words).replace(",", " ").split(), float).reshape(-1, columns or 1)
    except (OSError, ValueError, EOFError) as error:
        raise Error(f"{_flag(key)} takes numbers, {columns or 1} to a row, or a .npy file: {error}.") from error
