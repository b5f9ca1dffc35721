"""The hooks through which pip builds from the source (PEP 517). They need the .NET SDK, and no Python package."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import libraries
import packages
import platforms


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    if not shutil.which("dotnet"):
        sys.exit("Texgraft is built with the .NET 10 SDK, which is not on the PATH. Install it, or use a ready wheel.")
    host = platforms.host()
    for variant in host.variants:
        libraries.publish(host, variant)
    # Linked against this machine's glibc, it may not claim a manylinux tag.
    tag = sysconfig.get_platform().replace("-", "_") if host.system == "linux" else host.wheel_tag
    return packages.write_wheel(packages.local_build(), Path(wheel_directory), tag).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"texgraft-{platforms.VERSION}"
    information = f"{name}/PKG-INFO:Metadata-Version: 2.2\nName: texgraft\nVersion: {platforms.VERSION}\n"
    archive = Path(sdist_directory, f"{name}.tar.gz").resolve()
    flags = [f"--prefix={name}/", f"--add-virtual-file={information}", f"--output={archive}"]
    subprocess.run(["git", "archive", *flags, "HEAD"], cwd=platforms.ROOT, check=True)
    return archive.name
