#!/bin/sh
# Usage: stress.sh PROGRAM FIRST COUNT JOBS
# Runs so many combinations of stress.c, in batches side by side. A failure names its combination,
# which `make stress FIRST=N COUNT=1` repeats.
set -eu

program=$1
first=$2
end=$(($2 + $3))
batch=100

while [ "$first" -lt "$end" ]; do
    echo "WEFT_STRESS=$first $((end - first < batch ? end - first : batch))"
    first=$((first + batch))
done | xargs -P "$4" -I {} env {} sh tools/run_tests.sh "$program" --filter 'stress/*' --jobs 1
echo "$3 combinations gave no difference"
