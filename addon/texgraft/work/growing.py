"""Grows the textures for objects. The preview and the bake both go through here, so they agree."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from bpy.types import Object

from ..engine import Job, Result
from ..engine.arrays import Array
from ..scene import plain_maps, sizing
from ..scene.meshes import Surface
from ..scene.samples import Cache, Maps, Reading
from ..settings import engine_options, typed
from ..settings.engine_options import JobOptions
from ..settings.typed import BakeRequest
from . import assemblies, column, inputs, sharpness, steering, targets, weathering
from .assemblies import Assembly
from .redoing import Redo
from .targets import TextureSet
from .tasks import Steps, Subject, run
from .unwrapping import Unwrapper


@dataclass
class Survey:
    """What is to be grown, in the order of the work. The active object's assembly comes first."""

    request: BakeRequest  # with its size settled
    assemblies: list[Assembly]
    notes: list[str]

    def sides(self, reading: Reading) -> dict[TextureSet, int]:
        sets, request = [each for assembly in self.assemblies for each in assembly.sets], self.request
        if request.resolution or not request.placement.can_join:  # A column and a redo size their own textures.
            return dict.fromkeys(sets, request.resolution or sharpness.LARGEST_AUTOMATIC)
        density = reading.sets[0]["color"].shape[1] / request.sample_size
        return dict(zip(sets, sharpness.automatic_sides([each.span for each in sets], density)))

    def softness(self, reading: Reading) -> list[str]:
        """A warning, if the automatic resolution falls far short of the sample's."""
        if self.request.resolution or not self.request.placement.can_join:
            return []
        density = min(side / (each.span or 1) for each, side in self.sides(reading).items())
        text = sharpness.softness(density, reading.sets[0]["color"].shape[1], self.request.sample_size)
        return [text] if text else []


class Grower:
    """Keeps the engine's job and the pixels that were read, so that a change redoes only what depends on it."""

    assembly: Assembly
    sets: list[Maps]
    values: plain_maps.Values  # in place of the maps that are the same everywhere
    redo: Redo | None
    _request: BakeRequest

    def __init__(self, method: str) -> None:
        self.method = method
        self.pictures: Cache = {}
        self._job = Job(method)
        self._unwrapper = Unwrapper(self._inspect)
        self._given: JobOptions = {}

    def close(self) -> None:
        self._job.close()

    def survey(self, objects: list[Object], request: BakeRequest) -> Steps[Survey]:
        """Reads the objects, and settles their UVs. All get one size, which suits the largest."""
        weathering.check(request)
        placement, sets = request.placement, []
        self._unwrapper.begin_round(is_tree=request.kind == "trunk")
        is_shared = placement.share_material and placement.can_join
        for sharers in [sorted(objects, key=lambda ob: ob.name)] if is_shared else [[ob] for ob in objects]:
            yield Subject(sharers[0].name if len(sharers) == 1 else f"{len(sharers)} objects")
            sets.append((yield from targets.prepare(sharers, request, self._unwrapper)))
        largest = max((target for each in sets for target in each.targets), key=lambda each: each.ob.dimensions.length)
        request = typed.changed(request, sample_size=request.sample_size or sizing.for_area(largest.whole_area))
        is_joined = placement.one_surface and placement.can_join
        groups = assemblies.grouped(sets, request.sample_size) if is_joined else [[each] for each in sets]
        leaders = [min(group[0].targets, key=lambda target: objects.index(target.ob)) for group in groups]
        notes = [f"The objects were grown in {len(groups)} groups, being too large for one surface or having UVs that "
                 "repeat. Their rows agree, but the pattern may jump where two groups meet."]
        return Survey(request, [assemblies.assemble(*each, request.flow) for each in zip(groups, leaders)],
                      notes if is_joined and len(groups) > 1 else [])

    def aim(self, assembly: Assembly, request: BakeRequest) -> Steps[None]:
        """Hands over the surface and what steers the texture."""
        self.assembly, self._request = assembly, request
        yield None
        if not assembly.sets[0].cylinder:
            self._set(**inputs.scalars(self.method, request.recipe))
            self._set_mesh(assembly.surface, assembly.uvs)
            self._set(sample_size=request.sample_size, **steering.options(assembly, request))

    def load(self, reading: Reading) -> Steps[None]:
        """Hands over the samples. `aim` comes first."""
        request, target, cylinder = self._request, self.assembly.leader, self.assembly.sets[0].cylinder
        self.redo, self.values = Redo(target, request.placement.existing) if request.placement.is_redo else None, {}
        sets = reading.sets
        if self.redo:
            sets = yield from self.redo.fit(sets)
        elif request.plain_values and not request.recipe.scars:  # A scar's own map may differ.
            sets, self.values = plain_maps.taken_out(sets, reading.spaces)
        self.sets = sets
        yield None
        options = yield from inputs.options(self.method, request.recipe, sets, self.pictures)
        if cylinder:
            options = column.options(target, cylinder, request, options)
        faces = np.flatnonzero(target.chosen[target.surface.faces]) if self.redo else None
        yield None
        self._set(**options, redo_faces=faces, redo_seed=request.recipe.seed)

    def field(self) -> Steps[Array]:
        """For each triangle, the texture's upward direction; its length is the scale. It depends on the sample."""
        if cylinder := self.assembly.sets[0].cylinder:
            return np.tile(cylinder.frame[2], (len(self.assembly.uvs), 1))
        return (yield from run(self._job, output="field")).outputs["field"].reshape(-1, 3)

    def tiles(self, texture_set: TextureSet) -> list[int]:
        return self.redo.tiles if self.redo else texture_set.tiles or [1001]

    def render(self, texture_set: TextureSet, tile: int, side: int, is_preview: bool = False) -> Steps[Maps]:
        assembly = self.assembly
        existing = (yield from self.redo.options(tile, side if is_preview else 0)) if self.redo else {}
        if not texture_set.cylinder:
            udim = assembly.engine_tiles[assembly.sets.index(texture_set)].get(tile, tile)
            self._set(**{"output": "image", "udim": udim, "width": side, "height": side, "existing": None,
                         "existing_maps": None, **existing})
        result: Result = yield from run(self._job)
        assembly.notes += [warning for warning in result.warnings if warning not in assembly.notes]
        return {"color": result.image, **result.maps}

    def _inspect(self, surface: Surface, uvs: Array) -> Steps[dict[str, Any]]:
        # Tables from an earlier run may not fit this mesh.
        declared = engine_options.of_method(self.method)
        tables = {key for key in declared if declared[key]["type"] in ("numbers", "indices")}
        self._set(**dict.fromkeys(tables - {"positions", "triangles", "uvs"}))
        self._set_mesh(surface, uvs)
        return (yield from run(self._job, output="uv_report")).report

    def _set_mesh(self, surface: Surface, uvs: Array) -> None:
        self._set(positions=surface.positions, triangles=surface.triangles, uvs=uvs, corner_normals=surface.normals)

    def _set(self, **options: Any) -> None:
        for key, value in engine_options.only_declared(self.method, options).items():
            # Handing over the very same table again would only cost a copy and a comparison.
            if not isinstance(value, np.ndarray) or value is not self._given.get(key):
                self._given.pop(key, None)
                self._job.set(**{key: value})
                self._given[key] = value
