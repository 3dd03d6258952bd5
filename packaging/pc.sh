#!/bin/sh
# Usage: pc.sh TEMPLATE VERSION PREFIX LIBDIR INCLUDEDIR LIBS
# Prints a pkg-config file. The template has @VERSION@, @PREFIX@, @LIBDIR@, @INCLUDEDIR@, @LIBS@
# and @RPATH@.
# shellcheck disable=SC2016 # the variables in single quotes are pkg-config's
set -eu

prefix=${3%/}

# Escapes for pkg-config, and then for sed.
escaped() {
    printf '%s\n' "$1" | sed "s/[ #'\"\\\\]/\\\\&/g; s/[\\\\&|]/\\\\&/g"
}

# In terms of the prefix, which pkg-config can then redefine.
folder() {
    case $1 in
    "$prefix"/*) printf '${prefix}%s\n' "$(escaped "/${1#"$prefix"/}")" ;;
    *) escaped "$1" ;;
    esac
}

# Outside the loader's own folders, a program has to carry the library's place with it.
case $4 in
/usr/lib | /usr/lib64 | /usr/lib/*-linux-*) rpath= ;;
*) rpath='-Wl,-rpath,${libdir} ' ;;
esac

sed -e "s|@VERSION@|$2|; s|@RPATH@ *|$rpath|; s|@LIBS@|$6|" \
    -e "s|@PREFIX@|$(escaped "$prefix")|; s|@LIBDIR@|$(folder "$4")|" \
    -e "s|@INCLUDEDIR@|$(folder "$5")|" "$1"
