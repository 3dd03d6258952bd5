"""Runs programs in turn and compares them pair by pair.

Absolute speeds drift within minutes on a shared machine, so a figure is the median ratio of runs
that alternate.
"""

import json
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

Record = dict[str, Any]
Program = Callable[[], Record]
Reader = Callable[[Path], Record]

PHOLD = "phold lps={} population={} remote={} lookahead={} --until {}"
MPIRUN = (
    "mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca pml ob1 "
    "--mca oob_tcp_if_include lo"
)
CASES = {
    "A, dense": (1024, 16, 0.25, 0.1, 2000),
    "B, wide": (131072, 1, 0.25, 0.1, 200),
    "C, tight": (1024, 1, 1, 0, 25000),
}


@dataclass
class Bench:
    build: Path
    rounds: int
    threads: int
    data: Path
    rootsim2: Path | None
    rootsim3: Path | None
    ross: Path | None
    mason: Path | None

    def weft(
        self, arguments: str, *more: str, read: Reader | None = None, ranks: int = 1
    ) -> Program:
        """A run of the command, which gives its run.json and what `read` finds in its folder."""
        launcher = [*MPIRUN.split(), "-np", str(ranks)] if ranks > 1 else []

        def run() -> Record:
            with tempfile.TemporaryDirectory() as folder:
                command = [*launcher, str(self.build / "weft"), "run", *arguments.split(), *more]
                subprocess.run([*command, "--quiet", "--no-report", "--out", folder], check=True)
                record: Record = json.loads((Path(folder) / "run.json").read_text())
                return {**record, **(read(Path(folder)) if read else {})}

        return run

    def baseline(self, *arguments: object) -> Program:
        def run() -> Record:
            command = [str(self.build / "phold_baseline"), *map(str, arguments)]
            record: Record = json.loads(subprocess.check_output(command))
            return record

        return run

    def alternate(
        self, *programs: Program, same: bool = True, times: int = 1
    ) -> list[list[Record]]:
        """Each program's records. With `same`, Weft's must all have the same tables."""
        rounds = [[program() for program in programs] for _ in range(times * self.rounds)]
        digests = {record["digest"] for runs in rounds for record in runs if "digest" in record}
        if same and len(digests) > 1:
            raise SystemExit(f"the runs gave different tables: {sorted(digests)}")
        return [list(runs) for runs in zip(*rounds)]


def show(label: str, figure: str) -> None:
    print(f"  {label:<58}{figure}", flush=True)


def show_ratio(label: str, runs: list[Record], against: list[Record]) -> None:
    """The median ratio of events per second, its range, and the median speed."""
    speeds = [run["events_per_second"] for run in runs]
    ratios = [speed / other["events_per_second"] for speed, other in zip(speeds, against)]
    show(
        label,
        f"{statistics.median(ratios):5.2f}  ({min(ratios):.2f} to {max(ratios):.2f})"
        f"  {statistics.median(speeds) / 1e6:6.2f} M events/s",
    )


def megabytes(record: Record) -> float:
    return float(record["peak_rss_bytes"]) / 1e6


def median_megabytes(runs: list[Record]) -> float:
    return statistics.median(map(megabytes, runs))


def median_seconds(runs: list[Record]) -> float:
    """With the start-up."""
    return statistics.median(float(run["setup_seconds"] + run["run_seconds"]) for run in runs)
