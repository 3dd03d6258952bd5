#!/bin/sh
# Usage: run.sh BUILD CORPUS SECONDS TARGET...
# Fuzzes each target in turn, and stops at the first fault. CORPUS/TARGET grows from one time to the
# next, and an input with a fault is kept as CORPUS/TARGET-crash-HASH or the like.
set -eu

build=$1 corpus=$2 seconds=$3
shift 3
here=$(dirname "$0")
scratch=$(mktemp -d -p /dev/shm)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM

# pack NAME FOLDER FILE...
pack() (
    seed=$scratch/seeds/$1
    cd "$2"
    shift 2
    find "$@" -type f | sed 's|^\./||' | sort | xargs tail -v -n +1 >"$seed"
)

pack_run() {
    "$build/weft" run "$@" --threads 1 --quiet --no-report --out "$scratch/$1"
    pack "$1" "$scratch/$1" .
}

# Weft itself writes these seeds, so they are never out of date.
seed_folders() {
    pack sweep "$here/../sweep/format-1" sweep.json summary.csv bands.csv
    pack journal "$here/../sweep/format-1" sweep.json sweep.journal
    pack_run phold lps=2 --until 1 --every 1 --measure events
    pack_run demography families=20 age_group=10 --until 2020
    pack_run segregation size=4 agents=5 --until 1 --every 1
    pack_run wolfsheep size=4 sheep=3 wolves=1 --until 1
    pack_run airports fibonacci=0 --measure waits --until 0
}

for target; do
    rm -rf "$scratch/seeds"
    mkdir -p "$scratch/seeds" "$corpus/$target"
    longest=2048
    if [ "$target" = folders ]; then
        seed_folders
        longest=16384
    else
        cp "$here/seeds/$target"/* "$scratch/seeds"
    fi
    cat "$here/words/all.dict" "$here/words/$target.dict" >"$scratch/words"
    TMPDIR=$scratch ASAN_OPTIONS=quarantine_size_mb=16:malloc_context_size=8 \
        UBSAN_OPTIONS=print_stacktrace=1 "$build/fuzz/fuzz-$target" \
        -max_total_time="$seconds" -timeout="${FUZZ_TIMEOUT:-30}" -max_len=$longest \
        -malloc_limit_mb=256 -dict="$scratch/words" -print_final_stats=1 -print_funcs=0 \
        -artifact_prefix="$corpus/$target-" "$corpus/$target" "$scratch/seeds"
done
