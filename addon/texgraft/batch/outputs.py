"""Writes a job's outputs under temporary names, beside where they belong."""

import os
import shutil
import uuid
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import bpy
from bpy.types import Material

from ..engine import Error
from ..files.engine_formats import FORMATS
from ..scene import image_paths, image_sets
from ..scene.endless.material import node_of
from ..work import endless_exporting, exporting
from ..work.tasks import finished
from . import flattening, job_list, models
from .job_list import BatchJob


def stage(
    job: BatchJob, results: dict[str, Material], say: Callable[[str], None], cleanup: ExitStack,
) -> dict[Path, Path]:
    """For each file that the outputs stand for, its temporary file. `results` has each object's material."""
    staged: dict[Path, Path] = {}
    exported = [output for output in job.outputs if output.suffix.lower() in models.EXPORTED]
    if any(map(node_of, results.values())):
        job_list.check_endless(job.outputs, job.engine)
    for output in job.outputs:
        output.parent.mkdir(parents=True, exist_ok=True)
        if output.suffix.lower() == ".blend":
            staged[output] = _save_blend(output, cleanup)
        elif output not in exported:
            folder = _folder_beside(output, cleanup)
            for name, material in results.items():
                stem = output.stem + f"_{image_paths.file_stem(name)}" * (len(results) > 1)
                if node_of(material):
                    files = finished(endless_exporting.files(material, job.engine or "gltf"))
                elif job.engine:
                    files = finished(exporting.files(material, FORMATS[job.engine]))
                else:
                    files = _own_files(material, output)
                _write_files(files, folder, stem)
            staged.update(_contents(folder, output))
    for note in flattening.apply_modifiers() if exported else ():
        say(note)
    for output in exported:
        folder = _folder_beside(output, cleanup)
        models.export(folder / output.name)
        staged.update(_contents(folder, output))
    return staged


def _save_blend(output: Path, cleanup: ExitStack) -> Path:
    """In the output's own folder, so that relative paths stay right."""
    partial = output.with_name(f".{output.stem}.{os.getpid()}.blend")
    cleanup.callback(partial.unlink, missing_ok=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(partial), copy=True)
    return partial


def _folder_beside(output: Path, cleanup: ExitStack) -> Path:
    """Not one of `tempfile`'s: on Windows, only their owner can read the files that are moved out of those."""
    folder = output.with_name(f".texgraft{uuid.uuid4().hex[:12]}")
    folder.mkdir()
    cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _contents(folder: Path, output: Path) -> dict[Path, Path]:
    """The main file comes last."""
    files = sorted((file for file in folder.rglob("*") if file.is_file()), key=lambda file: file.name == output.name)
    return {output.parent / file.relative_to(folder): file for file in files}


def _own_files(material: Material, output: Path) -> exporting.Files:
    """The material's images as they are."""
    files = {}
    for role, image in image_sets.results(material).items():
        for packed in image.packed_files:
            suffix = Path(packed.filepath).suffix
            if role == "color" and suffix != output.suffix.lower():
                raise Error(f"'output': the result has the sample's depth, and is a {suffix} file. Name it so.")
            tile = f".{packed.tile_number}" if image.source == "TILED" else ""
            files[("" if role == "color" else f"_{role}") + tile + suffix] = packed.packed_file.data
    return files


def _write_files(files: exporting.Files, folder: Path, stem: str) -> None:
    # The names of two objects may come out alike, once they are shortened and made fit for a file.
    free = image_paths.free_stem(stem, lambda each: any((folder / (each + ending)).exists() for ending in files))
    for ending, content in files.items():
        (folder / (free + ending)).write_bytes(content)
