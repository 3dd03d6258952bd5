#!/bin/sh
# Usage: use.sh ROOT usual|all
# What a user does with the Weft that is installed in ROOT, in the current folder. check.sh runs it.
set -eu

root=$1
checks=$2

fail() {
    echo "installcheck: $*" >&2
    exit 1
}

has() {
    grep -q -F -e "$2" "$1" || fail "$1 lacks '$2'; it has: $(head -n 20 "$1")"
}

# Usage: link PACKAGE COMPILER ARGUMENT...    pkg-config quotes its output for the shell.
link() {
    flags=$(pkg-config --cflags --libs "$1")
    compiler=$2
    shift 2
    eval '"$compiler" -O1 -Wall -Wextra -Werror "$@"' "$flags"
}

use_command() {
    [ "$(id -u)" != 0 ] || fail "this is root"
    [ "$(command -v weft)" = "$root/bin/weft" ] || fail "weft is not in $root/bin"
    weft run demography --quiet
    has runs/demography-1/totals.csv 2030,
    has runs/demography-1/report.html pyramid
    weft new m >/dev/null
    weft run m.c --quiet
    has runs/m-1/measures.csv 100,
    weft run m.c --state undo --shake --quiet
    cmp runs/m-1/shops.csv runs/m-2/shops.csv
}

use_libraries() {
    [ "weft $(pkg-config --modversion weft)" = "$(weft --version)" ] || fail "the versions differ"
    cat m.c - >host.c <<'END'
#include <weft/run.h>

int main(int count, char **words)
{
    struct weft_run *run = weft_run_new(&model);
    weft_run_option(run, "out", words[count - 1]);
    weft_run_option(run, "threads", "2");
    return weft_run_execute(run);
}
END
    link weft cc host.c -o shared
    link weft-static cc host.c -o static
    readelf -d shared >shared.txt
    has shared.txt '[libweft.so.'
    ! readelf -d static | grep libweft || fail "weft-static links the shared library"
    for program in shared static; do
        "./$program" "runs/$program"
        cmp runs/m-1/shops.csv "runs/$program/shops.csv"
    done
}

link_archive_by_private_libraries() {
    flags=$(pkg-config --static --cflags --libs weft | sed 's/-lweft /-l:libweft.a /')
    eval "cc host.c -o private $flags"
    ./private runs/private
}

compile_each_header() {
    mkdir headers
    for header in "$root"/include/weft/*.h; do
        name=${header##*/}
        printf '#include <weft/%s>\nint not_empty;\n' "$name" >"headers/${name%.h}.c"
    done
    for compiler in 'gcc -std=c11 -pedantic' 'clang -std=c11 -pedantic' \
        'g++ -x c++ -std=c++11' 'clang++ -x c++ -std=c++11'; do
        $compiler -Wall -Wextra -Werror -fsyntax-only -I "$root/include" headers/*.c
    done
}

use_cpp() {
    rm -rf ring bugs people
    link "$2" "$1" -std=c++20 -Wno-missing-field-initializers models.cpp -o models
    ./models
    has ring/cells.csv 7,2,1,1,text,-1,0.5,0.25,18446744073709551615,array,
    has ring/loops.csv 0,8,4,32
    has ring/loops.csv 3,32,2,24
    has ring/measures.csv ,10,1
    has bugs/bugs.csv 5,416
    has people/totals.csv 2030,
}

use_rootsim() {
    link weft-rootsim cc phold_rootsim.c -o phold
    ./phold 64 2 0.5 0.1 100 0 | cut -d , -f 1,2 >serial.txt
    has serial.txt checksum
    ./phold 64 2 0.5 0.1 100 2 | cut -d , -f 1,2 | cmp serial.txt -
    printf '#include <ROOT-Sim.h>\nint main() { return RootsimRun() + 1; }\n' >unset.cpp
    link weft-rootsim g++ -std=c++11 -pedantic unset.cpp -o unset
    ./unset 2>unset.txt
    has unset.txt 'call RootsimInit first'
    [ ! -e "$root/include/ROOT-Sim.h" ] || fail "ROOT-Sim.h is on weft's path"
}

# Without the plug-in, the ranks would refuse to start.
use_mpi() {
    timeout 120 mpirun -n 2 --oversubscribe --mca btl self,vader --mca pml ob1 \
        weft sweep phold --until 1 --replications 2 --out ranks --quiet
    has ranks/runs.csv ,ok,
}

use_documents() {
    groff -man -ww -z "$root/share/man/man1/weft.1" 2>warnings
    [ ! -s warnings ] || fail "the man page is faulty: $(cat warnings)"
    has "$root/share/bash-completion/completions/weft" 'complete -F'
    weft run "$root/share/doc/weft/docs/tutorial/2_towns.c" --quiet
}

use_command
use_libraries
[ -z "${HAS_MPI:-}" ] || use_mpi
use_rootsim
if [ "$checks" = all ]; then
    link_archive_by_private_libraries
    compile_each_header
    use_cpp g++ weft
    use_cpp clang++ weft-static
    use_documents
fi
