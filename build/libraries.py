"""Compiles the engine into C libraries.

    libraries.py whole    every variant for this machine, into the add-on
    libraries.py quick    one variant, without codecs and with symbols
"""

import shutil
import subprocess
import sys
from pathlib import Path

import platforms
from platforms import ADDON, OUT, ROOT, Platform

LIB = ADDON / "engine" / "lib"


def publish(target: Platform, variant: str, *properties: str) -> Path:
    """Returns the library, which is in a folder of its own."""
    print(f"Compiling the {variant} library for {target.name}", flush=True)
    folder = OUT / "publish" / f"{target.name}-{variant}"
    command = ["dotnet", "publish", "native/Texgraft.Native", "--runtime", target.runtime, "--output", str(folder)]
    command += ["-nodeReuse:false", "-verbosity:quiet", "-tl:off"]
    if subprocess.call([*command, *(f"-p:{text}" for text in (f"Variant={variant}", *properties))], cwd=ROOT):
        sys.exit("The library did not compile.")
    return folder / f"texgraft{target.suffix}"


def place(library: Path, destination: Path) -> None:
    """Puts a new file in the place of the old one, which a running program may have loaded."""
    destination.parent.mkdir(parents=True, exist_ok=True)
    Path(shutil.copy(library, destination.with_suffix(".new"))).replace(destination)


def build_into_addon(quick: bool = False) -> None:
    target = platforms.host()
    for variant in target.variants[-1:] if quick else target.variants:
        place(publish(target, "quick" if quick else variant), LIB / target.file_name(variant))
    # The add-on declares its properties from this, so that they exist even where the library will not load.
    script = "import json, sys; sys.path.append(sys.argv[1]); import engine; print(json.dumps(engine.describe()))"
    (LIB / "schema.json").write_bytes(subprocess.check_output([sys.executable, "-c", script, str(ADDON)]))


if __name__ == "__main__":
    build_into_addon(quick=sys.argv[1:] == ["quick"])
