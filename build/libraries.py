"""Compiles the engine into C libraries.

    libraries.py whole    every variant for this machine, into the add-on
    libraries.py quick    one variant, without codecs and with symbols
"""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import cross
import platforms
from platforms import ADDON, OUT, ROOT, Platform

LIB = ADDON / "engine" / "lib"


def location(target: Platform, variant: str, portable: bool = False) -> Path:
    return OUT / ("portable" if portable else "local") / f"{target.name}-{variant}" / f"texgraft{target.suffix}"


def publish(target: Platform, variant: str, portable: bool = False) -> Path:
    """Returns the library. A portable one is linked for release; any other, for this machine."""
    print(f"Compiling the {variant} library for {target.name}", flush=True)
    toolchain = cross.toolchain(target) if portable else cross.Toolchain()
    library = location(target, variant, portable)
    properties = {"Variant": variant, "Portable": str(portable).lower(), **toolchain.properties}
    command = ["dotnet", "publish", "native/Texgraft.Native", "-r", target.runtime, "-o", str(library.parent)]
    command += ["-nodeReuse:false", "-verbosity:quiet", "-tl:off", *(f"-p:{k}={v}" for k, v in properties.items())]
    # With invariant globalization the SDK needs no ICU library.
    environment = {"DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1", **os.environ, **toolchain.environment}
    if subprocess.call(command, cwd=ROOT, env=environment):
        sys.exit("The library did not compile.")
    return library


def schema_of(library: Path) -> bytes:
    text = ctypes.c_char_p()
    if ctypes.CDLL(str(library)).tg_describe(ctypes.byref(text)) != 0 or not text.value:
        sys.exit(f"{library} did not describe its methods.")
    return text.value


def place(data: bytes, destination: Path) -> None:
    """Puts a new file in the place of the old one, which a running program may have loaded."""
    destination.parent.mkdir(parents=True, exist_ok=True)
    draft = destination.with_name(destination.name + ".new")
    draft.write_bytes(data)
    draft.replace(destination)


def build_into_addon(quick: bool) -> None:
    host = platforms.host()
    variants = host.variants[-1:] if quick else host.variants
    for variant in variants:
        place(publish(host, "quick" if quick else variant).read_bytes(), LIB / host.file_name(variant))
    # The add-on declares its properties from this, so that they exist even where the library will not load.
    place(schema_of(LIB / host.file_name(variants[0])), LIB / "schema.json")


if __name__ == "__main__":
    build_into_addon(quick=sys.argv[1:] == ["quick"])
