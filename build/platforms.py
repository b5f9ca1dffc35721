"""The platforms that Texgraft is built for, and where its files are."""

import platform
import sys
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]
OUT = ROOT / "out"
ADDON = ROOT / "addon" / "texgraft"
VERSION = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version", "")


@dataclass(frozen=True)
class Platform:
    name: str
    """As Blender's extensions spell it."""

    runtime: str
    """As .NET spells it."""

    wheel_tag: str
    suffix: str

    @property
    def system(self) -> str:
        return self.name.split("-")[0]

    @property
    def variants(self) -> tuple[str, ...]:
        return ("baseline", "avx2") if self.name.endswith("x64") else ("baseline",)

    def file_name(self, variant: str) -> str:
        """The name that the Python package looks for."""
        stem = "texgraft" if self.system == "windows" else "libtexgraft"
        return stem + ("" if variant == "baseline" else "-avx2") + self.suffix


PLATFORMS = {target.name: target for target in (
    Platform("linux-x64", "linux-x64", "manylinux_2_31_x86_64", ".so"),
    Platform("linux-arm64", "linux-arm64", "manylinux_2_31_aarch64", ".so"),
    Platform("windows-x64", "win-x64", "win_amd64", ".dll"),
    Platform("macos-arm64", "osx-arm64", "macosx_12_0_arm64", ".dylib"),
    Platform("macos-x64", "osx-x64", "macosx_12_0_x86_64", ".dylib"),
)}


def find(name: str) -> Platform:
    if name not in PLATFORMS:
        sys.exit(f"Texgraft is not built for '{name}'. It knows: {', '.join(PLATFORMS)}.")
    return PLATFORMS[name]


def host() -> Platform:
    system, machine = platform.system().lower().replace("darwin", "macos"), platform.machine().lower()
    return find(f"{system}-" + {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine))
