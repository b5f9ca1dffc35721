"""Runs cases inside Blender, each in an empty file and a folder of its own: run.py -- RESULTS MODULE.FUNCTION...

A case that needs a window is a generator. It yields to let Blender handle events and draw.
"""

import importlib
import json
import os
import sys
import tempfile
import traceback
from pathlib import Path

import bpy

sys.path.insert(0, str(Path(__file__).parent))


def explain(error):
    frame = [frame for frame, _ in traceback.walk_tb(error.__traceback__) if "inside" in frame.f_code.co_filename][-1]
    values = [f"  {name} = {value!r:.200}" for name, value in frame.f_locals.items()]
    return "".join(traceback.format_exception(error)) + "\n".join(values)


def run(record, cases):
    for case in cases:
        module, function = case.split(".")
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            os.chdir(folder)
            bpy.ops.wm.read_homefile(use_empty=True, load_ui=False)
            yield
            try:
                yield from getattr(importlib.import_module(module), function)() or ()
                failure = ""
            except Exception as error:
                failure = explain(error)
            os.chdir(Path(record).parent)
        with open(record, "a") as file:
            print(json.dumps([case, failure]), file=file)


def tick():
    try:
        return next(steps) or 0.02
    except StopIteration:
        with bpy.context.temp_override(window=bpy.context.window_manager.windows[0]):
            bpy.ops.wm.quit_blender()
    except BaseException:
        traceback.print_exc()
        os._exit(1)


record, *cases = sys.argv[sys.argv.index("--") + 1:]
steps = run(record, cases)
if bpy.app.background:
    list(steps)
else:
    bpy.context.preferences.view.use_save_prompt = False
    importlib.import_module("screen").simplify()
    bpy.app.timers.register(tick, first_interval=0.2, persistent=True)
