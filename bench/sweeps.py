"""Sweeps of short runs, on several cores against one."""

import hashlib
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from measure import Bench, Program, Record, show

SWEEPS = {
    "phold, next to no events": "phold lps=1:4:1 --until 1 --replications 1000",
    "phold, 256 LPs": "phold lps=256 remote=0.25:1:0.25 --until 200 --replications 100",
    "projection, 5,000 persons": "projection persons=5000 sex_ratio=1:1.3:0.1 --replications 25",
}


def on_cores(bench: Bench, arguments: str, cores: int) -> Program:
    """The whole command with its report, confined to so many cores. The digest is of runs.csv."""
    cpus = ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))

    def run() -> Record:
        with tempfile.TemporaryDirectory() as folder:
            command = ["taskset", "-c", cpus, str(bench.build / "weft"), "sweep"]
            began = time.perf_counter()
            subprocess.run([*command, *arguments.split(), "--quiet", "--out", folder], check=True)
            seconds = time.perf_counter() - began
            table = (Path(folder) / "runs.csv").read_bytes()
        runs = table.count(b"\n") - 1
        return {"digest": hashlib.sha256(table).hexdigest(), "each": seconds / runs}

    return run


def sweep(bench: Bench) -> None:
    print(f"Sweeps: speed on {bench.threads} cores against one, with the same runs.csv")
    for name, arguments in SWEEPS.items():
        one, several = bench.alternate(
            on_cores(bench, arguments, 1), on_cores(bench, arguments, bench.threads)
        )
        ratios = [slow["each"] / fast["each"] for slow, fast in zip(one, several)]
        each = 1000 * statistics.median(run["each"] for run in one)
        show(
            name,
            f"{statistics.median(ratios):5.2f}  ({min(ratios):.2f} to {max(ratios):.2f})"
            f"  {each:6.2f} ms a run on one",
        )
