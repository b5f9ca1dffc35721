"""Finds the maps of a downloaded material from the name of any one of its files.

A name such as `Metal_COL_2K_METALNESS` has several words that could name a map. The one that does is that by which
the folder's names differ: without it, they are all the same.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import map_words

EXTENSIONS = (".png", ".tif", ".tiff", ".exr", ".tga", ".bmp", ".webp", ".jpg", ".jpeg", ".hdr")  # the best first
_MOST_WORDS = 4  # in the name of a kind, with its number


@dataclass(frozen=True)
class _Reading:
    """One way to take a name: some of its words say the kind, and the rest name the material."""

    path: Path
    kind: str
    before: str
    words: str = ""  # none in a colour map that does not say what it is
    after: str = ""
    variant: str = ""

    @property
    def family(self) -> str:
        return self.before + self.after


@dataclass(frozen=True)
class MapSet:
    files: dict[str, Path]  # by kind, from `map_words`; there is always a `color`
    relatives: list[Path]  # every file that is named like these, whether or not its kind is known


def find(picked: Path) -> MapSet:
    """The files that belong with `picked`. At worst it is alone, and taken as the colour map."""
    paths = [picked, *(path for path in _images_in(picked.parent) if path != picked)]
    names = {path: "".join(_words(path)) for path in paths}
    families = defaultdict(list)
    for reading in (reading for path in paths for reading in _readings(path)):
        families[reading.family].append(reading)
    candidates = [(own, _members(own, families[own.family], set(names.values()))) for own in _readings(picked)]
    own, members = max((each for each in candidates if each[0] in each[1].values() and "color" in each[1]),
                       key=lambda each: _merit(*each))
    pattern = next((each for each in members.values() if each.words), None) if len(members) > 1 else None
    relatives = {reading.path for reading in families[own.family] if len(reading.words) > 1} | {
        path for path, name in names.items()
        if pattern and pattern.before and name.startswith(pattern.before) and name.endswith(pattern.after)}
    return MapSet({kind: each.path for kind, each in members.items() if kind != "unused"}, sorted(relatives))


def kind_of(path: Path) -> str:
    """The kind that a name suggests by itself: the last and longest of its words for one."""
    return min(_readings(path), key=lambda each: (not each.words, len(each.after), -len(each.words))).kind


def _members(own: _Reading, family: list[_Reading], names: set[str]) -> dict[str, _Reading]:
    """The best file of each kind. Of equals, the first in the folder's order."""
    # Single letters name maps in game engines, but elsewhere count photos. Only a count gets as far as F.
    letter = next((each for each in family if len(each.words) == 1), own)
    has_normals = any(each.kind.startswith("normal") or each.kind == "packed" for each in family)
    if not has_normals or letter.before + "f" + letter.after in names:
        family = [each for each in family if len(each.words.removesuffix(each.variant)) != 1]
    members: dict[str, _Reading] = {}
    for each in sorted(family, key=lambda each: (each != own, not each.words, each.variant not in (own.variant, "16"))):
        if each.path not in {member.path for member in members.values()}:
            members.setdefault(each.kind, each)
    return members


def _merit(own: _Reading, members: dict[str, _Reading]) -> tuple[bool, bool, int, bool]:
    """A number belongs to the material's name if that gives a set at all: `stone_color_2` goes with `stone_ao_2`."""
    return len(members) > 1, not own.variant, len(members), own.kind == "color"


def _readings(path: Path) -> Iterator[_Reading]:
    words = _words(path)
    for start in range(len(words)):
        for end in range(start + 1, min(start + _MOST_WORDS, len(words)) + 1):
            before, named, after = "".join(words[:start]), "".join(words[start:end]), "".join(words[end:])
            if found := map_words.kind_of(named):
                yield _Reading(path, found[0], before, named, after, found[1])
    yield _Reading(path, "color", "".join(words))


def _words(path: Path) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z\d])(?=[A-Z][a-z])", " ", path.stem)
    return re.findall(r"[^\s._-]+", spaced.lower())


def _images_in(folder: Path) -> list[Path]:
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in EXTENSIONS and path.name[0] != "."]
    except OSError:
        return []
    return sorted(paths, key=lambda path: (EXTENSIONS.index(path.suffix.lower()), path.name))
