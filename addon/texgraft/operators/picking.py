"""Choosing samples and editing the lists in the panels. Each operator is told the path of the setting it changes."""

# Blender declares properties in annotations, whose texts flake8 would read as types.
# flake8: noqa: F722, F821

import math
from contextlib import suppress
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty, StringProperty
from bpy.types import Context, Event, Image, Object, Operator

from ..engine import Error
from ..scene import pictures, samples, sizing, tracing
from ..settings import sample_groups, typed
from ..work import neighbours
from ..work.tasks import explained


def path_to(stored: Any, member: str = "") -> str:
    """From the context to a group of settings, or to one of its members."""
    owner = "scene" if isinstance(stored.id_data, bpy.types.Scene) else "object"
    return f"{owner}.{stored.path_from_id()}" + (f".{member}" if member else "")


def setting_at(context: Context, path: str) -> Any:
    owner, _, rest = path.partition(".")
    return (context.scene if owner == "scene" else context.object).path_resolve(rest)


class Edit(Operator):
    """A subclass gives `change`, which may raise `Error`."""

    bl_options = {"UNDO", "INTERNAL"}

    def change(self, context: Context) -> None:
        raise NotImplementedError

    def setting(self, context: Context) -> Any:
        return setting_at(context, self.path)

    def execute(self, context: Context) -> set[str]:
        try:
            self.change(context)
        except Exception as error:
            self.report({"ERROR"}, str(explained(error)))
            return {"CANCELLED"}
        return {"FINISHED"}


PATH = StringProperty(options={"HIDDEN"})
_PREPARE = BoolProperty(name="Prepare Photo", options={"SKIP_SAVE"}, description=(
    "Straighten a photo, even its light, leave out what does not belong, and derive its maps"))


def _suit(ob: Object, stored: Any, sample: samples.Sample) -> None:
    """Before an object's first sample changes. A size that the user has not touched goes along with the sample."""
    _start_automatic(stored)
    first_size = sizing.first_for if hasattr(stored, "resolution") else sizing.known
    earlier, size = stored.sample.image, stored.sample_size if stored.is_property_set("sample_size") else 0
    with suppress(Error):  # The button will say what is wrong with the object.
        is_untouched = not size or earlier and math.isclose(size, first_size(ob, earlier), rel_tol=1e-6)
        if is_untouched and (size := first_size(ob, sample.picture)):
            stored.sample_size = size


def _start_automatic(stored: Any) -> None:
    """The default resolution is that of scripts, and is fixed."""
    if hasattr(stored, "resolution") and not stored.is_property_set("resolution"):
        stored.resolution = 0


class _Pick(Edit):
    def choose(self, context: Context, sample: samples.Sample) -> None:
        setting = self.setting(context)
        if self.path.startswith("object.") and self.path.endswith(".sample"):
            _suit(context.object, setting_at(context, self.path.removesuffix(".sample")), sample)
        sample_groups.choose(setting.add() if hasattr(setting, "add") else setting, sample)


class _PickPhoto(_Pick):
    """A photo is prepared for someone who presses the button, and for a script only if it asks."""

    def ask_to_prepare(self) -> None:
        if not self.properties.is_property_set("prepare"):
            self.prepare = True

    def choose(self, context: Context, sample: samples.Sample) -> None:
        # A file with maps beside it is a finished material, and a scar is no material at all.
        is_photo = len(sample.sources) == 1 and not self.path.endswith("scars")
        sample.preparation = samples.Preparation(is_on=self.prepare and is_photo)
        super().choose(context, sample)


class OpenSample(_PickPhoto):
    """Open a photo, or any one file of a downloaded material. Its other maps are found by their names"""

    bl_idname, bl_label = "texgraft.open_sample", "Open Sample"
    path: PATH
    filepath: StringProperty(subtype="FILE_PATH")
    prepare: _PREPARE
    filter_image: BoolProperty(default=True, options={"HIDDEN"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Context, event: Event) -> set[str]:
        self.ask_to_prepare()
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def change(self, context: Context) -> None:
        sample = samples.with_neighbours(pictures.find(self.filepath))
        pictures.read(sample.picture)  # A bad file is refused now, rather than when the button is pressed.
        self.choose(context, sample)


class UseBundled(_Pick):
    """Try this sample"""

    bl_idname, bl_label = "texgraft.use_bundled", "Use Bundled Sample"
    path: PATH
    name: StringProperty()

    def change(self, context: Context) -> None:
        self.choose(context, samples.with_neighbours(pictures.bundled(self.name)))


class UseMaterial(_Pick):
    """Take the sample and its maps from this material"""

    bl_idname, bl_label = "texgraft.use_material", "Use Material"
    path: PATH
    name: StringProperty()

    def change(self, context: Context) -> None:
        self.choose(context, tracing.sample_of(bpy.data.materials[self.name]))


class UseSampleOf(_Pick):
    """Take the sample that this object has in another of its tabs, prepared as it is there"""

    bl_idname, bl_label = "texgraft.use_sample_of", "Use the Same Sample"
    path: PATH
    kind: StringProperty()

    def change(self, context: Context) -> None:
        self.choose(context, sample_groups.read(getattr(context.object.texgraft, self.kind).sample))


class UseShownImage(_PickPhoto):
    """Take the image that this editor shows as the sample"""

    bl_idname, bl_label = "texgraft.use_shown_image", "Use This Image"
    path: PATH
    prepare: _PREPARE

    def invoke(self, context: Context, event: Event) -> set[str]:
        self.ask_to_prepare()
        return self.execute(context)

    def change(self, context: Context) -> None:
        self.choose(context, samples.with_neighbours(context.space_data.image))


class MatchObject(Edit):
    """Take the sample and the size of this textured object, so that the rows run on from it at the same heights"""

    bl_idname, bl_label = "texgraft.match_object", "Match Object"
    name: StringProperty()

    def change(self, context: Context) -> None:
        ob = context.object
        _start_automatic(getattr(ob.texgraft, ob.texgraft.kind))
        typed.store_on_object(ob, neighbours.continuing(ob, ob.texgraft.kind, self.name, {}))


class AddMap(Edit):
    """Add a map that was not found by its name"""

    bl_idname, bl_label = "texgraft.add_map", "Add Map"
    path: PATH

    def change(self, context: Context) -> None:
        maps = self.setting(context)
        free = [role for role in samples.ROLES[1:] if role not in {each.role for each in maps}]
        if not free:
            raise Error("Every role has a map already. Change one of them instead.")
        maps.add().role = free[0]


class RemoveItem(Edit):
    """Take this off the list. Nothing is deleted"""

    bl_idname, bl_label = "texgraft.remove_item", "Remove"
    path: PATH
    index: IntProperty()

    def change(self, context: Context) -> None:
        self.setting(context).remove(self.index)


class FitSize(Edit):
    """Choose a size that suits this object"""

    bl_idname, bl_label = "texgraft.fit_size", "Fit to Object"
    path: PATH

    def change(self, context: Context) -> None:
        self.setting(context).sample_size = sizing.for_object(context.object)


class SetSize(Edit):
    """Use this size"""

    bl_idname, bl_label = "texgraft.set_size", "Set Size"
    path: PATH
    side: IntProperty()

    def change(self, context: Context) -> None:
        stored = self.setting(context)
        for member in ("resolution",) if hasattr(stored, "resolution") else ("width", "height"):
            setattr(stored, member, self.side)


CLASSES = (OpenSample, UseBundled, UseMaterial, UseSampleOf, UseShownImage, MatchObject, AddMap, RemoveItem, FitSize,
           SetSize)
