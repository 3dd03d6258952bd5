#!/bin/sh
# Usage: run_tests.sh PROGRAM [ARGUMENT...]
# Runs the tests, and fails if a sanitizer reported anything in any process. Criterion alone would
# overlook a report that comes as a test exits, or from a command that is expected to fail.
set -eu

reports=$(mktemp -d)
trap 'rm -rf "$reports"' EXIT

export ASAN_OPTIONS="log_path=$reports/asan:allocator_may_return_null=1:${ASAN_OPTIONS:-}"
export UBSAN_OPTIONS="log_path=$reports/ubsan:print_stacktrace=1:exitcode=66:${UBSAN_OPTIONS:-}"
# A trapped visit allocates in its handler, which interrupts only the model, never the allocator.
export TSAN_OPTIONS="log_path=$reports/tsan:allocator_may_return_null=1:report_signal_unsafe=0:${TSAN_OPTIONS:-}"

# The sanitizers of gcc 12 cannot start where the kernel randomises addresses by 32 bits.
if [ -n "${SANITIZE:-}" ] && setarch -R true 2>/dev/null; then
    set -- setarch -R "$@"
fi

status=0
"$@" || status=$?

for report in "$reports"/*; do
    if [ -s "$report" ] && grep -q -e SUMMARY -e 'runtime error' "$report"; then
        cat "$report" >&2
        status=1
    fi
done
exit "$status"
