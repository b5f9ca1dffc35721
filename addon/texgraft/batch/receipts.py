"""Remembers which files a job wrote and from what, so that it is not run twice and overwrites nobody else's files."""

import hashlib
import json
import os
import zlib
from pathlib import Path
from typing import Any

from ..engine import Error
from ..scene.pictures import BUNDLED
from .job_list import BatchJob


class Receipt:
    """A hidden file beside the job's first output. Paths in it are relative, so the folder may be moved whole."""

    def __init__(self, job: BatchJob, root: Path) -> None:
        self._root, self._path = job.outputs[0].parent, job.outputs[0].with_name(f".{job.outputs[0].name}.texgraft")
        asked = json.dumps([job.operator, job.objects, job.keywords, list(map(str, job.outputs))], sort_keys=True)
        sums = " ".join(_checksum(file) for file in job.files) + job.engine
        self._request = _digest(_without(asked, BUNDLED, root) + sums)
        self._request_in_1_0 = _digest(_without(asked, root) + sums)  # which told the add-on's folders apart
        self._record: dict[str, Any] = {"request": "", "files": {}}
        try:
            record = json.loads(self._path.read_bytes())
            self._record = {"request": record["request"], "files": dict(record["files"])}
        except (OSError, ValueError, KeyError, TypeError):
            pass  # Without a receipt, nothing counts as finished or as ours.

    def is_finished(self) -> bool:
        is_same = self._record["request"] in (self._request, self._request_in_1_0)
        return is_same and all((self._root / name).exists() for name in self._record["files"])

    def check_free(self, paths: list[Path]) -> None:
        for path in paths:
            if path.exists() and _checksum(path) not in self._record["files"].get(self._name(path), ()):
                raise Error(f"'{path}' exists, and is not as this job wrote it. Move it away, or use --force.")

    def deliver(self, staged: dict[Path, Path]) -> None:
        """Renames each staged file to its key. An interruption leaves every file either old or new, and ours."""
        new = {self._name(path): [_checksum(file)] for path, file in staged.items()}
        old = self._record["files"]
        self._write("", {**old, **{name: [*old.get(name, ()), *new[name]] for name in new}})
        for path, file in staged.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            file.replace(path)
        self._write(self._request, new)

    def _name(self, path: Path) -> str:
        is_same_drive = path.drive == self._root.drive
        return Path(os.path.relpath(path, self._root) if is_same_drive else path).as_posix()

    def _write(self, request: str, files: dict[str, list[str]]) -> None:
        partial = self._path.with_name(f"{self._path.name}.{os.getpid()}")
        partial.write_text(json.dumps({"request": request, "files": files}))
        partial.replace(self._path)


def _without(text: str, *folders: Path) -> str:
    """Takes folders out of JSON, and out of JSON that is a text within it, as `weather` is."""
    for folder in folders:
        spelling = json.dumps(str(folder))[1:-1]
        text = text.replace(json.dumps(spelling)[1:-1], "").replace(spelling, "")
    return text


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _checksum(path: Path) -> str:
    total = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            total = zlib.crc32(block, total)
    return f"{path.stat().st_size}:{total:08x}"
