#!/bin/sh
# Usage: check.sh FOLDER
# Searches timewarp.pml in full, then shows that the search finds each deliberate fault.
# After an error, `./pan -r` in that search's folder under FOLDER replays the way to it.
set -eu

model=$(cd "$(dirname "$0")" && pwd)/timewarp.pml
folder=$1

# search NAME OPTIMISATION: defines NAME, and leaves spin's verdict in $report.
search() {
    report=$folder/$1/report.txt
    rm -rf "${folder:?}/$1"
    mkdir -p "$folder/$1"
    cp "$model" "$folder/$1"
    (
        cd "$folder/$1"
        spin "-D$1" -a timewarp.pml
        gcc "$2" -w -DNOREDUCE -DNOFAIR -DMEMLIM=900 pan.c -o pan
        # -a looks for runs that never end, and reports a deadlock as an "accept stutter".
        # -b makes it an error to reach the depth limit.
        ./pan -a -b -n -w22 >report.txt
    )
}

fail() {
    cat "$report" >&2
    echo "$report: $1" >&2
    exit 1
}

# finds FAULT PATTERN CONSEQUENCE: an error of another kind, such as a full channel, will not do.
finds() {
    search "$1" -O0
    grep -q "^pan:1: $2" "$report" || fail "with $1, the search should find that $3"
    echo "  with $1, $3"
}

search CORRECT -O1
grep -q 'errors: 0$' "$report" || fail "the search ended in an error"
if ! grep -q '^Full statespace search' "$report" || grep -q 'Search not completed' "$report"; then
    fail "the search was not exhaustive"
fi
echo "  no fault in $(awk '/states, stored/ { print $1 }' "$report") states"

finds NO_GIVE_WAY 'accept stutter' 'the workers deadlock'
finds GVT_IGNORES_POSTED 'assertion violated.*>=gvt' 'GVT passes a message'
finds REPORT_BEFORE_COLLECTING 'assertion violated.*>=gvt' 'GVT passes a message'
finds NO_NOTICE_TO_VISITOR 'assertion violated as_sequential' 'the result is wrong'
finds NO_NOTICE_TO_HOST 'assertion violated as_sequential' 'the result is wrong'
finds EARLY_ANTI_DROPPED 'assertion violated as_sequential' 'the result is wrong'
finds NOTICES_BY_KEY 'acceptance cycle' 'the run never ends'
