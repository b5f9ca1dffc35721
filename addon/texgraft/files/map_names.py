"""Finds the maps of a downloaded material from the name of any one of its files."""

import re
from dataclasses import dataclass
from pathlib import Path

EXTENSIONS = (".png", ".tif", ".tiff", ".exr", ".tga", ".bmp", ".webp", ".jpg", ".jpeg", ".hdr")  # the best first

# What vendors call each kind of file, written for a lower-case name with "_" between its words.
_WORDS = {
    "color": r"(base_?)?colou?r|col|diffuse|diff|albedo|alb",
    "normal_gl": r"(normal|nor|nrm)_?(open_?)?gl",
    "normal_dx": r"(normal|nor|nrm)_?(dx|direct_?x)",
    "normal": r"normal|norm|nor|nrm",
    "packed": r"arm|orm|occlusion_?roughness_?metallic",
    "roughness": r"roughness|rough|rgh",
    "gloss": r"glossiness|gloss|smoothness",
    "height": r"height|displacement|disp|bump",
    "metallic": r"metallic|metalness|metal",
    "occlusion": r"(ambient_?)?occlusion|ao",
    "opacity": r"opacity|alpha",
    "emission": r"emission|emissive",
}
_KINDS = "|".join(f"(?P<{kind}>{words})" for kind, words in _WORDS.items())
_PATTERN = re.compile(rf"(?:^|_)(?:{_KINDS})(?:_?map)?(?:_?(?:var_?)?\d{{1,2}})?(?=_|$)")


@dataclass(frozen=True)
class _Name:
    path: Path
    kind: str
    family: str  # the name without the word for its kind
    whole: str


def find_set(picked: Path) -> dict[str, Path]:
    """The files that belong with `picked`, by kind. There is always a `color`: at worst, the file itself."""
    chosen = _parse(picked)
    beside = [_parse(path) for path in _images_in(picked.parent) if path != picked]
    found = {name.kind: name.path for name in [*reversed(beside), chosen] if name.family == chosen.family}
    if "color" not in found:
        # A colour file need not say what it is, and may end in a word such as "metal".
        plain = next((name for name in beside if name.whole == chosen.family), None)
        if plain:
            found["color"] = plain.path
        else:
            found = {name.kind: name.path for name in reversed(beside) if name.family == chosen.whole}
            found["color"] = picked
    return found


def kind_of(path: Path) -> str:
    return _parse(path).kind


def _images_in(folder: Path) -> list[Path]:
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in EXTENSIONS and path.name[0] != "."]
    except OSError:
        return []
    return sorted(paths, key=lambda path: (EXTENSIONS.index(path.suffix.lower()), path.name))


def _parse(path: Path) -> _Name:
    words = re.sub(r"[\s._-]+", "_", re.sub(r"(?<=[a-z\d])(?=[A-Z][a-z])", "_", path.stem)).lower()
    whole = words.replace("_", "")
    matches = list(_PATTERN.finditer(words))
    if not matches:
        return _Name(path, "color", whole, whole)
    last = matches[-1]
    kind = next(kind for kind in _WORDS if last[kind])
    return _Name(path, kind, (words[:last.start()] + words[last.end():]).replace("_", ""), whole)
