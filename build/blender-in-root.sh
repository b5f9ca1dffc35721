#!/bin/sh
# Starts the Blender of the Debian root that has this file's name; setup-blender.sh copies it into place.
# Every top folder that is not part of the system is visible inside, so paths mean the same as outside.
# The mounts belong to a private namespace and end with the process.
root=$(dirname "$(dirname "$(readlink -f "$0")")")/$(basename "$0")
exec unshare --mount sh -ec '
    root=$1; shift
    for folder in /*/; do
        case $folder in
            /bin/ | /boot/ | /etc/ | /lib*/ | /run/ | /sbin/ | /usr/ | /var/) ;;
            *) mkdir -p "$root$folder"; mount --rbind "$folder" "$root$folder" ;;
        esac
    done
    exec chroot "$root" /usr/bin/env --chdir="$PWD" /usr/bin/blender "$@"' sh "$root" "$@"
