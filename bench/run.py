"""Weft's benchmarks. `make bench` runs all; `make bench BENCH=phold` runs one."""

import argparse
import statistics
from dataclasses import fields
from pathlib import Path
from typing import Callable

import peers
import phold_peers
from agents import agents, demography, scaling
from defaults import crowded, defaults
from forecast import forecast
from kernels import kernels, lazy, undo
from measure import CASES, PHOLD, Bench, megabytes, show, show_ratio
from steps import mason, steps
from sweeps import sweep

POLICIES = ("none", "granulate", "kmedoids", "auto")


def phold(bench: Bench) -> None:
    print("PHOLD: committed events per second, as a fraction of the baseline loop's")
    for name, case in CASES.items():
        baseline, sequential, parallel = bench.alternate(
            bench.baseline(*case),
            bench.weft(PHOLD.format(*case), "--sync=sequential"),
            bench.weft(PHOLD.format(*case), f"--threads={bench.threads}"),
        )
        show_ratio(f"{name}: sequential", sequential, baseline)
        show_ratio(f"{name}: {bench.threads} threads", parallel, baseline)


def mpi(bench: Bench) -> None:
    ranks = max(2, bench.threads)
    print(f"PHOLD on {ranks} MPI ranks of one thread, as a fraction of the baseline loop's speed")
    if not (bench.build / "libweft-mpi.so").exists():
        show("skipped", "the MPI bridge is not built")
        return
    for name, case in CASES.items():
        baseline, threads, bridged = bench.alternate(
            bench.baseline(*case),
            bench.weft(PHOLD.format(*case), f"--threads={ranks}"),
            bench.weft(PHOLD.format(*case), "--threads=1", ranks=ranks),
        )
        show_ratio(name, bridged, baseline)
        show_ratio(f"  against {ranks} threads of one process", bridged, threads)


def countries(bench: Bench) -> dict[str, list[str]]:
    """The input files of each country in the data folder, or else the built-in schedules."""
    found = {
        path.parent.name: [
            f"{table}={path.parent / table}.csv"
            for table in ("population", "mortality", "fertility")
        ]
        for path in sorted(bench.data.glob("wpp/*/mortality.csv"))
    }
    return found or {"built-in schedules": []}


def projection(bench: Bench) -> None:
    print(f"Projection of 2,000,000 persons: {bench.threads} threads against sequential")
    arguments = "projection start=2020 persons=2000000 regions=256 --until 2050"
    for name, files in countries(bench).items():
        sequential, parallel = bench.alternate(
            bench.weft(arguments, *files, "--sync=sequential"),
            bench.weft(arguments, *files, f"--threads={bench.threads}"),
        )
        show_ratio(name, parallel, sequential)


def memory(bench: Bench) -> None:
    print(f"Peak resident memory on {bench.threads} threads")
    threads = f"--threads={bench.threads}"
    for name, (*shape, until) in CASES.items():
        short = bench.weft(PHOLD.format(*shape, until / 5), threads)
        long = bench.weft(PHOLD.format(*shape, until * 2), threads)
        pairs = [(megabytes(short()), megabytes(long())) for _ in range(3)]
        ratio = statistics.median(second / first for first, second in pairs)
        size = statistics.median(second for _, second in pairs)
        show(f"PHOLD {name}: ten times as long", f"{ratio:5.2f}  ({size:.0f} MB)")
    million = bench.weft("phold lps=1000000 population=1 --until 20", threads)()
    show("PHOLD, 1,000,000 LPs", f"{megabytes(million):5.0f} MB")
    for name, files in countries(bench).items():
        arguments = "projection start=2020 persons=10000000 regions=256 --until 2050"
        persons = bench.weft(arguments, *files, threads)()
        show(f"Projection of 10,000,000 persons: {name}", f"{megabytes(persons):5.0f} MB")


def sharing(bench: Bench) -> None:
    print(f"Synthetic with 2 communities on {bench.threads} threads: ratios of speed")
    model = f"synthetic communities=2 --until 200 --threads={bench.threads}"
    sequential, none, granulate, kmedoids, auto, trap, logged = bench.alternate(
        bench.weft(model, "--sync=sequential"),
        *(bench.weft(model, f"--balance={policy}") for policy in POLICIES),
        bench.weft(model, "--balance=kmedoids", "access=trap"),
        bench.weft(model, "--balance=kmedoids", "access=trap", "--state=undo"),
    )
    show_ratio("kmedoids against sequential", kmedoids, sequential)
    show_ratio("kmedoids against none", kmedoids, none)
    show_ratio("kmedoids against granulate", kmedoids, granulate)
    show_ratio("auto against kmedoids", auto, kmedoids)
    show_ratio("kmedoids: explicit against trap", kmedoids, trap)
    show_ratio("kmedoids: explicit against trap with --state undo", kmedoids, logged)


def uniform(bench: Bench) -> None:
    print(f"Synthetic with no communities on {bench.threads} threads, against sequential")
    for agents, until in ((1000, 3000), (10000, 1000), (100000, 100)):
        model = f"synthetic agents={agents} --until {until} --threads={bench.threads}"
        sequential, *parallel = bench.alternate(
            bench.weft(model, "--sync=sequential"),
            *(bench.weft(model, f"--balance={policy}") for policy in POLICIES[:3]),
        )
        for policy, runs in zip(POLICIES, parallel):
            show_ratio(f"{agents:,} agents: {policy}", runs, sequential)


def balancing(bench: Bench) -> None:
    print(f"The cost of load sharing on {bench.threads} threads")
    threads = f"--threads={bench.threads}"
    for name, case in CASES.items():
        model = PHOLD.format(*case)
        none, auto = bench.alternate(
            bench.weft(model, threads, "--balance=none"), bench.weft(model, threads)
        )
        show_ratio(f"PHOLD {name}: auto against none", auto, none)
    for regions in (25000, 100000):
        model = (
            f"synthetic regions={regions} agents={4 * regions} payload=8 residence=5 p_share=0.5 "
            f"communities=2 --until {6000000 // regions}"
        )
        run = bench.weft(model, threads, "--balance=kmedoids")()
        share = 100 * run["balance_seconds"] / run["run_seconds"]
        show(
            f"{regions:,} LPs: reviewing and {run['rebinds']} rebinds",
            f"{share:5.1f}% of the run, {megabytes(run):.0f} MB in all",
        )


SUITES: dict[str, Callable[[Bench], None]] = {
    "phold": phold,
    "mpi": mpi,
    "projection": projection,
    "memory": memory,
    "sharing": sharing,
    "uniform": uniform,
    "balancing": balancing,
    "undo": undo,
    "kernels": kernels,
    "lazy": lazy,
    "agents": agents,
    "scaling": scaling,
    "demography": demography,
    "defaults": defaults,
    "crowded": crowded,
    "steps": steps,
    "sweep": sweep,
    "forecast": forecast,
    "rootsim2": peers.rootsim2,
    "rootsim3": phold_peers.rootsim3,
    "ross": phold_peers.ross,
    "mason": mason,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--rounds", type=int, default=5, help="alternating runs of each program")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--data",
        type=Path,
        default=Path(__file__).resolve().parents[2] / "shared" / "data",
        help="folder with wpp/COUNTRY/{population,mortality,fertility}.csv",
    )
    parser.add_argument("--rootsim2", type=Path, help="folder with ROOT-Sim 2's built models")
    parser.add_argument("--rootsim3", type=Path, help="phold_rootsim.c, built against ROOT-Sim 3")
    parser.add_argument("--ross", type=Path, help="ROSS's built phold")
    parser.add_argument("--mason", type=Path, help="a program that times MASON; see steps.py")
    options = parser.parse_args()
    for name in options.suites:
        if name not in SUITES:
            parser.error(f"there is no suite {name}; choose from {', '.join(SUITES)}")
    bench = Bench(**{field.name: getattr(options, field.name) for field in fields(Bench)})
    for name in options.suites or SUITES:
        SUITES[name](bench)


if __name__ == "__main__":
    main()
