"""Runs a list of Texgraft jobs, whether or not the add-on is installed.

    blender -b --factory-startup -P run_batch.py -- jobs.json [--index N] [--check] [--force]
"""

import importlib
import sys
import traceback
from pathlib import Path

import bpy


def main() -> int:
    folder = Path(__file__).resolve().parent
    enabled = [name for name in bpy.context.preferences.addons.keys() if name.rpartition(".")[2] == "texgraft"]
    package = enabled[0] if enabled else folder.name
    if not enabled:
        sys.path.insert(0, str(folder.parent))
        importlib.import_module(package).register()
    arguments = sys.argv[sys.argv.index("--") + 1:] if "--" in sys.argv else []
    return importlib.import_module(f"{package}.batch.command").main(arguments)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Exception:
        # Blender itself exits with 0 after a script has failed.
        traceback.print_exc()
        sys.exit(1)
