"""The batch command: checks a list, then runs the jobs that are not finished."""

import argparse
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import bpy

from ..engine import Error
from ..operators import running, texturing
from ..scene import meshes
from ..settings import engine_options, keywords
from ..work import healing
from ..work.tasks import explained
from . import job_list, models, outputs, selection
from .job_list import BatchJob
from .receipts import Receipt

FAILED, MISTAKEN = 1, 2  # exit codes


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("blender -b -P run_batch.py --", description="Runs a JSON list of Texgraft jobs.")
    parser.add_argument("list", type=Path, help="the list; paths in it start from its folder")
    parser.add_argument("--index", type=int, metavar="N", help="run only job N, counting from 1")
    parser.add_argument("--check", action="store_true", help="check the list and count its jobs, but run none")
    parser.add_argument("--force", action="store_true", help="run finished jobs again, and replace any output")
    options = parser.parse_args(arguments)
    path = options.list.absolute()
    try:
        if failure := engine_options.load_failure():
            raise Error(failure)
        jobs = job_list.read(path)
        if options.index is not None and not 1 <= options.index <= len(jobs):
            raise Error(f"There is no job {options.index}. Give an index from 1 to {len(jobs)}.")
    except Error as error:
        _say(f"{error}\nNothing was run.")
        return MISTAKEN
    if options.check:
        _say(f"The list is in order. Jobs: {len(jobs)}")
        return 0
    inputs = job_list.inputs(jobs)
    outcomes = [_attempt(job, path.parent, options.force, len(jobs), inputs)
                for job in (jobs if options.index is None else [jobs[options.index - 1]])]
    _say(", ".join(f"{outcomes.count(outcome)} {outcome}" for outcome in ("done", "skipped", "failed")))
    return FAILED if "failed" in outcomes else 0


def _attempt(job: BatchJob, root: Path, force: bool, count: int, inputs: set[Path]) -> str:
    start, label = time.monotonic(), f"{job.label} of {count}"
    try:
        receipt = Receipt(job, root)
        if receipt.is_finished() and not force:
            _say(f"{label}: skipped, finished earlier")
            return "skipped"
        receipt.check_free([] if force else job.outputs)
        _say(f"{label}: started")
        results = _run(job, label)
        with ExitStack() as cleanup:
            staged = outputs.stage(job, results, lambda note: _say(f"{label}: {note}"), cleanup)
            # Only now are the names of the further maps known.
            for path in (path for path in staged if path.resolve() in inputs):
                raise Error(f"'output': it would replace '{path}', which is an input. Choose another name.")
            receipt.check_free([] if force else list(staged))
            receipt.deliver(staged)
    except Exception as error:
        reason = f"{models.last_line(error)}." if isinstance(error, RuntimeError) else explained(error)
        _say(f"{label}: FAILED. {reason}")
        return "failed"
    _say(f"{label}: done in {time.monotonic() - start:.1f} s, wrote {', '.join(map(str, staged))}")
    return "done"


def _run(job: BatchJob, label: str) -> dict[str, bpy.types.Material]:
    """The material that holds the result, by the name of each object."""
    models.open_file(job.input)
    with running.watched(lambda text: _say(f"{label}: {text}")):
        if job.operator == "synthesize_image":
            bpy.ops.texgraft.synthesize_image(**job.keywords, folder="")
            return {"": bpy.context.scene.texgraft_result}
        if job.operator == "heal_faces":
            return _heal(job)
        objects, results = selection.select(job.objects), {}
        # With a sample the objects share their settings. Without one, each goes by those that it holds.
        has_sample = job.keywords.keys() & {*keywords.SAMPLE_KEYS, "like"}
        for group in [objects] if has_sample else selection.by_settings(objects):
            selection.activate(group)
            operator = job.operator or texturing.OPERATORS[group[0].texgraft.kind]
            # Only a material or a packed image can hold a value in place of a map.
            defaults = {"plain_values": False} if job.writes_maps and operator != "endless_material" else {}
            getattr(bpy.ops.texgraft, operator)(**{**defaults, **job.keywords}, folder="")
            results.update({ob.name: ob.active_material for ob in bpy.context.view_layer.objects.selected})
    is_unwrapped = any(meshes.UV_LAYER in bpy.data.objects[name].data.uv_layers for name in results)
    if is_unwrapped and all(output.suffix.lower() in job_list.IMAGES for output in job.outputs):
        _say(f"{label}: the images lie on the UV map '{meshes.UV_LAYER}'. Add a model as an output to keep it.")
    owners = {material: name for name, material in reversed(results.items())}  # a shared one counts once
    return {name: material for material, name in owners.items()}


def _heal(job: BatchJob) -> dict[str, bpy.types.Material]:
    """An object with several healed materials adds their names to its own."""
    results = {}
    for ob in selection.with_group(job.objects, job.keywords["group"]):
        selection.activate([ob])
        bpy.ops.texgraft.heal_faces(**job.keywords, folder="")
        healed = healing.materials_on(ob, job.keywords["group"])
        results.update({ob.name + f" {each.name}" * (len(healed) > 1): each for each in healed})
    return results


def _say(text: str) -> None:
    """A console that cannot show some script must not fail the job."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
