"""Writes the packages.

    packages.py dist [PLATFORM]...    add-on zips, C packages and wheels into dist/, then the index
    packages.py index                 dist/index.json, for the add-on zips that are there
    packages.py install PREFIX        the C package, from the libraries that `make` built
"""

import base64
import hashlib
import json
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import contents
import libraries
import platforms
from contents import Build, Files
from platforms import ROOT, VERSION

DIST = ROOT / "dist"


def write_zip(path: Path, files: Files) -> Path:
    """The same files give the same archive: it holds no dates and no owners."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path.with_suffix(".new"), "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    print(f"Wrote {path}", flush=True)
    return path.with_suffix(".new").replace(path)


def write_wheel(build: Build, folder: Path, platform_tag: str) -> Path:
    tag, info = f"py3-none-{platform_tag}", f"texgraft-{VERSION}.dist-info"
    files = contents.python_package(build)
    files[f"{info}/METADATA"] = (
        f"Metadata-Version: 2.1\nName: texgraft\nVersion: {VERSION}\n"
        "Summary: Grows a small photo into a large, seamless texture\nLicense: MIT AND GPL-3.0-or-later\n"
        "Requires-Python: >=3.10\nRequires-Dist: numpy>=1.21\n").encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: texgraft\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/entry_points.txt"] = b"[console_scripts]\ntexgraft = texgraft.shell.command:main\n"
    record = [
        f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b'=').decode()},{len(data)}\n"
        for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    return write_zip(folder / f"texgraft-{VERSION}-{tag}.whl", files)


def write_c_package(build: Build) -> None:
    name = f"texgraft-c-{VERSION}-{build.target.name}"
    with tempfile.TemporaryDirectory() as scratch:
        install(build, Path(scratch, name))
        kind = "zip" if build.target.system == "windows" else "gztar"
        print(f"Wrote {shutil.make_archive(str(DIST / 'c' / name), kind, scratch, name, owner='root', group='root')}")


def install(build: Build, prefix: Path) -> None:
    for name, data in contents.c_package(build).items():
        libraries.place(data, prefix / name)
    if build.target.system == "linux":
        link = prefix / "lib" / "libtexgraft.so"
        link.unlink(missing_ok=True)
        link.symlink_to("libtexgraft.so.1")


def write_index() -> None:
    """The listing of a static extension repository. Its addresses are relative, so dist/ can be served anywhere."""
    entries = [index_entry(path) for path in sorted(DIST.glob(f"texgraft-{VERSION}-*.zip"))]
    (DIST / "index.json").write_text(json.dumps({"version": "v1", "blocklist": [], "data": entries}, indent=2) + "\n")


def index_entry(path: Path) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    table = entry
    # Python 3.10 reads no TOML, but each value of the manifest is on one line and is JSON too.
    for line in zipfile.Path(path, "texgraft/blender_manifest.toml").read_text().splitlines():
        if line.startswith("["):
            table = entry[line.strip("[]")] = {}
        elif " = " in line and not line.startswith("#"):
            key, value = line.split(" = ", 1)
            table[key] = json.loads(value)
    data = path.read_bytes()
    return entry | {
        "archive_url": f"./{path.name}", "archive_size": len(data),
        "archive_hash": f"sha256:{hashlib.sha256(data).hexdigest()}"}


def write_all(names: list[str]) -> None:
    host = platforms.host()
    names = names or (["linux-x64", "linux-arm64", "windows-x64"] if host.system == "linux" else [host.name])
    compiled = {
        target: {variant: libraries.publish(target, variant, portable=True) for variant in target.variants}
        for target in [platforms.find(name) for name in names]}
    runnable = compiled[host]["baseline"] if host in compiled else libraries.publish(host, "baseline")
    schema = libraries.schema_of(runnable)
    for target, variants in compiled.items():
        build = Build(target, variants, schema)
        write_zip(DIST / f"texgraft-{VERSION}-{target.name}.zip", contents.python_package(build))
        write_wheel(build, DIST / "wheels", target.wheel_tag)
        write_c_package(build)
    write_index()


def local_build() -> Build:
    """The libraries that were last compiled for this machine."""
    host = platforms.host()
    variants = {variant: libraries.location(host, variant) for variant in host.variants}
    return Build(host, variants, libraries.schema_of(variants["baseline"]))


def main(arguments: list[str]) -> None:
    match arguments:
        case ["dist", *names]:
            write_all(names)
        case ["index"]:
            write_index()
        case ["install", prefix]:
            try:
                install(local_build(), Path(prefix).expanduser())
            except OSError as error:
                sys.exit(f"Texgraft cannot be installed in {prefix}: {error}. Use sudo, or choose another PREFIX.")
            print(f"Installed in {prefix}. If the system searches that prefix for libraries, run ldconfig now.")
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
