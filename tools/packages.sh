#!/bin/sh
# Usage: packages.sh check|install TARGET...
# Names or installs the Debian packages that these make targets need and this machine lacks.
# It looks for programs and headers, so a copy from any other source will do.
set -eu

action=$1
shift
compiler=${CC:-cc}
missing=

lack() {
    case "$missing " in
    *" $1 "*) ;;
    *) missing="$missing $1" ;;
    esac
}

program() {
    command -v "$1" >/dev/null || lack "$2"
}

header() {
    [ -e "/usr/include/$1" ] ||
        echo "#include <$1>" | $compiler -E - >/dev/null 2>&1 ||
        lack "$2"
}

library_needs() {
    case $compiler in
    *clang*) program "${compiler%% *}" clang ;;
    *) program "${compiler%% *}" gcc ;;
    esac
    program objcopy binutils
    header stdio.h libc6-dev
    header hwloc.h libhwloc-dev
    header jemalloc/jemalloc.h libjemalloc-dev
    header xxhash.h libxxhash-dev
    header cjson/cJSON.h libcjson-dev
    header expat.h libexpat1-dev
    header png.h libpng-dev
}

mpi_needs() {
    program mpirun openmpi-bin
    echo '#include <mpi.h>' | mpicc -E -x c - >/dev/null 2>&1 || lack libopenmpi-dev
}

for target; do
    case $target in test | bench | lint | typecheck | installcheck) mpi_needs ;; esac
    [ "$target" = format ] || [ "$target" = protocol ] || library_needs
    case $target in
    test | stress)
        header criterion/criterion.h libcriterion-dev
        # Only the plain build opens the report in a browser.
        [ -n "${SANITIZE:-}" ] || [ "$target" = stress ] || program chromium chromium
        ;;
    protocol)
        program spin spin
        program gcc gcc
        header stdio.h libc6-dev
        ;;
    fuzz)
        program clang clang
        [ -e "$(clang -print-file-name="libclang_rt.fuzzer-$(uname -m).a" 2>/dev/null)" ] ||
            lack libclang-rt-dev
        ;;
    deb) program dpkg-shlibdeps dpkg-dev ;;
    installcheck)
        program dpkg-shlibdeps dpkg-dev
        program pkg-config pkgconf
        program g++ g++
        program clang++ clang
        program groff groff-base
        program setpriv util-linux
        [ ! -e .git ] || program git git
        ;;
    bench) program python3 python3 ;;
    format) program clang-format clang-format ;;
    typecheck)
        program gcc gcc
        program clang clang
        ;;
    lint)
        header criterion/criterion.h libcriterion-dev
        program clang-format clang-format
        program clang-tidy clang-tidy
        program python3 python3
        program mypy mypy
        program shellcheck shellcheck
        program tsc node-typescript
        ;;
    esac
done

[ -n "$missing" ] || exit 0

give_up() {
    echo "Missing Debian packages:$missing" >&2
    echo "$1" >&2
    exit 1
}

[ "$action" = install ] ||
    give_up "Install them with 'sudo apt-get install$missing', or let 'make demo' do it."
command -v apt-get >/dev/null ||
    give_up "There is no apt-get here; install this system's equivalents."

as_root=
if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null ||
        give_up "There is no sudo here; as root, run 'apt-get install$missing'."
    as_root=sudo
fi

echo "Installing missing packages with ${as_root:+sudo }apt-get:$missing"
# One source that is out of reach should not stop packages that come from another.
$as_root apt-get update -qq || true
# shellcheck disable=SC2086 # one word for each package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing ||
    give_up "apt-get could not install them."
