"""Work that follows the settings as they change: the preview, the flow arrows and the structure map.

None of this is saved. The preview is drawn over the viewport and never enters the scene.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ..engine import Error, Job
from ..engine.arrays import Array
from ..scene import guides, meshes, plain_maps, selection
from ..scene.samples import Maps
from ..settings import typed
from . import editing, images, inputs
from .assemblies import Assembly
from .growing import Grower
from .targets import Target
from .tasks import Steps, Task, explained

_SIDES = (512, 1024)  # a rough picture at once, and a sharper one if nothing changes meanwhile
_TICK = 0.05  # seconds


@dataclass
class Skin:
    """The preview of one texture."""

    targets: list[Target]
    tiles: dict[int, Maps]


@dataclass
class View:
    """What the overlay draws."""

    assembly: Assembly
    directions: Array | None = None
    skins: list[Skin] = field(default_factory=list)
    relief: float = 0  # the rise from black to white in a height map, as a length


class Follower:
    """Runs steps whenever a reading has changed and then held still for a moment."""

    def __init__(self, reading: Callable[[], Any], steps: Callable[[], Steps[None]]) -> None:
        self.task: Task[None] | None = None
        self.message = ""
        self._reading, self._steps = reading, steps
        self._seen: Any = None
        self._done: Any = None

    def tick(self) -> None:
        before = self._shown()
        try:
            self._follow()
        except Exception as error:
            self.task, self.message = None, str(explained(error))
        if before != self._shown():
            redraw()

    def reset(self) -> None:
        if self.task:
            self.task.cancel()
        self.task, self._seen, self._done, self.message = None, None, None, ""

    def _shown(self) -> tuple[Any, ...]:
        return self.task and self.task.status, self.message, id(state.view)

    def _follow(self) -> None:
        reading = self._reading()
        if reading != self._seen:
            self.reset()
            self._seen = reading
        elif reading != self._done:
            self._done, self.task = reading, Task(self._steps())
        if self.task:
            state.is_reading = True
            try:
                self.task.advance(_TICK)
                bpy.context.view_layer.update()  # so that what the steps touched is not taken for the user's edit
            finally:
                state.is_reading = False
            self.task = None if self.task.is_over else self.task


@dataclass
class State:
    shows_preview: bool = False
    shows_arrows: bool = False
    is_paused: bool = False
    is_reading: bool = False
    edits: int = 0
    view: View | None = None
    grower: Grower | None = None
    structure_job: Job | None = None


state = State()


def redraw() -> None:
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            if area.type in ("VIEW_3D", "IMAGE_EDITOR"):
                area.tag_redraw()


def subject() -> Object | None:
    ob = bpy.context.view_layer.objects.active
    is_baked = ob and ob.type in meshes.TYPES and ob.texgraft.kind != "endless"
    return ob if is_baked and (state.shows_preview or state.shows_arrows) else None


def _previewed(ob: Object) -> list[Object]:
    """The active object, and those that the button would grow with it."""
    stored = getattr(ob.texgraft, ob.texgraft.kind)
    chosen = selection.chosen_objects(bpy.context) if stored.one_surface or stored.share_material else []
    return chosen if ob in chosen and stored.faces not in ("redo", "islands") else [ob]


def lend_grower(ob: Object, method: str) -> Grower | None:
    """Hands the preview's grower to a bake, which then searches nothing anew."""
    grower = state.grower
    if grower and grower.method == method and state.view and state.view.assembly.leader.ob == ob:
        surface.reset()
        state.grower = None
        return grower
    return None


def forget() -> None:
    """Drops everything that points into the file, which undo and loading invalidate."""
    surface.reset()
    structure.reset()
    for job in (state.grower, state.structure_job):
        if job:
            job.close()
    state.view = state.grower = state.structure_job = None


def note_edits(graph: Any) -> None:
    ob = None if state.is_reading else subject()
    if ob:
        guiding = [link.target for link in getattr(ob.texgraft, ob.texgraft.kind).guide_curves]
        # Changing a setting tags its object too, which does no harm: that starts the preview again anyway.
        watched = {*guiding, *(part for each in _previewed(ob) for part in (each, each.data))}
        state.edits += any(update.id.original in watched and update.is_updated_geometry for update in graph.updates)


def tick() -> float:
    if not state.is_paused and editing.state.session is None:
        surface.tick()
        structure.tick()
    return _TICK if surface.task or structure.task or subject() else 4 * _TICK


def _surface_reading() -> Any:
    ob = subject()
    if ob is None:
        return "nothing"
    scene, request = bpy.context.scene, typed.for_bake(ob, ob.texgraft.kind)
    flow, scarring = request.flow, request.scarring
    linked = [*flow.guide_curves, *scarring.scar_empties, flow.base_object]
    return (
        ob.name, ob.mode, ob.texgraft.kind, state.shows_preview, state.shows_arrows, state.edits, repr(request),
        [(each.name, np.array(each.matrix_world).tobytes(), each.active_material_index) for each in _previewed(ob)],
        [np.array(each.matrix_world).tobytes() for each in linked if each],
        [len(stroke.points) for stroke in guides.annotation_strokes(scene, ob)] if flow.use_annotations else [],
        tuple(scene.cursor.location) if scarring.scars_at == "cursor" else (),
        ob.data.total_face_sel if ob.type == "MESH" and request.placement.faces != "all" else 0,
    )


def _surface_steps() -> Steps[None]:
    ob = subject()
    if ob is None:
        grower, state.grower, state.view = state.grower, None, None
        if grower:
            grower.close()
        return
    objects, request = _previewed(ob), typed.for_bake(ob, ob.texgraft.kind)
    method = request.engine_method
    if state.grower is None or state.grower.method != method:
        state.grower = Grower(method)
    grower = state.grower
    try:
        survey = yield from grower.survey(objects, request)
        assembly = survey.assemblies[0]
        yield from grower.aim(assembly, survey.request)
        reading = yield from inputs.read_samples(request.recipe, grower.pictures)
        yield from grower.load(reading)
        directions = (yield from grower.field()) if state.shows_arrows else None
        if not state.shows_preview:
            state.view = View(assembly, directions)
            return
        final, values = survey.sides(reading), plain_maps.as_maps(grower.values)
        for sides in dict.fromkeys(tuple(min(most, final[each]) for each in assembly.sets) for most in _SIDES):
            view = View(assembly, directions, relief=reading.relief * survey.request.sample_size)
            for each, side in zip(assembly.sets, sides):
                view.skins.append(Skin(each.targets, {}))
                for tile in grower.tiles(each):
                    maps = yield from grower.render(each, tile, side, is_preview=True)
                    view.skins[-1].tiles[tile] = {**values, **maps}
            state.view = view
    except Error:
        state.view = None
        raise


def _structure_settings() -> typed.ImageRequest | None:
    """The fabric's settings, while there is a structure map that nobody has painted on."""
    stored = bpy.context.scene.texgraft
    image = getattr(stored.fabric, "structure", None) if stored.method == "fabric" else None
    is_followed = image and stored.sample.image and not images.is_painted(image)
    return typed.for_image(bpy.context.scene) if is_followed else None


def _structure_steps() -> Steps[None]:
    request = _structure_settings()
    if request and request.structure:
        state.structure_job = state.structure_job or Job("fabric")
        pixels = yield from images.structure_map(request, state.structure_job)
        if not images.is_painted(request.structure):
            images.show_structure(request.structure, pixels)
            redraw()


surface = Follower(_surface_reading, _surface_steps)
structure = Follower(lambda: repr(_structure_settings()), _structure_steps)
