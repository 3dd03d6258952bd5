#!/bin/sh
# Usage: manual.sh WEFT TEMPLATE
# Prints the man page. What it says of commands and options is the help of the program WEFT.
set -eu

weft=$1
version=$("$weft" --version)
commands=$("$weft" --help | awk '/^  weft [a-z]/ && !seen[$2]++ { print $2 }')

help_of() {
    "$weft" "$1" --help | sed "s/\\\\/\\\\e/g; s/-/\\\\-/g; s/'/\\\\(aq/g; s/^\\( *\\)\\./\\1\\\\\\&./"
}

# Capitals stand for what the user fills in.
styled() {
    sed 's/[A-Z][A-Z]*/\\fI&\\fB/g; s/.*/\\fB&\\fR/'
}

usage_of() {
    help_of "$1" | sed -n '1s/^Usage: //p'
}

# An entry of a list is indented by two spaces, and has two or more between its term and its text.
section_of() {
    printf '.SS "%s"\n' "$(usage_of "$1")"
    help_of "$1" | awk '
        NR <= 2 { next }
        /^$/ { pending = ".PP"; next }
        /^  [^ ]/ {
            sub(/^  /, "")
            gap = index($0 "  ", "  ")
            print ".TP\n\\fB" substr($0, 1, gap - 1) "\\fR"
            $0 = substr($0, gap)
            pending = ""
        }
        { sub(/^ +/, "") }
        pending { print pending; pending = "" }
        /./'
}

while IFS= read -r line; do
    case $line in
    @SYNOPSIS@) for command in $commands; do usage_of "$command" | styled; done ;;
    @COMMANDS@) for command in $commands; do section_of "$command"; done ;;
    *@VERSION@*) printf '%s\n' "${line%@VERSION@*}${version#weft }${line#*@VERSION@}" ;;
    *) printf '%s\n' "$line" ;;
    esac
done <"$2"
