"""What each kind of package holds, as files by their paths inside it."""

import json
from dataclasses import dataclass
from pathlib import Path

from platforms import ADDON, ROOT, VERSION, Platform

Files = dict[str, bytes]


@dataclass(frozen=True)
class Build:
    """The compiled libraries of one platform, by variant, and the schema that they declare."""

    target: Platform
    libraries: dict[str, Path]
    schema: bytes

    def beside_library(self, name: str) -> bytes:
        return self.libraries["baseline"].with_name(name).read_bytes()


def python_package(build: Build) -> Files:
    """The folder `texgraft`, which is the add-on, the extension and the Python package alike."""
    files = {
        name: data for name, data in folder(ADDON).items()
        if not name.startswith("engine/lib/") and "__pycache__" not in name}
    for variant, library in build.libraries.items():
        files[f"engine/lib/{build.target.file_name(variant)}"] = library.read_bytes()
    files["engine/lib/schema.json"] = build.schema
    # A top-level key must come before the first table.
    platforms = f"\nplatforms = {json.dumps([build.target.name])}\ntype = ".encode()
    files["blender_manifest.toml"] = files["blender_manifest.toml"].replace(b"\ntype = ", platforms, 1)
    return inside("texgraft", files | inside("licenses", licences(build)))


def c_package(build: Build) -> Files:
    """A prefix with include/, lib/ and share/."""
    places = {
        # glibc 2.33 and later take the library from this folder if the processor can run it.
        "linux": {"baseline": "lib/libtexgraft.so.1", "avx2": "lib/glibc-hwcaps/x86-64-v3/libtexgraft.so.1"},
        "windows": {"baseline": "bin/texgraft.dll", "avx2": "bin/avx2/texgraft.dll"},
        "macos": {"baseline": "lib/libtexgraft.dylib", "avx2": "lib/avx2/libtexgraft.dylib"},
    }[build.target.system]
    files = {places[variant]: library.read_bytes() for variant, library in build.libraries.items()}
    if build.target.system == "windows":
        files["lib/texgraft.lib"] = build.beside_library("texgraft.lib")
    for name, data in folder(ROOT / "build" / "c-package").items():
        data = data.replace(b"@VERSION@", VERSION.encode()).replace(b"@LIBRARY@", places["baseline"].encode())
        files[f"lib/pkgconfig/{name}" if name.endswith(".pc") else f"lib/cmake/Texgraft/{name}"] = data
    documents = inside("examples", folder(ROOT / "examples" / "c")) | inside("licenses", licences(build))
    documents |= {f"{name}.md": (ROOT / "docs" / f"{name}.md").read_bytes() for name in ("c", "options", "limits")}
    return files | inside("include", folder(ROOT / "native" / "include")) | inside("share/doc/texgraft", documents)


def licences(build: Build) -> Files:
    dotnet = {f"dotnet-{name}": build.beside_library(name) for name in ("LICENSE.TXT", "THIRD-PARTY-NOTICES.TXT")}
    return folder(ROOT / "licenses") | dotnet | {"LICENSE": (ROOT / "LICENSE").read_bytes()}


def folder(path: Path) -> Files:
    return {file.relative_to(path).as_posix(): file.read_bytes() for file in sorted(path.rglob("*")) if file.is_file()}


def inside(name: str, files: Files) -> Files:
    return {f"{name}/{path}": data for path, data in files.items()}
