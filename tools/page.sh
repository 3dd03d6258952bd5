#!/bin/sh
# Usage: page.sh TEMPLATE STYLE SCRIPT...
# Prints the report's page with its style and scripts in place. Its security policy gets their
# hashes, so that a browser runs nothing else.
set -eu

template=$1
style=$2
shift 2

# An element's text begins with the line break after its tag.
hash() {
    { echo; cat "$@"; } | sha256sum | cut -c1-64 | tr a-f A-F | basenc --base16 -d | base64
}

sed "s|@STYLE_HASH@|$(hash "$style")|; s|@SCRIPT_HASH@|$(hash "$@")|" "$template" |
    while IFS= read -r line; do
        case $line in
        @STYLE@) cat "$style" ;;
        @SCRIPT@) cat "$@" ;;
        *) printf '%s\n' "$line" ;;
        esac
    done
