"""Grows the textures for one object. The preview and the bake both go through here, so they agree."""

from typing import Any

import numpy as np
from bpy.types import Object

from ..engine import Job, Result
from ..engine.arrays import Array
from ..scene.meshes import Surface
from ..scene.samples import Cache, Maps
from ..settings import engine_options
from ..settings.engine_options import JobOptions
from ..settings.typed import BakeRequest
from . import column, inputs, steering, targets
from .redoing import Redo
from .targets import Target
from .tasks import Steps, run


class Grower:
    """Keeps the engine's job and the pixels that were read, so that a change redoes only what depends on it."""

    target: Target
    sets: list[Maps]
    redo: Redo | None
    _request: BakeRequest

    def __init__(self, method: str) -> None:
        self.method = method
        self.pictures: Cache = {}
        self._job = Job(method)
        self._memory: dict[str, Any] = {}
        self._given: JobOptions = {}

    def close(self) -> None:
        self._job.close()

    def aim(self, ob: Object, request: BakeRequest) -> Steps[None]:
        """Reads the object and what steers the texture. That is enough for `field`."""
        self._request = request
        target = self.target = yield from targets.prepare(ob, request, self._inspect, self._memory)
        yield None
        if not target.cylinder:
            self._set(**inputs.scalars(self.method, request.recipe))
            self._set_mesh(target.surface, target.uvs, target.sample_size)
            self._set(**steering.options(target, request))

    def load(self, sets: list[Maps]) -> Steps[None]:
        """Hands over the samples. `aim` comes first."""
        request, target = self._request, self.target
        self.redo = Redo(target, request.placement.existing) if request.placement.is_redo else None
        if self.redo:
            sets = yield from self.redo.fit(sets)
        self.sets = sets
        options = yield from inputs.options(self.method, request.recipe, sets, self.pictures)
        if target.cylinder:
            options = column.options(target, request.resolution, request.scarring, options)
        faces = np.flatnonzero(target.chosen[target.surface.faces]) if self.redo else None
        self._set(**options, redo_faces=faces, redo_seed=request.recipe.seed)

    def field(self) -> Steps[Array]:
        """For each triangle, the texture's upward direction; its length is the scale."""
        if self.target.cylinder:
            return np.tile(self.target.cylinder.frame[2], (len(self.target.uvs), 1))
        return (yield from run(self._job, output="field")).outputs["field"].reshape(-1, 3)

    def render(self, tile: int, side: int, is_preview: bool = False) -> Steps[Maps]:
        existing = (yield from self.redo.options(tile, side if is_preview else 0)) if self.redo else {}
        if not self.target.cylinder:
            self._set(**{"output": "image", "udim": tile, "width": side, "height": side, "existing": None,
                         "existing_maps": None, **existing})
        result: Result = yield from run(self._job)
        self.target.notes += [warning for warning in result.warnings if warning not in self.target.notes]
        return {"color": result.image, **result.maps}

    def _inspect(self, surface: Surface, uvs: Array, sample_size: float) -> Steps[dict[str, Any]]:
        # Tables from an earlier run may not fit this mesh.
        declared = engine_options.of_method(self.method)
        tables = {key for key in declared if declared[key]["type"] in ("numbers", "indices")}
        self._set(**dict.fromkeys(tables - {"positions", "triangles", "uvs"}))
        self._set_mesh(surface, uvs, sample_size)
        return (yield from run(self._job, output="field", field="auto")).report

    def _set_mesh(self, surface: Surface, uvs: Array, sample_size: float) -> None:
        self._set(positions=surface.positions, triangles=surface.triangles, uvs=uvs, corner_normals=surface.normals,
                  sample_size=sample_size)

    def _set(self, **options: Any) -> None:
        for key, value in engine_options.only_declared(self.method, options).items():
            # Handing over the very same table again would only cost a copy and a comparison.
            if not isinstance(value, np.ndarray) or value is not self._given.get(key):
                self._given.pop(key, None)
                self._job.set(**{key: value})
                self._given[key] = value
