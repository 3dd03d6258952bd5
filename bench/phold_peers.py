"""PHOLD on ROOT-Sim 3 and on ROSS, from executables that are already built.

Speeds leave out start-up on both sides. A best mode is the one with the highest median speed.
"""

import json
import re
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import TypeGuard

from measure import CASES, MPIRUN, PHOLD, Bench, Program, Record, show, show_ratio
from peers import timed

Case = tuple[int, int, float, float, int]

# The usual shapes, for as long as takes a peer a few seconds.
UNTIL = {"A, dense": 300, "B, wide": 20, "C, tight": 4000}
SHORT_CASES: dict[str, Case] = {
    name: (lps, population, remote, lookahead, UNTIL[name])
    for name, (lps, population, remote, lookahead, _) in CASES.items()
}

# The best of those tried on two cores.
ROOTSIM_GVT_MICROSECONDS = {"A, dense": 1000, "B, wide": 100000, "C, tight": 1000}
ROSS_CONSERVATIVE = "--synch=2 --batch=256 --gvt-interval=256"
ROSS_OPTIMISTIC = "--synch=3 --batch=4 --gvt-interval=64 --nkp=64"

PATIENCE_SECONDS = 60


def is_present(executable: Path | None, option: str, what: str) -> TypeGuard[Path]:
    if executable and executable.is_file():
        return True
    missing = f"there is no {executable}; " if executable else ""
    print(f"  skipped: {missing}name {what} with {option}")
    return False


def output_of(*command: object) -> str:
    """In a folder of its own, since a peer leaves files behind."""
    with tempfile.TemporaryDirectory() as folder:
        words = list(map(str, command))
        return subprocess.check_output(words, cwd=folder, text=True, timeout=PATIENCE_SECONDS)


def speed(runs: list[Record]) -> float:
    return statistics.median(float(run["events_per_second"]) for run in runs)


def best(*modes: list[Record]) -> list[Record]:
    return max(modes, key=speed)


def show_speeds(peer: str, modes: dict[str, list[Record]]) -> None:
    for mode, runs in modes.items():
        show(f"{peer}, {mode}", f"{speed(runs) / 1e6:5.2f} M events/s")


def own_phold(bench: Bench, case: Case) -> list[Program]:
    modes = ("--sync=sequential", f"--threads={bench.threads}")
    return [bench.weft(PHOLD.format(*case), mode) for mode in modes]


def one_source(executable: Path, *arguments: object) -> Program:
    def run() -> Record:
        record: Record = json.loads(output_of(executable.resolve(), *arguments))
        return record

    return timed(run)


def forgiving(program: Program) -> Program:
    """Now and then ROOT-Sim's threads deadlock. That run does not count against it."""

    def run() -> Record:
        for _ in range(3):
            try:
                return program()
            except subprocess.TimeoutExpired:
                print(f"  ROOT-Sim had not ended after {PATIENCE_SECONDS} s; running it again")
        return program()

    return run


def show_same_events(runs: list[Record]) -> None:
    results = {(run["committed_events"], run["checksum"]) for run in runs}
    if len(results) > 1:
        raise SystemExit(f"the runs committed different events: {sorted(results)}")
    show("the same events and checksum in every run", f"{runs[0]['committed_events']:,}")


def with_start_up(runs: list[Record]) -> list[Record]:
    return [{"events_per_second": run["committed_events"] / run["wall_seconds"]} for run in runs]


def rootsim3(bench: Bench) -> None:
    print("PHOLD: Weft's speed over ROOT-Sim 3's")
    peer = bench.rootsim3
    if not is_present(peer, "--rootsim3", "bench/phold_rootsim.c as built against ROOT-Sim 3"):
        return
    ours = bench.build / "phold_rootsim"
    threaded = f"{bench.threads} threads"
    for name, case in SHORT_CASES.items():
        period = ROOTSIM_GVT_MICROSECONDS[name]
        serial, peer_serial, parallel, peer_parallel, *own = bench.alternate(
            one_source(ours, *case, 0),
            one_source(peer, *case, 0, period),
            one_source(ours, *case, bench.threads),
            forgiving(one_source(peer, *case, bench.threads, period)),
            *own_phold(bench, case),
        )
        print(f" {name}")
        show_same_events(serial + parallel + peer_serial + peer_parallel)
        show_speeds("ROOT-Sim", {"serial": peer_serial, threaded: peer_parallel})
        show_ratio("one source: serial", serial, peer_serial)
        show_ratio(f"one source: {threaded}", parallel, peer_parallel)
        peer_best = best(peer_serial, peer_parallel)
        show_ratio("one source: best against best", best(serial, parallel), peer_best)
        show_ratio(
            "the same for the whole process",
            best(with_start_up(serial), with_start_up(parallel)),
            best(with_start_up(peer_serial), with_start_up(peer_parallel)),
        )
        show_ratio("Weft's own phold: best against best", best(*own), peer_best)


def ross_program(executable: Path, case: Case, ranks: int, mode: str) -> Program:
    """Its LPs are counted for each rank, and its mean includes the lookahead."""
    lps, population, remote, lookahead, until = case
    launcher = f"{MPIRUN} -np {ranks}" if ranks > 1 else ""
    arguments = (
        f"--nlp={lps // ranks} --start-events={population} --remote={remote} "
        f"--lookahead={lookahead} --mean={1 + lookahead} --end={until} --report-interval=1 "
        f"--extramem={10000 * (ranks > 1)} {mode}"
    )

    def run() -> Record:
        output = output_of(*launcher.split(), executable.resolve(), *arguments.split())
        rate = re.search(r"Event Rate \(events/sec\)\s+([0-9.]+)", output)
        if not rate:
            raise SystemExit(f"{executable} printed no event rate; is it ROSS's phold?")
        return {"events_per_second": float(rate[1])}

    return run


def ross(bench: Bench) -> None:
    """Build ROSS with USE_RAND_TIEBREAKER and ROSS_timing off, as is fastest."""
    print("PHOLD: Weft's speed over that of ROSS's own, in its best mode")
    peer = bench.ross
    if not is_present(peer, "--ross", "ROSS's built phold"):
        return
    ranks = bench.threads
    for name, case in SHORT_CASES.items():
        modes = {
            "sequential": ross_program(peer, case, 1, "--synch=1"),
            f"optimistic on {ranks} ranks": ross_program(peer, case, ranks, ROSS_OPTIMISTIC),
        }
        if case[3] > 0:
            conservative = ross_program(peer, case, ranks, ROSS_CONSERVATIVE)
            modes[f"conservative on {ranks} ranks"] = conservative
        sequential, parallel, *peers = bench.alternate(*own_phold(bench, case), *modes.values())
        print(f" {name}")
        show_speeds("ROSS", dict(zip(modes, peers)))
        show_ratio("Weft, sequential", sequential, best(*peers))
        show_ratio(f"Weft, {bench.threads} threads", parallel, best(*peers))
