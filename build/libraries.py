"""Compiles the engine into C libraries.

    libraries.py whole    every variant for this machine, into the add-on
    libraries.py quick    one variant, without codecs and with symbols
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import cross
import platforms
from platforms import ADDON, OUT, ROOT, Platform

LIB = ADDON / "engine" / "lib"


def publish(target: Platform, variant: str, portable: bool = False) -> Path:
    """Returns the library. A portable one is linked for release; any other, for this machine."""
    print(f"Compiling the {variant} library for {target.name}", flush=True)
    toolchain = cross.toolchain(target) if portable else cross.Toolchain()
    folder = OUT / ("portable" if portable else "local") / f"{target.name}-{variant}"
    properties = {"Variant": variant, "Portable": str(portable).lower(), **toolchain.properties}
    command = ["dotnet", "publish", "native/Texgraft.Native", "--runtime", target.runtime, "--output", str(folder)]
    command += ["-nodeReuse:false", "-verbosity:quiet", "-tl:off", *(f"-p:{k}={v}" for k, v in properties.items())]
    # With invariant globalization the SDK needs no ICU library.
    environment = {"DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1", **os.environ, **toolchain.environment}
    if subprocess.call(command, cwd=ROOT, env=environment):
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
