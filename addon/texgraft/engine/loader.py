"""Finds the build of the library that suits this machine, and loads it."""

import contextlib
import ctypes
import mmap
import os
import platform
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy  # noqa: F401 (see _processor_features)

from .errors import Error

FOLDER = Path(__file__).parent / "lib"
_PREFIX, _SUFFIX = {"win32": ("", ".dll"), "darwin": ("lib", ".dylib")}.get(sys.platform, ("lib", ".so"))
_COPIES = "texgraft-library-"
_RUNTIME_BYTES = 128 << 20  # the address space that the library takes beside its heap


def load() -> ctypes.CDLL:
    path = choose()
    _check_address_space(path)
    try:
        # Windows cannot replace a loaded file, so an update would fail. Elsewhere, a library that is loaded already
        # belongs to the parent of a fork, or to the version before an update.
        return _load_copy(path) if sys.platform == "win32" or _is_loaded(path) else ctypes.CDLL(str(path))
    except OSError as error:
        raise Error(f"Texgraft's library did not load. {_remedy(str(error))} The system said: {error}") from error


def choose() -> Path:
    """The fastest build that the processor can run. One that it cannot run would end the process as it started."""
    features = _processor_features()
    paths = {"avx2": FOLDER / f"{_PREFIX}texgraft-avx2{_SUFFIX}", "baseline": FOLDER / f"{_PREFIX}texgraft{_SUFFIX}"}
    if not all(features.get(name) for name in ("AVX2", "FMA3", "F16C")):
        del paths["avx2"]
    if features.get("SSE2") and not (features.get("SSE42") and features.get("POPCNT")):
        raise Error("Texgraft needs a processor with SSE 4.2. In a virtual machine, choose the host's processor type.")
    if wanted := os.environ.get("TEXGRAFT_BUILD"):
        if wanted not in paths:
            raise Error(f"TEXGRAFT_BUILD is '{wanted}', but this processor runs: {', '.join(paths)}.")
        paths = {wanted: paths[wanted]}
    for path in paths.values():
        if path.is_file():
            return path
    raise Error(f"Texgraft has no library for this machine in {FOLDER}. {_right_package()} In a checkout, run `make`.")


def _processor_features() -> dict[str, bool]:
    """NumPy has asked the processor itself, and the system whether it saves the wide registers."""
    for name in ("numpy._core._multiarray_umath", "numpy.core._multiarray_umath"):
        if hasattr(sys.modules.get(name), "__cpu_features__"):
            return dict(sys.modules[name].__cpu_features__)
    return {}


def _check_address_space(path: Path) -> None:
    """The library starts by reserving room for its heap, and would end the process if it found none.

    It takes half of what `ulimit -v` allows, but at most twice the machine's memory.
    """
    if sys.platform != "linux":
        return
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return
    needed = min(limit // 2, 2 * os.sysconf("SC_PHYS_PAGES") * mmap.PAGESIZE) + _RUNTIME_BYTES
    try:
        mmap.mmap(-1, needed, mmap.MAP_PRIVATE, prot=0).close()
    except OSError as error:
        remedy = "Load it before other large things" if not _is_loaded(path) else (
            "A first copy has taken its share, as in the child of a fork: start processes with 'spawn'")
        raise Error(f"Texgraft's library needs {needed >> 20} MB of address space, which `ulimit -v` does not leave. "
                    f"{remedy}, or raise the limit.") from error


def _is_loaded(path: Path) -> bool:
    try:
        ctypes.CDLL(str(path), os.RTLD_NOLOAD)
    except OSError:
        return False
    return True


def _load_copy(path: Path) -> ctypes.CDLL:
    if sys.platform == "win32":
        _remove_old_copies()
    descriptor, copy = tempfile.mkstemp(_SUFFIX, _COPIES)
    try:
        with open(descriptor, "wb") as target, path.open("rb") as source:
            shutil.copyfileobj(source, target)
        return ctypes.CDLL(copy)
    finally:
        with contextlib.suppress(OSError):
            os.remove(copy)


def _remove_old_copies() -> None:
    """Windows keeps those that are in use. A recent one may be about to be loaded by another process."""
    for copy in Path(tempfile.gettempdir()).glob(f"{_COPIES}*{_SUFFIX}"):
        with contextlib.suppress(OSError):
            if time.time() - copy.stat().st_mtime > 60:
                copy.unlink()


def _remedy(cause: str) -> str:
    if "GLIBC_" in cause:
        return "It was linked for a newer glibc. The packages need 2.31; on an older system, build from the source."
    if sys.platform == "darwin" and ("signature" in cause or "system policy" in cause):
        return f"macOS has quarantined it. Remove the attribute com.apple.quarantine from {FOLDER} with `xattr -dr`."
    if "failed to map segment" in cause:
        return "Its folder may forbid running code (noexec), or memory is short. Install it in another place."
    return f"It may be damaged, or made for another machine. {_right_package()}"


def _right_package() -> str:
    return f"Install the package for {platform.system()} on {platform.machine()}."
