"""Toolchains that link the library on Linux for other machines: an older glibc, Arm, and Windows."""

import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import platforms
from platforms import ROOT, Platform

CACHE = Path(os.environ.get("TEXGRAFT_CACHE") or Path(os.environ.get("XDG_CACHE_HOME", "~/.cache"), "texgraft"))
CLANG = "clang-16"
MINGW = Path("/usr/x86_64-w64-mingw32")

# Debian 11, which has glibc 2.31.
_OLD_SUITE = "bullseye"
# Debian's mirror, and the archive that a release moves to when its support ends.
_SOURCES: tuple[list[str], ...] = ([], ["http://archive.debian.org/debian"])
_SYSROOT_PACKAGES = ("libc6", "libc6-dev", "linux-libc-dev", "libgcc-10-dev", "libgcc-s1")
_WINDOWS_LIBRARIES = (
    "advapi32 bcrypt crypt32 iphlpapi kernel32 mswsock ncrypt normaliz ntdll ole32 oleaut32 secur32 user32 version "
    "ws2_32 ucrt").split()
# mingw-w64 leaves these out of its import libraries in favour of its own, which are slower and round differently.
_MATH = (
    "acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh exp floor fma fmod log log10 log2 modf pow sin sinh "
    "sqrt tan tanh").split()


@dataclass(frozen=True)
class Toolchain:
    """What `dotnet publish` needs beyond its defaults."""

    properties: dict[str, str] = field(default_factory=dict)
    environment: dict[str, str] = field(default_factory=dict)


def toolchain(target: Platform) -> Toolchain:
    host = platforms.host()
    if host.system == "linux" and target.system == "linux":
        return Toolchain({
            "CppCompilerAndLinker": CLANG, "LinkerFlavor": "lld", "ObjCopyName": "llvm-objcopy-16",
            "SysRoot": str(sysroot(target))})
    if host.system == "linux" and target.system == "windows":
        return _windows()
    if host.system != target.system:
        raise SystemExit(f"The package for {target.name} cannot be built on {host.name}. Build it on its own system.")
    return Toolchain()


def sysroot(target: Platform) -> Path:
    """The C library of an old Debian, fetched once. Nothing in it is run or installed, so it needs no root."""
    architecture = {"linux-x64": "amd64", "linux-arm64": "arm64"}[target.name]
    root = CACHE.expanduser() / f"sysroot-{_OLD_SUITE}-{architecture}"
    if root.exists():
        return root
    print(f"Fetching the C library of Debian {_OLD_SUITE} for {architecture} into {root}", flush=True)
    root.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=root.parent) as scratch:
        fetched, unpacked = Path(scratch, "fetched"), Path(scratch, "unpacked")
        _download(architecture, fetched)
        for package in _SYSROOT_PACKAGES:
            (archive,) = fetched.glob(f"var/cache/apt/archives/{package}_*.deb")
            subprocess.run(["dpkg-deb", "--extract", str(archive), str(unpacked)], check=True)
        _keep_links_inside(unpacked)
        unpacked.rename(root)
    return root


def _download(architecture: str, folder: Path) -> None:
    command = ["/usr/sbin/debootstrap", "--download-only", "--variant=minbase", f"--arch={architecture}",
               "--include=" + ",".join(_SYSROOT_PACKAGES), _OLD_SUITE, str(folder)]
    for source in _SOURCES:
        if subprocess.call([*command, *source], stdout=subprocess.DEVNULL) == 0:
            return
        shutil.rmtree(folder, ignore_errors=True)
    raise SystemExit(f"Debian {_OLD_SUITE} is neither on Debian's mirror nor in its archive. Check the network.")


def _keep_links_inside(root: Path) -> None:
    for link in root.rglob("*"):
        if link.is_symlink() and (target := link.readlink()).is_absolute():
            link.unlink()
            link.symlink_to(os.path.relpath(root / target.relative_to("/"), link.parent))


def _windows() -> Toolchain:
    """Stands in for the Windows SDK, with mingw-w64's import libraries and build/windows/."""
    folder = platforms.OUT / "windows-sdk"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name in _WINDOWS_LIBRARIES:
        (folder / f"{name}.lib").symlink_to(MINGW / "lib" / f"lib{name}.a")
    _import_library(folder / "math.lib", "api-ms-win-crt-math-l1-1-0.dll", [*_MATH, *(name + "f" for name in _MATH)])
    _import_library(folder / "string.lib", "api-ms-win-crt-string-l1-1-0.dll", ["strnlen"])
    sources: dict[str, list[str]] = {
        "support.c": ["-O2", "-ffreestanding", "-Wall", "-Wextra", "-Werror"], "support.s": []}
    for source, flags in sources.items():
        command = [CLANG, "--target=x86_64-pc-windows-msvc", *flags, "-c", str(ROOT / "build" / "windows" / source)]
        subprocess.run([*command, "-o", str(folder / f"{source}.obj")], check=True)
    return Toolchain(
        {"DisableUnsupportedError": "true", "IlcUseEnvironmentalTools": "true", "CppLinker": "lld-link-16"},
        {"LIB": str(folder), "_LINK_": "/nodefaultlib support.c.obj support.s.obj math.lib string.lib ucrt.lib"})


def _import_library(destination: Path, dll: str, functions: list[str]) -> None:
    definition = destination.with_suffix(".def")
    definition.write_text("\n".join([f"LIBRARY {dll}", "EXPORTS", *functions]))
    subprocess.run(["llvm-dlltool-16", "-m", "i386:x86-64", "-d", str(definition), "-l", str(destination)], check=True)
