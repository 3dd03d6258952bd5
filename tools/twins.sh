#!/bin/sh
# Builds the twins of the models that are linked into a program, by engine/module/recipe.txt.
#
#   twins.sh flags COMPILER...     prints the flags that make a twin
#   twins.sh join TWIN OBJECT...   makes one object of a model's; NAME_model becomes NAME_model_twin
#   twins.sh check TWIN            fails if it imports something unsafe
#   twins.sh table TWIN...         prints C that defines `linked_twins`
#
# Beside TWIN lie the lists TWIN.models and TWIN.imports.
set -euf

words() {
    awk -v kind="$1" '$1 == kind { for (i = 2; i <= NF; i++) print $i }' engine/module/recipe.txt
}

flags() {
    words twin
    if "$@" -dM -E -x c /dev/null | grep -q __clang__; then words clang; else words gcc; fi
    words wrapped | sed 's/^/-fno-builtin-/'
    echo -include engine/module/prelude.h -ffunction-sections -fdata-sections
}

# What no model reaches is dropped, so that a test's helpers do not count among the imports.
join() {
    twin=$1
    shift
    ${NM:-nm} -P -g --defined-only "$@" |
        awk '$1 ~ /_model$/ && $1 !~ /^weft_/ && $2 ~ /[DR]/ { print $1 }' >"$twin.models"
    # shellcheck disable=SC2046 # one word for each model
    ${LD:-ld} -r --gc-sections -u no_model $(sed 's/^/-u /' "$twin.models") "$@" -o "$twin"
    ${OBJCOPY:-objcopy} --strip-unneeded "$twin" "$twin.bare"
    ${NM:-nm} -P -u "$twin.bare" | awk '$1 !~ /^(__asan_|weft_hook_)/ { print $1 }' >"$twin.imports"
    {
        words rename | paste - -
        words wrapped | sed 's/.*/& weft_hook_&/'
        sed 's/.*/& &_twin/' "$twin.models"
    } >"$twin.names"
    ${OBJCOPY:-objcopy} --redefine-syms="$twin.names" --wildcard -G '*_model_twin' "$twin"
    rm "$twin.bare" "$twin.names"
}

check() {
    safe=$({
        words harmless
        words wrapped
        words rename
        words maths | sed 's/$/[fl]?/'
    } | sed 's/\*$/.*/')
    unsafe=$(grep -E -v -x -e "$safe" "$1.imports" | paste -s -d ' ' -)
    [ -n "$unsafe" ] || return 0
    echo "$1: the model uses $unsafe, whose stores cannot be logged;" \
        "avoid that, or add to engine/module/recipe.txt" >&2
    return 1
}

table() {
    echo '#include "engine/module/module.h"'
    for twin; do
        sed 's/.*/extern const struct weft_model &, &_twin;/' "$twin.models"
    done
    echo 'const struct linked_twin linked_twins[] = {'
    for twin; do
        sed "s/.*/{\&&, \&&_twin, \"$(paste -s -d ' ' "$twin.imports")\"},/" "$twin.models"
    done
    echo '{0}};'
}

"$@"
