#!/bin/sh
# Usage: deb.sh TREE PACKAGE VERSION LIBRARY...
# Makes the file PACKAGE of TREE, into which Weft was installed with the prefix /usr. A LIBRARY is
# a linker's flag, such as -lm.
set -eu
umask 022

tree=$(realpath "$1")
package=$2
version=$3
shift 3
doc=$tree/usr/share/doc/weft
maintainer='The Weft developers <weft@weft.invalid>'

strip_binaries() {
    find "$tree/usr" -type f \( -path '*/bin/*' -o -name '*.so*' \) -exec \
        "${STRIP:-strip}" --strip-unneeded -R .comment -R .note {} +
    find "$tree/usr/lib" -name '*.a' -exec "${STRIP:-strip}" -D --strip-debug -R .comment -R .note {} +
}

add_documents() {
    mv "$doc/LICENSE" "$doc/copyright"
    sed -i 's/(LICENSE)/(copyright)/' "$doc/README.md"
    printf 'weft (%s) unstable; urgency=medium\n\n  * Weft %s.\n\n -- %s  %s\n' "$version" \
        "$version" "$maintainer" "$(date -u -R -d "@$SOURCE_DATE_EPOCH")" >"$doc/changelog"
    gzip -9 -n "$doc/changelog" "$tree"/usr/share/man/man1/*
    install -D -m 644 packaging/lintian-overrides "$tree/usr/share/lintian/overrides/weft"
}

# The packages with the libraries that these files load. dpkg-shlibdeps expects a source package.
needs_of() (
    cd "$tree/DEBIAN"
    mkdir debian
    trap 'rm -r debian' EXIT
    printf 'Source: weft\n\nPackage: weft\nArchitecture: any\n' >debian/control
    dpkg-shlibdeps -O -xweft --warnings=0 "$@" >debian/needs
    sed -n 's/^shlibs:Depends=//p' debian/needs
)

# The packages that a static link needs.
development_packages() {
    for flag; do
        file=$(${CC:-cc} -print-file-name="lib${flag#-l}.so")
        dpkg-query --search "$(realpath --no-symlinks "$file")" 2>/dev/null | cut -d : -f 1
    done | grep -v -x libc6-dev | LC_ALL=C sort -u | paste -s -d , - | sed 's/,/, /g'
}

add_control() {
    mkdir "$tree/DEBIAN"
    library=$(find "$tree/usr/lib" -type f -name 'libweft.so.*')
    echo "libweft ${library##*.} weft (>= $version)" >"$tree/DEBIAN/shlibs"
    echo 'activate-noawait ldconfig' >"$tree/DEBIAN/triggers"
    needs=$(needs_of "$tree/usr/bin/weft" "$library")
    plug_in=$(dirname "$library")/weft/libweft-mpi.so
    mpi=$([ ! -e "$plug_in" ] || needs_of "$plug_in" | grep -o 'lib[a-z]*mpi[^,]*')
    size=$(find "$tree/usr" -printf '%y %s\n' |
        awk '{ kib += $1 == "f" ? int(($2 + 1023) / 1024) : 1 } END { print kib }')
    sed -e "s/@VERSION@/$version/; s/@ARCHITECTURE@/$(dpkg --print-architecture)/" \
        -e "s/@MAINTAINER@/$maintainer/; s/@SIZE@/$size/; s#@NEEDS@#$needs#" \
        -e "s/@STATIC@/$(development_packages "$@")/; s/@MPI@/${mpi:+$mpi, openmpi-bin, }/" \
        packaging/control.in >"$tree/DEBIAN/control"
    (cd "$tree" && find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums)
}

strip_binaries
add_documents
add_control "$@"
chmod -R u=rwX,go=rX,a-s "$tree"
dpkg-deb --root-owner-group --build "$tree" "$package" >/dev/null
