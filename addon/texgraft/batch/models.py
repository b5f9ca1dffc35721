"""Model files, through Blender's importers and exporters."""

from pathlib import Path

import addon_utils
import bpy
import numpy as np
from bpy.types import LayerCollection, Object

from ..engine import Error
from ..scene import meshes, textures

EXPORTED = (".glb", ".gltf", ".fbx")
READ = (".blend", ".obj", *EXPORTED)


def open_file(path: Path | None) -> None:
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
        elif suffix == ".fbx":
            _enable("io_scene_fbx")
            bpy.ops.import_scene.fbx(filepath=str(path))
        elif path:
            _enable("io_scene_gltf2")
            bpy.ops.import_scene.gltf(filepath=str(path))
    except RuntimeError as error:
        raise Error(f"'{path}' cannot be opened ({last_line(error)}). Save it again.") from error


def export(path: Path) -> None:
    """Writes what renders, with its textures. Modifiers count only once `flattening` has applied them."""
    suffix = path.suffix.lower()
    if any(image.source == "TILED" and image.users for image in bpy.data.images):
        raise Error(f"{'FBX' if suffix == '.fbx' else 'glTF'} cannot hold UDIM tiles. Write a .blend, or set 'unwrap' "
                    "to \"always\" and 'tiles' to 1.")
    textures.mend_paths()
    if suffix == ".fbx":
        _enable("io_scene_fbx")
        rendered = _rendered(bpy.context.view_layer.layer_collection)
        with bpy.context.temp_override(selected_objects=[ob for ob in bpy.context.view_layer.objects
                                                         if ob in rendered or ob.type not in meshes.TYPES]):
            bpy.ops.export_scene.fbx(filepath=str(path), use_selection=True, use_mesh_modifiers=False,
                                     path_mode="COPY", embed_textures=True, add_leaf_bones=False)
    else:
        _enable("io_scene_gltf2")
        _fill_empty_slots()
        # Some readers, assimp among them, fail on sparse shape keys.
        has_sparse = "export_try_sparse_sk" in bpy.ops.export_scene.gltf.get_rna_type().properties
        dense = {"export_try_sparse_sk": False} if has_sparse else {}
        bpy.ops.export_scene.gltf(filepath=str(path), export_format="GLB" if suffix == ".glb" else "GLTF_SEPARATE",
                                  export_texture_dir=f"{path.stem}_textures", use_renderable=True, **dense)


def last_line(error: Exception) -> str:
    """What an operator's failure has to say, without its traceback."""
    lines = [line for line in str(error).splitlines() if line.strip() and not line.startswith("Location:")]
    return (lines or [""])[-1].removeprefix("Error: ").strip(" .")


def _fill_empty_slots() -> None:
    """The glTF exporter of Blender 3.4 fails on them, if any material names a UV map."""
    empty = [slot for ob in bpy.data.objects for slot in ob.material_slots if slot.material is None]
    default = bpy.data.materials.new("Default") if empty else None
    for slot in empty:
        slot.material = default


def _rendered(layer: LayerCollection) -> set[Object]:
    if layer.collection.hide_render:
        return set()
    own = set() if layer.exclude else {ob for ob in layer.collection.objects if not ob.hide_render}
    return own.union(*map(_rendered, layer.children))


def _enable(add_on: str) -> None:
    # Blender 3.4's glTF add-on uses a name that the NumPy of some Linux distributions has dropped.
    if "bool" not in vars(np):
        vars(np)["bool"] = bool
    if not addon_utils.check(add_on)[1]:
        addon_utils.enable(add_on, default_set=True)
