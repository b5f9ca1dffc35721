#!/bin/bash
# Installs what the named tasks need and this machine lacks:  build/setup.sh build test
#
# It uses apt, with sudo unless it runs as root. Where there is no apt, it says what to install and goes on.
set -euo pipefail

# Debian's package names. With =COMMAND, that command from any other source will do.
packages_for() {
    case $1 in
    build) echo gcc libc6-dev binutils ca-certificates python3 python3-numpy ;;
    demo) echo blender=blender ;;
    viewing) echo blender=blender python3-scipy python3-pil xvfb xauth libgl1-mesa-dri imagemagick ;;
    opencl) echo pocl-opencl-icd ocl-icd-libopencl1 ;;
    pictures) packages_for viewing && packages_for opencl && echo lomiri-wallpapers-20.04 fonts-dejavu-core ;;
    test)
        packages_for viewing && packages_for opencl
        echo g++ pkg-config python3-pytest python3-flake8 python3-mypy parallel
        echo glslang-tools godot3 assimp-utils colord-data libtiff-tools
        ;;
    corpus) packages_for viewing && echo python3-pytest libopenblas0-pthread libmagickcore-6.q16-6-extra ;;
    bench) echo blender=blender gmic=gmic python3-scipy python3-pil ;;
    dist) echo debootstrap debian-archive-keyring clang-16 lld-16 llvm-16 mingw-w64-x86-64-dev ;;
    test-dist)
        packages_for test
        echo gcc-mingw-w64-x86-64-win32 wine wine64 qemu-user cmake=cmake git=git python3-venv
        ;;
    *) echo "There is no task '$1' to set up." >&2 && exit 1 ;;
    esac
}

is_present() {
    [[ $1 == *=* ]] && command -v "${1#*=}" >/dev/null && return
    [ "$(dpkg-query --show --showformat='${db:Status-Status}' "${1%=*}" 2>/dev/null)" = installed ]
}

sdks=$(DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1 dotnet --list-sdks 2>/dev/null || true)
if ! grep -q '^[1-9][0-9]\.' <<<"$sdks"; then
    echo "Texgraft is built with the .NET 10 SDK, which is not on the PATH. Install it, then run this again." >&2
    exit 1
fi

missing=()
for task in "$@"; do
    entries=$(packages_for "$task")
    for entry in $entries; do
        is_present "$entry" || [[ " ${missing[*]-} " == *" ${entry%=*} "* ]] || missing+=("${entry%=*}")
    done
done
[ ${#missing[@]} -gt 0 ] || exit 0

if ! command -v apt-get >/dev/null; then
    echo "This needs your system's equivalents of these Debian packages: ${missing[*]}" >&2
    exit 0
fi

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
if [ "$(id -u)" != 0 ]; then
    if ! command -v sudo >/dev/null; then
        echo "Ask an administrator to run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    apt=(sudo "${apt[@]}")
fi

echo "Installing with apt: ${missing[*]}"
"${apt[@]}" update || echo "Some package lists could not be refreshed. Trying with those at hand." >&2
"${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null
