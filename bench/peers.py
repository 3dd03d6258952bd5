"""Weft against other simulators, from executables that are already built."""

import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from measure import Bench, Program, Record, show


@dataclass
class Case:
    executable: str
    regions: int
    until: int
    weft: str
    peer_in_parallel: bool = False  # too; that is slower than its serial mode


# ROOT-Sim 2 draws its residents from the seed, and Weft is given as many. With this seed no run
# ends before its time. Its segregation slows with the square of the regions, hence two sizes
# below the paper's.
ROOTSIM2_SEED = 12345678901234567
ROOTSIM2_CASES = (
    Case("segregation", 1024, 40, "segregation size=32 agents=608", peer_in_parallel=True),
    Case("segregation", 2500, 5, "segregation size=50 agents=1484"),
    Case("stupid_model", 4096, 20, "stupid size=64 stop_size=1000"),
    Case("tcar", 3600, 300, "tcar size=60 robots=48"),
)


def timed(program: Program) -> Program:
    """Adds the wall time of the whole process, with its start-up, to the program's record."""

    def run() -> Record:
        start = time.perf_counter()
        record = program()
        return {**record, "wall_seconds": time.perf_counter() - start}

    return run


def rootsim2_program(folder: Path, case: Case, *mode: str) -> Program:
    """It takes its seed from a file in HOME, so it gets a home of its own."""

    def run() -> Record:
        with tempfile.TemporaryDirectory() as home:
            seed_file = Path(home) / ".rootsim" / "numerical.conf"
            seed_file.parent.mkdir()
            seed_file.write_text(f"{ROOTSIM2_SEED}\n")
            command = [
                str(folder.resolve() / case.executable),
                f"--lp={case.regions}",
                f"--simulation-time={case.until}",
                "--deterministic-seed",
                *mode,
            ]
            subprocess.run(
                command,
                cwd=home,
                env={**os.environ, "HOME": home},
                stdout=subprocess.DEVNULL,
                check=True,
                timeout=600,
            )
        return {}

    return run


def show_speedup(label: str, runs: list[Record], peers: list[Record]) -> None:
    """The median ratio of the peer's wall time to Weft's, its range, and the two median times."""
    ours, theirs = ([run["wall_seconds"] for run in each] for each in (runs, peers))
    ratios = [peer / weft for weft, peer in zip(ours, theirs)]
    show(
        label,
        f"{statistics.median(ratios):5.0f}  ({min(ratios):.0f} to {max(ratios):.0f})"
        f"  {statistics.median(theirs):.2f} s against {statistics.median(ours):.3f} s",
    )


def rootsim2(bench: Bench) -> None:
    """The folder holds ROOT-Sim 2's segregation, stupid_model, and tcar with 48 robots.

    As released, it fills 4 MB of stack for each region at the start: 16 GB for the largest case.
    """
    print("Agent models: ROOT-Sim 2's wall time over Weft's, for one size and span of model time")
    folder = bench.rootsim2
    if folder is None:
        print("  skipped: name the folder of its executables with --rootsim2")
        return
    for case in ROOTSIM2_CASES:
        if not (folder / case.executable).is_file():
            print(f"  skipped: there is no {folder / case.executable}")
            return
    # In parallel it sees the end only at a GVT round, and those are a second apart unless set.
    parallel = (f"--wt={bench.threads}", "--gvt=100", "--no-core-binding")
    for case in ROOTSIM2_CASES:
        model = f"{case.weft} --until {case.until} --measure none"
        peer_modes = [("--serial",), parallel] if case.peer_in_parallel else [("--serial",)]
        sequential, threaded, serial, *peer_threaded = bench.alternate(
            timed(bench.weft(model, "--sync=sequential")),
            timed(bench.weft(model, f"--threads={bench.threads}")),
            *(timed(rootsim2_program(folder, case, *mode)) for mode in peer_modes),
        )
        print(f" {case.weft.split()[0]}, {case.regions:,} regions, until {case.until}")
        show_speedup("sequential against its serial mode", sequential, serial)
        show_speedup(f"{bench.threads} threads against its serial mode", threaded, serial)
        for peers in peer_threaded:
            show_speedup(f"{bench.threads} threads against as many", threaded, peers)
