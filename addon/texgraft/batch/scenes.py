"""Opens a job's input, and writes its outputs under temporary names."""

import os
import tempfile
from contextlib import ExitStack
from pathlib import Path

import addon_utils
import bpy
import numpy as np
from bpy.types import Object

from ..engine import Error
from ..scene import materials, meshes, textures
from .job_list import IMAGES


def open_model(path: Path | None) -> None:
    suffix = path.suffix.lower() if path else ""
    try:
        if suffix == ".blend":
            bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False, use_scripts=False)
            if bpy.context.mode != "OBJECT":
                bpy.ops.object.mode_set(mode="OBJECT")
            return
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        if suffix == ".obj":
            bpy.ops.wm.obj_import(filepath=str(path))
        elif path:
            enable_gltf()
            bpy.ops.import_scene.gltf(filepath=str(path))
    except RuntimeError as error:
        raise Error(f"'{path}' cannot be opened ({last_line(error)}). Save it again.") from error


def select(names: list[str]) -> list[Object]:
    """The named objects. Without names, those that hold a sample, or failing that all that have a surface."""
    present = {ob.name: ob for ob in bpy.context.view_layer.objects}
    for name in (name for name in names if name not in present or present[name].type not in meshes.TYPES):
        raise Error(f"'objects': there is no mesh or curve '{name}'. There are: {', '.join(sorted(present)[:20])}.")
    visible = [ob for ob in present.values() if ob.type in meshes.TYPES and ob.visible_get() and _has_faces(ob)]
    prepared = [ob for ob in visible if getattr(ob.texgraft, ob.texgraft.kind).sample.image]
    objects = [present[name] for name in names] or prepared or visible
    if not objects:
        raise Error("'input' holds no visible mesh with faces. Choose another file.")
    return objects


def activate(objects: list[Object]) -> None:
    for ob in objects:
        ob.hide_select = ob.hide_viewport = False
        ob.hide_set(False)
    for ob in bpy.context.view_layer.objects:
        ob.select_set(ob in objects)
    bpy.context.view_layer.objects.active = objects[0]


def stage(output: Path, results: dict[str, bpy.types.Material], cleanup: ExitStack) -> dict[Path, Path]:
    """For each file that `output` stands for, the temporary file beside it. The main file comes last."""
    output.parent.mkdir(parents=True, exist_ok=True)
    suffix = output.suffix.lower()
    if suffix == ".blend":
        # In the same folder, so that relative paths stay right.
        partial = output.with_name(f".{output.stem}.{os.getpid()}.blend")
        cleanup.callback(partial.unlink, missing_ok=True)
        bpy.ops.wm.save_as_mainfile(filepath=str(partial), copy=True)
        return {output: partial}
    folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix=".texgraft", dir=output.parent)))
    if suffix in IMAGES:
        for name, material in results.items():
            stem = output.stem + f"_{textures.file_stem(name)}" * (len(results) > 1)
            _write_images(material, folder, stem, suffix)
    else:
        export_gltf(folder / output.name)
    files = sorted((file for file in folder.rglob("*") if file.is_file()), key=lambda file: file.name == output.name)
    return {output.parent / file.relative_to(folder): file for file in files}


def export_gltf(path: Path) -> None:
    if any(image.source == "TILED" and image.users for image in bpy.data.images):
        raise Error("glTF cannot hold UDIM tiles. Write a .blend, or set 'unwrap' to \"always\" and 'tiles' to 1.")
    enable_gltf()
    bpy.ops.export_scene.gltf(
        filepath=str(path), export_format="GLB" if path.suffix.lower() == ".glb" else "GLTF_SEPARATE",
        export_texture_dir=f"{path.stem}_textures", use_renderable=True,
        export_apply=not any(ob.data.shape_keys for ob in bpy.data.objects if ob.type == "MESH"))


def enable_gltf() -> None:
    # Blender 3.4's glTF add-on uses a name that the NumPy of some Linux distributions has dropped.
    if "bool" not in vars(np):
        vars(np)["bool"] = bool
    if not addon_utils.check("io_scene_gltf2")[1]:
        addon_utils.enable("io_scene_gltf2", default_set=True)


def last_line(error: Exception) -> str:
    lines = [line for line in str(error).splitlines() if line.strip() and not line.startswith("Location:")]
    return (lines or [""])[-1].removeprefix("Error: ").strip(" .")


def _has_faces(ob: Object) -> bool:
    with meshes.working_mesh(ob, applied=True) as mesh:
        return len(mesh.polygons) > 0


def _write_images(material: bpy.types.Material, folder: Path, stem: str, suffix: str) -> None:
    files: dict[str, bpy.types.PackedFile] = {}  # by what follows the stem
    for role, image in materials.own_images(material).items():
        for packed in image.packed_files:
            own_suffix = Path(packed.filepath).suffix
            if role == "color" and own_suffix != suffix:
                raise Error(f"'output': the result has the sample's depth, and is a {own_suffix} file. Name it so.")
            tile = f".{packed.tile_number}" if image.source == "TILED" else ""
            files[("" if role == "color" else f"_{role}") + tile + own_suffix] = packed.packed_file
    # The names of two objects may come out alike, once they are shortened and made fit for a file.
    free = textures.free_stem(stem, lambda each: any((folder / (each + ending)).exists() for ending in files))
    for ending, file in files.items():
        (folder / (free + ending)).write_bytes(file.data)
