#!/bin/sh
# Usage: check.sh BUILD DEB TARBALL
# Installs Weft from the sources and from the package, in a temporary folder, and uses each with the
# sources gone, as a user who is not root and has no home.
set -eu

build=$1
deb=$2
tarball=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' HUP INT TERM
chmod 755 "$work"
tree=$work/$(basename "$tarball" .tar.gz)
prefix="$work/a prefix"

fail() {
    echo "installcheck: $*" >&2
    exit 1
}

in_tree() {
    ${MAKE:-make} -s -C "$tree" LDCONFIG=true DESTDIR= "$@" >"$work/log" 2>&1 ||
        fail "make $* failed: $(cat "$work/log")"
}

# The unpacked tarball stands for a checkout. It gets this build's files, so as to compile nothing.
unpack_as_built() {
    tar -x -f "$tarball" -C "$work"
    find "$tree" -exec touch -d 2000-01-01 {} +
    mkdir -p "$tree/$build"
    cp -a build/bundled.def "$tree/build"
    tar -c -C "$build" --format=posix --anchored --exclude=./address --exclude=./thread \
        --exclude=./mypy --exclude=./weft-tests . | tar -x -C "$tree/$build"
}

list_build() {
    find "$tree/$build" -type f -printf '%p %T@\n' | sort
}

# Usage: use NAME ROOT CHECKS [VARIABLE=VALUE...]
use() {
    echo "  using the installation from the $1"
    folder=$work/$1
    root=$2
    checks=$3
    shift 3
    mkdir "$folder"
    cp tests/install/use.sh tests/install/*.cpp bench/phold_rootsim.c "$folder"
    [ ! -e "$build/libweft-mpi.so" ] || set -- "$@" HAS_MPI=yes
    set -- env -i -C "$folder" HOME=/nonexistent PATH="$root/bin:$PATH" "$@" sh use.sh "$root" "$checks"
    if [ "$(id -u)" = 0 ]; then
        chown -R nobody "$folder"
        set -- setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups "$@"
    fi
    "$@"
}

check_tarball() {
    tar -x -f "$tarball" -C "$work"
    in_tree dist
    cmp "$tarball" "$tree/$tarball" || fail "the unpacked tarball packs to other bytes"
    rm -r "$tree"
}

install_from_tree() {
    unpack_as_built
    list_build >"$work/built"
    (umask 077 && in_tree install PREFIX="$prefix")
    list_build | diff "$work/built" - || fail "make install built those files again"
    in_tree install PREFIX="$prefix" DESTDIR="$work/stage"
    diff -r "$prefix" "$work/stage$prefix" || fail "DESTDIR changes what is installed"
    rm -r "$tree"
}

check_uninstall() {
    tar -x -f "$tarball" -C "$work"
    echo mine >"$prefix/lib/other"
    in_tree uninstall PREFIX="$prefix" DESTDIR="$work/stage"
    [ -x "$prefix/bin/weft" ] || fail "make uninstall ignores DESTDIR"
    in_tree uninstall PREFIX="$prefix"
    left=$(find "$prefix" "$work/stage" -mindepth 1 \( ! -type d -o -name 'weft*' \))
    [ "$left" = "$prefix/lib/other" ] || fail "after make uninstall there is: $left"
}

check_package() {
    depends=$(dpkg-deb --field "$deb" Depends)
    for name in libc6 libjemalloc gcc binutils; do
        case $depends in *"$name"*) ;; *) fail "the package does not depend on $name" ;; esac
    done
    case $depends in *libopenmpi*) fail "the package depends on MPI" ;; esac
    dpkg-deb --extract "$deb" "$work/root"
    libraries=$(dirname "$work"/root/usr/lib/*/libweft.so)
    # The last two make up for the package not being unpacked at /.
    use package "$work/root/usr" usual PKG_CONFIG_PATH="$libraries/pkgconfig" \
        PKG_CONFIG_SYSROOT_DIR="$work/root" LD_LIBRARY_PATH="$libraries"
}

check_tarball
install_from_tree
use sources "$prefix" all PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
check_uninstall
check_package
echo "  both installations work"
