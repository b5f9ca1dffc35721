"""Seeded, awkward jobs for any method: odd sizes and options, strange samples and masks, broken meshes.

    PYTHONPATH=addon python3 tests/python/random_jobs.py METHOD FIRST [COUNT]

prints a line for each seed. With no count it also prints that one job's options. A refused job is tried again without
what is to blame, so that a method with many ways to be wrong gets as many results as any other.
"""

import os
import re
import sys
import time

import everyday
import numpy as np
import shapes
import texgraft

# Seconds of the processor, and of the clock. A job may be slow by its options; then it is cancelled and must end.
PATIENCE, TIME_TO_STOP = 0.5, 20
RETRIES = 3
MESH = ("positions", "triangles", "uvs", "sample_size")
COMPANIONS = {
    "guide": "labels", "labels": "guide", "seed_faces": "seed_vectors", "seed_vectors": "seed_faces",
    "scar_points": "scars", "scar_positions": "scars", "scar_count": "scars", "scar_masks": "scars",
    "mix_share": "mix_by", "mix_size": "mix_by", "mix_masks": "mix_by", "mix_raggedness": "mix_by",
    "scar_maps": "scars", "existing": "redo_faces", "existing_maps": "existing", "redo_seed": "redo_faces",
}


class RandomJob:
    def __init__(self, method, seed):
        self.rng = np.random.default_rng([seed, *method.encode()])
        self.declared = everyday.SCHEMA["methods"][method]["options"]
        self.method, self.options = method, {}
        dtype, channels = self.pick("uint8", "uint8", "uint16", "float32"), self.pick(1, 2, 3, 3, 3, 4)
        self.form = {"dtype": dtype, "channels": channels}
        count = self.pick(1, 1, 1, 2, 3) if method not in ("fill", "prepare") else 1
        self.options["sample"] = [self.image(self.size(), **self.form) for _ in range(count)]
        names = self.pick([], [], ["normal"], ["height", "normal_dx"], ["roughness"])
        self.options["maps"] = [
            {name: self.image(sample.shape[:2], dtype, 3 if "normal" in name else 1) for name in names}
            for sample in self.options["sample"]]
        if "positions" in self.declared:
            self.options |= self.mesh()
        share = self.pick(0.03, 0.1, 0.25)
        for key in self.declared:
            always = key in ("width", "height", "mask", "seed", "sample_size", "atlas_size")
            always |= (key, method) == ("guide", "transfer")
            if always or (self.chance(share) and not key.startswith("device")):
                self.add(key)
        if method == "surface" and count > 1 and self.chance(0.5):
            self.add("mix_by")

    def add(self, key):
        if key in self.declared and key not in self.options:
            self.options[key] = self.value(key, self.declared[key])
            self.add(COMPANIONS.get(key))

    def mend(self, refusal):
        """Drops the option that a refusal names, or takes it from the everyday job. Otherwise the mesh is blamed."""
        ordinary = everyday.options(self.method, 64)
        named = [key for key in re.findall(r"'(\w+)", refusal) if key in self.options]
        blamed = named[:1] or [self.pick(*self.options) if "positions" not in self.options else "positions"]
        if blamed[0] in MESH:
            blamed = ["sample_size"] if self.options["sample_size"] != ordinary["sample_size"] and named else MESH
        elif blamed[0] in ordinary and self.declared[blamed[0]]["type"] == "image":
            blamed = [key for key in self.options if self.declared[key]["type"] == "image"]
        for key in blamed:
            self.options.pop(key, None)
            if key in ordinary:
                self.options[key] = [ordinary[key]] if key in ("sample", "maps") else ordinary[key]

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def chance(self, share):
        return self.rng.random() < share

    def size(self):
        return tuple(self.pick(8, 9, 13, 300) if self.chance(0.1) else int(self.rng.integers(16, 100)) for _ in "yx")

    def value(self, key, option):
        if key in ("width", "height", "atlas_size"):
            return self.pick(1, 2, 7, 600) if self.chance(0.15) else int(self.rng.integers(8, 160))
        if key in ("sample_size", "mix_size"):
            return self.pick(0, 1e-30, 1e30, 0.3, *self.rng.uniform(2, 12, 12))
        if key == "corners":
            square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) + self.rng.normal(0, self.pick(0, 0.1, 0.4), (4, 2))
            return square * self.pick(3, 30, 30, 100, 1e4, 1e30)
        if option["type"] in ("integer", "number"):
            low, high = option["min"], option["max"]
            value = self.pick(low, high, *(low + (min(high, low + 60) - low) * self.rng.random(4) ** 2))
            return round(value) if option["type"] == "integer" else value
        if option["type"] == "switch":
            return not option["default"]
        if option["type"] == "choice":
            return self.pick(*option["choices"])["name"]
        if option["type"] == "vector":
            return self.pick((0, 0, 1), (1e30, 0, 0), self.rng.normal(size=3))
        return self.images(key, option) if option["type"] == "image" else self.table(key, option)

    def images(self, key, option):
        if key.startswith("scar_"):
            self.add("scars")
        samples = self.options["scars" if key.startswith("scar_") else "sample"]
        if key == "scars":
            return [self.image(self.size(), self.form["dtype"], self.pick(self.form["channels"], 4))]
        if key == "existing":
            self.add("width"), self.add("height")
            return self.image((self.options["height"], self.options["width"]), **self.form)
        if option["named"]:
            return {name: self.image(samples[0].shape[:2], "uint8", 3) for name in self.options["maps"][0]}
        masks = [self.mask(self.size() if self.chance(0.05) else sample.shape[:2]) for sample in samples]
        return masks if option["listed"] else masks[0]

    def image(self, size, dtype, channels):
        y, x = np.indices(size)
        rgba = np.dstack([everyday.crop(side=256), everyday.crop("pebbles_height", 256)])[y % 256, x % 256] / 255
        image = self.pick(
            rgba, rgba, rgba, rgba > 0.5, self.rng.random(rgba.shape), np.full(rgba.shape, self.pick(0, 0.5, 1)),
            np.dstack([x // self.pick(1, 4) % 2] * 4), np.dstack([(x // 6 + y // 6) % 2] * 4),
            np.dstack([y / size[0]] * 4))[..., :channels]
        if dtype == "float32":
            return (image * self.pick(*[1] * 8, 1000, -1, 1e-40, 1e15, -1e15, 3e38)).astype(dtype)
        return (image * float(np.iinfo(dtype).max)).astype(dtype)

    def mask(self, size):
        y, x = np.indices(size)
        disc = np.hypot(x - self.rng.uniform(0, size[1]), y - self.rng.uniform(0, size[0])) < min(size) / 4
        return self.pick(disc, disc, disc, x < 0, x >= 0, x == 0, x + y > 3, self.rng.random(size) < 0.02, y / size[0])

    def table(self, key, option):
        vertices, faces = (len(self.options.get(name, "1")) for name in ("positions", "triangles"))
        rows = {"directions": vertices, "scales": vertices, "sample_weights": vertices, "base": 1}.get(key, 3)
        rows = self.pick(0, 1, 50) if self.chance(0.1) else rows
        columns = option["columns"] or (len(self.options["sample"]) if key == "sample_weights" else self.pick(2, 3))
        if option["type"] == "indices":
            return self.rng.integers(*self.pick(*[(0, max(faces, 1))] * 6, (-2, faces + 2)), (rows, columns))
        # Small factors on the texture's size make jobs that are refused or slow, so they are the exception.
        least = 0.5 * (key in ("scales", "seed_vectors") and self.chance(0.8))
        return (least + self.rng.random((rows, columns))) * self.pick(1, 1, 1, 1, 4, 0, -1, 1e-30, 1e30)

    def mesh(self):
        mesh = shapes.torus(self.pick(3, 8, 20), self.pick(3, 6, 10), size=1.6)
        for _ in range(self.pick(0, 1, 1, 2, 3)):
            self.pick(self.break_positions, self.break_faces, self.break_uvs)(mesh)
        return mesh

    def break_positions(self, mesh):
        at = mesh["positions"]
        some = self.rng.random((len(at), 1)) < 0.2
        mesh["positions"] = self.pick(
            at * (1, 1, 0), at * self.pick(0, (1, 0, 0)), at * (1, 1, 1e-6), at * (300, 1, 1), at * 1e-20, at * 1e18,
            at + 1e7, at.round(), at + self.rng.normal(size=at.shape), np.where(some, at[0], at),
            np.where(some, at * 1e4, at))

    def break_faces(self, mesh):
        faces, vertices = mesh["triangles"], len(mesh["positions"])
        every, some = np.arange(len(faces)), self.rng.random((len(faces), 1)) < 0.3
        faces = self.pick(
            faces, faces, faces, np.where(some, faces[:, ::-1], faces), np.where(some, faces[:, [0, 0, 1]], faces),
            np.where(some, self.rng.integers(0, vertices, faces.shape), faces), faces * (0, 1, 1))
        kept = self.pick(every, every, every[:self.pick(0, 1, 2)], every[some[:, 0]], np.tile(every, 2), every[::7])
        mesh["triangles"], mesh["uvs"] = faces[kept] + self.chance(0.05), mesh["uvs"][kept]

    def break_uvs(self, mesh):
        uvs = mesh["uvs"]
        mesh["uvs"] = self.pick(
            uvs * 0, uvs * (1, 0), uvs * 5 - 2, uvs + 3, uvs * 1e-5, uvs * 1e12, -uvs + (1, 0), np.abs(2 * uvs - 1),
            self.rng.random(uvs.shape), np.where(self.rng.random(uvs.shape) < 0.02, 1e30, uvs))


def outcome(method, options):
    """`result`, `refused` or `cancelled`; anything else is a fault."""
    try:
        job = texgraft.Job(method, **options)
        job.start()
        deadline = time.process_time() + PATIENCE
        while not job.wait(0.05) and time.process_time() < deadline:
            pass
        if not job.wait(0):
            job.cancel()
            if not job.wait(TIME_TO_STOP):
                print(f"HANG in the stage '{job.stage}'", flush=True)
                os._exit(1)
        result = job.result()
    except texgraft.Cancelled:
        return "cancelled"
    except texgraft.Error as error:
        return f"FAULT {error}" if "fault of its own" in str(error) else f"refused: {error}"
    for name, array in result.outputs.items():
        if not np.isfinite(array).all():
            return f"FAULT: '{name}' is not finite"
    sample = options["sample"][0] if "sample" in options else options["existing"]
    if "image" in result.outputs and (result.image.dtype, result.image.shape[2]) != (sample.dtype, sample.shape[2]):
        return f"FAULT: the image is {result.image.dtype} {result.image.shape}"
    return repeat(method, options, result)


def buffer_like(array):
    """What follows it in memory would spoil any sum that it got into."""
    return np.full(array.size + 8, np.nan if array.dtype.kind == "f" else 77, array.dtype)[:-8].reshape(array.shape)


def repeat(method, options, first):
    """A run on other threads, into buffers full of something else, must write every byte alike."""
    out = {name: buffer_like(array) for name, array in first.outputs.items() if name.startswith(("image", "maps"))}
    again = texgraft.synthesize(method, **options | {"threads": 3 if options.get("threads") == 1 else 1}, out=out)
    differing = [name for name, array in first.outputs.items() if not np.array_equal(array, again.outputs[name])]
    return f"FAULT: a second run changes {differing}" if differing else "result"


def main(method, first, count=None):
    for seed in range(int(first), int(first) + int(count or 1)):
        job = RandomJob(method, seed)
        if count is None:
            with np.printoptions(threshold=6, edgeitems=1):
                print(job.options, [(sample.shape, sample.dtype) for sample in job.options["sample"]])
        print(method, seed, end=" ", flush=True)
        for retry in range(RETRIES + 1):
            ending = outcome(method, job.options)
            print(" -> " * bool(retry) + ending, end="", flush=True)
            if not ending.startswith("refused"):
                break
            job.mend(ending)
        print()


if __name__ == "__main__":
    main(*sys.argv[1:])
