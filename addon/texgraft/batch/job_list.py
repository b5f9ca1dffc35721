"""Reads a list of jobs as people save it, and checks all of it before any work begins."""

import codecs
import difflib
import json
import math
import os
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bpy import props

from ..engine import Error
from ..files.endless_shaders import ENGINES
from ..files.engine_formats import FORMATS
from ..operators.texturing import KEYWORDS, OPERATORS
from ..scene import pictures, samples
from ..settings import groups, keywords, weathering
from . import models

KINDS = {operator: kind for kind, operator in OPERATORS.items()}
IMAGES = (".png", ".exr")
_OWN_KEYS = ("name", "operator", "input", "output", "objects", "engine")
# UTF-32 comes first, as its marks begin like those of UTF-16.
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"),
          (codecs.BOM_UTF16_BE, "utf-16"))


@dataclass
class BatchJob:
    label: str
    operator: str
    input: Path | None
    outputs: list[Path]
    objects: list[str]
    keywords: dict[str, Any]
    files: list[Path]  # every file that the job reads
    engine: str  # the game engine that images are packed for, if any

    @property
    def writes_maps(self) -> bool:
        """As an image each."""
        return not self.engine and any(output.suffix.lower() in IMAGES for output in self.outputs)


class Mistakes(Error):
    """Everything that is wrong with a list, one mistake a line."""


def read(path: Path) -> list[BatchJob]:
    document = _parse(path)
    document = {"jobs": document} if isinstance(document, list) else document
    if not isinstance(document, dict) or not isinstance(document.get("jobs"), list) or not document["jobs"]:
        raise Mistakes(f"{path.name} holds no jobs. Write a list of them: [{{...}}, {{...}}].")
    defaults = document.get("defaults", {})
    mistakes = [f"{path.name}: '{key}' is unknown. The top level takes 'defaults' and 'jobs'."
                for key in document.keys() - {"defaults", "jobs"}]
    if not isinstance(defaults, dict):
        raise Mistakes(f"{path.name}: 'defaults' must be an object, {{...}}.")
    jobs: list[BatchJob] = []
    for number, entry in enumerate(document["jobs"], 1):
        if isinstance(entry, dict):
            jobs.append(_Checker(number, entry, defaults, path.parent, mistakes).job())
        else:
            mistakes.append(f"Job {number}: it must be an object, {{...}}.")
    mistakes += _clashes(jobs)
    if mistakes:
        raise Mistakes("\n".join(mistakes))
    return jobs


def inputs(jobs: list[BatchJob]) -> set[Path]:
    """The files that no job may replace."""
    return {file.resolve() for job in jobs for file in job.files}


def check_endless(outputs: list[Path], engine: str) -> None:
    if any(path.suffix.lower() not in (".blend", ".png") for path in outputs):
        raise Error("no model format holds an endless material. Write a .blend, or a .png for its atlas and shaders.")
    if engine and engine not in ENGINES:
        raise Error(f"an endless material has no shader for '{engine}'. Choose from: {', '.join(ENGINES)}.")


def _parse(path: Path) -> Any:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise Mistakes(f"The list '{path}' cannot be read ({error.strerror}). Check its path.") from error
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), json.detect_encoding(data))
    try:
        return json.loads(data.decode(encoding).rstrip() or "[]", object_pairs_hook=_without_repeats)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Mistakes(f"{path.name}, line {line}: the text is not UTF-8 or UTF-16. Save it as UTF-8.") from error
    except json.JSONDecodeError as error:
        advice = "Write each backslash twice, or use / in paths" if "escape" in error.msg else (
            "Check the commas, the straight double quotes and the brackets; JSON has no comments")
        raise Mistakes(f"{path.name}, line {error.lineno}, column {error.colno}: {error.msg}. {advice}.") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = [key for key, _ in pairs]
    for key in (key for key in keys if keys.count(key) > 1):
        values = " and as ".join(json.dumps(value, ensure_ascii=False) for each, value in pairs if each == key)
        raise Mistakes(f"'{key}' is given twice in one job, as {values}. Remove one.")
    return dict(pairs)


def _clashes(jobs: list[BatchJob]) -> list[str]:
    read = inputs(jobs)
    writers: dict[Path, BatchJob] = {}
    mistakes = []
    for job in jobs:
        for output in (output.resolve() for output in job.outputs):
            if output in read:
                mistakes.append(f"{job.label}, 'output': '{output}' is an input too. Choose another name.")
            elif writers.setdefault(output, job) is not job:
                mistakes.append(f"{job.label}, 'output': {writers[output].label} writes '{output}' too. Rename one.")
    return mistakes


class _Checker:
    def __init__(self, number: int, entry: dict[str, Any], defaults: dict[str, Any], folder: Path, mistakes: list[str]):
        self._label = f"Job {number}" + (f" ({entry['name']})" if entry.get("name") else "")
        self._entry, self._defaults, self._folder, self._mistakes = entry, defaults, folder, mistakes
        self._files: list[Path] = []
        self._given = {**defaults, **entry}
        self._may_name_images = str(self._given.get("input", "")).lower().endswith(".blend")

    def job(self) -> BatchJob:
        given = self._given
        source = self._checked("input", self._input) if "input" in given else None
        operator = self._checked("operator", self._operator) or "texture_mesh"
        engine = self._checked("engine", self._engine) or ""
        outputs = self._checked("output", lambda value: self._outputs(value, operator, engine)) or []
        objects = self._checked("objects", self._texts) if "objects" in given else []
        declared = self._declared(KINDS[operator])
        known = {key for each in KEYWORDS.values() for key in each}
        # A default may be meant for other jobs. A sample in the job takes the place of any form of it there.
        has_sample = self._entry.keys() & {*keywords.SAMPLE_KEYS, "like"}
        keys = [key for key in given if key not in _OWN_KEYS and (key in self._entry or key not in known or (
            key in declared and not (has_sample and key in keywords.SAMPLE_KEYS)))]
        found = {key: self._checked(key, lambda value: self._keyword(key, value, declared)) for key in keys}
        count = len(found.keys() & keywords.SAMPLE_KEYS)
        if operator == "heal_faces":
            if not given.get("group"):
                self._mistakes.append(f"{self._label}, 'group': name the vertex group of the faces to heal.")
        elif count > 1 or not (count or self._may_name_images):
            self._mistakes.append(f"{self._label}, 'sample': give one of 'sample', 'samples' and 'sample_material'.")
        elif count:
            self._checked("prepare", lambda _: keywords.check_preparing(found))
        # Without a sample or an operator, each object of a .blend is textured as what its settings say it is.
        operator = operator if count or "operator" in given else ""
        return BatchJob(self._label, operator, source, outputs, objects or [], found, self._files, engine)

    def _checked(self, key: str, check: Any) -> Any:
        try:
            return check(self._given.get(key))
        except Error as error:
            self._mistakes.append(f"{self._label}, '{key}': {error}")
            return None

    def _declared(self, kind: str) -> dict[str, Any]:
        """The operator's keywords, with the ranges of the method that the job names."""
        declared = {key: member for key, member in KEYWORDS[kind].items() if key != "folder"}
        method = self._given.get("method", None if self._may_name_images else "auto")
        if kind != "image" or not isinstance(method, str) or method not in groups.METHOD_GROUPS:
            return declared
        own = keywords.declare(groups.METHOD_GROUPS[method], groups.ImageSettings)
        return {key: member for key, member in own.items() if key in declared}

    def _operator(self, value: Any) -> str:
        value = value or ("texture_mesh" if "input" in self._given else "synthesize_image")
        if not isinstance(value, str) or value not in KINDS:
            raise Error(f"it cannot be {_shown(value)}. Choose from: {', '.join(KINDS)}.")
        if value != "synthesize_image" and "input" not in self._given:
            raise Error(f"{value} needs a model. Name one as 'input'.")
        return value

    def _input(self, value: Any) -> Path:
        path = self._path(value)
        if path.suffix.lower() not in models.READ:
            raise Error(f"'{path.name}' is not a model. Give a file that ends in {', '.join(models.READ)}.")
        if not _is_file(path):
            raise Error(f"there is no file '{path}'. Paths start from the folder of the list.")
        self._files.append(path)
        return path

    def _engine(self, value: Any) -> str:
        if value not in (None, "", *FORMATS):
            raise Error(f"it cannot be {_shown(value)}. Choose from: {', '.join(FORMATS)}.")
        return str(value or "")

    def _outputs(self, value: Any, operator: str, engine: str) -> list[Path]:
        exported = () if operator == "synthesize_image" else models.EXPORTED
        allowed = (".blend", *exported, *((".png",) if engine else IMAGES))
        paths = [self._path(text) for text in self._texts(value)] if value else []
        if not paths or any(path.suffix.lower() not in allowed for path in paths):
            raise Error(f"give a path, or a list of paths, ending in {', '.join(allowed)}.")
        if operator == "endless_material":
            check_endless(paths, engine)
        return paths

    def _keyword(self, key: str, value: Any, declared: dict[str, Any]) -> Any:
        if key not in declared:
            close = difflib.get_close_matches(key.lower(), [*declared, *_OWN_KEYS], 1)
            raise Error("this job takes no such key." + (f" Did you mean '{close[0]}'?" if close else " Remove it."))
        if key in ("samples", "scars"):
            return [{"name": self._picture(text, with_neighbours=True)} for text in self._texts(value)]
        if key == weathering.MEMBER:
            return json.dumps([{**entry, "sample": self._picture(entry["sample"], with_neighbours=True)}
                               for entry in weathering.checked(value)])
        if declared[key].function is props.CollectionProperty:
            return [{"name": name} for name in self._texts(value)]
        if key in keywords.PICTURE_KEYS and (value != "" or key == "sample"):
            return self._picture(value, with_neighbours=key == "sample")
        return _corners(value) if key == "corners" else _scalar(value, declared[key])

    def _picture(self, value: Any, with_neighbours: bool) -> str:
        path = self._path(value)
        path = path if _is_file(path) else pictures.bundled(value) or path
        if _is_file(path):
            sources = samples.with_neighbours(path).sources.values() if with_neighbours else ()
            self._files += [path, *(source.picture for source in sources)]
            return str(path)
        if self._may_name_images and "/" not in value and "\\" not in value:
            return str(value)  # It may be an image in the .blend.
        raise Error(f"there is no file '{path}'. Paths start from the folder of the list.")

    def _path(self, value: Any) -> Path:
        if not isinstance(value, str) or not value.strip():
            raise Error(f"it cannot be {_shown(value)}. Give a path in double quotes.")
        if min(value) < " ":
            raise Error(f"{_shown(value)} holds a control character. Write each backslash twice, or use /.")
        # macOS and other systems store an accented letter in different ways, which look the same.
        spellings = [value, unicodedata.normalize("NFC", value), unicodedata.normalize("NFD", value)]
        paths = [self._folder / os.path.expanduser(text.replace("\\", "/")) for text in spellings]
        return next(filter(_is_file, paths), paths[0])

    def _texts(self, value: Any) -> list[str]:
        items = value if isinstance(value, list) else [value]
        if not all(isinstance(item, str) for item in items):
            raise Error(f"it cannot be {_shown(value)}. Give a text in double quotes, or a list of them.")
        return items


def _corners(value: Any) -> Any:
    pairs = value if isinstance(value, list) and len(value) == 4 else [None]
    if not all(isinstance(pair, list) and len(pair) == 2 and all(map(_is_number, pair)) for pair in pairs):
        raise Error(f"it cannot be {_shown(value)}. Give four pairs of x and y in the photo's pixels, such as "
                    "[[0, 0], [800, 0], [800, 600], [0, 600]].")
    return value


def _scalar(value: Any, member: Any) -> Any:
    limits = member.keywords
    low, high = limits.get("min", -math.inf), limits.get("max", math.inf)
    if member.function is props.EnumProperty:
        names = [item[0] for item in limits["items"]]
        is_right, allowed = value in names, "one of " + ", ".join(names)
    elif member.function is props.BoolProperty:
        is_right, allowed = isinstance(value, bool), "true or false, without quotes"
    elif member.function is props.StringProperty:
        is_right, allowed = isinstance(value, str), "a name in double quotes"
    elif member.function is props.FloatVectorProperty:
        is_right = isinstance(value, list) and len(value) == 3 and all(map(_is_number, value)) and any(value)
        allowed = "three numbers that are not all zero, such as [0, 0, 1]"
    else:
        is_whole = member.function is props.IntProperty
        is_right = _is_number(value) and low <= value <= high and not (is_whole and value % 1)
        allowed = f"a {'whole ' * is_whole}number from {low:.10g} to {high:.10g}, without quotes"
        value = int(value) if is_right and is_whole else value
    if not is_right:
        raise Error(f"it cannot be {_shown(value)}. Give {allowed}.")
    return value


def _is_number(value: Any) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool) and abs(value) < 1e38


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def _shown(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)[:80]
