#!/bin/bash
# Sets up a newer Blender in a Debian root of its own, and prints the path of a command that starts it.
#
#   build/setup-blender.sh trixie    Blender 4.3
#   build/setup-blender.sh sid       the newest that Debian has
#
# The roots live in $TEXGRAFT_CACHE (by default ~/.cache/texgraft), about 2 GB each. Needs root.
set -euo pipefail

suite=${1:?Name a Debian suite: trixie or sid.}
cache=${TEXGRAFT_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/texgraft}
root=$cache/blender-$suite
launcher=$cache/bin/blender-$suite
packages=(blender python3-numpy python3-requests python3-cattr libgl1 libegl1 libgl1-mesa-dri)

if [ "$(id -u)" != 0 ]; then
    echo "A newer Blender runs in a chroot, which needs root. Run this with sudo." >&2
    exit 1
fi

if [ ! -e "$root/.complete" ]; then
    echo "Installing Blender from Debian $suite into $root, which takes a few minutes." >&2
    command -v debootstrap >/dev/null || { apt-get update -qq && apt-get install -y -qq debootstrap; } >&2
    mkdir -p "$cache"
    [ -x "$root/usr/bin/apt-get" ] && [ ! -d "$root/debootstrap" ] || debootstrap --variant=minbase "$suite" "$root" >&2
    DEBIAN_FRONTEND=noninteractive unshare --mount sh -ec '
        root=$1; shift
        mount --rbind /proc "$root/proc"
        mount --rbind /dev "$root/dev"
        chroot "$root" apt-get update -qq
        chroot "$root" apt-get install -y -qq --no-install-recommends -o Dpkg::Options::=--force-unsafe-io "$@"
        chroot "$root" apt-get clean' sh "$root" "${packages[@]}" >&2
    touch "$root/.complete"
fi

mkdir -p "$cache/bin"
cp "$(dirname "$0")/blender-in-root.sh" "$launcher"
echo "$launcher"
