#!/bin/sh
# Usage: dist.sh TARBALL
# Packs the sources as they are now. The same sources give the same bytes: from a clone, and again
# from the unpacked tarball.
set -eu

tarball=$1
name=$(basename "$tarball" .tar.gz)

sources() {
    if [ -e .git ]; then
        git ls-files -z && return
        echo "git cannot list the sources, so untracked files are packed too" >&2
    fi
    find . \( -path ./.git -o -path ./build -o -path ./runs -o -name __pycache__ \) -prune \
        -o ! -type d -printf '%P\0'
}

mkdir -p "$(dirname "$tarball")"
trap 'rm -f "$tarball.list" "$tarball.tar"' EXIT
sources >"$tarball.list"
LC_ALL=C sort -z -o "$tarball.list" "$tarball.list"
tar --create --file "$tarball.tar" --format=gnu --null --files-from "$tarball.list" \
    --transform "s|^|$name/|S" --mtime "@$SOURCE_DATE_EPOCH" \
    --owner=0 --group=0 --numeric-owner --mode=u=rwX,go=rX,a-s
gzip -9 -n <"$tarball.tar" >"$tarball"
